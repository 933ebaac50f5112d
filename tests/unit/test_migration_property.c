/*
 * The proof of `migration`: random settings, a random step, the verdict, and then the step itself,
 * on real routers. ASLAD_SEEDS_TIMES in the environment multiplies the number of seeds.
 */
#include "lib/te/compare.h"
#include "lib/te/migration.h"
#include "tests/support/network_inspect.h"

#define APPS (APP_USER_0 + 2) /* the last is never named */

enum {
    SEEDS = 1000,
    HOSTS = 2,
    MOST_LINKS = 8,
};

/* What is known of one link, for each application. */
struct record {
    struct phrase before[APPS][KEY_COUNT];
    unsigned blocked[APPS]; /* keys */
    unsigned certain[APPS]; /* those blocked without a condition */
    bool has_zero_length;   /* masks, which may or may not follow the step */
    bool is_unforeseeable;
};

static struct migration_step step;
static enum stage stages[HOSTS][APPS];
static enum stage defaults[HOSTS];
static struct record records[HOSTS][MOST_LINKS];
static const struct node_view *judged_view;
static size_t blockers;
static unsigned seed;
static size_t safe_steps, harmful_steps, doubtful_steps;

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

static void configure(struct host *host)
{
    struct sentence text = {{0}};
    size_t index = host->number - 1;
    for (enum app app = 0; app < APPS - 1; app++)
        sentence_add(&text, "%s = \"%s\"; ", app_name(app).text,
                     stage_table[stages[index][app]].name);
    host_set(host, "multi-part = true; migration = { stage = \"%s\"; %s};",
             stage_table[defaults[index]].name, text.text);
}

/* It gives at least one value, since a database shows nothing of a link that has none. */
static void add_values(struct sentence *text, bool for_rsvp)
{
    static const char *const values[] = {"te-metric = %u;",
                                         "delay = \"%ums\";",
                                         "admin-groups = [%u];",
                                         "srlgs = [%u];",
                                         "generic-metrics = ({ type = 128; value = %u; });",
                                         "max-reservable-bandwidth = \"%uG\";"};
    size_t certain = random_below(COUNT_OF(values) - 1);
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

/* Zero-length masks that are held back are values of which a database shows nothing. */
static bool sends_zero_length_masks(size_t host)
{
    bool sends = defaults[host] != STAGE_LEGACY;
    for (enum app app = 0; app_predates_asla(app); app++)
        sends |= stages[host][app] != STAGE_LEGACY;
    return sends;
}

static struct sentence random_te(size_t host)
{
    struct sentence text = {"te = { applications = ["};
    struct app_set listed = {0};
    bool any = one_in(5) && sends_zero_length_masks(host);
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

/* The migrating application is at one stage everywhere. The others need not be. */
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
        stages[host][step.app] = from;
        configure(host_add(""));
    }
    for (unsigned count = 1 + random_below(2); count > 0; count--) {
        struct segment *segment = segment_add(one_in(8));
        for (size_t host = 0; host < HOSTS; host++)
            port_add(&network.hosts[host], segment, random_te(host).text);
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
    struct record *of_host = context;
    const struct value_change *change = finding->change;
    blockers++;
    if (!change || change->app >= APPS)
        return;
    size_t index = 0;
    while (link_compare(&judged_view->links.at[index], finding->link) != 0)
        index++;
    of_host[index].blocked[change->app] |= 1U << change->key;
    if (strstr(finding->message, "all that no mask names"))
        of_host[index].blocked[APPS - 1] |= 1U << change->key;
    if (!strstr(finding->message, ", unless ") && !strstr(finding->message, ", if "))
        of_host[index].certain[change->app] |= 1U << change->key;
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
        for (enum app app = 0; app < APPS; app++)
            read_link(&view, &view.links.at[i], app, step.stages[app],
                      records[host][i].before[app]);
    }
    assert_true(migration_check_node(db, lsdb_find_node(db, view.id), &step,
                                     &(struct finding_sink){take_blocker, records[host]}));
    view_free(&view);
}

/* Returns whether anything changed. */
static bool verify_reading(const struct record *record, enum app app, const struct phrase *after)
{
    bool any = false;
    for (unsigned key = 0; key < KEY_COUNT; key++) {
        bool changed = strcmp(record->before[app][key].text, after[key].text) != 0;
        bool is_foreseen =
            (record->blocked[app] >> key & 1) || (blockers && record->is_unforeseeable);
        bool was_promised = (record->certain[app] >> key & 1) && !record->is_unforeseeable &&
                            !(record->has_zero_length && key == KEY_RSVP);
        any |= changed;
        if (changed ? !is_foreseen : was_promised)
            fail_msg("seed %u: %s from %s to %s: %s of %s went from %s to %s, %s", seed,
                     app_name(step.app).text, stage_table[step.stages[step.app]].name,
                     stage_table[step.to].name, reading_key_name(key), app_name(app).text,
                     record->before[app][key].text, after[key].text,
                     changed ? "unforeseen" : "though a change was certain");
    }
    return any;
}

static bool verify(size_t host)
{
    struct node_view view = view_at(network.hosts, LEVEL_2, node_of(host + 1, 0));
    bool changed = false;
    for (size_t i = 0; i < view.links.count; i++) {
        for (enum app app = 0; app < APPS; app++) {
            struct phrase after[KEY_COUNT];
            read_link(&view, &view.links.at[i], app, app == step.app ? step.to : step.stages[app],
                      after);
            changed |= verify_reading(&records[host][i], app, after);
        }
    }
    view_free(&view);
    return changed;
}

static void make_the_step(void)
{
    EACH_HOST (host) {
        stages[host->number - 1][step.app] = step.to;
        configure(host);
    }
    network_run(10 * SECOND);
    network_settle();
}

static void try_seed(void)
{
    network_reset(NULL);
    network.random_state = seed;
    build_at_random();
    network_converge();
    blockers = 0;
    for (size_t host = 0; host < HOSTS; host++)
        judge(host);
    make_the_step();
    bool changed = false;
    for (size_t host = 0; host < HOSTS; host++)
        changed |= verify(host);
    safe_steps += !blockers;
    harmful_steps += changed;
    doubtful_steps += blockers && !changed;
}

/*
 * Every change is foreseen, so "safe" means that nothing changed. A change that does not come was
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
    print_message("%zu safe, %zu harmful, %zu that the database left open\n", safe_steps,
                  harmful_steps, doubtful_steps);
    assert_true(safe_steps > count / 4 && harmful_steps > count / 8 && doubtful_steps < count / 4);
}

/* The first router's link with these stages, and whether `reader` finds a TE metric on it. */
static struct sentence advertised(const char *migration, enum app reader, bool *has_metric)
{
    struct sentence octets = {{0}};
    struct phrase values[KEY_COUNT];
    host_set(network.hosts, "migration = { %s };", migration);
    network_run(10 * SECOND);
    struct node_view view = view_at(network.hosts, LEVEL_2, node_of(1, 0));
    for (struct reader in = view.links.at->parts->sub_tlvs; in.left;)
        sentence_add(&octets, "%02x", read_u8(&in));
    read_link(&view, view.links.at, reader, STAGE_USE_ASLA, values);
    *has_metric = strcmp(values[ATTR_TE_METRIC].text, "none") != 0;
    view_free(&view);
    return octets;
}

/* For each condition: two settings send the same, and the same step harms with only one of them. */
static void a_database_cannot_tell_the_conditions(void **state)
{
    static const struct {
        const char *applications;
        const char *harmless;
        const char *harmful;
        const char *to;
        enum app reader;
    } twins[] = {
        {"\"rsvp-te\", \"sr-policy\"", "rsvp-te = \"use-asla\";", "rsvp-te = \"asla-only\";",
         "asla-only", APP_LFA},
        {"\"any\"", "stage = \"use-asla\";", "", "legacy", APP_FLEX_ALGO},
    };
    for (size_t i = 0; i < COUNT_OF(twins); i++) {
        char text[128];
        struct sentence sent[2];
        network_reset(state);
        snprintf(text, sizeof text, "te = { applications = [%s]; te-metric = 5; };",
                 twins[i].applications);
        struct host *first = host_add("");
        link_add(first, host_add(""), text);
        network_converge();
        for (int harms = 0; harms < 2; harms++) {
            const char *others = harms ? twins[i].harmful : twins[i].harmless;
            bool has_metric;
            snprintf(text, sizeof text, "%s sr-policy = \"use-asla\";", others);
            sent[harms] = advertised(text, twins[i].reader, &has_metric);
            assert_true(has_metric);
            snprintf(text, sizeof text, "%s sr-policy = \"%s\";", others, twins[i].to);
            advertised(text, twins[i].reader, &has_metric);
            assert_int_equal(has_metric, !harms);
        }
        assert_string_equal(sent[0].text, sent[1].text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(every_change_is_foreseen),
        NETWORK_TEST(a_database_cannot_tell_the_conditions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
