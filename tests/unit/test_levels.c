/* Routing between levels and areas, and in both address families. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define LEVEL_1_ONLY "level = \"1\";"
#define BOTH_LEVELS "level = \"1-2\";"
/* TLV 135 or 130 for 192.0.2.0/24. */
#define WIDE(metric) "87 08 " metric " 18 c00002"
#define WIDE_DOWN(metric) "87 08 " metric " 98 c00002"
#define NARROW_EXTERNAL_METRIC "82 0c 41 808080 c0000200 ffffff00"

static struct host *inner;
static struct host *borders[2];
static struct host *outer;

/* r1 reaches r4, in another area, through the borders r2 (segment 1) and r3 (segment 2). */
static void two_areas(const char *settings)
{
    network_reset(NULL);
    inner = host_add("");
    borders[0] = host_add("");
    borders[1] = host_add("");
    outer = host_add("");
    outer->area = 2;
    link_add(inner, borders[0], "");
    link_add(inner, borders[1], "metric = 20;");
    link_add(borders[0], outer, "");
    link_add(borders[1], outer, "");
    EACH_HOST (host)
        host_set(host, "%s %s", host == inner ? LEVEL_1_ONLY : BOTH_LEVELS, settings);
    network_converge();
}

/* The metric, negated if the up/down bit is set; 0 if the prefix is not advertised. */
static long advertised(const struct host *host, enum levels level, const char *text)
{
    struct node_view view = view_at(host, level, node_of(host->system, 0));
    struct prefix prefix;
    long metric = 0;
    assert_true(prefix_parse(text, &prefix));
    VEC_EACH (const struct prefix_advert, advert, &view.prefixes)
        if (prefix_compare(&advert->entry.prefix, &prefix) == 0)
            metric = advert->entry.down ? -(long)advert->entry.metric : advert->entry.metric;
    view_free(&view);
    return metric;
}

static void level_1_goes_up_and_a_default_route_comes_down(void **state)
{
    (void)state;
    for (int multi_topology = 0; multi_topology < 2; multi_topology++) {
        two_areas(multi_topology ? "multi-topology = true;" : "");
        assert_int_equal(lsp_flags(need_lsp(inner, LEVEL_1, LSP(1, 0, 0))), 0x01);
        assert_int_equal(lsp_flags(need_lsp(inner, LEVEL_1, LSP(2, 0, 0))), 0x0b);
        assert_int_equal(lsp_flags(need_lsp(outer, LEVEL_2, LSP(2, 0, 0))), 0x03);
        assert_route(inner, "0.0.0.0/0", "10.0.1.2");
        assert_route(inner, "::/0", "fe80::2");
        assert_route(inner, "10.255.0.4/32", "");
        assert_route(borders[0], "0.0.0.0/0", "");
        assert_int_equal(advertised(borders[1], LEVEL_2, "10.255.0.1/32"), 30);
        assert_route(outer, "10.255.0.1/32", "10.0.3.2");
        assert_route(outer, "2001:db8:ffff::1/128", "fe80::2");
    }
}

static void the_default_route_goes_with_the_last_way_out(void **state)
{
    (void)state;
    for (int cause = 0; cause < 3; cause++) {
        two_areas("");
        for (size_t i = 0; i < 2; i++) {
            if (cause == 0)
                host_kill(borders[i]);
            else if (cause == 1)
                borders[i]->ports[2].segment->cut = true;
            else
                host_set(borders[i], BOTH_LEVELS "overload = true;");
            network_run(10 * SECOND);
            assert_route(inner, "0.0.0.0/0", i ? "" : "10.0.2.3");
            assert_route(inner, "::/0", i ? "" : "fe80::3");
            assert_route(outer, "10.255.0.1/32", i ? "" : "10.0.4.3");
        }
    }
}

static void any_of_the_four_attached_bits_counts(void **state)
{
    for (unsigned bit = 0x08; bit <= 0x80; bit <<= 1) {
        network_reset(state);
        struct peer peer = peer_add(host_add(LEVEL_1_ONLY), false, "");
        peer.level = LEVEL_1;
        peer.lsp_flags = (uint8_t)bit;
        peer_meet(&peer);
        peer_lsp(&peer, LSP(101, 0, 0), 1, 1200, PEER_OF_1);
        assert_route(network.hosts, "0.0.0.0/0", bit < 0x80 ? "10.0.1.101" : "");
    }
}

static void what_is_leaked_down_never_goes_up_again(void **state)
{
    (void)state;
    two_areas("");
    borders[0]->ports[2].segment->cut = true;
    host_set(borders[1], BOTH_LEVELS "leak-to-level-1 = [\"10.255.0.0/16\"];");
    network_converge();
    assert_int_equal(advertised(borders[1], LEVEL_1, "10.255.0.4/32"), -20);
    assert_int_equal(advertised(borders[1], LEVEL_1, "2001:db8:ffff::4/128"), 0);
    assert_route(borders[0], "10.255.0.4/32", "10.0.1.1");
    assert_int_equal(advertised(borders[0], LEVEL_2, "10.255.0.4/32"), 0);
    host_stop(outer);
    network_run(2 * SECOND);
    assert_route(inner, "10.255.0.4/32", "");
}

/* Offers the prefix at level 1 on segment 1, and at level 2 on segment 2. */
static struct host *between_levels(const char *level_1, const char *level_2)
{
    network_reset(NULL);
    struct host *host = host_add(BOTH_LEVELS "leak-to-level-1 = [\"0.0.0.0/0\"];");
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        struct peer peer = peer_add(host, false, "");
        peer.level = level;
        peer_meet(&peer);
        peer_lsp(&peer, LSP(peer.system, 0, 0), 1, 1200, PEER_OF_1);
        peer_lsp(&peer, LSP(peer.system, 0, 1), 1, 1200, level == LEVEL_1 ? level_1 : level_2);
    }
    network_run(5 * SECOND);
    return host;
}

/* RFC 7775 3.3, and RFC 5305 4 for the largest metrics. */
static void preference_comes_before_the_metric(void **state)
{
    static const char *const cases[][3] = {
        {WIDE("00001000"), WIDE("00000001"), "10.0.1.101"},
        {WIDE_DOWN("00000001"), WIDE("00001000"), "10.0.2.102"},
        {WIDE_DOWN("00000001"), WIDE_DOWN("00001000"), "10.0.2.102"},
        {WIDE_DOWN("00000001"), "", "10.0.1.101"},
        {WIDE("fe000000"), WIDE("00000001"), "10.0.1.101"},
        {WIDE("fe000001"), WIDE("00000001"), "10.0.2.102"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_route(between_levels(cases[i][0], cases[i][1]), "192.0.2.0/24", cases[i][2]);
}

/* RFC 3787 5: the external bit adds 64 to the metric. */
static void a_narrow_external_route_crosses_levels_without_flapping(void **state)
{
    (void)state;
    for (int up = 0; up < 2; up++) {
        struct host *host =
            between_levels(up ? NARROW_EXTERNAL_METRIC : "", up ? "" : NARROW_EXTERNAL_METRIC);
        uint64_t originated = events(host, EVENT_LSPS_ORIGINATED);
        network_run(60 * SECOND);
        assert_int_equal(events(host, EVENT_LSPS_ORIGINATED), originated);
        assert_route(host, "192.0.2.0/24", up ? "10.0.1.101" : "10.0.2.102");
        assert_int_equal(advertised(host, up ? LEVEL_2 : LEVEL_1, "192.0.2.0/24"), up ? 75 : -75);
    }
}

static void a_connected_subnet_gets_no_route_from_the_other_level(void **state)
{
    (void)state;
    struct host *host = host_add(BOTH_LEVELS);
    struct host *other = host_add(BOTH_LEVELS);
    link_add(host, other, "");
    link_add(host, other, "");
    port_set(&host->ports[2], "level = \"2\";");
    network_converge();
    assert_route(host, "10.255.0.2/32", "10.0.1.2");
    assert_route(host, "10.0.2.0/24", "");
    assert_route(host, "2001:db8:2::/64", "");
}

static void ipv6_takes_its_own_path_only_with_multi_topology(void **state)
{
    for (int multi = 0; multi < 2; multi++) {
        network_reset(state);
        for (size_t i = 0; i < 3; i++)
            host_add(multi ? "multi-topology = true;" : "");
        struct host *host = network.hosts;
        link_add(host, host + 1, multi ? "ipv6 = false;" : "");
        link_add(host, host + 2, "");
        link_add(host + 2, host + 1, "");
        network_converge();
        assert_route(host, "10.255.0.2/32", "10.0.1.2");
        assert_route(host, "2001:db8:ffff::2/128", multi ? "fe80::3" : "fe80::2");
        struct reader tlvs = lsp_tlvs(need_lsp(host, LEVEL_2, LSP(2, 0, 0)));
        struct reader value;
        assert_int_equal(find_tlv(tlvs, TLV_MT_NEIGHBORS, &value), multi);
        assert_int_equal(find_tlv(tlvs, TLV_MT_IPV6_PREFIXES, &value), multi);
        assert_int_equal(find_tlv(tlvs, TLV_IPV6_PREFIXES, &value), !multi);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(level_1_goes_up_and_a_default_route_comes_down),
        NETWORK_TEST(the_default_route_goes_with_the_last_way_out),
        NETWORK_TEST(any_of_the_four_attached_bits_counts),
        NETWORK_TEST(what_is_leaked_down_never_goes_up_again),
        NETWORK_TEST(preference_comes_before_the_metric),
        NETWORK_TEST(a_narrow_external_route_crosses_levels_without_flapping),
        NETWORK_TEST(a_connected_subnet_gets_no_route_from_the_other_level),
        NETWORK_TEST(ipv6_takes_its_own_path_only_with_multi_topology),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
