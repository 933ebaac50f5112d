/*
 * The proof of `migration`: random settings, a random step, the verdict, and then the step itself,
 * on real routers. Each step is judged twice: by the database alone, as from a file, and with the
 * routers' settings too, as in a lab. ASLAD_SEEDS_TIMES in the environment multiplies the number of
 * seeds.
 */
#include "lib/te/compare.h"
#include "lib/te/migration.h"
#include "lib/te/plan.h"
#include "tests/support/network_inspect.h"

#define APPS (APP_USER_0 + 2) /* the last is never named */

enum {
    SEEDS = 1000,
    HOSTS = 2,
    MOST_LINKS = 8,
};

enum evidence {
    DATABASE,
    SETTINGS,
    EVIDENCE_COUNT,
};

/* What a verdict said of one link. */
struct forecast {
    unsigned blocked[APPS]; /* keys */
    unsigned certain[APPS]; /* those blocked without a condition */
    bool outgrows;
};

struct record {
    struct phrase before[APPS][KEY_COUNT];
    struct forecast forecasts[EVIDENCE_COUNT];
    bool has_zero_length; /* masks, which may or may not follow the step */
    bool is_unforeseeable;
    bool holds_back; /* settings of which nothing is sent */
    bool is_in_parts;
};

static struct migration_step step;
static enum stage stages[HOSTS][APPS];
static enum stage defaults[HOSTS];
static bool multi_part[HOSTS];
static struct record records[HOSTS][MOST_LINKS];
static const struct node_view *judged_view;
static enum evidence evidence;
static size_t blockers[EVIDENCE_COUNT];
static unsigned seed;
static size_t safe_steps, harmful_steps, doubtful_steps, unseen_steps, outgrown_steps;

static bool one_in(unsigned count)
{
    return random_below(count) == 0;
}

static enum stage random_stage(enum app app)
{
    if (!app_predates_asla(app))
        return one_in(3) ? STAGE_LEGACY_FLAG : STAGE_ASLA_ONLY;
    return STAGE_LEGACY + random_below(STAGE_COUNT - STAGE_LEGACY);
}

static struct sentence settings_of(const struct host *host)
{
    struct sentence text = {{0}};
    size_t index = host->number - 1;
    sentence_add(&text, "multi-part = %s; migration = { stage = \"%s\"; ",
                 multi_part[index] ? "true" : "false", stage_table[defaults[index]].name);
    for (enum app app = 0; app < APPS - 1; app++)
        sentence_add(&text, "%s = \"%s\"; ", app_name(app).text,
                     stage_table[stages[index][app]].name);
    sentence_add(&text, "};");
    return text;
}

static void add_values(struct sentence *text, bool for_rsvp)
{
    static const char *const values[] = {"te-metric = %u;", "delay = \"%ums\";", "srlgs = [%u];",
                                         "generic-metrics = ({ type = 128; value = %u; });",
                                         "max-reservable-bandwidth = \"%uG\";"};
    size_t certain = random_below(COUNT_OF(values));
    if (one_in(6))
        sentence_add(text, "admin-groups = [%u]; ", 300 + random_below(700));
    else if (one_in(3))
        sentence_add(text, "admin-groups = [%u]; ", one_in(2) ? 1 : 40);
    for (size_t i = 0; i < COUNT_OF(values) - !for_rsvp; i++) {
        const char *number = strstr(values[i], "%u");
        if (i == certain || one_in(3))
            sentence_add(text, "%.*s%u%s ", (int)(number - values[i]), values[i],
                         one_in(2) ? 1 : 40, number + 2);
    }
}

/* aslad refuses legacy values that disagree. */
static bool may_differ(size_t host, enum app app, struct app_set listed)
{
    return app_set_equal(listed, app_set_of(app)) ||
           (stages[host][app] == STAGE_ASLA_ONLY &&
            (app != step.app || step.to == STAGE_ASLA_ONLY));
}

static struct sentence random_te(size_t host)
{
    struct sentence text = {"te = { applications = ["};
    struct app_set listed = {0};
    bool any = one_in(5);
    bool all = one_in(2);
    for (enum app app = 0; app < APPS - 1; app++) {
        bool is_wanted = (all && app_predates_asla(app)) || one_in(3);
        if (!is_wanted && (app < APPS - 2 || !app_set_empty(listed)))
            continue;
        sentence_add(&text, "%s\"%s\"", app_set_empty(listed) ? "" : ", ", app_name(app).text);
        app_set_add(&listed, app);
    }
    sentence_add(&text, "%s]; ", any ? ", \"any\"" : "");
    add_values(&text, app_set_has(listed, APP_RSVP_TE));
    enum app odd = random_below(APPS - 1);
    if (app_set_has(listed, odd) && may_differ(host, odd, any ? (struct app_set){0} : listed)) {
        sentence_add(&text, "overrides = ({ applications = [\"%s\"]; ", app_name(odd).text);
        add_values(&text, odd == APP_RSVP_TE);
        sentence_add(&text, "}); ");
    }
    sentence_add(&text, "};");
    return one_in(8) ? (struct sentence){""} : text;
}

static void build_at_random(void)
{
    step = (struct migration_step){.app = one_in(6) ? APP_FLEX_ALGO : random_below(APP_FLEX_ALGO)};
    enum stage from = random_stage(step.app);
    enum stage usual = random_stage(APP_RSVP_TE);
    step.to = random_stage(step.app);
    for (size_t host = 0; host < HOSTS; host++) {
        defaults[host] = one_in(2) ? STAGE_LEGACY : usual;
        for (enum app app = 0; app < APPS; app++)
            stages[host][app] = app_predates_asla(app) && !one_in(3) ? usual : random_stage(app);
        stages[host][step.app] = host && one_in(5) ? random_stage(step.app) : from;
        multi_part[host] = one_in(2);
        host_add("");
    }
    for (unsigned count = 1 + random_below(2); count > 0; count--) {
        struct segment *segment = segment_add(one_in(8));
        for (size_t host = 0; host < HOSTS; host++)
            port_add(&network.hosts[host], segment, random_te(host).text);
    }
    EACH_HOST (host) {
        multi_part[host->number - 1] |= !host_accepts(host, settings_of(host).text);
        host_set(host, "%s", settings_of(host).text);
    }
    /* As the first router reads, or as a capture is read. */
    bool is_capture = one_in(2);
    for (enum app app = 0; app < APP_COUNT; app++)
        step.stages[app] = app < APPS && !is_capture ? stages[0][app] : STAGE_USE_ASLA;
    step.stages[step.app] = from;
}

/* In words, and so without the comparison that is on trial. */
static void read_link(const struct node_view *view, const struct link *link, enum app app,
                      enum stage stage, struct phrase *values)
{
    struct link_values reading = {0};
    assert_true(
        link_read(view, link, (struct viewpoint){app, stage, RULES_RFC9479}, &reading, NULL));
    for (unsigned key = 0; key < KEY_COUNT; key++) {
        bool is_of_no_use =
            key < ATTR_COUNT && attribute_table[key].rsvp_only && app != APP_RSVP_TE;
        values[key] = is_of_no_use ? (struct phrase){""} : describe_key(&reading, key);
    }
    link_values_free(&reading);
}

static void take_blocker(void *context, const struct finding *finding)
{
    struct record *record = context;
    const struct value_change *change = finding->change;
    blockers[evidence]++;
    if (!finding->link || (change && change->app >= APPS))
        return;
    for (const struct link *link = judged_view->links.at; link_compare(link, finding->link); link++)
        record++;
    struct forecast *forecast = &record->forecasts[evidence];
    forecast->outgrows |= !change;
    if (!change)
        return;
    forecast->blocked[change->app] |= 1U << change->key;
    if (strstr(finding->message, "all that no mask names"))
        forecast->blocked[APPS - 1] |= 1U << change->key;
    if (!strstr(finding->message, ", unless ") && !strstr(finding->message, ", if "))
        forecast->certain[change->app] |= 1U << change->key;
}

static bool find_origin(void *context, const struct link *link, struct link_origin *origin)
{
    const struct host *host = context;
    const struct settings *settings = &host->config->router;
    unsigned segment = link_ids_address(&link->ids, LINK_ID_LOCAL_IPV4).octets[2];
    const struct interface_settings *interface = &settings->interfaces.at[segment];
    *origin = (struct link_origin){&interface->te, &settings->migration, &interface->migration,
                                   &interface->inter_as, settings->multi_part};
    return true;
}

/* The ways to send nothing of a setting: "any", RSVP without values, and values without room. */
static bool holds_back(struct host *host, const struct node_view *view, const struct link *link)
{
    struct link_origin origin;
    struct link_values rsvp = {0};
    find_origin(host, link, &origin);
    struct link_plan plan = plan_link(origin.te, origin.router, origin.link);
    assert_true(link_read(
        view, link, (struct viewpoint){APP_RSVP_TE, STAGE_USE_ASLA, RULES_RFC9479}, &rsvp, NULL));
    bool hides_rsvp = app_set_has(plan.sends_legacy, APP_RSVP_TE) && rsvp.rsvp == RSVP_DISABLED;
    link_values_free(&rsvp);
    return (origin.te->any_application && !plan.any_sends_asla && !plan.any_sends_flag) ||
           (hides_rsvp && step.app == APP_RSVP_TE) ||
           host->router->report.alarms[ALARM_MULTI_PART_NEEDED].count;
}

/* ASLAs that are still to come are not counted on, nor told from zero-length masks. */
static void note_doubts(struct record *record, const struct node_view *view,
                        const struct link *link)
{
    u32_vec srlgs = {0};
    assert_true(view_find_srlgs(view, link, false, &srlgs));
    struct link_masks masks = link_masks(view, link, &srlgs, RULES_RFC9479);
    VEC_FREE(&srlgs);
    record->has_zero_length = masks_have_zero_length(&masks);
    record->is_unforeseeable = !stage_table[step.stages[step.app]].sends_asla &&
                               stage_table[step.to].sends_asla &&
                               (step.to == STAGE_ASLA_ONLY || record->has_zero_length);
}

static void judge(size_t host)
{
    const struct lsdb *db = &network.hosts[0].router->database.levels[LEVEL_2 - 1];
    struct node_view view = view_at(network.hosts, LEVEL_2, node_of(host + 1, 0));
    judged_view = &view;
    memset(records[host], 0, sizeof records[host]);
    for (size_t i = 0; i < view.links.count; i++) {
        note_doubts(&records[host][i], &view, &view.links.at[i]);
        records[host][i].is_unforeseeable |= stages[host][step.app] != step.stages[step.app];
        records[host][i].holds_back = holds_back(&network.hosts[host], &view, &view.links.at[i]);
        records[host][i].is_in_parts = link_is_multi_part(&view.links.at[i]);
        for (enum app app = 0; app < APPS; app++)
            read_link(&view, &view.links.at[i], app, step.stages[app],
                      records[host][i].before[app]);
    }
    for (evidence = 0; evidence < EVIDENCE_COUNT; evidence++) {
        struct migration_facts facts = {0, evidence == SETTINGS ? find_origin : NULL,
                                        &network.hosts[host]};
        /* As if a router could not join parts, so that every new part is a blocker. */
        facts.unable = node_of(HOSTS + 1, 0);
        assert_true(migration_check_node(db, lsdb_find_node(db, view.id), &step, &facts,
                                         &(struct finding_sink){take_blocker, records[host]}));
    }
    view_free(&view);
}

static bool is_foreseen(const struct record *record, enum app app, unsigned key)
{
    const struct forecast *by_database = &record->forecasts[DATABASE];
    return (record->forecasts[SETTINGS].blocked[app] >> key & 1) &&
           ((by_database->blocked[app] >> key & 1) || by_database->outgrows ||
            (blockers[DATABASE] && record->is_unforeseeable) || record->holds_back);
}

/* Returns whether anything changed. */
static bool verify_reading(const struct record *record, enum app app, const struct phrase *after)
{
    bool any = false;
    for (unsigned key = 0; key < KEY_COUNT; key++) {
        bool changed = strcmp(record->before[app][key].text, after[key].text) != 0;
        bool was_promised = (record->forecasts[SETTINGS].certain[app] >> key & 1) &&
                            !record->is_unforeseeable && !record->holds_back &&
                            !record->forecasts[SETTINGS].outgrows &&
                            !(record->has_zero_length && key == KEY_RSVP);
        any |= changed;
        if (changed ? !is_foreseen(record, app, key) : was_promised)
            fail_msg("seed %u: %s from %s to %s: %s of %s went from %s to %s, %s", seed,
                     app_name(step.app).text, stage_table[step.stages[step.app]].name,
                     stage_table[step.to].name, reading_key_name(key), app_name(app).text,
                     record->before[app][key].text, after[key].text,
                     changed ? "unforeseen" : "though a change was certain");
    }
    return any;
}

static bool foresees_growth(const struct record *record)
{
    return record->forecasts[SETTINGS].outgrows &&
           (record->forecasts[DATABASE].outgrows || record->holds_back ||
            (blockers[DATABASE] && record->is_unforeseeable));
}

static bool verify(size_t host)
{
    struct node_view view = view_at(network.hosts, LEVEL_2, node_of(host + 1, 0));
    bool changed = false;
    for (size_t i = 0; i < view.links.count; i++) {
        const struct record *record = &records[host][i];
        for (enum app app = 0; app < APPS; app++) {
            struct phrase after[KEY_COUNT];
            read_link(&view, &view.links.at[i], app, app == step.app ? step.to : step.stages[app],
                      after);
            changed |= verify_reading(record, app, after);
        }
        bool was_split = link_is_multi_part(&view.links.at[i]) && !record->is_in_parts;
        if (was_split && !foresees_growth(record))
            fail_msg("seed %u: a link went into parts, unforeseen", seed);
        changed |= was_split;
    }
    view_free(&view);
    return changed;
}

/* False if a router refuses it, which must have been foreseen. */
static bool make_the_step(void)
{
    EACH_HOST (host) {
        stages[host->number - 1][step.app] = step.to;
        if (host_accepts(host, settings_of(host).text)) {
            host_set(host, "%s", settings_of(host).text);
            continue;
        }
        bool is_foreseen = false;
        for (size_t i = 0; i < MOST_LINKS; i++)
            is_foreseen |= foresees_growth(&records[host->number - 1][i]);
        if (!is_foreseen)
            fail_msg("seed %u: the step is refused, unforeseen", seed);
        return false;
    }
    network_run(10 * SECOND);
    network_settle();
    return true;
}

static void try_seed(void)
{
    network_reset(NULL);
    network.random_state = seed;
    build_at_random();
    network_converge();
    memset(blockers, 0, sizeof blockers);
    for (size_t host = 0; host < HOSTS; host++)
        judge(host);
    bool is_made = make_the_step();
    bool changed = !is_made;
    for (size_t host = 0; is_made && host < HOSTS; host++)
        changed |= verify(host);
    safe_steps += !blockers[SETTINGS];
    harmful_steps += changed;
    outgrown_steps += !is_made;
    doubtful_steps += blockers[SETTINGS] && !changed;
    unseen_steps += !blockers[DATABASE] && changed;
}

/*
 * With the settings every change is foreseen, so "safe" means that nothing changed. Without them so
 * is every change but those of settings that were held back. A change that does not come was
 * foreseen only on a condition, or on ASLAs that were not yet sent.
 */
static void every_change_is_foreseen(void **state)
{
    (void)state;
    const char *times = getenv("ASLAD_SEEDS_TIMES");
    const char *only = getenv("ASLAD_SEED");
    unsigned long count = SEEDS * (times ? strtoul(times, NULL, 10) : 1);
    if (only) {
        seed = (unsigned)strtoul(only, NULL, 10);
        try_seed();
        return;
    }
    for (seed = 1; seed <= count; seed++)
        try_seed();
    print_message("%zu safe, %zu left open, %zu harmful: %zu refused for size, and %zu that only "
                  "the settings show\n",
                  safe_steps, doubtful_steps, harmful_steps, outgrown_steps, unseen_steps);
    assert_true(safe_steps > count / 4 && harmful_steps > count / 8 && doubtful_steps < count / 4);
    assert_true(outgrown_steps > 0 && unseen_steps > 0);
}

static void set_stages(const char *others, enum app app, const char *stage)
{
    host_set(network.hosts, "migration = { %s %s = \"%s\"; };", others, app_name(app).text, stage);
    network_run(10 * SECOND);
}

/* The octets of the first router's link, and what `reader` makes of them. */
static struct sentence advertised(enum app reader, struct phrase *values)
{
    struct sentence octets = {{0}};
    struct node_view view = view_at(network.hosts, LEVEL_2, node_of(1, 0));
    for (struct reader in = view.links.at->parts->sub_tlvs; in.left;)
        sentence_add(&octets, "%02x", read_u8(&in));
    read_link(&view, view.links.at, reader, STAGE_USE_ASLA, values);
    view_free(&view);
    return octets;
}

#define TE(applications) "te = { applications = [" applications "]; te-metric = 5; };"

/*
 * For each condition of a blocker, and each setting that is held back: two routers send the same,
 * and the same step changes a value at only one of them.
 */
static void a_database_cannot_tell(void **state)
{
    static const struct {
        const char *te[2];
        const char *others[2]; /* their stages */
        enum app app;
        const char *from;
        const char *to;
        enum app reader;
        unsigned key;
    } twins[] = {
        {{TE("\"rsvp-te\", \"sr-policy\""), TE("\"rsvp-te\", \"sr-policy\"")},
         {"rsvp-te = \"use-asla\";", "rsvp-te = \"asla-only\";"},
         APP_SR_POLICY,
         "use-asla",
         "asla-only",
         APP_LFA,
         ATTR_TE_METRIC},
        {{TE("\"any\""), TE("\"any\"")},
         {"stage = \"use-asla\";", ""},
         APP_SR_POLICY,
         "use-asla",
         "legacy",
         APP_FLEX_ALGO,
         ATTR_TE_METRIC},
        {{TE("\"any\""), TE("\"any\", \"rsvp-te\"")},
         {"lfa = \"use-asla\";", "lfa = \"use-asla\";"},
         APP_RSVP_TE,
         "legacy",
         "use-asla",
         APP_RSVP_TE,
         KEY_RSVP},
        {{TE("\"lfa\""), TE("\"any\"")},
         {"", ""},
         APP_LFA,
         "legacy",
         "advertise-both",
         APP_FLEX_ALGO,
         ATTR_TE_METRIC},
        {{"", "te = { applications = [\"rsvp-te\"]; };"},
         {"", ""},
         APP_RSVP_TE,
         "legacy",
         "legacy-flag",
         APP_RSVP_TE,
         KEY_RSVP},
    };
    for (size_t i = 0; i < COUNT_OF(twins); i++) {
        struct sentence sent[2];
        for (int harms = 0; harms < 2; harms++) {
            struct phrase before[KEY_COUNT];
            struct phrase after[KEY_COUNT];
            network_reset(state);
            struct host *first = host_add("");
            link_add(first, host_add(""), twins[i].te[harms]);
            network_converge();
            set_stages(twins[i].others[harms], twins[i].app, twins[i].from);
            sent[harms] = advertised(twins[i].reader, before);
            set_stages(twins[i].others[harms], twins[i].app, twins[i].to);
            advertised(twins[i].reader, after);
            unsigned key = twins[i].key;
            assert_int_equal(strcmp(before[key].text, after[key].text) != 0, harms);
        }
        assert_string_equal(sent[0].text, sent[1].text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(every_change_is_foreseen),
        NETWORK_TEST(a_database_cannot_tell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
