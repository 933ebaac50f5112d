/* check: every violation of RFC 9479 and RFC 9885. */
#include "lib/te/check.h"
#include "cli/base/json.h"
#include "cli/core/queries.h"
#include "cli/show/finding_row.h"
#include "common/report/cell.h"

static void add_message(struct report *report, json_t *row)
{
    cell_add(report, text_at(row, "message"));
    cell_printf(report, " (%s)", text_at(row, "section"));
}

static const struct table finding_table = {
    "findings",
    .columns = {{"ROUTER", "node", .format = cell_node},
                {"L", .key = "level"},
                {"LINK", .format = cell_finding_link, .limit = 20},
                {"RULE", .key = "rule"},
                {"FINDING", .format = add_message}},
};

static void report_findings(struct report *report, json_t *findings)
{
    for (size_t i = 0; i < json_array_size(findings); i++)
        report_row(report, json_incref(json_array_get(findings, i)));
    json_decref(findings);
}

static void report_finding(void *report, const struct finding *finding)
{
    report_row(report, finding_json(finding, "message"));
}

static void report_node(void *context, const struct lsdb *db, uint32_t node)
{
    const struct query *query = context;
    need_memory(check_node(db, node, query_rules(query),
                           &(struct finding_sink){report_finding, query->report}));
}

enum outcome run_check(struct query *query)
{
    struct report *report = query->report;
    report_field(report, "rules", json_string(rules_name(query_rules(query))));
    report_table(report, &finding_table);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));) {
        query_each_node(query, db, report_node, query);
        report_findings(report, findings_of_level(db));
    }
    report_table_end(report);
    if (report->rows)
        report_line(report, "\n%zu finding%s.", report->rows, report->rows == 1 ? "" : "s");
    else if (query->source->coverage.blind_spots & BLIND_LINK_ATTRIBUTES)
        report_line(report, "The printout shows no link attributes, so they were not checked.");
    else if (gaps_exist(&query->gaps))
        report_line(report, "The database is incomplete, so the network may have faults. The part "
                            "that is here has none.");
    else if (query->source->other_instances.count)
        report_line(report, "No findings in instance %s.", query->source->instance.text);
    else
        report_line(report, "No findings.");
    gaps_name_instance(query->source, report);
    return report->rows ? OUTCOME_NO : OUTCOME_DONE;
}
