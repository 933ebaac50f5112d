/* What a level 1-2 router carries between the levels, and when it is attached. */
#include "lib/db/node.h"
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define BOTH_LEVELS "level = \"1-2\"; "
#define LEAK_ALL "leak-to-level-1 = [\"0.0.0.0/0\"]; "
#define TARGET "192.0.2.0/24"

static struct host *border;
static struct peer inside;  /* router 2 */
static struct peer outside; /* router 3, in another area */

static void at_a_border(const char *settings)
{
    network_reset(NULL);
    border = host_add("");
    host_set(border, BOTH_LEVELS "%s", settings);
    inside = peer_on(peer_add(border, false, "level = \"1\";").port, 2);
    outside = peer_on(peer_add(border, false, "level = \"2\";").port, 3);
    inside.level = LEVEL_1;
    outside.area = AREA_2;
    peer_meet(&inside);
    peer_meet(&outside);
    peer_lsp(&inside, LSP(2, 0, 0), 1, 1200, PEER_OF_1);
    peer_lsp(&outside, LSP(3, 0, 0), 1, 1200, AREA_2 SPEAKS_IPV4 LINK_TO("01"));
    network_run(2 * SECOND);
}

static void flood(const struct peer *peer, system_id system, uint8_t fragment, const char *tlvs)
{
    const struct lsp *held = lsp_at(border, peer->level, LSP(system, 0, fragment));
    peer_lsp(peer, LSP(system, 0, fragment), held ? held->sequence + 1 : 1, 1200, tlvs);
    network_run(SECOND);
}

static struct tlv_walk our_tlvs(enum levels level)
{
    const struct lsdb *db = router_lsdb(border->router, level);
    return node_tlvs(&db->nodes.at[lsdb_find_live_node(db, node_of(1, 0))]);
}

/* How many entries our LSPs have for the prefix; `last` gets the last of them. */
static size_t listed(enum levels level, const char *text, struct reach_entry *last)
{
    struct prefix prefix;
    size_t count = 0;
    assert_true(prefix_parse(text, &prefix));
    for (struct tlv_walk walk = our_tlvs(level); tlv_walk_next(&walk);) {
        struct reach_walk reach;
        for (bool more = reach_walk_begin(&reach, &walk.tlv); more && reach_walk_next(&reach);) {
            if (prefix_compare(&reach.entry.prefix, &prefix) != 0)
                continue;
            count++;
            if (last)
                *last = reach.entry;
        }
    }
    return count;
}

static size_t count_tlvs(enum levels level, uint8_t type, const char *hex)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer wanted = writer_of(octets, sizeof octets);
    size_t count = 0;
    write_hex(&wanted, hex);
    for (struct tlv_walk walk = our_tlvs(level); tlv_walk_next(&walk);)
        count += walk.tlv.type == type && walk.tlv.value.left >= wanted.used &&
                 memcmp(walk.tlv.value.at, octets, wanted.used) == 0;
    return count;
}

static bool is_attached(void)
{
    return lsp_flags(need_lsp(border, LEVEL_1, LSP(1, 0, 0))) & LSP_ATTACHED;
}

static void tags_flags_and_sids_cross_in_both_directions(void **state)
{
    (void)state;
    for (enum levels into = LEVEL_1; into <= LEVEL_2; into++) {
        const struct peer *peer = into == LEVEL_1 ? &outside : &inside;
        struct reach_entry entry;
        at_a_border(LEAK_ALL);
        flood(peer, peer->system, 1,
              "87 2b 00000001 58 c00002 22  0108 00000009 00000007  0401 a0  0306 50 00 00000065"
              "  0605 80 00000005  0b04 c0000202");
        assert_int_equal(listed(into, TARGET, &entry), 1);
        assert_int_equal(entry.metric, 11);
        assert_int_equal(entry.down, into == LEVEL_1);
        assert_octets(entry.sub_tlvs, "0108 00000009 00000007  0401 e0  0306 e0 00 00000065"
                                      "  0b04 c0000202");
        flood(peer, peer->system, 1, "87 0f 00000001 58 c00002 06  0104 00000008");
        assert_int_equal(listed(into, TARGET, &entry), 1);
        assert_octets(entry.sub_tlvs, "0104 00000008");
        flood(peer, peer->system, 1, TEST_NET);
        assert_int_equal(listed(into, TARGET, &entry), 1);
        assert_int_equal(entry.sub_tlvs.left, 0);
    }
}

#define TAGS_10 "00000001000000020000000300000004000000050000000600000007000000080000000900000010"
#define LONG_PART "87 ab 00000001 58 c00002 a2 01a0" TAGS_10 TAGS_10 TAGS_10 TAGS_10 " "

static void a_prefix_in_parts_crosses_in_parts_where_they_are_allowed(void **state)
{
    (void)state;
    at_a_border("multi-part = true;");
    flood(&inside, 2, 1, LONG_PART LONG_PART);
    assert_int_equal(listed(LEVEL_2, TARGET, NULL), 2);
    host_set(border, BOTH_LEVELS);
    network_run(SECOND);
    assert_int_equal(listed(LEVEL_2, TARGET, NULL), 1);
    assert_true(alarms(border, ALARM_MULTI_PART_NEEDED) > 0);
}

static void domain_wide_capabilities_cross_while_their_router_is_reachable(void **state)
{
    (void)state;
    at_a_border("");
    flood(&inside, 2, 1,
          "f2 08 c0000202 01 130100  f2 08 c0000203 00 130100  f2 08 c0000204 03 130100"
          "f2 08 00000000 01 130100");
    flood(&inside, 9, 0, AREA_1 "f2 08 c0000209 01 130100");
    flood(&outside, 3, 1,
          "f2 08 c0000205 01 130100 f2 08 c0000205 01 130100 f2 08 c0000202 01 130100");
    assert_int_equal(count_tlvs(LEVEL_2, TLV_CAPABILITY, "c0000202 01 130100"), 1);
    assert_int_equal(count_tlvs(LEVEL_2, TLV_CAPABILITY, ""), 2);
    assert_int_equal(count_tlvs(LEVEL_1, TLV_CAPABILITY, "c0000205 03 130100"), 1);
    assert_int_equal(count_tlvs(LEVEL_1, TLV_CAPABILITY, ""), 2);

    flood(&inside, 9, 1, LINK_TO("02"));
    flood(&inside, 2, 2, LINK_TO("09"));
    assert_int_equal(count_tlvs(LEVEL_2, TLV_CAPABILITY, "c0000209 01 130100"), 1);
    flood(&inside, 2, 2, "");
    assert_int_equal(count_tlvs(LEVEL_2, TLV_CAPABILITY, "c0000209"), 0);
}

static void its_own_level_2_prefixes_are_leaked_too(void **state)
{
    (void)state;
    struct reach_entry entry;
    at_a_border("");
    assert_int_equal(listed(LEVEL_1, "10.0.2.0/24", NULL), 0);
    at_a_border("leak-to-level-1 = [\"10.0.0.0/8\"];"
                "prefixes = ({ prefix = \"10.9.0.0/16\"; level = 2; }, { prefix = \"" TARGET
                "\"; level = 2; });");
    assert_int_equal(listed(LEVEL_1, "10.0.2.0/24", &entry), 1);
    assert_true(entry.down && entry.metric == 10);
    assert_true(listed(LEVEL_1, "10.9.0.0/16", &entry) == 1 && entry.down);
    assert_true(listed(LEVEL_1, "10.0.1.0/24", &entry) == 1 && !entry.down);
    assert_int_equal(listed(LEVEL_1, TARGET, NULL), 0);
}

static void the_default_route_and_chosen_prefixes_stay_in_their_area(void **state)
{
    (void)state;
    at_a_border(
        "keep-in-area = [\"192.0.0.0/16\", \"10.0.0.0/16\"]; prefixes = [\"192.0.0.0/16\"];");
    flood(&inside, 2, 1, TEST_NET "87 05 00000001 00  87 08 00000001 18 c63364");
    assert_route(border, "0.0.0.0/0", "10.0.1.2");
    assert_route(border, TARGET, "10.0.1.2");
    assert_int_equal(listed(LEVEL_2, "0.0.0.0/0", NULL), 0);
    assert_int_equal(listed(LEVEL_2, TARGET, NULL), 0);
    assert_int_equal(listed(LEVEL_2, "10.0.1.0/24", NULL), 0);
    assert_int_equal(listed(LEVEL_2, "10.0.2.0/24", NULL), 1);
    assert_int_equal(listed(LEVEL_2, "192.0.0.0/16", NULL), 1);
    assert_int_equal(listed(LEVEL_2, "198.51.100.0/24", NULL), 1);
}

static void configured_prefixes_go_to_their_levels(void **state)
{
    (void)state;
    struct reach_entry entry;
    at_a_border(
        "prefixes = (\"198.51.100.0/24\", { prefix = \"::/0\"; metric = 5; level = \"1\"; });");
    assert_true(listed(LEVEL_1, "198.51.100.0/24", &entry) == 1 && entry.metric == 10);
    assert_int_equal(listed(LEVEL_2, "198.51.100.0/24", NULL), 1);
    assert_true(listed(LEVEL_1, "::/0", &entry) == 1 && entry.metric == 5);
    assert_int_equal(listed(LEVEL_2, "::/0", NULL), 0);
}

static void an_area_is_the_union_of_its_addresses(void **state)
{
    (void)state;
    at_a_border("");
    assert_true(is_attached());
    flood(&inside, 2, 0, AREA_1 AREA_2 SPEAKS_IPV4 LINK_TO("01"));
    assert_false(is_attached());
    inside.lsp_flags |= LSP_OVERLOAD;
    flood(&inside, 2, 0, AREA_1 AREA_2 SPEAKS_IPV4 LINK_TO("01"));
    assert_true(is_attached());
}

static void an_overloaded_router_attaches_nobody(void **state)
{
    (void)state;
    at_a_border("");
    outside.lsp_flags |= LSP_OVERLOAD;
    flood(&outside, 3, 0, AREA_2 SPEAKS_IPV4 LINK_TO("01"));
    assert_false(is_attached());
}

/* 150 host routes, in the /24 of this router and fragment. */
static void flood_prefixes(system_id system, uint8_t fragment, unsigned first_metric)
{
    char tlvs[4096];
    size_t used = 0;
    for (unsigned i = 0; i < 150; i++)
        used += (size_t)snprintf(tlvs + used, sizeof tlvs - used, "%s%08x 20 64%02x%02x%02x",
                                 i % 25 ? "" : " 87 e1 ", i ? 1 : first_metric, (unsigned)system,
                                 fragment, i);
    peer_lsp(&inside, LSP(system, 0, fragment), first_metric, 1200, tlvs);
}

static void links_and_own_prefixes_displace_carried_ones(void **state)
{
    (void)state;
    at_a_border("lsp-size = 512; install-routes = false;");
    peer_hello(&outside, ADJACENCY_DOWN);
    network_run(SECOND);
    for (uint8_t fragment = 1; fragment <= 100; fragment++)
        flood_prefixes(2, fragment, 1);
    network_run(2 * SECOND);
    assert_true(alarms(border, ALARM_OUT_OF_FRAGMENTS) > 0);
    assert_int_equal(count_tlvs(LEVEL_2, TLV_NEIGHBORS, "00000000000300"), 0);

    peer_meet(&outside);
    port_add_address(&border->ports[0], "203.0.113.1/32");
    port_changed(&border->ports[0]);
    network_run(2 * SECOND);
    assert_int_equal(count_tlvs(LEVEL_2, TLV_NEIGHBORS, "00000000000300"), 1);
    assert_int_equal(listed(LEVEL_2, "203.0.113.1/32", NULL), 1);
}

static void only_the_fragment_that_changes_is_issued_again(void **state)
{
    (void)state;
    at_a_border("install-routes = false;");
    for (uint8_t fragment = 1; fragment <= 20; fragment++)
        flood_prefixes(2, fragment, 1);
    network_run(3 * SECOND);
    for (uint8_t fragment = 1; fragment <= 20; fragment++) {
        uint64_t before = events(border, EVENT_LSPS_ORIGINATED);
        flood_prefixes(2, fragment, 2);
        network_run(2 * SECOND);
        assert_int_equal(events(border, EVENT_LSPS_ORIGINATED) - before, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(tags_flags_and_sids_cross_in_both_directions),
        NETWORK_TEST(a_prefix_in_parts_crosses_in_parts_where_they_are_allowed),
        NETWORK_TEST(domain_wide_capabilities_cross_while_their_router_is_reachable),
        NETWORK_TEST(its_own_level_2_prefixes_are_leaked_too),
        NETWORK_TEST(the_default_route_and_chosen_prefixes_stay_in_their_area),
        NETWORK_TEST(configured_prefixes_go_to_their_levels),
        NETWORK_TEST(an_area_is_the_union_of_its_addresses),
        NETWORK_TEST(an_overloaded_router_attaches_nobody),
        NETWORK_TEST(links_and_own_prefixes_displace_carried_ones),
        NETWORK_TEST(only_the_fragment_that_changes_is_issued_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
