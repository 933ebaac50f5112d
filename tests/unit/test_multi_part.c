/* RFC 9885 on receipt: what is one object in several parts, and what is not. */
#include "lib/db/node.h"
#include "lib/path/topology.h"
#include "tests/support/readings.h"

#define JOINED "legacy: te-metric 5; delay 1 us"

TEST_FUNCTION(parts_of_any_size_are_joined_wherever_they_stand)
{
    static const char *const starts[] = {
        "22[" R2 "00000a {" IPV4_IDS,
        "23[" R2 "00000a {" IPV4_IDS,
        "222[0002" R2 "00000a {" IPV4_IDS,
        "223[0002" R2 "00000a {4[00000001 00000002]",
        "141[c0000201 00000a 00 {24[0000fde8] 25[c0000202] 26[" IPV6_B "]",
        "25[" R2 "80 6[c0000200] {01 00000011",
    };
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        put_lsp(1, 0, "%s 18[000005]}] 137[61] %s 33[00000001]}]", starts[i], starts[i]);
        assert_reads(APP_LFA, STAGE_LEGACY, JOINED);
        put_lsp(1, 255, "%s 18[000005]}]", starts[i]);
        put_lsp(1, 0, "%s 33[00000001]}] %s}]", starts[i], starts[i]);
        assert_reads(APP_LFA, STAGE_LEGACY, JOINED);
        assert_int_equal(own_view()->links.at->part_count, 3);
        store_lsp((struct lsp_header){router_lsp(1, 255), .purge = true}, hex("%s}]", starts[i]));
        assert_int_equal(own_view()->links.at->part_count, 2);
    }
}

TEST_FUNCTION(the_order_of_identifiers_is_no_part_of_the_key)
{
    put_lsp(1, 0,
            "22[" R2 "00000a {6[0a000000]" IPV4_IDS "18[000005]}" R2
            "00000a {33[00000001] 8[c0000201] 6[c0000200] 6[0a000000] 8[c0000201]}]");
    assert_reads(APP_LFA, STAGE_LEGACY, JOINED);
}

TEST_FUNCTION(entries_with_different_keys_stay_apart)
{
    static const char *const pairs[][2] = {
        {"22[" R2 "00000a {" IPV4_IDS, "22[" R3 "00000a {" IPV4_IDS},
        {"22[" R2 "00000a {" IPV4_IDS, "22[" R2 "00000a {6[c0000200]"},
        {"22[" R2 "00000a {" IPV4_IDS, "22[" R2 "00000a {6[c0000201] 8[c0000200]"},
        {"22[" R2 "00000a {" IPV4_IDS, "22[" R2 "00000a {6[0a000000]" IPV4_IDS},
        {"22[" R2 "00000a {" IPV4_IDS, "222[0002" R2 "00000a {" IPV4_IDS},
        {"22[" R2 "00000a {" IPV4_IDS, "23[" R2 "00000a {6[0a000000]"},
        {"22[" R2 "00000a {" IPV4_IDS, "223[0002" R2 "00000a {" IPV4_IDS},
        {"22[" R2 "00000a {", "22[" R2 "00000b {"},
        {"25[" R2 "00 {01 00000011", "25[" R2 "00 {01 00000012"},
        {"141[c0000201 00000a 00 {24[0000fde8]", "141[c0000201 00000a 00 {24[0000fde9]"},
        {"141[c0000201 00000a c0 {24[0000fde8]", "141[c0000202 00000a c0 {24[0000fde8]"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        put_lsp(1, 0, "%s 18[000005]}] %s 33[00000001]}]", pairs[i][0], pairs[i][1]);
        assert_int_equal(own_view()->links.count, 2);
    }
}

TEST_FUNCTION(the_first_metric_and_value_in_the_lowest_lsp_stand)
{
    put_lsp(1, 1, "22[" R2 "000001 {" IPV4_IDS "18[000009] 33[00000001]}]");
    put_lsp(1, 0, LINK("18[000005] 18[000006]"));
    assert_reads(APP_LFA, STAGE_LEGACY, JOINED);
    assert_int_equal(own_view()->links.at->metric, 10);
}

TEST_FUNCTION(wide_entries_supersede_narrow_ones)
{
    put_lsp(1, 0,
            "2[00 01808080" R2 "02808080" R3
            "] 128[01808080 0a000000 ff000000]" LINK("") "135[00000009 08 0a]");
    const struct node_view *view = own_view();
    assert_true(view->links.count == 2 && view->prefixes.count == 1);
    assert_true(view->links.at[0].metric == 10 && view->links.at[1].metric == 2);
    assert_true(view->prefixes.at->entry.metric == 9 && view->prefixes.at->part_count == 1);
}

TEST_FUNCTION(a_router_without_a_live_fragment_0_advertises_nothing)
{
    put_lsp(1, 1, LINK("") "135[00000009 08 0a]");
    assert_int_equal(own_view()->links.count + own_view()->prefixes.count, 0);
    put_lsp(1, 0, " ");
    assert_int_equal(own_view()->links.count + own_view()->prefixes.count, 2);
    store_lsp((struct lsp_header){router_lsp(1, 0), .purge = true}, hex(" "));
    assert_int_equal(own_view()->links.count + own_view()->prefixes.count, 0);
}

TEST_FUNCTION(prefixes_are_joined_by_topology_and_prefix)
{
    put_lsp(1, 1, "135[00000001 08 0a 00000003 09 0a00] 237[0002 00000005 00 10 2001]");
    put_lsp(1, 0, "135[00000002 48 0a {}] 236[00000004 00 10 2001] 237[0002 00000005 00 10 2001]");
    struct text seen = {{0}};
    const struct node_view *view = own_view();
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
        text_add(&seen, "%s m%u x%u%s;", prefix_text(&advert->entry.prefix).text,
                 advert->entry.metric, advert->part_count, advert->parts_disagree ? "!" : "");
    assert_string_equal(seen.at,
                        "10.0.0.0/8 m2 x2!;10.0.0.0/9 m3 x1;2001::/16 m4 x1;2001::/16 m5 x2;");
}

TEST_FUNCTION(capabilities_of_this_level_are_joined)
{
    put_lsp(1, 0, "242[c0000201 00 19[00] 1a 09] 242[c000] 242[c0000209 01 12[" IPV6_A "]]");
    put_lsp(1, 1, "242[c0000201 00 30[]]");
    const struct node *node = &level_2->nodes.at[router_index(1)];
    struct reader value;
    assert_true(node_find_capability(node, 19, &value) && node_find_capability(node, 30, &value));
    assert_false(node_find_capability(node, 12, &value));
}

TEST_FUNCTION(capability_30_changes_no_reading)
{
    for (int announced = 0; announced < 2; announced++) {
        put_lsp(1, 0, "242[c0000201 00 %s]" LINK("18[000005]") LINK("33[00000001]"),
                announced ? "30[]" : "");
        assert_reads(APP_LFA, STAGE_LEGACY, JOINED);
    }
}

#define ATTRIBUTES(sub_tlvs) " 23[" R2 "000063 {" sub_tlvs "}] "

TEST_FUNCTION(tlv_23_adds_to_the_link_of_tlv_22)
{
    static const char *const cases[] = {
        ATTRIBUTES(IPV4_IDS "33[00000001]") LINK("18[000005]"),
        ATTRIBUTES("6[c0000200] 33[00000001]") LINK("18[000005]"),
        ATTRIBUTES("33[00000001]") LINK("18[000005]"),
        ATTRIBUTES("12[" IPV6_A "] 33[00000001]") LINK("18[000005]"),
        ATTRIBUTES(IPV4_IDS "33[00000001]") ATTRIBUTES(IPV4_IDS "18[000005]") "22[" R2 "00000a {}]",
        "223[0002" R2 "000001 {" IPV4_IDS "33[00000001]}] 222[0002" R2 "00000a {" IPV4_IDS
        "18[000005]}]",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_lsp(1, 0, "%s", cases[i]);
        assert_reads(APP_LFA, STAGE_LEGACY, JOINED);
        const struct link *link = own_view()->links.at;
        assert_true(link->kind == LINK_NEIGHBOR && link->metric == 10 && link->ids.present);
        assert_true(link_parallel_count(link) == 1 && !link_is_multi_part(link));
    }
}

TEST_FUNCTION(a_tlv_141_that_names_no_sender_is_ignored)
{
    put_lsp(1, 0, "141[00000000 00000a 00 {24[0000fde8]}]");
    assert_int_equal(own_view()->links.count, 0);
    put_lsp(1, 0, "141[00000000 00000a 00 {24[0000fde8] 45[" IPV6_A "]}]");
    assert_int_equal(own_view()->links.count, 1);
}

TEST_FUNCTION(tlv_22_wins_over_tlv_23_in_any_order)
{
    put_lsp(1, 0, ATTRIBUTES(IPV4_IDS "16[01 00 20 3[00000001] 9[" TEN_GIGABITS "] 33[00000009]]"));
    put_lsp(1, 1, LINK("16[01 00 20 14[00000002] 9[" GIGABIT "] 33[00000005]]"));
    assert_reads(APP_LFA, STAGE_ASLA_ONLY,
                 "asla: admin-groups 1; max-bandwidth 1 Gb/s; delay 5 us");
    assert_string_equal(verdicts(APP_LFA, STAGE_ASLA_ONLY, RULES_RFC9479),
                        "used used used conflict conflict conflict");
}

TEST_FUNCTION(a_router_without_rfc_9885_reads_one_part)
{
    put_lsp(1, 0,
            LINK("18[000005]") LINK("33[00000001]") "135[00000004 40 {} 00000005 40 {250[]}]");
    put_lsp(1, 1, "22[" R2 "00000b {" IPV4_IDS "35[00000002]}]");
    level_2->mode.parts = PARTS_FIRST;
    assert_reads(APP_LFA, STAGE_LEGACY, "legacy: te-metric 5");
    assert_int_equal(own_view()->prefixes.at->entry.metric, 4);
    level_2->mode.parts = PARTS_LAST;
    assert_reads(APP_LFA, STAGE_LEGACY, "legacy: delay-variation 2 us");
    assert_int_equal(own_view()->links.at->metric, 11);
    assert_int_equal(own_view()->prefixes.at->entry.metric, 5);
}

static void note_parts(void *context, node_id node, uint8_t type)
{
    text_add(context, "%x:%u ", (unsigned)node, type);
}

TEST_FUNCTION(received_parts_are_reported_by_type)
{
    struct text seen = {{0}};
    struct topology topology = {&database, .on_multi_part = note_parts, .context = &seen};
    put_lsp(
        1, 0,
        LINK("") LINK(
            "") "236[00000004 00 00 00000004 20 00 {1[00000007]}] 135[00000004 00 00000004 00]");
    put_lsp(3, 0, "22[" R2 "00000a {}" R2 "00000a {}]" LEGACY_SRLGS("") LEGACY_SRLGS(""));
    assert_true(topology_update(&topology));
    assert_string_equal(seen.at, "100:22 100:236 ");
    topology_free(&topology);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(parts_of_any_size_are_joined_wherever_they_stand),
        TEST(the_order_of_identifiers_is_no_part_of_the_key),
        TEST(entries_with_different_keys_stay_apart),
        TEST(the_first_metric_and_value_in_the_lowest_lsp_stand),
        TEST(tlv_23_adds_to_the_link_of_tlv_22),
        TEST(a_tlv_141_that_names_no_sender_is_ignored),
        TEST(tlv_22_wins_over_tlv_23_in_any_order),
        TEST(a_router_without_rfc_9885_reads_one_part),
        TEST(wide_entries_supersede_narrow_ones),
        TEST(a_router_without_a_live_fragment_0_advertises_nothing),
        TEST(prefixes_are_joined_by_topology_and_prefix),
        TEST(capabilities_of_this_level_are_joined),
        TEST(capability_30_changes_no_reading),
        TEST(received_parts_are_reported_by_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
