/* migration: whether one application's next step is safe. */
#include "lib/te/migration.h"
#include "cli/core/queries.h"
#include "cli/judge/check.h"
#include "cli/judge/router_settings.h"
#include "cli/show/link_row.h"
#include "lib/te/compare.h"

static const struct table blocker_table = {
    "blockers",
    .columns = {{"ROUTER", "node", .format = cell_node},
                {"L", .key = "level"},
                {"LINK", .format = cell_finding_link, .limit = 20},
                {"BLOCKER", .key = "reason"}},
};

struct step {
    const struct query *query;
    struct migration_step step;
    origins known;
    const struct known_router *router; /* that is being judged; NULL if its settings are unknown */
    struct migration_facts facts;
    bool has_unknown_settings;
};

static json_t *value_json(const struct link_values *values, enum app app, unsigned key)
{
    json_t *reading = json_object();
    put_link_values(reading, app, values);
    json_t *holder = key < ATTR_COUNT ? json_object_get(reading, "attributes") : reading;
    json_t *value = json_incref(json_object_get(holder, reading_key_name(key)));
    json_decref(reading);
    return value ? value : json_null();
}

static void report_blocker(void *report, const struct finding *finding)
{
    const struct value_change *change = finding->change;
    json_t *row = finding_json(finding, "reason");
    if (change) {
        put_text(row, "application", app_name(change->app).text);
        put_text(row, "attribute", reading_key_name(change->key));
        put(row, "old", value_json(change->before, change->app, change->key));
        put(row, "new", value_json(change->after, change->app, change->key));
    }
    report_row(report, row);
}

static bool find_origin(void *context, const struct link *link, struct link_origin *origin)
{
    struct step *step = context;
    bool found = step->router && origin_of_link(step->router, link, origin);
    step->has_unknown_settings |= !found;
    return found;
}

static void check_step(void *context, const struct lsdb *db, uint32_t node)
{
    struct step *step = context;
    node_id id = db->nodes.at[node].id;
    step->router = origins_of(&step->known, id);
    step->facts.find_origin = node_pseudonode(id) ? NULL : find_origin;
    need_memory(migration_check_node(db, node, &step->step, &step->facts,
                                     &(struct finding_sink){report_blocker, step->query->report}));
}

/* Returns whether the settings behind every link were seen. */
static bool check_links(const struct query *query, const struct migration_step *wanted)
{
    struct step step = {query, *wanted, .facts.context = &step};
    origins_fetch(&step.known, query->source);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));) {
        step.facts.unable = migration_find_unable(db);
        query_each_node(query, db, check_step, &step);
    }
    origins_free(&step.known);
    return !step.has_unknown_settings;
}

/* The first four stages are in order; legacy-flag stands aside. */
static void check_daemon(const struct query *query, const struct migration_step *step)
{
    enum stage present = query_daemon_stage(query, step->app);
    struct finding_sink sink = {report_blocker, query->report};
    struct finding_place place = {.sink = &sink};
    if (!present || step->to > STAGE_ASLA_ONLY || step->to <= present + 1 ||
        !query_daemon_node(query, &place.node))
        return;
    const struct lsdb *db = node_level(&query->source->database, place.node);
    place.level = db ? db->level : LEVEL_2;
    finding_report(&place, "skips-stage", MIGRATION_SECTION,
                   "it is at %s, and every router must finish %s first", stage_table[present].name,
                   stage_table[present + 1].name);
}

static void report_gap(const struct query *query, const struct missing_lsp *gap)
{
    static const char *const evidence[] = {
        [GAP_OUTDATED] = "an SNP lists a newer copy",
        [GAP_LISTED] = "an SNP lists it",
        [GAP_FRAGMENT_0] = "the other fragments do not count without it",
        [GAP_NEIGHBOR] = "the node is a neighbor of ",
    };
    struct finding_sink sink = {report_blocker, query->report};
    finding_report(&(struct finding_place){&sink, gap->level, .node = lsp_id_node(gap->id)},
                   "incomplete", MIGRATION_SECTION, "LSP %s is %s: %s%s",
                   lsp_name(&query->source->database, gap->id).text,
                   gap->kind == GAP_OUTDATED ? "out of date" : "missing", evidence[gap->kind],
                   gap->kind == GAP_NEIGHBOR ? query_name(query, gap->witness).text : "");
}

/* A blocker that is no one router's. It takes over `reason`. */
static void report_unseen(const struct query *query, json_t *reason)
{
    report_row(query->report,
               json_pack("{ss sn so ss sn sn}", "rule", "incomplete", "router", "reason", reason,
                         "section", MIGRATION_SECTION, "level", "node"));
}

static void check_completeness(const struct query *query)
{
    const struct gaps *gaps = &query->gaps;
    VEC_EACH (const struct missing_lsp, gap, &gaps->missing)
        report_gap(query, gap);
    if (gaps->unread && query->source->status)
        report_unseen(query, json_string("the daemon refuses LSPs, as its database is full"));
    else if (gaps->unread)
        report_unseen(query, json_sprintf("the input has %zu %s not understood", gaps->unread,
                                          gaps->unread == 1 ? "frame or line that was"
                                                            : "frames or lines that were"));
    if (gaps->is_cut_short)
        report_unseen(query, json_string("a printout seems to be cut short"));
}

static const char *what_is_unseen(enum stage to)
{
    switch (to) {
    case STAGE_ASLA_ONLY:
        return "Make sure that every router and controller reads ASLA before legacy values go.";
    case STAGE_USE_ASLA:
        return "Any that still reads legacy values needs them to stay equal to those in ASLA.";
    case STAGE_ADVERTISE_BOTH:
        return "Any that already reads ASLA will use the new values as soon as they are sent.";
    default:
        return "Any that reads only ASLA loses the values that are not behind an L-flag.";
    }
}

/* What the verdict takes on trust. */
static json_t *caveats(const struct query *query, const struct migration_step *step,
                       bool saw_settings)
{
    const struct stage_info *from = &stage_table[step->stages[step->app]];
    const struct stage_info *to = &stage_table[step->to];
    json_t *list = json_array();
    append_text(
        list,
        "A database shows what routers send, not what they read or what they will send next.");
    append_text(list, what_is_unseen(step->to));
    bool starts_a_form = (to->sends_asla && !from->sends_asla) ||
                         (to->sends_flag && !from->sends_flag) ||
                         (to->sends_legacy && !from->sends_legacy);
    if (starts_a_form && !saw_settings)
        append_text(list, "Not every router could be asked for its settings. Values that are "
                          "configured but not yet sent may appear.");
    if (!from->sends_legacy && !to->reads_asla)
        append_text(list, "Unless all routers step at once, go by way of use-asla.");
    if (query->source->coverage.blind_spots & BLIND_EXACT_BANDWIDTH)
        append_text(list, "A printout rounds bandwidths, so those within 1 % count as equal.");
    if (gaps_exist(&query->gaps) && query_has(query, WITH(ASSUME_COMPLETE)))
        append_text(list, "The database is incomplete, and only the part that is here was judged.");
    return list;
}

static void report_verdict(const struct query *query, const struct migration_step *step,
                           bool saw_settings)
{
    struct report *report = query->report;
    json_t *list = caveats(query, step, saw_settings);
    if (report->rows)
        report_line(report, "\nNot safe: %zu blocker%s.", report->rows,
                    report->rows == 1 ? "" : "s");
    else
        report_line(report, "Safe, as far as the database shows.");
    if (gaps_exist(&query->gaps) && !query_has(query, WITH(ASSUME_COMPLETE)))
        report_line(report, "--assume-complete judges the part of the database that is here.");
    for (size_t i = 0; i < json_array_size(list); i++)
        report_line(report, "%s", json_string_value(json_array_get(list, i)));
    gaps_name_instance(query->source, report);
    report_field(report, "safe", json_boolean(report->rows == 0));
    report_field(report, "caveats", list);
}

/* --stage is the migrating application's. The others read as they would without it. */
static struct migration_step step_from_options(const struct query *query)
{
    const struct options *options = query->options;
    struct migration_step step = {options->app, options->to, .rules = query_rules(query)};
    for (enum app app = 0; app < APP_COUNT; app++) {
        enum stage usual = app_predates_asla(app) ? STAGE_USE_ASLA : STAGE_ASLA_ONLY;
        enum stage stage = query_daemon_stage(query, app);
        step.stages[app] = stage ? stage : usual;
    }
    enum stage *from = &step.stages[step.app];
    *from = query_viewpoint(query, step.app).stage;
    if (!options->stage && app_predates_asla(step.app) &&
        (!query_daemon_stage(query, step.app) || *from == step.to))
        *from = migration_previous_stage(step.to);
    return step;
}

enum outcome run_migration(struct query *query)
{
    struct report *report = query->report;
    struct migration_step step = step_from_options(query);
    const char *from = stage_table[step.stages[step.app]].name;
    const char *to = stage_table[step.to].name;
    if (!app_predates_asla(step.app) && step.to < STAGE_ASLA_ONLY) {
        complain("%s has no stage %s: it is asla-only or legacy-flag (RFC 9479 6.1)",
                 app_name(step.app).text, to);
        return OUTCOME_ERROR;
    }
    report_fields(report, json_pack("{ss ss ss}", "application", app_name(step.app).text,
                                    "from-stage", from, "to-stage", to));
    report_line(report, "Moving %s from %s to %s\n", app_name(step.app).text, from, to);
    report_table(report, &blocker_table);
    check_daemon(query, &step);
    if (!query_has(query, WITH(ASSUME_COMPLETE)))
        check_completeness(query);
    if (query->source->coverage.blind_spots & BLIND_LINK_ATTRIBUTES)
        report_unseen(query, json_string("the printout shows no link attributes"));
    bool saw_settings = check_links(query, &step);
    report_table_end(report);
    report_verdict(query, &step, saw_settings);
    return report->rows ? OUTCOME_NO : OUTCOME_DONE;
}
