/* The findings of `check`. */
#include "tests/support/readings.h"

#define SR " 01 00 40 "
#define ONE " 33[00000001] "
#define IPV6_LINK " 22[" R2 "00000a {12[" IPV6_A "]}] "
#define TWO " 33[00000002] "

TEST_FUNCTION(each_violation_is_found_under_its_rule)
{
    static const char *const cases[][2] = {
        {LINK("16[" SR ONE "] 16[01 00 60" TWO "]"), "conflict"},
        {LINK("16[00 00" ONE TWO "] 16[01 00 80]"), "conflict"},
        {LINK("16[00 00" ONE TWO "] 16[01 01 f0 80]"), "conflict"},
        {LINK(ONE TWO), "conflict"},
        {LINK(ONE) LINK(TWO), "inconsistent-parts"},
        {LINK("") "22[" R2 "00000b {" IPV4_IDS "}]", "inconsistent-parts"},
        {"135[00000001 08 0a 00000001 88 0a]", "inconsistent-parts"},
        {LINK("16[" SR "] 16[81 00 60]"), "legacy-flag-mismatch"},
        {LINK("16[00 00] 16[80 00] 16[01 00 80]"), "legacy-flag-mismatch"},
        {LINK("") APP_SRLGS(SR, "") APP_SRLGS("81 00 40", ""), "legacy-flag-mismatch"},
        {LINK("16[81 00 40" ONE "]"), "legacy-flag-with-values"},
        {LINK("") APP_SRLGS("81 00 40", "00000001"), "legacy-flag-with-values"},
        {LINK("16[" SR "9[" GIGABIT "]] 16[01 00 20 9[" TEN_GIGABITS "]]"),
         "max-bandwidth-differs"},
        {LINK("9[" GIGABIT "] 16[" SR "9[" TEN_GIGABITS "]]"), "max-bandwidth-legacy-differs"},
        {LINK("16[01 00 c0 11[" EIGHT_GIGABIT_RATES "]]"), "rsvp-only-bandwidth"},
        {LINK("16[01 01 00 00]"), "mask-empty"},
        {LINK("") APP_SRLGS("01 00 00", ""), "mask-empty"},
        {LINK("3[00000001] 14[00000002] 16[81 00 40] 16[80 00]"), "admin-group-mismatch"},
        {LINK("16[" SR "3[00000001] 14[00000002 00000001]]"), "admin-group-mismatch"},
        {LINK("16[00 00" ONE "]"), "ambiguous-rsvp"},
        {LINK("") "238[" R2 SR "{}]", "srlg-identifiers"},
        {LINK("") "138[" R2 "01 c0000200 c0000209]", "srlg-without-link"},
        {APP_SRLGS(SR, "00000001"), "srlg-without-link"},
        {IPV6_LINK "139[" R2 "00" IPV6_A "] 139[" R2 "00" IPV6_A "]", "srlg-repeated"},
        {LINK("12[" IPV6_A "]") "139[" R2 "00" IPV6_A "]", "srlg-ipv6-form"},
        {"22[" R2 "00000a {4[00000001 00000002] 12[" IPV6_A "]}] 139[" R2 "00" IPV6_A "] 138[" R2
         "00 00000001 00000002]",
         "srlg-ipv6-form"},
        {IPV6_LINK "139[" R2 "02" IPV6_A "]", "srlg-flags"},
        {LINK("16[01 00 48]"), "mask-undefined-bits"},
        {LINK("") APP_SRLGS("02 00 0001", ""), "mask-undefined-bits"},
        {LINK(ONE) "23[" R2 "000001 {" IPV4_IDS TWO "}]", "conflict"},
        {LINK(ONE) "22[" R2 "00000a {6[c0000200]}]", "unequal-identifiers"},
        {LINK(ONE) "22[" R2 "00000b {" TWO "}]", "unequal-identifiers"},
        {LINK("12[" IPV6_A "]") LINK("4[00000001 00000002]"), "unequal-identifiers"},
        {LINK("") LINK("6[0a000000]"), "unequal-identifiers"},
        {LINK(ONE) "22[" R2 "00000a {31[30 00 003a98]}]", "unequal-identifiers"},
        {"141[00000000 00000a 00 {24[0000fde8]}]", "inter-as-origin"},
        {"222[0002" R2 "00000a {}]", "topology-mismatch"},
        {"229[0000] 222[0002" R2 "00000a {}] 237[0002 00000001 00 00]", "topology-mismatch"},
        {"128[01808080 0a000000 ff000000 02808080 0a000000 ff000000]", "inconsistent-parts"},
        {"25[" R2 "00 {01 00000011" ONE ONE "}]", "bundle-repeat bundle-repeat"},
        {"25[" R2 "00 {02 00000011 00000012" ONE "}]", "bundle-shared bundle-shared"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_lsp(1, 0, "%s", cases[i][0]);
        for (enum rules rules = 0; rules < RULES_COUNT; rules++)
            if (strcmp(broken_rules(rules), cases[i][1]) != 0)
                fail_msg("%s gives \"%s\", not %s", cases[i][0], broken_rules(rules), cases[i][1]);
    }
}

TEST_FUNCTION(the_drafts_allow_long_masks_and_shared_reservable_bandwidth)
{
    put_lsp(1, 0,
            LINK("16[00 09 800000000000000000] 16[" SR "10[" GIGABIT "]]")
                APP_SRLGS("09 00 400000000000000000", "") "238[" R2 SR "{" IPV4_IDS IPV4_IDS "}]");
    assert_string_equal(broken_rules(RULES_RFC9479),
                        "srlg-identifiers mask-too-long rsvp-only-bandwidth mask-too-long");
    assert_string_equal(broken_rules(RULES_DRAFT_06), "");
    assert_string_equal(broken_rules(RULES_DRAFT_04), "");
}

TEST_FUNCTION(a_malformed_tlv_is_found_at_any_depth)
{
    static const char *const cases[] = {
        "89 05 61",
        "1[05 49]",
        "134[c00002]",
        "140[c0000201]",
        "132[c0]",
        "232[c0000201]",
        "229[00]",
        "22[" R2 "]",
        "135[00000001 48 0a {01 05}]",
        "236[00000001 00 40 20]",
        "242[c0]",
        "242[c0000201 00 13 05]",
        "242[c0000201 00 26[80]]",
        "242[c0000201 00 26[80000000 01 04]]",
        LINK("12[00]"),
        LINK("16[01]"),
        LINK("18[00]"),
        LINK("16[" SR "18[00]]"),
        LINK("16[" SR "12 04]"),
        LINK("") LEGACY_SRLGS("00"),
        LINK("") "238[" R2 SR "{" IPV4_IDS "4[00]}]",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_lsp(1, 0, "%s", cases[i]);
        if (strcmp(broken_rules(RULES_RFC9479), "malformed") != 0)
            fail_msg("%s gives \"%s\"", cases[i], broken_rules(RULES_RFC9479));
    }
}

TEST_FUNCTION(what_is_unusual_but_allowed_is_no_finding)
{
    put_lsp(1, 0,
            "1[{490001}] 134[c0000201] 250[00] 242[c0000201 00 26[80000000 1[00000001]]]" LINK(
                ONE ONE "3[00000001] 14[00000001 00000001] 16[01 01 10 10" TWO "]"
                        "16[00 00 10[" GIGABIT "]] 16[04 00 90000000" TWO "]")
                LINK("250[]") "22[" R2 "00000a {}] 23[" R2 "000063 {" IPV4_IDS ONE
                              "}] 135[00000001 08 0a 00000001 08 0a]");
    for (enum rules rules = 0; rules < RULES_COUNT; rules++)
        assert_string_equal(broken_rules(rules), "");
}

TEST_FUNCTION(a_finding_names_its_place_and_values)
{
    struct findings findings;
    struct finding_sink sink = findings_begin(&findings);
    put_lsp(1, 0, LINK("16[01 00 60" ONE TWO "]"));
    assert_true(check_node(level_2, router_index(1), RULES_RFC9479, &sink));
    assert_true(findings.last.node == 0x100 && findings.last.level == LEVEL_2 &&
                findings.last.link);
    assert_string_equal(findings.last.section, "RFC 9479 4.2");
    assert_non_null(strstr(findings.last.message, "as 1 us and as 2 us for sr-policy, lfa"));
}

TEST_FUNCTION(parts_are_a_finding_for_each_router_without_capability_30)
{
    static const char *const sent[] = {LINK("") LEGACY_SRLGS("") LEGACY_SRLGS(""),
                                       LINK("") LINK(""),
                                       "135[00000001 00 00000001 40 {1[00000007]}]"};
    for (size_t i = 0; i < COUNT_OF(sent); i++) {
        struct findings findings;
        struct finding_sink sink = findings_begin(&findings);
        put_lsp(1, 0, "242[c0000201 00 30[]] %s", sent[i]);
        put_lsp(2, 0, "242[c0000202 00]");
        store_lsp((struct lsp_header){.id = lsp_id_of(node_of(2, 1), 0)}, hex(" "));
        assert_true(check_level(level_2, &sink));
        assert_string_equal(findings.rules.at, i ? "multi-part-unsupported" : "");
        assert_true(i == 0 || findings.last.node == 0x200);
    }
}

TEST_FUNCTION(routers_whose_topologies_differ_are_found)
{
    static const char *const cases[][3] = {
        {"229[0000 0002] 129[cc8e]", "129[cc8e] 232[" IPV6_A "]", "topology-mismatch"},
        {"229[0000 0002]", "229[0000] 236[00000001 00 00]", "topology-mismatch"},
        {"229[0000 0003] 222[0003" R2 "00000a {}]", "229[0000 0004]", "topology-mismatch"},
        {"229[0000 0002] 129[cc8e]", "129[cc8e]", ""},
        {"229[0000 0002] 236[00000001 00 00]", "236[00000001 00 00]", ""},
        {"229[0000 0002] 222[0002" R2 "00000a {}]", "229[0002] 129[8e]", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct findings findings;
        struct finding_sink sink = findings_begin(&findings);
        put_lsp(1, 0, "%s", cases[i][0]);
        put_lsp(2, 0, "%s", cases[i][1]);
        assert_true(check_level(level_2, &sink));
        assert_string_equal(findings.rules.at, cases[i][2]);
    }
}

TEST_FUNCTION(what_a_source_cannot_show_is_no_finding)
{
    struct findings findings;
    struct finding_sink sink = findings_begin(&findings);
    level_2->mode =
        (struct reading_mode){.rates_are_rounded = true, .hides_multi_part_support = true};
    put_lsp(1, 0, LINK("9[4cee6b28] 16[" SR "9[4cee7000]]") LINK("16[01 00 60 9[4cee8000]]"));
    assert_string_equal(broken_rules(RULES_RFC9479), "");
    assert_true(check_level(level_2, &sink));
    assert_string_equal(findings.rules.at, "");
    put_lsp(1, 0, LINK("9[" GIGABIT "] 16[" SR "9[" TEN_GIGABITS "]]"));
    assert_string_equal(broken_rules(RULES_RFC9479), "max-bandwidth-legacy-differs");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_violation_is_found_under_its_rule),
        TEST(the_drafts_allow_long_masks_and_shared_reservable_bandwidth),
        TEST(a_malformed_tlv_is_found_at_any_depth),
        TEST(what_is_unusual_but_allowed_is_no_finding),
        TEST(a_finding_names_its_place_and_values),
        TEST(parts_are_a_finding_for_each_router_without_capability_30),
        TEST(routers_whose_topologies_differ_are_found),
        TEST(what_a_source_cannot_show_is_no_finding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
