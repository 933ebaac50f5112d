/* RFC 9479 on receipt. assert_reads holds under all three editions of the rules. */
#include "tests/support/readings.h"

#define RSVP " 01 00 80 "
#define SR " 01 00 40 "
#define LFA " 01 00 20 "
#define SR_FLAGGED " 81 00 40 "
#define ANY " 00 00 "
#define ANY_FLAGGED " 80 00 "
#define DELAY(digit) " 33[0000000" #digit "] "
#define NINE_OCTETS " 09 00 40 0000000000000000 "

static const char *sr_verdicts(enum rules rules)
{
    return verdicts(APP_SR_POLICY, STAGE_USE_ASLA, rules);
}

TEST_FUNCTION(each_application_reads_the_aslas_with_its_bit)
{
    put_lsp(1, 0,
            LINK("16[" RSVP DELAY(1) "] 16[01 01 50 80" DELAY(2) "] 16[" SR "3[00000001]]"
                                                                 "16[00 08 0000000000000001" DELAY(
                                                                     3) "]"));
    assert_reads(APP_RSVP_TE, STAGE_USE_ASLA, "asla: delay 1 us");
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "asla: admin-groups 0; delay 2 us");
    assert_reads(APP_FLEX_ALGO, STAGE_USE_ASLA, "asla: delay 2 us");
    assert_reads(APP_USER_0, STAGE_USE_ASLA, "asla: delay 2 us");
    assert_reads(APP_USER_0 + 63, STAGE_USE_ASLA, "asla: delay 3 us");
    assert_string_equal(sr_verdicts(RULES_RFC9479),
                        "other-application used used other-application");
}

TEST_FUNCTION(bits_that_are_not_sent_are_zero)
{
    put_lsp(1, 0, LINK("16[00 01 ff" DELAY(1) "]"));
    assert_reads(APP_USER_0 + 7, STAGE_ASLA_ONLY, "asla: delay 1 us");
    assert_reads(APP_USER_0 + 8, STAGE_ASLA_ONLY, "none");
    assert_reads(APP_RSVP_TE, STAGE_ASLA_ONLY, "none");
}

TEST_FUNCTION(reserved_and_unknown_bits_are_ignored)
{
    put_lsp(1, 0, LINK("16[02 80 4f ff" DELAY(1) "250[aa]] 16[01 00 08" DELAY(2) "] 16[01 00 00]"));
    assert_reads(APP_SR_POLICY, STAGE_ASLA_ONLY, "asla: delay 1 us");
    assert_reads(APP_LFA, STAGE_ASLA_ONLY, "none");
    assert_reads(APP_USER_0, STAGE_ASLA_ONLY, "none");
}

TEST_FUNCTION(a_mask_over_eight_octets_voids_its_tlv)
{
    static const char *const masks[] = {NINE_OCTETS, "01 09 40 0000000000000000 01"};
    for (size_t i = 0; i < COUNT_OF(masks); i++) {
        put_lsp(1, 0, LINK(DELAY(1) "16[%s" DELAY(2) "]") APP_SRLGS("%s", "00000007"), masks[i],
                masks[i]);
        assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_RFC9479),
                            "legacy: delay 1 us");
        assert_string_equal(sr_verdicts(RULES_RFC9479), "used mask-too-long mask-too-long");
        for (enum rules draft = RULES_DRAFT_06; draft < RULES_COUNT; draft++)
            assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, draft),
                                "asla: delay 2 us; srlgs 7");
    }
    put_lsp(1, 0, LINK("16[08 08 4000000000000000 0000000000000000" DELAY(2) "]"));
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "asla: delay 2 us");
}

TEST_FUNCTION(the_l_flag_selects_legacy_values_and_voids_its_own)
{
    put_lsp(1, 0, LINK("16[82 00 5000" DELAY(2) "3[00000001]] 18[000005]"));
    assert_reads(APP_SR_POLICY, STAGE_ASLA_ONLY, "legacy-flag: te-metric 5");
    assert_reads(APP_FLEX_ALGO, STAGE_ASLA_ONLY, "legacy-flag: te-metric 5");
    assert_reads(APP_LFA, STAGE_ASLA_ONLY, "none");
    assert_string_equal(sr_verdicts(RULES_RFC9479), "legacy-flag legacy-flag used");
    put_lsp(1, 0, LINK("10 02 80 00 18[000005]"));
    assert_reads(APP_USER_0, STAGE_ASLA_ONLY, "legacy-flag: te-metric 5");
}

TEST_FUNCTION(an_l_flag_in_any_asla_counts_for_that_application)
{
    put_lsp(1, 0, LINK(DELAY(1) "16[01 00 60" DELAY(2) "]"));
    put_lsp(1, 1, LINK("16[" SR_FLAGGED "] 16[" ANY DELAY(3) "] 16[" ANY_FLAGGED "]"));
    assert_reads(APP_SR_POLICY, STAGE_ASLA_ONLY, "legacy-flag: delay 1 us");
    assert_reads(APP_LFA, STAGE_ASLA_ONLY, "asla: delay 2 us");
    assert_reads(APP_USER_0, STAGE_ASLA_ONLY, "legacy-flag: delay 1 us");
}

TEST_FUNCTION(the_first_value_in_the_lowest_lsp_wins_a_conflict)
{
    put_lsp(1, 2, LINK("16[01 00 60" DELAY(3) "35[00000004]]"));
    put_lsp(1, 0, LINK("16[" SR DELAY(1) DELAY(2) "35[00000004]]"));
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_RFC9479),
                        "asla: delay 1 us; delay-variation 4 us");
    assert_string_equal(sr_verdicts(RULES_RFC9479), "used conflict used conflict repeat");
    for (enum rules draft = RULES_DRAFT_06; draft < RULES_COUNT; draft++)
        assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, draft),
                            "asla: delay-variation 4 us");
    assert_reads(APP_LFA, STAGE_USE_ASLA, "asla: delay 3 us; delay-variation 4 us");
}

TEST_FUNCTION(asla_and_legacy_values_are_never_mixed)
{
    put_lsp(1, 0, LINK(DELAY(1) "16[" SR "3[00000001]] 16[" LFA "]"));
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "asla: admin-groups 0");
    assert_reads(APP_LFA, STAGE_USE_ASLA, "asla");
    assert_string_equal(sr_verdicts(RULES_RFC9479), "asla-applies used");
}

TEST_FUNCTION(zero_length_masks_serve_only_those_not_named)
{
    put_lsp(1, 0, LINK(DELAY(1) "16[" ANY DELAY(2) "] 16[" SR "3[00000001]] 16[" LFA "]"));
    assert_reads(APP_RSVP_TE, STAGE_USE_ASLA, "any-application: delay 2 us");
    assert_reads(APP_USER_0 + 9, STAGE_USE_ASLA, "any-application: delay 2 us");
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "asla: admin-groups 0");
    assert_reads(APP_LFA, STAGE_USE_ASLA, "asla");
    assert_string_equal(sr_verdicts(RULES_RFC9479), "asla-applies specific-exists used");
}

TEST_FUNCTION(differing_maximum_bandwidths_are_all_ignored)
{
    put_lsp(1, 0, LINK("9[" GIGABIT "] 16[" SR "9[" GIGABIT "]" DELAY(1) "]"));
    put_lsp(1, 1, LINK("16[" LFA "9[" TEN_GIGABITS "]]"));
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "asla: delay 1 us");
    assert_reads(APP_LFA, STAGE_USE_ASLA, "asla");
    assert_reads(APP_RSVP_TE, STAGE_USE_ASLA, "legacy: max-bandwidth 1 Gb/s");
    assert_string_equal(sr_verdicts(RULES_RFC9479),
                        "asla-applies max-bandwidth-differs used other-application");
}

TEST_FUNCTION(void_and_legacy_maximum_bandwidths_are_not_compared)
{
    put_lsp(1, 0,
            LINK("9[" TEN_GIGABITS "] 16[" LFA "9[" GIGABIT "]] 16[" ANY "9[" GIGABIT "]]"
                 "16[" SR_FLAGGED "9[" TEN_GIGABITS "]]"));
    assert_reads(APP_LFA, STAGE_USE_ASLA, "asla: max-bandwidth 1 Gb/s");
    put_lsp(1, 1, LINK("16[" NINE_OCTETS "9[" TEN_GIGABITS "]]"));
    assert_string_equal(reading(APP_LFA, STAGE_USE_ASLA, RULES_RFC9479),
                        "asla: max-bandwidth 1 Gb/s");
}

TEST_FUNCTION(reservable_bandwidths_need_the_r_bit_alone)
{
    static const struct {
        const char *masks;
        enum app app;
        bool counts;
    } cases[] = {
        {RSVP, APP_RSVP_TE, true},
        {"01 00 88", APP_RSVP_TE, true},
        {ANY, APP_RSVP_TE, true},
        {ANY, APP_LFA, false},
        {"01 00 c0", APP_RSVP_TE, false},
        {"01 00 c0", APP_SR_POLICY, false},
        {"01 01 80 80", APP_RSVP_TE, false},
        {"01 00 10", APP_FLEX_ALGO, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_lsp(1, 0, LINK("16[%s 10[" GIGABIT "] 11[" EIGHT_GIGABIT_RATES "]" DELAY(1) "]"),
                cases[i].masks);
        assert_string_equal(verdicts(cases[i].app, STAGE_USE_ASLA, RULES_RFC9479),
                            cases[i].counts ? "used used used"
                                            : "rsvp-only-bandwidth rsvp-only-bandwidth used");
        for (enum rules draft = RULES_DRAFT_06; draft < RULES_COUNT; draft++)
            assert_string_equal(verdicts(cases[i].app, STAGE_USE_ASLA, draft),
                                cases[i].counts ? "used used used"
                                                : "used rsvp-only-bandwidth used");
    }
}

TEST_FUNCTION(draft_04_has_no_te_metric_in_an_asla)
{
    put_lsp(1, 0, LINK("16[" SR "18[000005]]"));
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_DRAFT_06),
                        "asla: te-metric 5");
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_DRAFT_04), "asla");
    assert_string_equal(sr_verdicts(RULES_DRAFT_04), "not-in-draft");
}

TEST_FUNCTION(each_stage_reads_its_own_forms)
{
    static const char *const expected[STAGE_COUNT][2] = {
        [STAGE_LEGACY] = {"legacy: delay 1 us; srlgs 1", "legacy: delay 1 us; srlgs 1"},
        [STAGE_ADVERTISE_BOTH] = {"legacy: delay 1 us; srlgs 1", "legacy: delay 1 us; srlgs 1"},
        [STAGE_USE_ASLA] = {"asla: delay 2 us; srlgs 2", "legacy: delay 1 us; srlgs 1"},
        [STAGE_ASLA_ONLY] = {"asla: delay 2 us; srlgs 2", "none"},
        [STAGE_LEGACY_FLAG] = {"asla: delay 2 us; srlgs 2", "legacy: delay 1 us; srlgs 1"},
    };
    put_lsp(1, 0,
            LINK(DELAY(1) "16[" SR DELAY(2) "]") LEGACY_SRLGS("00000001")
                APP_SRLGS(SR, "00000002"));
    for (enum stage stage = STAGE_LEGACY; stage < STAGE_COUNT; stage++) {
        assert_reads(APP_SR_POLICY, stage, expected[stage][0]);
        assert_reads(APP_LFA, stage, expected[stage][1]);
    }
    assert_string_equal(verdicts(APP_SR_POLICY, STAGE_LEGACY, RULES_RFC9479),
                        "used stage-reads-legacy used stage-reads-legacy");
}

TEST_FUNCTION(new_applications_never_read_legacy_values_unasked)
{
    put_lsp(1, 0, LINK(DELAY(1) "16[00 01 40" DELAY(2) "]") LEGACY_SRLGS("00000001"));
    for (enum stage stage = STAGE_LEGACY; stage < STAGE_COUNT; stage++) {
        assert_reads(APP_FLEX_ALGO, stage, "none");
        assert_reads(APP_USER_0, stage, "none");
        assert_reads(APP_USER_0 + 1, stage, "asla: delay 2 us");
    }
    assert_string_equal(verdicts(APP_FLEX_ALGO, STAGE_LEGACY, RULES_RFC9479),
                        "new-application other-application new-application");
}

TEST_FUNCTION(rsvp_is_enabled_by_its_bit_or_by_legacy_values)
{
    static const struct {
        const char *sub_tlvs;
        enum stage stage;
        const char *state;
    } cases[] = {
        {"", STAGE_USE_ASLA, "disabled"},
        {"16[" SR DELAY(1) "]", STAGE_USE_ASLA, "disabled"},
        {"16[" RSVP "]", STAGE_USE_ASLA, "enabled"},
        {"16[81 00 80]", STAGE_ASLA_ONLY, "enabled"},
        {"16[" RSVP "]", STAGE_LEGACY, "disabled"},
        {DELAY(1), STAGE_USE_ASLA, "enabled"},
        {DELAY(1), STAGE_ASLA_ONLY, "disabled"},
        {"16[" ANY DELAY(1) "]", STAGE_USE_ASLA, "ambiguous"},
        {DELAY(1) "16[" ANY_FLAGGED "]", STAGE_ASLA_ONLY, "enabled"},
    };
    for (size_t i = 0; i < COUNT_OF(cases) * RULES_COUNT; i++) {
        struct link_values values = {0};
        struct viewpoint viewpoint = {APP_RSVP_TE, cases[i / RULES_COUNT].stage, i % RULES_COUNT};
        put_lsp(1, 0, LINK("%s"), cases[i / RULES_COUNT].sub_tlvs);
        const struct node_view *view = own_view();
        assert_true(link_read(view, view->links.at, viewpoint, &values, NULL));
        assert_string_equal(rsvp_state_name(values.rsvp), cases[i / RULES_COUNT].state);
    }
}

TEST_FUNCTION(srlgs_are_chosen_apart_from_attributes_and_add_up)
{
    put_lsp(1, 0,
            LINK("16[" RSVP DELAY(1) "]") LEGACY_SRLGS("00000001")
                APP_SRLGS(SR, "00000004 00000002") APP_SRLGS(LFA, ""));
    put_lsp(1, 1, APP_SRLGS("01 00 50", "00000003 00000002") LEGACY_SRLGS("00000009"));
    assert_reads(APP_RSVP_TE, STAGE_USE_ASLA, "asla: delay 1 us; srlgs 1,9");
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "none: srlgs 2,3,4");
    assert_reads(APP_LFA, STAGE_USE_ASLA, "none");
    put_lsp(1, 2, APP_SRLGS(ANY, "00000005"));
    assert_reads(APP_RSVP_TE, STAGE_USE_ASLA, "asla: delay 1 us; srlgs 5");
    assert_reads(APP_FLEX_ALGO, STAGE_USE_ASLA, "none: srlgs 2,3");
}

TEST_FUNCTION(an_l_flag_in_any_tlv_238_selects_the_legacy_srlgs)
{
    put_lsp(1, 0, LINK("") LEGACY_SRLGS("00000001") APP_SRLGS(SR_FLAGGED, "00000002"));
    assert_reads(APP_SR_POLICY, STAGE_ASLA_ONLY, "none: srlgs 1");
    put_lsp(1, 1, APP_SRLGS("01 00 60", "00000003"));
    assert_reads(APP_SR_POLICY, STAGE_ASLA_ONLY, "none: srlgs 1");
    assert_reads(APP_LFA, STAGE_ASLA_ONLY, "none: srlgs 3");
}

TEST_FUNCTION(a_tlv_238_needs_identifiers_each_once)
{
    put_lsp(1, 0,
            LINK("") LEGACY_SRLGS("00000001") "238[" R2 SR "{} 00000002]"
                                              "238[" R2 SR "{250[aa]} 00000003] 238[" R2 SR
                                              "{" IPV4_IDS "6[c0000200]} 00000004]");
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_RFC9479), "none: srlgs 1");
    assert_string_equal(sr_verdicts(RULES_RFC9479),
                        "used srlg-identifiers srlg-identifiers srlg-identifiers");
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_DRAFT_06), "none: srlgs 4");
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_DRAFT_04), "none: srlgs 4");
}

TEST_FUNCTION(srlgs_belong_where_all_shared_identifiers_are_equal)
{
    put_lsp(1, 0,
            LINK("6[0a000000]") "238[" R2 SR "{8[c0000201] 12[" IPV6_A "] 250[]} 00000001]"
                                "238[" R2 SR "{6[c0000200] 8[c0000209]} 00000002] 238[" R2 SR
                                "{12[" IPV6_A "]} 00000003]"
                                "238[" R3 SR "{" IPV4_IDS "} 00000004] 238[" R2 SR
                                "{6[0a000000]} 00000005]");
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "none: srlgs 1,5");
}

TEST_FUNCTION(tlv_139_yields_to_tlv_138_and_to_unknown_flags)
{
    put_lsp(1, 0,
            LINK("12[" IPV6_A "]") "139[" R2 "00" IPV6_A "00000001] 139[" R2 "02" IPV6_A
                                   "00000002]");
    assert_reads(APP_LFA, STAGE_LEGACY, "none: srlgs 1");
    put_lsp(1, 1, LEGACY_SRLGS("00000003") LEGACY_SRLGS("000004"));
    assert_reads(APP_LFA, STAGE_LEGACY, "none: srlgs 3");
    assert_string_equal(sr_verdicts(RULES_RFC9479), "ipv4-srlg-wins srlg-flags used malformed");
}

TEST_FUNCTION(asla_is_read_in_every_tlv_that_can_hold_it)
{
    static const char *const holders[][2] = {
        {"22[" R2 "00000a {", "neighbor"},
        {"222[0002" R2 "00000a {", "neighbor"},
        {"23[" R2 "00000a {", "neighbor-attributes"},
        {"223[0002" R2 "00000a {", "neighbor-attributes"},
        {"141[c0000201 00000a 00 {24[0000fde8]", "inter-as"},
        {"25[" R2 "00 {01 00000011", "bundle-member"},
    };
    for (size_t i = 0; i < COUNT_OF(holders); i++) {
        put_lsp(1, 0, "%s" DELAY(1) "16[" SR DELAY(2) "] 16[81 00 20]}]", holders[i][0]);
        assert_reads(APP_SR_POLICY, STAGE_ASLA_ONLY, "asla: delay 2 us");
        assert_reads(APP_LFA, STAGE_ASLA_ONLY, "legacy-flag: delay 1 us");
        const struct node_view *view = own_view();
        assert_string_equal(link_kind_name(view->links.at->kind), holders[i][1]);
        assert_int_equal(link_serves(view, view->links.at, view->links.at->topology), i < 2);
    }
}

TEST_FUNCTION(bundle_members_share_neither_repeats_nor_measurements)
{
    put_lsp(1, 0,
            "25[" R2 "00 {02 00000011 00000012 18[000005] 3[00000001] 3[00000001]" DELAY(1) "}]");
    assert_reads(APP_LFA, STAGE_LEGACY, "legacy: te-metric 5 | legacy: te-metric 5");
}

TEST_FUNCTION(a_malformed_tlv_spares_its_siblings)
{
    put_lsp(1, 0,
            "22[" R3 "00000a 05]" LINK("16[05 00 40] 16[" SR "33[00] 3[00000001] 23 09 00]"
                                       "16[" SR "35[00000002]] 18[000005] 21 04 00") "89 09");
    put_lsp(1, 1, LEGACY_SRLGS("00000007"));
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA,
                 "asla: admin-groups 0; delay-variation 2 us; srlgs 7");
    assert_reads(APP_LFA, STAGE_USE_ASLA, "legacy: te-metric 5; srlgs 7");
}

TEST_FUNCTION(sub_tlvs_cut_at_any_length_give_only_whole_values)
{
    const char *whole = hex_text(hex("16[" SR DELAY(1) "] 16[" SR "35[00000002]]"));
    for (int length = 0; length <= 22; length++) {
        put_lsp(1, 0, LINK("%.*s"), 2 * length, whole);
        assert_reads(APP_SR_POLICY, STAGE_USE_ASLA,
                     length < 11   ? "none"
                     : length < 22 ? "asla: delay 1 us"
                                   : "asla: delay 1 us; delay-variation 2 us");
        assert_string_equal(broken_rules(RULES_RFC9479), length % 11 ? "malformed" : "");
    }
}

TEST_FUNCTION(a_link_has_one_generic_metric_of_each_type)
{
    put_lsp(1, 0,
            LINK("17[81 000009] 17[03 000005] 17[81 000001] 17[80 ffffff] 16[" SR
                 "17[80 000007]] 16[" SR "17[80 000008] 17[82 000002]]"));
    assert_reads(APP_SR_POLICY, STAGE_LEGACY, "legacy: generic-metrics 3:5,128:16777215,129:9");
    assert_reads(APP_SR_POLICY, STAGE_USE_ASLA, "asla: generic-metrics 128:7,130:2");
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_DRAFT_06),
                        "asla: generic-metrics 128:7,130:2");
    assert_string_equal(broken_rules(RULES_RFC9479), "conflict conflict");
}

TEST_FUNCTION(a_generic_metric_of_a_legacy_type_is_ignored)
{
    put_lsp(1, 0, LINK("17[00 000001] 17[01 000001] 17[02 000001] 18[000005]"));
    assert_reads(APP_SR_POLICY, STAGE_LEGACY, "legacy: te-metric 5");
    assert_non_null(strstr(broken_rules(RULES_RFC9479), "generic-metric-type"));
}

TEST_FUNCTION(bundle_members_share_generic_metrics)
{
    put_lsp(1, 0,
            "25[" R2
            "00 {02 00000011 00000012 17[80 000001] 17[81 000002] 17[82 000003] 17[82 000003]}]");
    assert_reads(APP_LFA, STAGE_LEGACY,
                 "legacy: generic-metrics 128:1,129:2 | legacy: generic-metrics 128:1,129:2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_application_reads_the_aslas_with_its_bit),
        TEST(bits_that_are_not_sent_are_zero),
        TEST(reserved_and_unknown_bits_are_ignored),
        TEST(a_mask_over_eight_octets_voids_its_tlv),
        TEST(the_l_flag_selects_legacy_values_and_voids_its_own),
        TEST(an_l_flag_in_any_asla_counts_for_that_application),
        TEST(the_first_value_in_the_lowest_lsp_wins_a_conflict),
        TEST(asla_and_legacy_values_are_never_mixed),
        TEST(zero_length_masks_serve_only_those_not_named),
        TEST(differing_maximum_bandwidths_are_all_ignored),
        TEST(void_and_legacy_maximum_bandwidths_are_not_compared),
        TEST(reservable_bandwidths_need_the_r_bit_alone),
        TEST(draft_04_has_no_te_metric_in_an_asla),
        TEST(each_stage_reads_its_own_forms),
        TEST(new_applications_never_read_legacy_values_unasked),
        TEST(rsvp_is_enabled_by_its_bit_or_by_legacy_values),
        TEST(srlgs_are_chosen_apart_from_attributes_and_add_up),
        TEST(an_l_flag_in_any_tlv_238_selects_the_legacy_srlgs),
        TEST(a_tlv_238_needs_identifiers_each_once),
        TEST(srlgs_belong_where_all_shared_identifiers_are_equal),
        TEST(tlv_139_yields_to_tlv_138_and_to_unknown_flags),
        TEST(asla_is_read_in_every_tlv_that_can_hold_it),
        TEST(bundle_members_share_neither_repeats_nor_measurements),
        TEST(a_link_has_one_generic_metric_of_each_type),
        TEST(a_generic_metric_of_a_legacy_type_is_ignored),
        TEST(bundle_members_share_generic_metrics),
        TEST(a_malformed_tlv_spares_its_siblings),
        TEST(sub_tlvs_cut_at_any_length_give_only_whole_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
