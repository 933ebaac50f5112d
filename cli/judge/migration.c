/* migration: whether one application's next step is safe; or with --plan, all steps. */
#include "lib/te/migration.h"
#include "cli/core/queries.h"
#include "cli/judge/blockers.h"
#include "cli/judge/plan.h"
#include "cli/show/finding_row.h"
#include "cli/suppose/step.h"

static const struct table blocker_table = {
    "blockers",
    .columns = {{"ROUTER", "node", .format = cell_node},
                {"L", .key = "level"},
                {"LINK", .format = cell_finding_link, .limit = 20},
                {"BLOCKER", .key = "reason"}},
};

static void write_row(void *report, json_t *row)
{
    report_row(report, row);
}

/* The first four stages are in order; legacy-flag stands aside. */
static void check_daemon(const struct query *query, const struct migration_step *step,
                         struct blocker_sink *blockers)
{
    enum stage present = query_daemon_stage(query, step->app);
    struct finding_sink sink = {blocker_from_finding, blockers};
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

static enum outcome judge_step(const struct query *query)
{
    struct report *report = query->report;
    struct migration_step step = step_from_options(query);
    const char *from = stage_table[step.stages[step.app]].name;
    const char *to = stage_table[step.to].name;
    if (!stage_is_open_to(step.app, step.to))
        return OUTCOME_ERROR;
    report_fields(report, json_pack("{ss ss ss}", "application", app_name(step.app).text,
                                    "from-stage", from, "to-stage", to));
    report_line(report, "Moving %s from %s to %s\n", app_name(step.app).text, from, to);
    report_table(report, &blocker_table);
    known_router_vec known;
    struct step_check check = {query, step, &known, .sink = {write_row, report}};
    check_daemon(query, &step, &check.sink);
    blockers_of_source(query, &check.sink);
    known_routers_fetch(&known, query->source);
    bool saw_settings = blockers_of_step(&check);
    known_routers_free(&known);
    report_table_end(report);
    report_verdict(query, &step, saw_settings);
    return report->rows ? OUTCOME_NO : OUTCOME_DONE;
}

enum outcome run_migration(struct query *query)
{
    if (!query_has(query, WITH(PLAN)))
        return judge_step(query);
    json_t *plan = migration_plan(query);
    if (!plan)
        return OUTCOME_ERROR;
    plan_report(query, plan);
    bool is_safe = json_is_true(json_object_get(plan, "safe"));
    json_decref(plan);
    return is_safe ? OUTCOME_DONE : OUTCOME_NO;
}
