/* Issuing our own LSPs: sequence numbers, refresh, fragments, overload and impostors. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define OURS LSP(1, 0, 0)

static struct host *host;
static struct peer peer;

static void prepare(const char *settings)
{
    network_reset(NULL);
    host = host_add(settings);
    peer = peer_add(host, false, "");
    peer_meet(&peer);
}

static struct lsp_summary sent_copy(lsp_id id)
{
    return lsp_summary_of_pdu(&last_sent_lsp(peer.segment, id)->pdu);
}

static void add_loopback(const char *prefix, unsigned number)
{
    char address[48];
    snprintf(address, sizeof address, "%s.%u.%u/32", prefix, number >> 8, number & 255);
    port_add_address(host->ports, address);
}

static void add_loopbacks(unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        add_loopback("172.16", 2 * i);
    port_changed(host->ports);
}

static size_t prefixes_advertised(void)
{
    struct node_view view = view_at(host, LEVEL_2, node_of(1, 0));
    size_t count = view.prefixes.count;
    view_free(&view);
    return count;
}

static void the_lsp_has_the_octets_of_the_rfcs(void **state)
{
    (void)state;
    prepare("ipv6 = false;");
    assert_octets(lsp_tlvs(need_lsp(host, LEVEL_2, OURS)),
                  "01 04 03490001  81 01 cc  89 02 7231  86 04 0aff0001  84 04 0aff0001"
                  "f2 07 0aff0001 00 1e00"
                  "16 17 00000000006500 00000a 0c 0604 0a000101 0804 0a000165"
                  "87 11 0000000a 18 0a0001 0000000a 20 0aff0001");
    assert_int_equal(lsp_flags(need_lsp(host, LEVEL_2, OURS)), 3);
}

static void it_is_refreshed_in_time_without_an_spf_elsewhere(void **state)
{
    (void)state;
    host = host_add("lsp-lifetime = 100; lsp-refresh = 80;");
    struct host *other = host_add("");
    link_add(host, other, "");
    network_converge();
    uint32_t sequence = need_lsp(other, LEVEL_2, OURS)->sequence;
    size_t spf_count = other->spf_count;
    network_run(2400 * SECOND);
    assert_in_range(need_lsp(other, LEVEL_2, OURS)->sequence - sequence, 30, 40);
    assert_int_equal(other->spf_count, spf_count);
}

static void changes_are_gathered_by_the_generation_interval(void **state)
{
    (void)state;
    prepare("lsp-generation-interval = 1000;");
    for (unsigned metric = 1; metric <= 9; metric++) {
        port_set(peer.port, "metric = %u;", metric);
        network_run(100 * MILLISECOND);
        assert_int_equal(count_sent_lsp(peer.segment, OURS), 1);
    }
    network_run(110 * MILLISECOND);
    assert_int_equal(count_sent_lsp(peer.segment, OURS), 2);
}

static void a_restart_goes_above_the_old_copy_and_purges_the_rest_once(void **state)
{
    (void)state;
    const struct lsp_summary old[] = {
        {OURS, 50, 900, 0x1111}, {LSP(1, 0, 1), 50, 900, 0x2222}, {LSP(1, 7, 0), 50, 900, 0x3333}};
    for (int by_csnp = 0; by_csnp < 2; by_csnp++) {
        prepare("");
        for (size_t i = 0; !by_csnp && i < COUNT_OF(old); i++)
            peer_lsp(&peer, old[i].id, 50, 900, TEST_NET);
        if (by_csnp)
            peer_snp(&peer, PDU_CSNP, old, COUNT_OF(old));
        network_run(SECOND);
        for (size_t i = 0; i < COUNT_OF(old); i++) {
            assert_int_equal(sent_copy(old[i].id).sequence, i ? 50 : 51);
            assert_int_equal(sent_copy(old[i].id).lifetime == 0, i > 0);
        }
        assert_int_equal(peer_acknowledge(&peer), 3);
        network_run(600 * SECOND);
        assert_int_equal(count_sent(peer.segment, PDU_LSP), 0);
        assert_int_equal(alarms(host, ALARM_DUPLICATE_SYSTEM_ID), 0);
    }
}

static void a_copy_with_our_number_is_outbid_unless_it_is_ours(void **state)
{
    (void)state;
    for (int variant = 0; variant < 5; variant++) {
        prepare("");
        struct lsp_summary copy = lsp_summarise(need_lsp(host, LEVEL_2, OURS), network.now);
        copy.checksum = (uint16_t)(copy.checksum + (variant == 1) - (variant == 2));
        copy.lifetime = variant == 3 ? 0 : variant == 4 ? 100 : copy.lifetime;
        peer_snp(&peer, PDU_CSNP, &copy, 1);
        network_run(SECOND);
        assert_int_equal(need_lsp(host, LEVEL_2, OURS)->sequence, copy.sequence + (variant > 0));
    }
}

static void the_last_sequence_number_means_a_pause_and_a_new_start(void **state)
{
    (void)state;
    for (uint32_t sequence = UINT32_MAX - 1; sequence != 0; sequence++) {
        prepare("");
        peer_lsp(&peer, OURS, sequence, 1200, "");
        port_set(peer.port, "metric = 5;");
        network_run(SECOND);
        assert_int_equal(sent_copy(OURS).sequence, UINT32_MAX);
        assert_int_equal(sent_copy(OURS).lifetime, 0);
        assert_int_equal(alarms(host, ALARM_SEQUENCE_WRAP), 1);
        peer_acknowledge(&peer);
        port_set(peer.port, "metric = 6;");
        network_run(1258 * SECOND);
        assert_int_equal(count_sent(peer.segment, PDU_LSP), 0);
        network_run(3 * SECOND);
        assert_int_equal(sent_copy(OURS).sequence, 1);
    }
}

static void one_change_sends_one_fragment(void **state)
{
    (void)state;
    prepare("lsp-size = 512;");
    add_loopbacks(400);
    peer_meet(&peer);
    assert_non_null(live_lsp_at(host, LEVEL_2, LSP(1, 0, 7)));
    for (unsigned round = 0; round < 200; round++) {
        struct interface_state *loopback = &host->ports[0].state;
        size_t victim = 2 + random_below((unsigned)loopback->addresses.count - 2);
        if (random_below(2))
            loopback->addresses.at[victim] = loopback->addresses.at[--loopback->addresses.count];
        else
            add_loopback("172.16", 2 * (round * 7 % 400) + 1);
        port_changed(host->ports);
        network_run(100 * MILLISECOND);
        assert_int_equal(peer_acknowledge(&peer), 1);
        assert_int_equal(prefixes_advertised(), loopback->addresses.count + 2);
    }
}

static void an_emptied_fragment_is_purged_and_can_return(void **state)
{
    (void)state;
    prepare("");
    add_loopbacks(200);
    peer_meet(&peer);
    host->ports[0].state.addresses.count = 2;
    port_changed(host->ports);
    assert_int_equal(sent_copy(LSP(1, 0, 1)).lifetime, 0);
    network_run(100 * SECOND);
    add_loopbacks(200);
    assert_int_equal(sent_copy(LSP(1, 0, 1)).sequence, 2);
}

static void running_out_of_fragments_raises_an_alarm(void **state)
{
    (void)state;
    prepare("lsp-size = 512;");
    add_loopbacks(14000);
    assert_int_equal(alarms(host, ALARM_OUT_OF_FRAGMENTS), 1);
    assert_in_range(prefixes_advertised(), 13000, 13999);
    need_tlv(lsp_tlvs(need_lsp(host, LEVEL_2, OURS)), TLV_NEIGHBORS);
}

static void overload_is_in_the_very_first_lsp(void **state)
{
    static const char *const ways[] = {"overload = true;", "overload-on-startup = 30;",
                                       "listen-only = true;"};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        network_reset(state);
        host = host_add("");
        host_set(host, "level = \"1-2\"; multi-topology = true; %s", ways[i]);
        host_start(host);
        for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
            const struct lsp *first = need_lsp(host, level, OURS);
            assert_int_equal(first->sequence, 1);
            assert_true(lsp_flags(first) & LSP_OVERLOAD);
            assert_octets(need_tlv(lsp_tlvs(first), TLV_TOPOLOGIES), "0000 8002");
        }
        network_run(30 * SECOND - 1);
        assert_true(lsp_flags(need_lsp(host, LEVEL_2, OURS)) & LSP_OVERLOAD);
        network_run(1);
        assert_int_equal(!(lsp_flags(need_lsp(host, LEVEL_2, OURS)) & LSP_OVERLOAD), i == 1);
    }
}

static void a_distant_duplicate_raises_an_alarm_but_no_storm(void **state)
{
    (void)state;
    host = host_add("lsp-size = 512;");
    struct host *middle = host_add("");
    struct host *twin = host_add("");
    twin->system = 1;
    add_loopbacks(60);
    struct segment *link = link_add(host, middle, "");
    link_add(middle, twin, "");
    host_start(host);
    host_start(middle);
    host_start(twin);
    network_run(60 * SECOND);
    capture_clear(link);
    network_run(100 * SECOND);
    assert_in_range(count_sent(link, PDU_LSP), 1, 100);
    assert_true(times_logged(host, "alarm duplicate-system-id") > 0);
    assert_true(times_logged(twin, "alarm duplicate-system-id") > 0);
    twin->system = 3;
    host_reload(twin);
    network_converge();
    assert_databases_equal(LEVEL_2);
    assert_route(twin, "172.16.0.118/32", "10.0.2.2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(the_lsp_has_the_octets_of_the_rfcs),
        NETWORK_TEST(it_is_refreshed_in_time_without_an_spf_elsewhere),
        NETWORK_TEST(changes_are_gathered_by_the_generation_interval),
        NETWORK_TEST(a_restart_goes_above_the_old_copy_and_purges_the_rest_once),
        NETWORK_TEST(a_copy_with_our_number_is_outbid_unless_it_is_ours),
        NETWORK_TEST(the_last_sequence_number_means_a_pause_and_a_new_start),
        NETWORK_TEST(one_change_sends_one_fragment),
        NETWORK_TEST(an_emptied_fragment_is_purged_and_can_return),
        NETWORK_TEST(running_out_of_fragments_raises_an_alarm),
        NETWORK_TEST(overload_is_in_the_very_first_lsp),
        NETWORK_TEST(a_distant_duplicate_raises_an_alarm_but_no_storm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
