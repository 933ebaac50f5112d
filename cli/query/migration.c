/* migration: whether one application's next step is safe. */
#include "lib/te/migration.h"
#include "cli/query/findings.h"
#include "cli/query/queries.h"

static const struct table blocker_table = {
    "blockers",
    .columns = {{"ROUTER", "node", .format = cell_node},
                {"L", .key = "level"},
                {"LINK", .format = cell_finding_link, .limit = 20},
                {"BLOCKER", .key = "reason"}},
};

struct step {
    const struct query *query;
    struct viewpoint from;
    enum stage to;
};

static void report_blocker(void *report, const struct finding *finding)
{
    report_row(report, finding_json(finding, "reason"));
}

static void check_step(void *context, const struct lsdb *db, uint32_t node)
{
    const struct step *step = context;
    need_memory(migration_check_node(db, node, step->from, step->to,
                                     &(struct finding_sink){report_blocker, step->query->report}));
}

/* The first four stages are in order; legacy-flag stands aside. */
static void check_daemon(const struct step *step)
{
    const struct query *query = step->query;
    enum stage present = query_daemon_stage(query, step->from.app);
    struct finding_sink sink = {report_blocker, query->report};
    struct finding_place place = {.sink = &sink};
    if (!present || step->to > STAGE_ASLA_ONLY || step->to <= present + 1 ||
        !query_daemon_node(query, &place.node))
        return;
    const struct lsdb *db = node_level(&query->source->database, place.node);
    place.level = db ? db->level : LEVEL_2;
    finding_report(&place, "skips-stage", "RFC 9479 6.3.3",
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

static void report_verdict(const struct step *step, size_t blockers)
{
    static const char caveat[] =
        "A database shows what routers send, not what they read or what they will send next.";
    struct report *report = step->query->report;
    report_field(report, "safe", json_boolean(blockers == 0));
    report_field(report, "caveats", json_pack("[ss]", caveat, what_is_unseen(step->to)));
    if (blockers)
        report_line(report, "\nNot safe: %zu blocker%s.", blockers, blockers == 1 ? "" : "s");
    else
        report_line(report, "Safe, as far as the database shows.");
    report_line(report, "%s\n%s", caveat, what_is_unseen(step->to));
}

enum outcome run_migration(struct query *query)
{
    const struct options *options = query->options;
    struct report *report = query->report;
    struct step step = {query, query_viewpoint(query, options->app), options->to};
    if (!app_predates_asla(options->app) && step.to < STAGE_ASLA_ONLY) {
        complain("%s has no stage %s: it is asla-only or legacy-flag (RFC 9479 6.1)",
                 app_name(options->app).text, stage_table[step.to].name);
        return OUTCOME_ERROR;
    }
    if (!options->stage && app_predates_asla(options->app) &&
        (!query_daemon_stage(query, options->app) || step.from.stage == step.to))
        step.from.stage = migration_previous_stage(step.to);
    const char *from = stage_table[step.from.stage].name;
    const char *to = stage_table[step.to].name;
    report_fields(report, json_pack("{ss ss ss}", "application", app_name(options->app).text,
                                    "from-stage", from, "to-stage", to));
    report_line(report, "Moving %s from %s to %s\n", app_name(options->app).text, from, to);
    report_table(report, &blocker_table);
    check_daemon(&step);
    query_each_node(query, NULL, check_step, &step);
    report_table_end(report);
    report_verdict(&step, report->rows);
    return report->rows ? OUTCOME_NO : OUTCOME_DONE;
}
