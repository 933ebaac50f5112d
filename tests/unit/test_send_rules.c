/* RFC 9479 and RFC 9885 on sending: the octets that given settings must give. */
#include "lib/isis/originate.h"
#include "lib/isis/pack.h"
#include "lib/isis/router.h"
#include "lib/path/flex.h"
#include "tests/support/sending.h"

#define APPS(standard_bits) ((struct app_set){(standard_bits), 0})
#define FIVE " 18[000005] "
#define assert_sends(notation)                                                                     \
    assert_octets(send_one_link(settings, ids_of(IPV4_IDS), 0).first_fragment, notation)

enum {
    R = 1 << APP_RSVP_TE,
    S = 1 << APP_SR_POLICY,
    F = 1 << APP_LFA,
    X = 1 << APP_FLEX_ALGO,
};

static struct settings *settings;
static struct link_te *te;

/* The applications share a TE metric of 5. */
static void configure(enum stage stage, uint64_t apps)
{
    settings = one_link_settings(stage);
    te = &settings->interfaces.at->te;
    te->base.applications = APPS(apps);
    give(&te->base, ATTR_TE_METRIC, 5);
}

TEST_FUNCTION(each_stage_sends_its_own_forms)
{
    static const char both[] = LINK(FIVE "16[01 00 c0" FIVE "]") LEGACY_SRLGS("00000007")
        APP_SRLGS("01 00 c0", "00000007");
    static const char *const expected[STAGE_COUNT] = {
        [STAGE_UNSET] = LINK(FIVE) LEGACY_SRLGS("00000007"),
        [STAGE_LEGACY] = LINK(FIVE) LEGACY_SRLGS("00000007"),
        [STAGE_ADVERTISE_BOTH] = both,
        [STAGE_USE_ASLA] = both,
        [STAGE_ASLA_ONLY] = LINK("16[01 00 c0" FIVE "]") APP_SRLGS("01 00 c0", "00000007"),
        [STAGE_LEGACY_FLAG] =
            LINK(FIVE "16[81 00 c0]") LEGACY_SRLGS("00000007") APP_SRLGS("81 00 c0", ""),
    };
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++) {
        configure(stage, R | S);
        give_srlgs(&te->base, 7, 1);
        assert_sends(expected[stage]);
    }
    te->enabled = false;
    assert_sends(LINK(""));
}

TEST_FUNCTION(a_links_stage_comes_before_the_routers)
{
    configure(STAGE_LEGACY, S);
    settings->migration.app[APP_SR_POLICY] = STAGE_ASLA_ONLY;
    assert_sends(LINK("16[01 00 40" FIVE "]"));
    settings->interfaces.at->migration.stage = STAGE_LEGACY_FLAG;
    assert_sends(LINK(FIVE "16[81 00 40]"));
    settings->interfaces.at->migration.app[APP_SR_POLICY] = STAGE_LEGACY;
    assert_sends(LINK(FIVE));
}

TEST_FUNCTION(new_applications_send_asla_at_every_stage)
{
    for (enum stage stage = 0; stage < STAGE_COUNT; stage++) {
        configure(stage, X);
        app_set_add(&te->base.applications, APP_USER_0 + 8);
        assert_sends(LINK("16[01 02 10 0080" FIVE "]"));
    }
    settings->migration.app[APP_FLEX_ALGO] = STAGE_LEGACY_FLAG;
    assert_sends(LINK(FIVE "16[00 02 0080" FIVE "] 16[81 00 10]"));
}

TEST_FUNCTION(zero_length_masks_are_sent_only_for_any)
{
    configure(STAGE_ASLA_ONLY, 0);
    assert_sends(LINK(""));
    te->any_application = true;
    give_srlgs(&te->base, 7, 1);
    assert_sends(LINK("16[00 00" FIVE "]") APP_SRLGS("00 00", "00000007"));
    give(add_override(te, APPS(F)), ATTR_DELAY, 1);
    assert_sends(LINK("16[01 00 20" FIVE "33[00000001]] 16[00 00" FIVE "]")
                     APP_SRLGS("00 00", "00000007"));
    configure(STAGE_ASLA_ONLY, 0);
    te->any_application = true;
    give(add_override(te, APPS(R)), ATTR_TE_METRIC, 5);
    assert_sends(LINK("16[01 00 80" FIVE "] 16[00 00" FIVE "]"));
}

TEST_FUNCTION(reservable_bandwidths_go_under_the_r_bit_alone)
{
    configure(STAGE_ASLA_ONLY, R | S);
    give(&te->base, ATTR_MAX_BANDWIDTH, 10e9);
    give(&te->base, ATTR_MAX_RESERVABLE_BANDWIDTH, 1e9);
    give(&te->base, ATTR_UNRESERVED_BANDWIDTH, 1e9);
    assert_sends(LINK("16[01 00 80 10[" GIGABIT "] 11[" EIGHT_GIGABIT_RATES "]]"
                      "16[01 00 c0 9[" TEN_GIGABITS "]" FIVE "]"));
}

TEST_FUNCTION(an_empty_asla_enables_rsvp)
{
    configure(STAGE_ASLA_ONLY, R | S);
    te->base.given = 0;
    assert_sends(LINK("16[01 00 80]"));
}

TEST_FUNCTION(flex_algo_keeps_its_values_in_one_asla)
{
    configure(STAGE_ASLA_ONLY, S | X);
    give(&te->base, ATTR_MAX_BANDWIDTH, 1e9);
    give(add_override(te, APPS(X)), ATTR_DELAY, 1);
    assert_sends(LINK("16[01 00 40 9[" GIGABIT "]" FIVE "]"
                      "16[01 00 10 9[" GIGABIT "]" FIVE "33[00000001]]"));
}

TEST_FUNCTION(both_admin_group_forms_agree)
{
    configure(STAGE_ADVERTISE_BOTH, S);
    te->base.given = 0;
    give(&te->base, ATTR_ADMIN_GROUP, 1);
    assert_sends(LINK("3[00000002] 16[01 00 40 3[00000002]]"));
    give(&te->base, ATTR_ADMIN_GROUP, 40);
    assert_sends(LINK("3[00000002] 14[00000002 00000100] 16[01 00 40 14[00000002 00000100]]"));
}

TEST_FUNCTION(every_attribute_has_the_same_octets_in_both_forms)
{
#define EVERY_VALUE                                                                                \
    "3[00000002] 9[" GIGABIT "] 10[" GIGABIT "] 11[" EIGHT_GIGABIT_RATES "]" FIVE                  \
    "17[80 000007] 33[00000003] 34[00000003 00000003] 35[00000003] 36[000f4240] 37[" GIGABIT       \
    "] 38[" GIGABIT "] 39[" GIGABIT "]"
    configure(STAGE_LEGACY, R);
    give(&te->base, ATTR_ADMIN_GROUP, 1);
    for (enum attribute each = ATTR_MAX_BANDWIDTH; each < ATTR_COUNT; each++)
        if (each != ATTR_TE_METRIC)
            give(&te->base, each, attribute_table[each].unit == UNIT_BITS_PER_SECOND ? 1e9 : 3);
    assert_true(VEC_ADD(&te->base.generic_metrics, 0x80000007));
    assert_sends(LINK(EVERY_VALUE));
    settings->migration.stage = STAGE_ASLA_ONLY;
    assert_sends(LINK("16[01 00 80 " EVERY_VALUE "]"));
}

TEST_FUNCTION(each_further_tlv_frames_the_values_as_its_rfc_says)
{
#define BOTH_FORMS FIVE "16[01 00 40" FIVE "]"
    static const char *const expected[] = {
        [LINK_NEIGHBOR_ATTRIBUTES] = LINK("") "23[" R2 "00000a {" IPV4_IDS BOTH_FORMS "}]",
        [LINK_INTER_AS] =
            "141[c0000209 00000a 00 {" IPV4_IDS "24[0000fbf4] 26[" IPV6_B "]" BOTH_FORMS "}]",
        [LINK_BUNDLE_MEMBER] = "25[" R2 "80 6[c0000200] {01 00000007" BOTH_FORMS "}]",
    };
    configure(STAGE_ADVERTISE_BOTH, S);
    settings->interfaces.at->inter_as = (struct inter_as){
        64500, .remote_asbr[FAMILY_IPV6] = address_of(FAMILY_IPV6, hex(IPV6_B).at)};
    for (enum link_kind kind = LINK_NEIGHBOR_ATTRIBUTES; kind <= LINK_BUNDLE_MEMBER; kind++)
        assert_octets(send_link_as(settings, ids_of(IPV4_IDS), 0, kind,
                                   address_of(FAMILY_IPV4, hex("c0000209").at))
                          .first_fragment,
                      expected[kind]);
}

TEST_FUNCTION(values_unlike_the_legacy_ones_get_asla_even_an_empty_one)
{
    configure(STAGE_LEGACY, R | F);
    settings->migration.app[APP_LFA] = STAGE_ASLA_ONLY;
    give_srlgs(&te->base, 7, 1);
    give_srlgs(add_override(te, APPS(F)), 0, 0);
    assert_sends(LINK(FIVE "16[01 00 20" FIVE "]") LEGACY_SRLGS("00000007")
                     APP_SRLGS("01 00 20", ""));
}

TEST_FUNCTION(legacy_values_that_differ_are_refused)
{
    configure(STAGE_ADVERTISE_BOTH, R | F);
    give(add_override(te, APPS(F)), ATTR_TE_METRIC, 6);
    give_srlgs(te->overrides.at, 7, 1);
    assert_string_equal(problems_of(settings), "error:te-metric error:srlgs");
    assert_non_null(strstr(last_problem(), "interface eth0"));
    assert_non_null(strstr(last_problem(), "migration.lfa = \"asla-only\""));
    settings->migration.app[APP_LFA] = STAGE_ASLA_ONLY;
    assert_string_equal(problems_of(settings), "");
}

TEST_FUNCTION(the_l_flag_without_rsvp_te_is_a_warning)
{
    configure(STAGE_LEGACY_FLAG, S);
    give(&te->base, ATTR_TE_METRIC, 5);
    assert_string_equal(problems_of(settings), "warning:te");
    assert_non_null(strstr(last_problem(), "RFC 9479 6.3.2"));
    app_set_add(&te->base.applications, APP_RSVP_TE);
    assert_string_equal(problems_of(settings), "");
}

TEST_FUNCTION(overrides_that_would_break_a_rule_are_refused)
{
    configure(STAGE_ASLA_ONLY, S);
    give(add_override(te, APPS(F)), ATTR_MAX_BANDWIDTH, 1e9);
    give(add_override(te, APPS(F)), ATTR_MAX_RESERVABLE_BANDWIDTH, 1e9);
    give(add_override(te, APPS(F | S)), ATTR_DELAY, 1);
    give(add_override(te, APPS(F | X)), ATTR_DELAY, 2);
    give(&te->base, ATTR_UNRESERVED_BANDWIDTH, 1e9);
    assert_string_equal(problems_of(settings), "error:max-bandwidth error:max-reservable-bandwidth "
                                               "error:delay warning:unreserved-bandwidth");
}

/* Gives each of the first applications a delay of its own. */
static void give_delays(enum app count)
{
    for (enum app app = 0; app < count; app++)
        give(add_override(te, app_set_of(app)), ATTR_DELAY, 100 + app);
}

TEST_FUNCTION(a_link_is_split_only_past_255_octets)
{
    for (uint16_t topology = 0; topology <= 2; topology += 2) {
        for (enum app count = 15; count < 24; count++) {
            for (unsigned group = 32; group < 160; group += 32) {
                configure(STAGE_ASLA_ONLY, 0);
                give_delays(count);
                give(te->overrides.at, ATTR_ADMIN_GROUP, group);
                settings->multi_part[topology ? 222 : 22] = true;
                send_one_link(settings, ids_of(IPV4_IDS), topology);
                const struct link *link = own_view()->links.at;
                size_t whole = (topology ? 2U : 0U) + 11 + 12;
                for (size_t i = 0; i < link->part_count; i++)
                    whole += link->parts[i].sub_tlvs.left - 12;
                assert_int_equal(link->part_count, whole > 255 ? 2 : 1);
                assert_string_equal(broken_rules(RULES_RFC9479), "");
            }
        }
    }
}

TEST_FUNCTION(parts_need_the_control_of_their_own_type)
{
    configure(STAGE_ASLA_ONLY, 0);
    give_delays(24);
    settings->multi_topology = true;
    assert_string_equal(problems_of(settings), "error:te error:te");
    settings->multi_part[22] = true;
    assert_string_equal(problems_of(settings), "error:te");
    assert_non_null(strstr(last_problem(), "TLV 222"));
    settings->multi_part[222] = true;
    assert_string_equal(problems_of(settings), "");

    te->carrier = LINK_NEIGHBOR_ATTRIBUTES;
    assert_string_equal(problems_of(settings), "error:te error:te");
    settings->multi_part[23] = settings->multi_part[223] = true;
    assert_string_equal(problems_of(settings), "");

    te->carrier = LINK_NEIGHBOR;
    settings->interfaces.at->passive = true;
    settings->interfaces.at->inter_as.remote_as = 1;
    assert_string_equal(problems_of(settings), "error:te");
    settings->multi_part[141] = true;
    assert_string_equal(problems_of(settings), "");

    struct interface_settings *bundle = settings->interfaces.at;
    bundle->passive = false;
    bundle->inter_as.remote_as = 0;
    assert_true(VEC_ADD(&bundle->members, (struct bundle_member){1, .te = *te}));
    *te = (struct link_te){0};
    assert_string_equal(problems_of(settings), "warning:te error:te");
    settings->multi_part[25] = true;
    assert_string_equal(problems_of(settings), "warning:te");
    assert_non_null(strstr(last_problem(), "RFC 8668 3.2"));
}

static void note_alarm(void *context, enum alarm alarm, const char *message)
{
    (void)message;
    *(unsigned *)context |= 1U << alarm;
}

/* Stores the LSPs of a router whose one adjacency is up. Returns its alarms, as bits. */
static unsigned originate_with(const char *const *addresses, size_t count)
{
    unsigned alarms = 0;
    struct interface_address own[2];
    for (size_t i = 0; i < count; i++) {
        assert_true(prefix_parse(addresses[i], &own[i].local));
        own[i].subnet = prefix_masked(own[i].local);
    }
    struct adjacency neighbor = {.system = 2, .levels = LEVEL_2, .circuit_id = 9, .planes = 1};
    struct circuit circuit = {settings->interfaces.at,
                              {.ifindex = 4, .up = true, .addresses = {own, count, count}},
                              LEVEL_2,
                              .adjacencies = {&neighbor, 1, 1},
                              .level[1].neighbors_up = 1};
    struct router router = {settings, {&alarms, .alarm = note_alarm}, .circuits = {&circuit, 1, 1}};
    struct entries entries = {0};
    originate_router(&router, LEVEL_2, &entries);
    store_entries(&entries, settings->lsp_size);
    return alarms;
}

static const char *const dual_stack[] = {"2001:db8::a/64", "192.0.2.0/31"};

TEST_FUNCTION(without_multi_part_whole_attributes_go_with_an_alarm)
{
    configure(STAGE_ASLA_ONLY, 0);
    give_delays(24);
    assert_int_equal(originate_with(dual_stack, 2), 1U << ALARM_MULTI_PART_NEEDED);
    assert_int_equal(own_view()->links.at->part_count, 1);
    for (enum app app = 0; app < 24; app++)
        assert_string_equal(reading(app, STAGE_ASLA_ONLY, RULES_RFC9479), "asla: te-metric 5");
}

TEST_FUNCTION(legacy_values_are_the_last_to_go)
{
    configure(STAGE_ADVERTISE_BOTH, 0);
    te->base.applications = app_set_of(APP_SR_POLICY);
    te->base.given |= 1U << ATTR_ADMIN_GROUP;
    admin_groups_add(&te->base.groups, CONFIGURED_ADMIN_GROUP_MAX);
    assert_int_equal(originate_with(dual_stack, 2), 1U << ALARM_MULTI_PART_NEEDED);
    assert_string_equal(reading(APP_SR_POLICY, STAGE_LEGACY, RULES_RFC9479),
                        "legacy: admin-groups 1023; te-metric 5");
    assert_string_equal(reading(APP_SR_POLICY, STAGE_USE_ASLA, RULES_RFC9479), "asla: te-metric 5");
}

TEST_FUNCTION(a_link_with_24_applications_and_200_srlgs_arrives_whole)
{
    configure(STAGE_ASLA_ONLY, 0);
    give_delays(24);
    give_srlgs(&te->base, 1000, 200);
    settings->multi_part[22] = true;
    settings->lsp_size = MIN_LSP_SIZE;
    assert_int_equal(originate_with(dual_stack, 2), 0);
    const struct node_view *view = own_view();
    struct link_values values = {0};
    assert_true(view->links.count == 1 && view->links.at->part_count > 1);
    for (enum app app = 0; app < 24; app++) {
        double delay;
        struct viewpoint viewpoint = {app, STAGE_ASLA_ONLY, RULES_RFC9479};
        assert_true(link_read(view, view->links.at, viewpoint, &values, NULL));
        assert_true(link_values_number(&values, ATTR_DELAY, 0, &delay) && delay == 100 + app);
        assert_true(u32_sets_equal(&values.srlgs, &te->base.srlgs));
    }
    link_values_free(&values);
}

TEST_FUNCTION(tlv_139_is_sent_once_and_only_where_138_cannot_be)
{
    /* The addresses, the SRLGs, the TLVs that they take, and their type. */
    static const uint8_t cases[][4] = {
        {0, 1, 1, 138}, {2, 1, 1, 138}, {1, 57, 1, 139}, {1, 58, 1, 138}, {1, 200, 4, 138}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        configure(STAGE_LEGACY, R);
        give_srlgs(&te->base, 1, cases[i][1]);
        assert_int_equal(originate_with(dual_stack, cases[i][0]), 0);
        assert_int_equal(own_view()->srlgs.count, cases[i][2]);
        assert_int_equal(own_view()->srlgs.at->tlv.type, cases[i][3]);
        assert_string_equal(broken_rules(RULES_RFC9479), "");
    }
}

TEST_FUNCTION(capability_30_is_sent_for_this_level)
{
    configure(STAGE_LEGACY, R);
    originate_with(dual_stack, 2);
    struct reader value = {0};
    assert_true(find_tlv(lsp_tlvs(lsdb_find(level_2, router_lsp(1, 0))), 242, &value));
    assert_octets(value, "c0000200 00 30[]");
}

TEST_FUNCTION(a_long_flex_algo_definition_is_split_and_arrives_whole)
{
    configure(STAGE_LEGACY, R);
    struct flex_definition_settings sent = {
        200, 7, .metric = METRIC_MIN_DELAY,
        .constraints = {.min_bandwidth = 1e9, .has_max_delay = true, .max_delay = 9}};
    admin_groups_add(&sent.constraints.forward.exclude_any, 1023);
    admin_groups_add(&sent.constraints.forward.include_all, 1000);
    admin_groups_add(&sent.constraints.reverse.include_any, 3);
    for (uint32_t srlg = 0; srlg < 200; srlg++)
        assert_true(VEC_ADD(&sent.constraints.exclude_srlgs, srlg));
    assert_true(VEC_ADD(&settings->flex_definitions, sent));
    originate_with(dual_stack, 2);
    struct flex_definition read;
    assert_true(flex_definition_read(&level_2->nodes.at[router_index(1)], 200, &read));
    assert_true(read.priority == 7 && read.metric == METRIC_MIN_DELAY && !read.unsupported[0]);
    assert_true(read.constraints.min_bandwidth == 1e9 && read.constraints.max_delay == 9);
    assert_memory_equal(&read.constraints, &sent.constraints, 2 * sizeof(struct affinity));
    assert_true(u32_sets_equal(&read.constraints.exclude_srlgs, &sent.constraints.exclude_srlgs));
    flex_definition_free(&read);
}

TEST_FUNCTION(an_entry_that_outgrows_its_lsp_moves_whole)
{
    static uint8_t zeros[255];
    home_vec homes = {0};
    for (size_t size = 40; size <= 200; size += 160) {
        struct entries entries = {0};
        struct packing packing = {.room = 300};
        entries_add(&entries, (struct entry){1, 22, .shares_tlv = true},
                    &(struct writer){zeros, .used = 210});
        entries_add(&entries, (struct entry){2, 22, .shares_tlv = true},
                    &(struct writer){zeros, .used = size});
        assert_true(pack_entries(&entries, &homes, &packing));
        assert_int_equal(packing.used[0], size == 40 ? 252 : 212);
        assert_int_equal(packing.used[1], size == 40 ? 0 : 202);
        VEC_FREE(&packing.octets);
        entries_free(&entries);
    }
    VEC_FREE(&homes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_stage_sends_its_own_forms),
        TEST(a_links_stage_comes_before_the_routers),
        TEST(new_applications_send_asla_at_every_stage),
        TEST(zero_length_masks_are_sent_only_for_any),
        TEST(reservable_bandwidths_go_under_the_r_bit_alone),
        TEST(an_empty_asla_enables_rsvp),
        TEST(flex_algo_keeps_its_values_in_one_asla),
        TEST(both_admin_group_forms_agree),
        TEST(every_attribute_has_the_same_octets_in_both_forms),
        TEST(each_further_tlv_frames_the_values_as_its_rfc_says),
        TEST(values_unlike_the_legacy_ones_get_asla_even_an_empty_one),
        TEST(legacy_values_that_differ_are_refused),
        TEST(the_l_flag_without_rsvp_te_is_a_warning),
        TEST(overrides_that_would_break_a_rule_are_refused),
        TEST(a_link_is_split_only_past_255_octets),
        TEST(parts_need_the_control_of_their_own_type),
        TEST(without_multi_part_whole_attributes_go_with_an_alarm),
        TEST(legacy_values_are_the_last_to_go),
        TEST(a_link_with_24_applications_and_200_srlgs_arrives_whole),
        TEST(tlv_139_is_sent_once_and_only_where_138_cannot_be),
        TEST(capability_30_is_sent_for_this_level),
        TEST(a_long_flex_algo_definition_is_split_and_arrives_whole),
        TEST(an_entry_that_outgrows_its_lsp_moves_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
