/* What a router advertises and installs for segment routing and algorithms, case by case. */
#include "tests/support/model_kernel.h"
#include "tests/support/network_peer.h"

#include "lib/db/node.h"

#define SIDS(list) "segment-routing = { sids = (" list "); };"
#define SID(host, index) "{ prefix = \"10.255.0." #host "/32\"; index = " #index "; }"
#define LOCATOR(host) "segment-routing = { locators = ({ prefix = \"fc00:0:" #host "::/48\"; }); };"
#define BY_IP                                                                                      \
    "flex-algo = { ip-participation = [128, 129]; "                                                \
    "definitions = ({ algorithm = 128; }, { algorithm = 129; }); };"
#define IN_ALGORITHM(number) "prefixes = ({ prefix = \"192.0.2.0/24\"; algorithm = " #number "; });"
/* TLV 242, with the labels from 20000 on, and algorithm 0. */
#define HAS_BLOCK "f2 13 0aff0002 00  0209 c0 000064 0103 004e20  1301 00 "

static struct host *a;
static struct host *b;
static struct host *c;

static void join(struct host *near, struct host *far, const char *settings)
{
    struct segment *segment = segment_add(false);
    port_add(near, segment, settings);
    port_add(far, segment, settings);
}

static void start_all(void)
{
    EACH_HOST (host)
        kernel_start(host, true);
    network_converge();
}

static void line(const char *of_a, const char *of_b, const char *of_c)
{
    kernel_reset(NULL);
    a = host_add(of_a);
    b = host_add(of_b);
    c = host_add(of_c);
    join(a, b, "");
    join(b, c, "");
    start_all();
}

static bool advertises(const struct host *host, enum levels level, uint8_t type, const char *hex)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer wanted = writer_of(octets, sizeof octets);
    const struct lsdb *db = router_lsdb(host->router, level);
    const struct node *own = &db->nodes.at[lsdb_find_live_node(db, node_of(host->number, 0))];
    write_hex(&wanted, hex);
    for (struct tlv_walk walk = node_tlvs(own); tlv_walk_next(&walk);)
        if (walk.tlv.type == type &&
            memmem(walk.tlv.value.at, walk.tlv.value.left, octets, wanted.used))
            return true;
    return false;
}

static void blocks_sids_and_locators_have_the_octets_of_the_rfcs(void **state)
{
    (void)state;
    line("segment-routing = { srgb = [16000, 16099]; srlb = [15000, 15009];"
         "sids = ({ prefix = \"10.255.0.1/32\"; index = 7; last-hop = \"explicit-null\"; });"
         "locators = ({ prefix = \"fc00:0:1::/48\"; metric = 3; }); };" BY_IP IN_ALGORITHM(128),
         "", "");
    assert_true(advertises(a, LEVEL_2, 242, "0209 c0 000064 0103 003e80"));
    assert_true(advertises(a, LEVEL_2, 242, "1609 00 00000a 0103 003a98"));
    assert_true(advertises(a, LEVEL_2, 242, "1d02 80 81"));
    assert_true(advertises(a, LEVEL_2, 135, "0306 70 00 00000007"));
    assert_true(advertises(a, LEVEL_2, 27, "0000 00000003 00 00 30 fc0000000001"));
    assert_true(advertises(a, LEVEL_2, 126, "00 80 18 c00002"));
    assert_false(advertises(a, LEVEL_2, 135, "c00002"));
}

static void a_prefix_of_two_algorithms_has_no_route_and_a_plain_one_wins(void **state)
{
    (void)state;
    line(BY_IP IN_ALGORITHM(128), BY_IP, BY_IP);
    assert_hops(b, "192.0.2.0/24", 0, "10.0.1.1");
    host_set(c, BY_IP IN_ALGORITHM(129));
    host_reload(c);
    network_converge();
    assert_hops(b, "192.0.2.0/24", 0, "");
    assert_int_equal(times_logged(b, "with two algorithms"), 1);
    host_set(c, BY_IP "prefixes = ({ prefix = \"192.0.2.0/24\"; metric = 500; });");
    host_reload(c);
    network_converge();
    assert_hops(b, "192.0.2.0/24", 0, "10.0.2.3");
}

static void of_two_prefixes_with_one_index_the_lesser_has_the_label(void **state)
{
    (void)state;
    line(SIDS(SID(1, 5)), SIDS(SID(2, 2)), SIDS(SID(3, 5)));
    assert_label(b, 16005, "10.0.1.1");
    assert_int_equal(times_logged(b, "is a duplicate"), 1);
    host_set(a, SIDS(SID(1, 1)));
    host_reload(a);
    network_converge();
    assert_label(b, 16005, "10.0.2.3");
}

static void an_index_outside_the_next_hops_block_gets_no_label(void **state)
{
    (void)state;
    line(SIDS(SID(1, 1)), "segment-routing = { srgb = [20000, 20009]; };", SIDS(SID(3, 10)));
    assert_label(a, 16010, "");
    assert_hops(a, "10.255.0.3/32", 0, "10.0.1.2");
    assert_label(c, 16001, "10.0.2.2 [20001]");
    assert_int_equal(times_logged(a, "lies outside the block"), 1);
}

#define ANYCAST(first, last)                                                                       \
    "prefixes = ({ prefix = \"192.0.2.1/32\"; }); segment-routing = { srgb = [" #first ", " #last  \
    "];"                                                                                           \
    "sids = ({ prefix = \"192.0.2.1/32\"; index = 9; anycast = true; last-hop = \"keep\"; }); };"

static void an_anycast_sid_leads_to_each_nearest_owner_by_its_own_block(void **state)
{
    (void)state;
    line(ANYCAST(20000, 20099), SIDS(SID(2, 2)), ANYCAST(30000, 30099));
    assert_true(advertises(a, LEVEL_2, 135, "0306 20 00 00000009")); /* no N-flag */
    assert_label(b, 16009, "10.0.1.1 [20009] 10.0.2.3 [30009]");
    assert_int_equal(times_logged(b, "is a duplicate"), 0);
    port_set(&b->ports[1], "metric = 11;");
    host_reload(b);
    network_converge();
    assert_label(b, 16009, "10.0.2.3 [30009]");
}

static void a_mapping_server_gives_sids_and_its_bindings_cross_a_border(void **state)
{
    (void)state;
    a = host_add("level = \"1-2\"; " SIDS(SID(1, 1)));
    struct peer inside = peer_on(port_add(a, segment_add(false), "level = \"1\";"), 2);
    inside.level = LEVEL_1;
    kernel_start(a, true);
    peer_meet(&inside);
    peer_lsp(&inside, LSP(2, 0, 0), 1, 1200,
             PEER_OF_1 HAS_BLOCK TEST_NET "95 10 20 00 0002 18 c00001 0306 00 00 00000028"
                                          "95 10 00 00 0001 18 c00009 0306 00 00 00000030");
    network_run(10 * SECOND);
    assert_non_null(kernel_label(a, 16041));
    assert_true(advertises(a, LEVEL_2, 149, "20 00 0002 18 c00001 0306 00 00 00000028"));
    assert_false(advertises(a, LEVEL_2, 149, "c00009"));
}

static void locators_and_prefixes_of_an_algorithm_cross_a_border(void **state)
{
    (void)state;
    a = host_add("level = \"1\";" LOCATOR(1) BY_IP IN_ALGORITHM(128));
    b = host_add("level = \"1-2\";" LOCATOR(2) BY_IP);
    c = host_add(LOCATOR(3) BY_IP);
    join(a, b, "level = \"1\";");
    join(b, c, "level = \"2\";");
    start_all();
    assert_true(advertises(b, LEVEL_2, 27, "30 fc0000000001"));
    assert_hops(c, "192.0.2.0/24", 0, "10.0.2.2");
    assert_hops(c, "fc00:0:1::/48", 0, "fe80::2");
}

#define WITH_PREFIX_METRIC                                                                         \
    "flex-algo = { participation = [128]; tables = ({ algorithm = 128; table = 9; });"             \
    "definitions = ({ algorithm = 128; metric = \"te\"; prefix-metric = true; }); };"
#define TE_7 "te = { applications = [\"flex-algo\"]; te-metric = 7; };"

static void a_border_gives_the_algorithms_own_metric(void **state)
{
    (void)state;
    a = host_add("level = \"1\";" WITH_PREFIX_METRIC SIDS(
        "{ prefix = \"10.255.0.1/32\"; index = 1; algorithm = 128; }"));
    b = host_add("level = \"1-2\";" WITH_PREFIX_METRIC SIDS(""));
    c = host_add(WITH_PREFIX_METRIC SIDS(""));
    join(a, b, "level = \"1\";" TE_7);
    join(b, c, "level = \"2\";" TE_7);
    start_all();
    assert_true(advertises(b, LEVEL_2, 135, "0605 80 00000011")); /* 7, and the prefix has 10 */
    assert_hops(c, "10.255.0.1/32", 9, "10.0.2.2 [16001]");
    assert_label(b, 16001, "10.0.1.1");
}

static void a_redistributed_sid_is_our_own_and_has_its_algorithms_metric(void **state)
{
    (void)state;
    struct foreign_route route = {.protocol = 4};
    assert_true(prefix_parse("198.51.100.0/24", &route.prefix));
    a = host_add(
        WITH_PREFIX_METRIC "redistribute = ({ protocol = 4; metric = 3; external = true; });" SIDS(
            "{ prefix = \"198.51.100.0/24\"; index = 7; algorithm = 128; last-hop = \"keep\"; }"));
    b = host_add(WITH_PREFIX_METRIC SIDS(""));
    join(a, b, TE_7);
    start_all();
    assert_true(redistribution_see(a->router, route));
    network_run(10 * SECOND);
    assert_true(advertises(a, LEVEL_2, 135, "0605 80 00000003"));
    assert_hops(b, "198.51.100.0/24", 9, "10.0.1.1 [16007]");
    assert_non_null(kernel_label(a, 16007));
}

#define BORDER "level = \"1-2\"; prefixes = ({ prefix = \"10.0.0.0/8\"; summary = true; });"

static void a_summary_spares_the_backbone_and_goes_with_an_overload(void **state)
{
    (void)state;
    a = host_add("level = \"1\";");
    b = host_add(BORDER);
    c = host_add("");
    join(a, b, "level = \"1\";");
    join(b, c, "level = \"2\";");
    start_all();
    assert_hops(c, "10.0.0.0/8", 0, "10.0.2.2");
    assert_hops(c, "10.255.0.2/32", 0, "");
    assert_true(advertises(b, LEVEL_2, 135, "18 0a0002"));
    host_set(b, BORDER "overload = true;");
    host_reload(b);
    network_converge();
    assert_hops(c, "10.0.0.0/8", 0, "");
    assert_hops(c, "10.255.0.2/32", 0, "10.0.2.2");
}

/* a reaches c directly; after that link's failure its best way is by b, and its repair by d. */
static void build_a_detour(void)
{
    a = host_add("fast-reroute = \"lfa\"; microloop-delay = \"3s\";");
    b = host_add("");
    c = host_add("");
    struct host *d = host_add("");
    join(a, c, "metric = 1;");
    join(a, b, "metric = 1;");
    join(b, c, "metric = 10;");
    join(a, d, "metric = 20;");
    join(d, c, "metric = 1;");
    start_all();
    network_run(10 * SECOND);
}

static void fail_the_direct_link(void)
{
    a->ports[1].state.up = c->ports[1].state.up = false;
    port_changed(&a->ports[1]);
    port_changed(&c->ports[1]);
    network_run(SECOND);
}

static void fail_beside_a_detour(void)
{
    build_a_detour();
    fail_the_direct_link();
    assert_hops(a, "10.255.0.3/32", 0, "10.0.4.4");
}

static void traffic_stays_on_its_backup_for_the_delay(void **state)
{
    (void)state;
    fail_beside_a_detour();
    network_run(3 * SECOND);
    assert_hops(a, "10.255.0.3/32", 0, "10.0.2.2");
}

static void a_second_change_ends_the_delay(void **state)
{
    (void)state;
    fail_beside_a_detour();
    port_set(&b->ports[2], "metric = 9;");
    host_reload(b);
    network_run(SECOND);
    assert_hops(a, "10.255.0.3/32", 0, "10.0.2.2");
}

static void a_prefix_that_moves_leaves_its_backup_and_others_stay(void **state)
{
    (void)state;
    fail_beside_a_detour();
    host_set(b, "prefixes = ({ prefix = \"10.255.0.3/32\"; metric = 1; });");
    host_reload(b);
    network_run(SECOND);
    assert_hops(a, "10.255.0.3/32", 0, "10.0.2.2");
    assert_hops(a, "2001:db8:ffff::3/128", 0, "fe80::4");
}

static void a_backup_from_before_the_last_change_is_not_kept(void **state)
{
    (void)state;
    build_a_detour();
    port_set(&b->ports[2], "metric = 9;");
    host_reload(b);
    while (reroute_is_idle(&a->router->decision.reroute))
        network_run(MILLISECOND);
    fail_the_direct_link();
    assert_hops(a, "10.255.0.3/32", 0, "10.0.2.2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KERNEL_TEST(blocks_sids_and_locators_have_the_octets_of_the_rfcs),
        KERNEL_TEST(a_prefix_of_two_algorithms_has_no_route_and_a_plain_one_wins),
        KERNEL_TEST(of_two_prefixes_with_one_index_the_lesser_has_the_label),
        KERNEL_TEST(an_index_outside_the_next_hops_block_gets_no_label),
        KERNEL_TEST(an_anycast_sid_leads_to_each_nearest_owner_by_its_own_block),
        KERNEL_TEST(a_mapping_server_gives_sids_and_its_bindings_cross_a_border),
        KERNEL_TEST(locators_and_prefixes_of_an_algorithm_cross_a_border),
        KERNEL_TEST(a_border_gives_the_algorithms_own_metric),
        KERNEL_TEST(a_redistributed_sid_is_our_own_and_has_its_algorithms_metric),
        KERNEL_TEST(a_summary_spares_the_backbone_and_goes_with_an_overload),
        KERNEL_TEST(traffic_stays_on_its_backup_for_the_delay),
        KERNEL_TEST(a_second_change_ends_the_delay),
        KERNEL_TEST(a_prefix_that_moves_leaves_its_backup_and_others_stay),
        KERNEL_TEST(a_backup_from_before_the_last_change_is_not_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
