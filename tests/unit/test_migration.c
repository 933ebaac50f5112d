/* The blockers of `migration`, on links written out by hand. */
#include "lib/te/migration.h"
#include "tests/support/readings.h"

#define SR " 01 00 40 "
#define ALL " 01 00 e0 "
#define ONE " 33[00000001] "
#define TWO " 33[00000002] "
#define RESERVABLE " 10[" GIGABIT "] "

struct step_case {
    const char *tlvs;
    enum app app;
    enum stage from;
    enum stage to;
    const char *blockers; /* their rules; for "other-application", the application */
};

static void add_blocker(void *text, const struct finding *finding)
{
    const char *separator = ((struct text *)text)->at[0] ? " " : "";
    if (finding->change && strcmp(finding->rule, "other-application") == 0)
        text_add(text, "%s%s", separator, app_name(finding->change->app).text);
    else
        text_add(text, "%s%s", separator, finding->rule);
}

static void assert_cases(const struct step_case *cases, size_t count, enum rules rules)
{
    for (const struct step_case *each = cases; each < cases + count; each++) {
        struct text found = {{0}};
        struct migration_step step = {each->app, each->to, .rules = rules};
        for (enum app app = 0; app < APP_COUNT; app++)
            step.stages[app] = app == each->app ? each->from : STAGE_USE_ASLA;
        put_lsp(1, 0, "%s", each->tlvs);
        assert_true(migration_check_node(
            level_2, router_index(1), &step,
            &(struct migration_facts){.unable = migration_find_unable(level_2)},
            &(struct finding_sink){add_blocker, &found}));
        if (strcmp(found.at, each->blockers) != 0)
            fail_msg("case %td, %s, gives \"%s\"", each - cases, each->tlvs, found.at);
    }
}

#define TO_BOTH STAGE_LEGACY, STAGE_ADVERTISE_BOTH
#define TO_USE STAGE_ADVERTISE_BOTH, STAGE_USE_ASLA
#define TO_ONLY STAGE_USE_ASLA, STAGE_ASLA_ONLY
#define BACK_TO_USE STAGE_ASLA_ONLY, STAGE_USE_ASLA
#define BACK_TO_LEGACY STAGE_USE_ASLA, STAGE_LEGACY
#define TO_FLAG STAGE_LEGACY, STAGE_LEGACY_FLAG

TEST_FUNCTION(reading_asla_is_blocked_by_what_changes_vanishes_or_appears)
{
    static const struct step_case cases[] = {
        {LINK(ONE), APP_SR_POLICY, TO_BOTH, ""},
        {LINK(ONE), APP_SR_POLICY, TO_FLAG, ""},
        {LINK(ONE), APP_SR_POLICY, TO_USE, "no-asla"},
        {LINK(ONE "16[" SR ONE "]"), APP_SR_POLICY, TO_USE, ""},
        {LINK(ONE "16[" SR ONE "]"), APP_LFA, TO_USE, "no-asla"},
        {LINK(ONE "16[" SR TWO "]"), APP_SR_POLICY, TO_USE, "value-changes"},
        {LINK(ONE "16[" SR "]"), APP_SR_POLICY, TO_USE, "value-vanishes"},
        {LINK("16[" SR ONE "]"), APP_SR_POLICY, TO_USE, "value-changes"},
        {LINK("") APP_SRLGS(SR, "00000002"), APP_SR_POLICY, TO_USE, "value-changes"},
        {LINK("") LEGACY_SRLGS("00000001") APP_SRLGS(SR, "00000002"), APP_SR_POLICY, TO_USE,
         "value-changes"},
        {LINK("17[80000001] 17[81000001] 16[" SR "17[80000001]]"), APP_SR_POLICY, TO_USE,
         "value-changes"},
        {LINK("3[00000001] 16[" SR "14[00000002]]"), APP_SR_POLICY, TO_USE, "value-changes"},
        {LINK("16[01 00 80]"), APP_RSVP_TE, TO_USE, "value-changes"},
        {LINK("16[80 00]"), APP_RSVP_TE, STAGE_LEGACY_FLAG, STAGE_USE_ASLA, "value-changes"},
        {LINK(ONE "16[00 00" ONE "]"), APP_RSVP_TE, TO_USE, "value-changes"},
        {LINK(RESERVABLE "16[01 00 c0]"), APP_RSVP_TE, TO_USE, "value-vanishes"},
        {LINK(ONE "16[00 00" TWO "]"), APP_LFA, STAGE_LEGACY, STAGE_USE_ASLA, "value-changes"},
    };
    assert_cases(cases, COUNT_OF(cases), RULES_RFC9479);
}

TEST_FUNCTION(what_means_the_same_blocks_nothing)
{
    static const struct step_case cases[] = {
        {LINK(""), APP_SR_POLICY, TO_ONLY, ""},
        {LINK(ONE), APP_FLEX_ALGO, STAGE_ASLA_ONLY, STAGE_ASLA_ONLY, ""},
        {LINK("3[00000001] 16[" SR "14[00000001]]"), APP_SR_POLICY, TO_USE, ""},
        {LINK("3[00000000]" ONE "16[" SR ONE "]"), APP_SR_POLICY, TO_USE, ""},
        {LINK(ONE "16[" SR ONE "14[00000000]]"), APP_SR_POLICY, TO_USE, ""},
        {LINK(RESERVABLE "16[01 00 c0]"), APP_SR_POLICY, TO_USE, ""},
        {LINK(RESERVABLE), APP_LFA, TO_USE, ""},
        {LINK(RESERVABLE), APP_LFA, TO_ONLY, ""},
        {LINK(ONE "16[00 00" TWO "] 16[81 00 80]"), APP_LFA, TO_ONLY, ""},
    };
    assert_cases(cases, COUNT_OF(cases), RULES_RFC9479);
}

TEST_FUNCTION(the_legacy_form_may_go_only_when_nobody_reads_it)
{
    static const struct step_case cases[] = {
        {LINK(ONE "16[" ALL ONE "]"), APP_SR_POLICY, TO_ONLY, ""},
        {LINK(ONE "16[" SR ONE "]"), APP_SR_POLICY, TO_ONLY, "rsvp-te rsvp-te lfa"},
        {LINK(ONE "16[" SR ONE "] 16[81 00 80]"), APP_SR_POLICY, TO_ONLY, ""},
        {LINK(ONE "16[" SR TWO "]"), APP_SR_POLICY, TO_ONLY, ""},
        {LINK(ONE "16[81 00 c0]"), APP_SR_POLICY, TO_ONLY, "value-vanishes"},
        {LINK(ONE "16[80 00] 16[01 00 e0" ONE "]"), APP_SR_POLICY, TO_ONLY, "flex-algo user-0"},
        {LINK(ONE "16[81 00 10] 16[" ALL ONE "]"), APP_FLEX_ALGO, STAGE_LEGACY_FLAG,
         STAGE_ASLA_ONLY, "value-vanishes"},
        {LINK(ONE), APP_SR_POLICY, TO_ONLY, "value-vanishes rsvp-te rsvp-te lfa no-asla"},
        {LINK("") LEGACY_SRLGS("00000001") APP_SRLGS(SR, "00000001"), APP_SR_POLICY, TO_ONLY,
         "rsvp-te lfa"},
        {LINK("16[" ALL "]") LEGACY_SRLGS("00000001") APP_SRLGS("01 00 a0", "00000001"),
         APP_SR_POLICY, TO_ONLY, "value-vanishes"},
        {LINK("") "23[" R2 "000001 {" IPV4_IDS ONE "16[01 00 c0" ONE "]}]", APP_SR_POLICY, TO_ONLY,
         "lfa"},
    };
    assert_cases(cases, COUNT_OF(cases), RULES_RFC9479);
}

TEST_FUNCTION(going_back_is_judged_as_well)
{
    static const struct step_case cases[] = {
        {LINK("16[" ALL ONE "]"), APP_SR_POLICY, BACK_TO_USE, ""},
        {LINK("16[" ALL ONE "]"), APP_SR_POLICY, STAGE_ASLA_ONLY, STAGE_LEGACY_FLAG, ""},
        {LINK("16[" SR ONE "]"), APP_SR_POLICY, BACK_TO_USE, "rsvp-te rsvp-te lfa"},
        {LINK(ONE "16[" SR TWO "]"), APP_SR_POLICY, BACK_TO_USE, "rsvp-te lfa"},
        {LINK("") APP_SRLGS("01 00 c0", "00000001"), APP_SR_POLICY, BACK_TO_USE, "lfa"},
        {LINK(ONE "16[" ALL ONE "]"), APP_SR_POLICY, BACK_TO_LEGACY, ""},
        {LINK("16[" ALL ONE "]"), APP_SR_POLICY, BACK_TO_LEGACY, "value-vanishes"},
        {LINK(ONE "16[00 00" ONE "] 16[01 00 80" ONE "]"), APP_SR_POLICY, BACK_TO_LEGACY,
         "flex-algo user-0"},
        /* Without the S-bit beside it, the R-bit may have its bandwidth. */
        {LINK(ONE "16[01 00 c0" ONE RESERVABLE "]"), APP_SR_POLICY, BACK_TO_LEGACY, "rsvp-te"},
    };
    assert_cases(cases, COUNT_OF(cases), RULES_RFC9479);
}

#define WORDS_10                                                                                   \
    "00000001 00000001 00000001 00000001 00000001 "                                                \
    "00000001 00000001 00000001 00000001 00000001 "
/* With the 12 octets of identifiers, 244 octets have room for two of the first, and no more. */
#define OCTETS_110                                                                                 \
    " 14[" WORDS_10 WORDS_10 "00000001 00000001 00000001 00000001 00000001 00000001 00000001] "
#define OCTETS_122 " 14[" WORDS_10 WORDS_10 WORDS_10 "] "
#define OTHER_LINK(values) " 22[" R2 "000001 {6[0a090901]" values "}] "
#define JOINS_PARTS " 242[00000000 00 30[]] "

TEST_FUNCTION(a_link_must_have_room_for_the_step)
{
    static const struct step_case cases[] = {
        {LINK(OCTETS_110), APP_SR_POLICY, TO_BOTH, ""},
        {LINK(OCTETS_122), APP_SR_POLICY, TO_BOTH, "outgrows-tlv"},
        {LINK(OCTETS_122), APP_SR_POLICY, TO_FLAG, ""},
        {LINK(OCTETS_110 "16[01 00 80" OCTETS_110 "]"), APP_SR_POLICY, TO_BOTH, ""},
        {LINK(OCTETS_110 "16[01 00 80" OCTETS_110 ONE "]"), APP_SR_POLICY, TO_BOTH, "outgrows-tlv"},
        {LINK("16[" ALL OCTETS_122 "]"), APP_SR_POLICY, BACK_TO_USE, "outgrows-tlv"},
        /* Another link in parts shows that the router may send them. */
        {LINK(OCTETS_122) OTHER_LINK(ONE) OTHER_LINK("") JOINS_PARTS, APP_SR_POLICY, TO_BOTH, ""},
        {LINK(OCTETS_122) OTHER_LINK(ONE) OTHER_LINK(""), APP_SR_POLICY, TO_BOTH, "outgrows-tlv"},
        {LINK(OCTETS_122) JOINS_PARTS, APP_SR_POLICY, TO_BOTH, "outgrows-tlv"},
    };
    assert_cases(cases, COUNT_OF(cases), RULES_RFC9479);
}

TEST_FUNCTION(a_step_is_read_by_the_rules_in_force)
{
    static const struct step_case te_metric = {LINK("18[000005] 16[" SR "18[000005]]"),
                                               APP_SR_POLICY, TO_USE, "value-vanishes"};
    assert_cases(&te_metric, 1, RULES_DRAFT_04);
}

TEST_FUNCTION(rounded_bandwidths_block_nothing)
{
    static const struct step_case cases[] = {
        {LINK("9[4cee6b28] 16[" SR "9[4cee7000]]"), APP_SR_POLICY, TO_USE, ""},
        {LINK("9[" GIGABIT "] 16[" SR "9[" TEN_GIGABITS "]]"), APP_SR_POLICY, TO_USE,
         "value-changes"},
    };
    level_2->mode.rates_are_rounded = true;
    assert_cases(cases, COUNT_OF(cases), RULES_RFC9479);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(reading_asla_is_blocked_by_what_changes_vanishes_or_appears),
        TEST(what_means_the_same_blocks_nothing),
        TEST(the_legacy_form_may_go_only_when_nobody_reads_it),
        TEST(going_back_is_judged_as_well),
        TEST(a_link_must_have_room_for_the_step),
        TEST(a_step_is_read_by_the_rules_in_force),
        TEST(rounded_bandwidths_block_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
