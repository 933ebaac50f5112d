/* Flex-algo: who stands for election, and the metrics of RFC 9843. The octets are from the RFCs. */
#include "lib/path/flex.h"
#include "lib/path/spf.h"
#include "tests/support/lsp_builder.h"

#define DEFINES(parts) " 242[c0000201 00 " parts "] "
#define TO(router) " 22[0000.0000.000" #router ".00 00000a {}] "
/* A link with its number, and with values for flex-algo. */
#define FLEX_LINK(to, id, values)                                                                  \
    " 22[0000.0000.000" #to " 00000a {4[0000000" #id " 00000000] 16[01 00 10 " values "]}] "
#define RATE_20G " 4f1502f9 "
#define RATE_100G " 503a43b7 "
#define RATE_119G " 505da79f "
#define RATE_1000G " 51e8d4a5 "
#define NO_RATE " 00000000 "

/* The number of the router whose definition of algorithm 128 wins, or 0. */
static system_id winner_for(node_id viewer)
{
    struct flex_election election;
    assert_true(flex_elect_for(level_2, viewer, &election));
    return election.winner[0] == NO_INDEX ? 0
                                          : node_system(level_2->nodes.at[election.winner[0]].id);
}

/* From router 1 to router 2, by router 1's definition. */
static uint64_t cost_by(const char *definition, const char *links)
{
    struct flex_definition read;
    struct graph graph = {0};
    struct spf spf = {0};
    struct bitset everyone = {0};
    put_lsp(1, 0, DEFINES("%s") "%s", definition, links);
    assert_true(flex_definition_read(&level_2->nodes.at[router_index(1)], 128, &read));
    assert_string_equal(read.unsupported, "");
    struct te_query query = flex_query(&read, &everyone, RULES_RFC9479);
    assert_true(te_graph_build(&graph, level_2, &query) && spf_run(&spf, &graph, router_index(1)));
    uint64_t cost = spf.nodes.at ? spf.nodes.at[router_index(2)].cost : 0;
    spf_free(&spf);
    graph_free(&graph);
    flex_definition_free(&read);
    return cost;
}

TEST_FUNCTION(the_highest_priority_wins_and_then_the_highest_system_id)
{
    put_lsp(1, 0, TO(2) DEFINES("26[80000006]"));
    put_lsp(2, 0, TO(1) TO(3) DEFINES("26[80000005]"));
    put_lsp(3, 0, TO(2) DEFINES("26[80000005]"));
    assert_int_equal(winner_for(node_of(3, 0)), 1);
    put_lsp(1, 0, TO(2) DEFINES("26[80000005]"));
    assert_int_equal(winner_for(node_of(1, 0)), 3);
}

TEST_FUNCTION(a_domain_wide_definition_or_one_below_128_is_ignored)
{
    put_lsp(1, 0, "242[c0000201 01 26[80000000]]" DEFINES("26[00000000] 26[7f000000]"));
    struct flex_election election;
    assert_true(flex_elect_for(level_2, node_of(1, 0), &election));
    for (size_t i = 0; i < FLEX_COUNT; i++)
        assert_int_equal(election.winner[i], NO_INDEX);
}

TEST_FUNCTION(each_rule_of_a_definition_prunes_what_it_should)
{
    static const struct {
        const char *rule;
        bool passes;
    } cases[] = {
        {"1[00000002]", false},   {"1[00000004]", true},
        {"2[00000006]", true},    {"2[00000004]", false},
        {"3[00000003]", true},    {"3[00000006]", false},
        {"5[00000008]", true},    {"5[00000008]] 26[80000000 5[00000007]", false},
        {"6[" GIGABIT "]", true}, {"6[" TEN_GIGABITS "]", false},
        {"7[000005]", true},      {"7[000004]", false},
        {"10[00000020]", false},  {"10[00000003]", true},
        {"11[00000060]", true},   {"11[00000003]", false},
        {"12[00000030]", true},   {"12[00000060]", false},
    };
    put_lsp(2, 0, FLEX_LINK(1.00, 1, "3[00000030]"));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct text definition = {{0}};
        text_add(&definition, "26[80000000 %s]", cases[i].rule);
        assert_int_equal(cost_by(definition.at, LINK("16[01 00 10 3[00000003] 9[" GIGABIT
                                                     "] 34[00000005 00000009]]")
                                                    APP_SRLGS("01 00 10", "00000007")),
                         cases[i].passes ? 10 : UNREACHABLE);
    }
    assert_int_equal(cost_by("26[80000000 6[" TEN_GIGABITS "] 7[000001]]", TO(2)), 10);
}

TEST_FUNCTION(flex_algo_metrics_come_from_its_asla_or_through_the_l_flag)
{
#define METRICS " 18[ffffff] 34[00000005 00000009] "
    static const char *const absent[] = {LINK(METRICS), LINK("16[01 00 40" METRICS "]")};
    static const char *const present[] = {LINK("16[01 00 10" METRICS "]"),
                                          LINK(METRICS "16[81 00 10]")};
    put_lsp(2, 0, TO(1));
    for (size_t i = 0; i < COUNT_OF(absent); i++) {
        assert_int_equal(cost_by("26[80 00 00 00]", absent[i]), 10);
        assert_int_equal(cost_by("26[80 01 00 00]", absent[i]), UNREACHABLE);
        assert_int_equal(cost_by("26[80 02 00 00]", absent[i]), UNREACHABLE);
        assert_int_equal(cost_by("26[80 01 00 00]", present[i]), 5);
        assert_int_equal(cost_by("26[80 02 00 00]", present[i]), 0xffffff);
        assert_int_equal(cost_by("26[80 01 01 00]", present[i]), 5);
    }
}

TEST_FUNCTION(a_generic_metric_is_a_flex_algo_metric)
{
    const char *link =
        FLEX_LINK(2.00, 1, "17[80 000007] 17[81 ffffff] 17[03 000009] 9[" GIGABIT "]");
    put_lsp(2, 0, TO(1));
    assert_int_equal(cost_by("26[80 80 00 00]", link), 7);
    assert_int_equal(cost_by("26[80 81 00 00]", link), 0xffffff);
    assert_int_equal(cost_by("26[80 82 00 00]", link), UNREACHABLE);
    assert_int_equal(cost_by("26[80 03 00 00]", link), 9);
    assert_int_equal(cost_by("26[80 03 00 00 8[00" RATE_100G NO_RATE "]]", link), 9);
    assert_int_equal(cost_by("26[80 82 00 00 8[00" RATE_100G NO_RATE "]]", link), UNREACHABLE);
}

TEST_FUNCTION(a_reference_bandwidth_gives_the_metric)
{
    const char *example = "26[80 03 00 00 8[00" RATE_1000G RATE_20G "]]";
    put_lsp(2, 0, TO(1));
    assert_int_equal(cost_by(example, FLEX_LINK(2.00, 1, "9[" RATE_100G "]")), 10);
    assert_int_equal(cost_by(example, FLEX_LINK(2.00, 1, "9[" RATE_119G "]")), 10);
    assert_int_equal(cost_by(example, FLEX_LINK(2.00, 1, "9[" GIGABIT "]")), 1000);
    assert_int_equal(cost_by(example, FLEX_LINK(2.00, 1, "9[3f800000]")), 0xffffff);
    assert_int_equal(cost_by(example, FLEX_LINK(2.00, 1, "9[" NO_RATE "]")), 0xffffff);
    assert_int_equal(cost_by(example, FLEX_LINK(2.00, 1, "")), UNREACHABLE);
    const char *fast = FLEX_LINK(2.00, 1, "9[" RATE_100G "]");
    assert_int_equal(cost_by("26[80 03 00 00 8[00" GIGABIT NO_RATE "]]", fast), 1);
    assert_int_equal(cost_by("26[80 03 00 00 8[00" NO_RATE NO_RATE "]]", fast), UNREACHABLE);
    assert_int_equal(cost_by("26[80 03 00 00]", fast), UNREACHABLE);
}

TEST_FUNCTION(thresholds_give_the_metric)
{
    const char *steps = "26[80 03 00 00 9[00" TEN_GIGABITS "000064" RATE_100G "00000a]]";
    put_lsp(2, 0, TO(1));
    assert_int_equal(cost_by(steps, FLEX_LINK(2.00, 1, "9[" GIGABIT "]")), 4261412864U);
    assert_int_equal(cost_by(steps, FLEX_LINK(2.00, 1, "9[" TEN_GIGABITS "]")), 100);
    assert_int_equal(cost_by(steps, FLEX_LINK(2.00, 1, "9[" RATE_20G "]")), 100);
    assert_int_equal(cost_by(steps, FLEX_LINK(2.00, 1, "9[" RATE_100G "]")), 10);
    assert_int_equal(cost_by(steps, FLEX_LINK(2.00, 1, "9[" RATE_1000G "]")), 10);
}

TEST_FUNCTION(an_interface_group_adds_up_parallel_links)
{
#define TEN "9[" TEN_GIGABITS "]"
    const char *group = "26[80 03 00 00 8[80" RATE_100G NO_RATE "]]";
    const char *links = FLEX_LINK(2.00, 1, TEN) FLEX_LINK(3.00, 2, TEN) FLEX_LINK(2.00, 3, TEN);
    put_lsp(2, 0, TO(1));
    put_lsp(3, 0, TO(1));
    assert_int_equal(cost_by("26[80 03 00 00 8[00" RATE_100G NO_RATE "]]", links), 10);
    assert_int_equal(cost_by(group, links), 5);
    assert_int_equal(
        cost_by(group, FLEX_LINK(2.00, 1, TEN "17[03 000001]") FLEX_LINK(2.00, 2, TEN)), 5);
    assert_int_equal(cost_by(group, FLEX_LINK(2.00, 1, TEN "17[03 000008]")
                                        FLEX_LINK(2.00, 2, TEN "17[03 000007]")),
                     7);
}

TEST_FUNCTION(a_definition_with_two_ways_to_derive_the_metric_is_ignored)
{
#define REFERENCE " 8[00" GIGABIT NO_RATE "] "
#define THRESHOLDS " 9[00" GIGABIT "000001] "
    static const char *const ignored[] = {
        "26[800300ff" REFERENCE THRESHOLDS "]",
        "26[800300ff" REFERENCE REFERENCE "]",
        "26[800300ff" THRESHOLDS THRESHOLDS "]",
        "26[800300ff" REFERENCE "] 26[800300ff" THRESHOLDS "]",
    };
    put_lsp(1, 0, TO(2) DEFINES("26[80000001]"));
    for (size_t i = 0; i < COUNT_OF(ignored); i++) {
        put_lsp(2, 0, TO(1) DEFINES("%s"), ignored[i]);
        assert_int_equal(winner_for(NO_VIEWER), 1);
    }
    put_lsp(2, 0, TO(1) DEFINES("26[800300ff" REFERENCE "] 26[810300ff" THRESHOLDS "]"));
    assert_int_equal(winner_for(NO_VIEWER), 2);
}

TEST_FUNCTION(a_reverse_rule_of_a_wrong_length_hides_no_other)
{
    put_lsp(2, 0, FLEX_LINK(1.00, 1, "3[00000001]"));
    assert_int_equal(cost_by("26[80000000 10[000001]]", TO(2)), 10);
    assert_int_equal(cost_by("26[80000000 10[00]] 26[80000000 10[00000001]]", TO(2)), UNREACHABLE);
    assert_int_equal(cost_by("26[80000000 10[00] 10[00000001]]", TO(2)), UNREACHABLE);
}

TEST_FUNCTION(reverse_rules_test_the_interface_by_which_a_path_leaves_a_lan)
{
    const char *link = FLEX_LINK(1.01, 1, "3[00000002]");
    store_lsp((struct lsp_header){.id = lsp_id_of(node_of(1, 1), 0)},
              hex("22[0000.0000.0001.00 000000 {}" R2 "000000 {}]"));
    put_lsp(2, 0, FLEX_LINK(1.01, 1, "3[00000001]"));
    assert_int_equal(cost_by("26[80000000 10[00000001]]", link), UNREACHABLE);
    assert_int_equal(cost_by("26[80000000 10[00000002]]", link), 10);
    assert_int_equal(cost_by("26[80000000 11[00000001]]", link), 10);
    assert_int_equal(cost_by("26[80000000 12[00000003]]", link), UNREACHABLE);
}

TEST_FUNCTION(a_reverse_rule_tests_each_link_that_may_be_the_other_direction)
{
    put_lsp(2, 0, FLEX_LINK(1.00, 1, "3[00000001]") FLEX_LINK(1.00, 2, "3[00000002]"));
    assert_int_equal(cost_by("26[80000000 10[00000001]]", TO(2)), UNREACHABLE);
    assert_int_equal(cost_by("26[80000000 10[00000002]]", TO(2)), UNREACHABLE);
    assert_int_equal(cost_by("26[80000000 10[00000004]]", TO(2)), 10);
}

TEST_FUNCTION(an_unreachable_router_does_not_stand_for_election)
{
    put_lsp(1, 0, TO(2) DEFINES("26[80000001]"));
    put_lsp(2, 0, TO(1) TO(3));
    put_lsp(3, 0, TO(2) DEFINES("26[800000ff]"));
    assert_true(winner_for(node_of(1, 0)) == 3 && winner_for(NO_VIEWER) == 3);

    store_lsp((struct lsp_header){router_lsp(2, 0), .flags = LSP_OVERLOAD}, hex(TO(1) TO(3)));
    assert_true(winner_for(node_of(1, 0)) == 1 && winner_for(node_of(2, 0)) == 3);

    put_lsp(2, 0, TO(1));
    assert_true(winner_for(node_of(1, 0)) == 1 && winner_for(NO_VIEWER) == 1);
    assert_int_equal(winner_for(node_of(3, 0)), 3);

    /* Of two routers, the one that still lists the other is the one whose LSP is old. */
    put_lsp(1, 0, DEFINES("26[80000001]"));
    put_lsp(2, 0, TO(1) DEFINES("26[800000ff]"));
    assert_int_equal(winner_for(NO_VIEWER), 1);
}

TEST_FUNCTION(all_stand_where_a_capture_does_not_show_who_is_reachable)
{
    put_lsp(1, 0, DEFINES("26[80000001]"));
    store_lsp((struct lsp_header){router_lsp(3, 0), .flags = LSP_OVERLOAD},
              hex(DEFINES("26[800000ff]")));
    assert_int_equal(winner_for(NO_VIEWER), 3);

    put_lsp(1, 0, TO(2) DEFINES("26[80000001]"));
    put_lsp(2, 0, TO(1) TO(4));
    put_lsp(3, 0, TO(5) DEFINES("26[800000ff]"));
    assert_true(winner_for(NO_VIEWER) == 3 && winner_for(node_of(1, 0)) == 1);
    put_lsp(2, 0, TO(1));
    assert_int_equal(winner_for(NO_VIEWER), 1);
}

TEST_FUNCTION(metric_types_have_names_and_codes)
{
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        enum metric_type metric;
        enum metric_type parsed;
        assert_int_equal(metric_type_from_code((uint8_t)code, &metric), code <= 3 || code >= 128);
        if (code > 3 && code < 128)
            continue;
        assert_int_equal(metric_type_code(metric), code);
        assert_true(metric_type_parse(metric_type_name(metric), &parsed) && parsed == metric);
    }
    assert_string_equal(metric_type_name(METRIC_GENERIC + 200), "generic-200");
    assert_false(metric_type_parse("generic-2", &(enum metric_type){0}));
    assert_false(metric_type_parse("generic-256", &(enum metric_type){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_highest_priority_wins_and_then_the_highest_system_id),
        TEST(a_domain_wide_definition_or_one_below_128_is_ignored),
        TEST(each_rule_of_a_definition_prunes_what_it_should),
        TEST(flex_algo_metrics_come_from_its_asla_or_through_the_l_flag),
        TEST(a_generic_metric_is_a_flex_algo_metric),
        TEST(a_reference_bandwidth_gives_the_metric),
        TEST(thresholds_give_the_metric),
        TEST(an_interface_group_adds_up_parallel_links),
        TEST(a_definition_with_two_ways_to_derive_the_metric_is_ignored),
        TEST(a_reverse_rule_of_a_wrong_length_hides_no_other),
        TEST(reverse_rules_test_the_interface_by_which_a_path_leaves_a_lan),
        TEST(a_reverse_rule_tests_each_link_that_may_be_the_other_direction),
        TEST(an_unreachable_router_does_not_stand_for_election),
        TEST(all_stand_where_a_capture_does_not_show_who_is_reachable),
        TEST(metric_types_have_names_and_codes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
