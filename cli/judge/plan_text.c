/* A plan as text. */
#include "cli/base/json.h"
#include "cli/compare/move_table.h"
#include "cli/judge/plan.h"
#include "cli/show/finding_row.h"
#include "common/report/cell.h"

enum {
    MOVES_SHOWN = 20
};

static void cell_remedy(struct report *report, json_t *row)
{
    cell_add(report, text_at(row, "reason"));
    if (!json_object_get(row, "example"))
        return;
    cell_add(report, number_at(row, "links") > 1 ? " For one, on its link " : " On its link ");
    cell_add(report, json_object_get(json_object_get(row, "link"), "to") ? "to " : "to");
    cell_node(report, json_object_get(json_object_get(row, "link"), "to"));
    cell_printf(report, ": %s.", text_at(row, "example"));
}

static const struct table remedy_table = {
    "blockers",
    .columns = {{"ROUTER", "node", .format = cell_node}, {"WHAT TO MEND", .format = cell_remedy}},
};

static void report_moves(struct report *report, json_t *step)
{
    json_t *moves = json_object_get(step, "moves");
    json_int_t moved = number_at(step, "moved");
    if (moved == 0) {
        report_line(report, "No path moves.");
        return;
    }
    report_line(report, "Unless that is mended, the paths of %lld pair%s move:\n", moved,
                moved == 1 ? "" : "s");
    report_table(report, &move_table);
    for (size_t i = 0; i < MIN_OF(json_array_size(moves), (size_t)MOVES_SHOWN); i++)
        report_row(report, json_incref(json_array_get(moves, i)));
    report_table_end(report);
    report_line(report, "%s", moved > MOVES_SHOWN ? "... and more; --json lists them.\n" : "");
}

static void report_step(struct report *report, json_t *step, size_t number)
{
    char lead[64];
    json_t *routers = json_object_get(step, "routers");
    json_t *blockers = json_object_get(step, "blockers");
    snprintf(lead, sizeof lead, "Step %zu: %.20s, for ", number, text_at(step, "stage"));
    report_paragraph(report, lead, cell_plain, json_object_get(step, "applications"));
    snprintf(lead, sizeof lead, "Change %zu router%s: ", json_array_size(routers),
             json_array_size(routers) == 1 ? "" : "s");
    report_paragraph(report, lead, cell_node, routers);
    report_line(report, "%s",
                json_array_size(blockers) ? "Mend first:\n" : "Nothing needs mending first.");
    report_rows(report, &remedy_table, blockers);
    if (json_array_size(blockers))
        report_line(report, "%s", "");
    report_moves(report, step);
    report_paragraph(report, "To verify it: ", cell_plain, json_object_get(step, "verify"));
    report_paragraph(report, "The way back: ", cell_plain, json_object_get(step, "way-back"));
    report_line(report, "%s", "");
}

void plan_report(const struct query *query, json_t *plan)
{
    struct report *report = query->report;
    json_t *steps = json_object_get(plan, "steps");
    size_t count = json_array_size(steps);
    size_t blockers = count ? 0 : json_array_size(json_object_get(plan, "unseen"));
    report_fields(report, json_incref(plan));
    for (size_t i = 0; !report->json && i < count; i++) {
        report_step(report, json_array_get(steps, i), i + 1);
        blockers += json_array_size(json_object_get(json_array_get(steps, i), "blockers"));
    }
    if (count == 0 && !report->json) {
        report_rows(report, &remedy_table, json_object_get(plan, "unseen"));
        report_line(report, "%sNo router that is seen has a step left to %s.", blockers ? "\n" : "",
                    text_at(plan, "to-stage"));
    }
    if (json_array_size(json_object_get(plan, "beyond")))
        report_paragraph(report, "These are beyond that stage, and are not taken back: ", cell_node,
                         json_object_get(plan, "beyond"));
    if (!json_is_true(json_object_get(plan, "safe")))
        report_line(report, "Not safe as it stands: %zu thing%s to mend in %zu step%s.", blockers,
                    blockers == 1 ? "" : "s", count, count == 1 ? "" : "s");
    else if (count)
        report_line(report,
                    "Safe in %zu step%s, as far as the database shows. Finish each on every router "
                    "before the next.",
                    count, count == 1 ? "" : "s");
    if (count && !query->source->lab_sockets)
        report_line(
            report,
            "A database shows what routers send, not what they read or what they will send next.");
    gaps_name_instance(query->source, report);
}
