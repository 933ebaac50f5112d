/* Random settings through the sender, the wire and the receive rules. */
#include "tests/support/sending.h"

#include <math.h>

enum {
    SRLGS = ATTR_COUNT /* as one more key beside the attributes */
};

static struct settings *settings;
static struct link_te *te;
static enum link_kind kind;
static size_t refused;
static size_t whole[LINK_BUNDLE_MEMBER + 1], in_parts[LINK_BUNDLE_MEMBER + 1],
    cut_down[LINK_BUNDLE_MEMBER + 1];

static bool gives(const struct te_profile *profile, unsigned key)
{
    return key == SRLGS ? profile->srlgs_given : profile->given >> key & 1;
}

static const struct te_profile *profile_for(enum app app, unsigned key)
{
    VEC_EACH (const struct te_profile, override, &te->overrides)
        if (app_set_has(override->applications, app) && gives(override, key))
            return override;
    return &te->base;
}

static bool is_rsvp_only(unsigned key)
{
    return key == ATTR_MAX_RESERVABLE_BANDWIDTH || key == ATTR_UNRESERVED_BANDWIDTH;
}

/* Few values, so that applications often share one. Each survives the wire exactly. */
static void give_at_random(struct te_profile *profile, unsigned key)
{
    static const unsigned groups[] = {0, 5, 31, 32, 100, CONFIGURED_ADMIN_GROUP_MAX};
    if (key == SRLGS) {
        give_srlgs(profile, random_below(3), one_in(10) ? random_below(150) : random_below(4));
    } else if (key == ATTR_ADMIN_GROUP) {
        profile->given |= 1;
        for (uint32_t count = random_below(3); count > 0; count--)
            give(profile, key, groups[random_below(one_in(5) ? 6 : 4)]);
    } else if (key == ATTR_GENERIC_METRIC) {
        profile->given |= 1U << key;
        for (uint32_t type = 128 + random_below(2), end = type + (one_in(10) ? 100 : 3); type < end;
             type++)
            assert_true(VEC_ADD(&profile->generic_metrics, type << 24 | random_below(2)));
    } else if (key != ATTR_EXTENDED_ADMIN_GROUP) {
        enum attribute_unit unit = attribute_table[key].unit;
        give(profile, key, random_below(3) * (unit == UNIT_BITS_PER_SECOND ? 25e9 : 3));
        if (attribute_table[key].numbers > 1)
            profile->numbers[key][1] *= 2;
        if (attribute_table[key].has_anomalous_flag && one_in(6))
            profile->anomalous |= 1U << key;
    }
}

static struct app_set random_apps(uint32_t most)
{
    struct app_set apps = {0};
    for (uint32_t count = 1 + random_below(most); count > 0; count--)
        app_set_add(&apps, random_below(one_in(3) ? APP_COUNT : 6));
    return apps;
}

static void add_random_override(void)
{
    struct te_profile *override = add_override(te, random_apps(3));
    for (unsigned key = 0; key <= SRLGS; key++) {
        bool allowed = key != ATTR_MAX_BANDWIDTH &&
                       (!is_rsvp_only(key) || app_set_has(override->applications, APP_RSVP_TE));
        for (enum app app = 0; app < APP_COUNT; app++)
            if (app_set_has(override->applications, app))
                allowed &= profile_for(app, key) == &te->base;
        if (allowed && one_in(key == SRLGS ? 2 : 7))
            give_at_random(override, key);
    }
}

static void stage_at_random(struct migration *migration)
{
    migration->stage = (uint8_t)(one_in(3) ? STAGE_ASLA_ONLY : random_below(STAGE_COUNT));
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (app < APP_FLEX_ALGO && one_in(3))
            migration->app[app] = (uint8_t)random_below(STAGE_COUNT);
        else if (one_in(app < 6 ? 6 : 100))
            migration->app[app] = one_in(2) ? STAGE_ASLA_ONLY : STAGE_LEGACY_FLAG;
    }
}

static void configure_at_random(void)
{
    settings = one_link_settings(STAGE_UNSET);
    te = &settings->interfaces.at->te;
    memset(settings->multi_part, !one_in(3), sizeof settings->multi_part);
    settings->lsp_size = MIN_LSP_SIZE + random_below(1000);
    stage_at_random(&settings->migration);
    if (one_in(3))
        stage_at_random(&settings->interfaces.at->migration);
    te->any_application = one_in(4);
    if (!te->any_application || one_in(2))
        te->base.applications = one_in(10) ? (struct app_set){15, UINT64_MAX} : random_apps(6);
    uint32_t rarity = 1 + random_below(8);
    for (unsigned key = 0; key <= SRLGS; key++)
        if (one_in(key == SRLGS ? 2 : rarity))
            give_at_random(&te->base, key);
    for (uint32_t count = random_below(one_in(10) ? 20 : 4); count > 0; count--)
        add_random_override();
}

/* The model: docs/rules.md, said a second time. */
static enum stage stage_of(enum app app)
{
    const struct migration *link = &settings->interfaces.at->migration;
    const uint8_t older[] = {link->app[app], link->stage, settings->migration.app[app],
                             settings->migration.stage, STAGE_LEGACY};
    const uint8_t newer[] = {link->app[app], settings->migration.app[app], STAGE_ASLA_ONLY};
    const uint8_t *stage = app < APP_FLEX_ALGO ? older : newer;
    while (!*stage)
        stage++;
    return *stage;
}

static bool is_named(enum app app)
{
    bool named = app_set_has(te->base.applications, app);
    VEC_EACH (const struct te_profile, override, &te->overrides)
        named |= app_set_has(override->applications, app);
    return named;
}

static bool is_staged_on_link(enum app app)
{
    return is_named(app) ||
           (te->any_application && (app < APP_FLEX_ALGO || settings->migration.app[app] ||
                                    settings->interfaces.at->migration.app[app]));
}

static bool sends_zero_length_masks(void)
{
    uint8_t on_link = settings->interfaces.at->migration.stage;
    bool sends = (on_link ? on_link : settings->migration.stage) > STAGE_LEGACY;
    for (enum app app = 0; app < APP_FLEX_ALGO; app++)
        sends |= stage_of(app) != STAGE_LEGACY;
    return te->any_application && sends;
}

static void assert_attribute(const struct link_values *values, const struct te_profile *profile,
                             enum attribute attribute)
{
    struct admin_groups groups;
    assert_int_equal(link_values_has(values, attribute), profile && gives(profile, attribute));
    if (!profile || !gives(profile, attribute))
        return;
    if (attribute == ATTR_ADMIN_GROUP) {
        link_values_groups(values, &groups);
        assert_memory_equal(&groups, &profile->groups, sizeof groups);
    }
    if (attribute == ATTR_GENERIC_METRIC) {
        assert_int_equal(values->generic_metrics.count, profile->generic_metrics.count);
        for (size_t i = 0; i < values->generic_metrics.count; i++)
            assert_int_equal(
                read_u32(&(struct reader){values->generic_metrics.at[i].at, .left = 4}),
                profile->generic_metrics.at[i]);
        return;
    }
    for (size_t i = 0; i < attribute_table[attribute].numbers; i++) {
        double number = NAN;
        link_values_number(values, attribute, i, &number);
        assert_true(number == profile->numbers[attribute][i]);
    }
    assert_int_equal(attribute_is_anomalous(attribute, values->value[attribute]),
                     profile->anomalous >> attribute & 1);
}

static void assert_reading(const struct node_view *view, enum app app, enum stage stage,
                           unsigned left_out)
{
    struct link_values values = {0};
    bool served = is_staged_on_link(app) || sends_zero_length_masks();
    struct viewpoint viewpoint = {app, stage, one_in(2) ? RULES_RFC9479 : RULES_DRAFT_06};
    assert_true(link_read(view, view->links.at, viewpoint, &values, NULL));
    bool reads_legacy = values.source == SOURCE_LEGACY || values.source == SOURCE_LEGACY_FLAG;
    for (enum attribute key = 0; key < ATTR_COUNT; key++) {
        bool barred = is_rsvp_only(key) && app != APP_RSVP_TE;
        /* What is left out of the ASLAs may still be there in legacy form, and must then be right.
         */
        bool has_room = !(left_out >> key & 1) || (reads_legacy && link_values_has(&values, key));
        bool arrives = served && !barred && has_room;
        if (!barred || !reads_legacy)
            assert_attribute(&values, arrives ? profile_for(app, key) : NULL, key);
    }
    assert_true(u32_sets_equal(&values.srlgs, served && kind <= LINK_NEIGHBOR_ATTRIBUTES
                                                  ? &profile_for(app, SRLGS)->srlgs
                                                  : &(u32_vec){0}));
    if (app == APP_RSVP_TE && is_named(app) && stage_table[stage].reads_asla)
        assert_int_equal(values.rsvp, RSVP_ENABLED);
    link_values_free(&values);
}

/* Every reader that a safe migration can have beside this sender. */
static void assert_readings(const struct node_view *view, enum app app, unsigned left_out)
{
    bool staged = is_staged_on_link(app);
    if (staged && app < APP_FLEX_ALGO && stage_of(app) != STAGE_ASLA_ONLY)
        assert_reading(view, app, STAGE_LEGACY, left_out);
    if (staged && stage_of(app) != STAGE_LEGACY)
        assert_reading(view, app, STAGE_USE_ASLA, left_out);
    if (!staged || stage_of(app) != STAGE_LEGACY)
        assert_reading(view, app, STAGE_ASLA_ONLY, left_out);
}

/* Returns the router ID that an inter-AS link is to have. */
static struct prefix choose_kind_at_random(void)
{
    struct interface_settings *interface = settings->interfaces.at;
    struct prefix addresses[FAMILY_COUNT] = {address_of(FAMILY_IPV4, hex("c0000209").at),
                                             address_of(FAMILY_IPV6, hex(IPV6_B).at)};
    kind = one_in(4) ? LINK_NEIGHBOR : random_below(LINK_BUNDLE_MEMBER + 1);
    te->carrier = kind == LINK_NEIGHBOR_ATTRIBUTES ? kind : LINK_NEIGHBOR;
    if (kind == LINK_INTER_AS) {
        interface->passive = true;
        interface->inter_as.remote_as = 64500;
        for (uint32_t family = 0, families = 1 + random_below(3); family < FAMILY_COUNT; family++)
            if (families >> family & 1)
                interface->inter_as.remote_asbr[family] = addresses[family];
    }
    return addresses[random_below(FAMILY_COUNT)];
}

static void assert_identity(const struct link *link, const struct link_ids *ids)
{
    assert_int_equal(link->parts[link->part_count - 1].tlv_type,
                     neighbor_tlv_type(kind, link->topology));
    assert_int_equal(link->remote_as, kind == LINK_INTER_AS ? 64500 : 0);
    assert_int_equal(link->member, kind == LINK_BUNDLE_MEMBER ? 7 : 0);
    if (kind == LINK_BUNDLE_MEMBER)
        assert_true(link_ids_match(&link->ids, ids) && __builtin_popcount(link->ids.present) == 1);
    else
        assert_memory_equal(&link->ids, ids, sizeof *ids);
}

static void round_trip_trial(void)
{
    static const char *const identifiers[] = {
        IPV4_IDS,
        "6[c0000200]",
        "4[00000004 00000009]",
        "4[00000004 00000000] 12[" IPV6_A "]",
        "12[" IPV6_A "]",
        "12[" IPV6_A "] 13[" IPV6_B "]",
        "4[00000004 00000009]" IPV4_IDS "12[" IPV6_A "] 13[" IPV6_B "]",
    };
    configure_at_random();
    struct prefix router_id = choose_kind_at_random();
    if (strstr(problems_of(settings), "error")) {
        /* The way out that the messages name must work. */
        memset(settings->interfaces.at->migration.app, STAGE_ASLA_ONLY, APP_COUNT);
        memset(settings->multi_part, true, sizeof settings->multi_part);
        assert_null(strstr(problems_of(settings), "error"));
        refused++;
    }
    struct link_ids ids = ids_of(identifiers[random_below(COUNT_OF(identifiers))]);
    struct link_plan plan =
        plan_link(te, &settings->migration, &settings->interfaces.at->migration);
    if (kind == LINK_INTER_AS && link_ids_has(&ids, LINK_ID_LOCAL_IPV4) &&
        link_ids_has(&ids, LINK_ID_NUMBERS))
        ids = ids_of(IPV4_IDS "12[" IPV6_A "] 13[" IPV6_B "]"); /* only SRLGs call for both */
    if (kind <= LINK_NEIGHBOR_ATTRIBUTES && srlgs_need_link_numbers(&plan, &ids))
        link_ids_set_numbers(&ids, 4, 9);
    struct sent sent = send_link_as(
        settings, ids, kind <= LINK_NEIGHBOR_ATTRIBUTES && one_in(4) ? 2 : 0, kind, router_id);
    const struct node_view *view = own_view();
    assert_int_equal(view->links.count, 1);
    assert_identity(view->links.at, &ids);
    size_t parts = view->links.at->part_count - (kind == LINK_NEIGHBOR_ATTRIBUTES);
    assert_true(settings->multi_part[22] ? !sent.left_out : parts == 1);
    for (enum app app = 0; app < APP_COUNT; app++)
        assert_readings(view, app, sent.left_out);
    (sent.left_out ? cut_down : parts > 1 ? in_parts : whole)[kind]++;

    /* Zero-length masks leave RSVP ambiguous by their nature. */
    const char *broken = broken_rules(RULES_RFC9479);
    if (!te->any_application || strcmp(broken, "ambiguous-rsvp") != 0)
        assert_string_equal(broken, "");
}

TEST_FUNCTION(each_application_gets_back_what_was_configured)
{
    for_each_seed(1200, round_trip_trial);
    assert_true(refused > 0 && cut_down[LINK_NEIGHBOR] > 0);
    for (size_t i = 0; i < COUNT_OF(whole); i++)
        assert_true(whole[i] > 0 && in_parts[i] > 0);
}

enum {
    MAX_APPS = 4,
    SUBSETS = 1 << MAX_APPS,
    IMPOSSIBLE = 10000,
};

/* A subset of `apps` is a number with bit i for apps[i]. */
struct puzzle {
    enum app apps[MAX_APPS];
    unsigned subsets;
    size_t header;
    bool may_overlap;
    unsigned undivided;
    size_t wanted[SUBSETS]; /* octets of the values that exactly this subset must get */
    unsigned masks[SUBSETS];
    size_t best;
};

static size_t mask_cost(const struct puzzle *puzzle, unsigned subset)
{
    size_t standard = 0;
    size_t user = 0;
    for (size_t i = 0; i < MAX_APPS; i++) {
        if (subset >> i & 1 && puzzle->apps[i] < APP_USER_0)
            standard = 1;
        else if (subset >> i & 1)
            user = MAX_OF(user, (puzzle->apps[i] - APP_USER_0) / 8 + 1U);
    }
    return puzzle->header + 2 + standard + user;
}

/* The fewest of the first `count` masks that reach all of `left` and nobody outside `allowed`. */
static size_t copies(const struct puzzle *puzzle, size_t count, unsigned left, unsigned allowed)
{
    if (!left || !count)
        return left ? IMPOSSIBLE : 0;
    unsigned mask = puzzle->masks[count - 1];
    size_t without = copies(puzzle, count - 1, left, allowed);
    if (mask & ~(puzzle->may_overlap ? allowed : left))
        return without;
    size_t with = 1 + copies(puzzle, count - 1, left & ~mask, allowed);
    return MIN_OF(with, without);
}

/* Tries every set of masks. */
static void solve(struct puzzle *puzzle, size_t count, unsigned next, unsigned used, size_t cost)
{
    size_t total = cost;
    size_t least = cost;
    for (unsigned subset = 1; subset < puzzle->subsets; subset++) {
        least += puzzle->wanted[subset];
        if (puzzle->wanted[subset])
            total += puzzle->wanted[subset] * copies(puzzle, count, subset, subset);
    }
    puzzle->best = MIN_OF(puzzle->best, total);
    for (unsigned mask = next; least < puzzle->best && mask < puzzle->subsets; mask++) {
        puzzle->masks[count] = mask;
        if (!(mask & used & puzzle->undivided))
            solve(puzzle, count + 1, mask + 1, used | mask, cost + mask_cost(puzzle, mask));
    }
}

static void minimum_trial(void)
{
    static const enum app pool[] = {0, 1, 2, 3, 4, 5, APP_USER_0 + 8, APP_USER_0 + 63};
    static const struct {
        enum attribute attribute;
        size_t size;
    } keys[] = {{ATTR_TE_METRIC, 5}, {ATTR_DELAY, 6}, {ATTR_MIN_MAX_DELAY, 10}};
    settings = one_link_settings(STAGE_ASLA_ONLY);
    te = &settings->interfaces.at->te;
    unsigned count = one_in(5) ? 4 : 3;
    struct puzzle aslas = {.subsets = 1U << count, .header = 2, .best = IMPOSSIBLE};
    unsigned holders[COUNT_OF(keys)][2] = {{0}};
    unsigned members[4] = {0};
    for (unsigned i = 0, at = 0; i < count; i++, at++) {
        at += random_below(2);
        struct te_profile *profile = add_override(te, app_set_of(aslas.apps[i] = pool[at]));
        aslas.undivided |= (unsigned)(pool[at] == APP_FLEX_ALGO) << i;
        for (size_t key = 0; key < COUNT_OF(keys); key++) {
            unsigned value = one_in(3);
            if (key > 0 && one_in(4))
                continue;
            give(profile, keys[key].attribute, value);
            holders[key][value] |= 1U << i;
        }
        for (uint32_t srlg = 0; srlg < COUNT_OF(members); srlg++) {
            members[srlg] |= (unsigned)!one_in(3) << i;
            give_srlgs(profile, srlg, members[srlg] >> i & 1);
        }
    }
    struct puzzle srlgs = aslas;
    srlgs.header = 2 + 7 + 1 + 12;
    srlgs.may_overlap = true;
    srlgs.undivided = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(keys); i++)
        aslas.wanted[holders[i / 2][i % 2]] += keys[i / 2].size;
    for (size_t i = 0; i < COUNT_OF(members); i++)
        srlgs.wanted[members[i]] += 4;
    solve(&aslas, 0, 1, 0, 0);
    solve(&srlgs, 0, 1, 0, 0);
    struct reader sent = send_one_link(settings, ids_of(IPV4_IDS), 0).first_fragment;
    assert_int_equal(sent.at[1] - 11 - 12, aslas.best);
    assert_int_equal(sent.left - 2 - sent.at[1], srlgs.best);
}

TEST_FUNCTION(no_grouping_takes_fewer_octets)
{
    for_each_seed(300, minimum_trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_application_gets_back_what_was_configured),
        TEST(no_grouping_takes_fewer_octets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
