#include "cli/judge/check.h"

#include "cli/core/queries.h"
#include "cli/show/link_row.h"
#include "lib/te/check.h"

json_t *finding_json(const struct finding *finding, const char *message_key)
{
    json_t *row = json_object();
    put_text(row, "rule", finding->rule);
    put_text(row, "router", system_id_text(node_system(finding->node)).text);
    put_text(row, message_key, finding->message);
    put_text(row, "section", finding->section);
    put_number(row, "level", finding->level);
    put(row, "node", node_json(finding->node));
    if (finding->sender)
        put(row, "sender", node_json(finding->sender));
    node_id from = finding->sender ? finding->sender : finding->node;
    if (finding->link)
        put(row, "link",
            link_json(&(struct node_view){from, .level = finding->level}, finding->link));
    return row;
}

static void collect(void *list, const struct finding *finding)
{
    json_array_append_new(list, finding_json(finding, "message"));
}

json_t *findings_of_node(const struct lsdb *db, uint32_t node, enum rules rules)
{
    json_t *list = json_array();
    need_memory(check_node(db, node, rules, &(struct finding_sink){collect, list}));
    return list;
}

/* A node's own findings stay in their order. */
struct ranked {
    json_t *finding;
    size_t position;
};

static int compare_by_node(const void *left, const void *right)
{
    const struct ranked *a = left;
    const struct ranked *b = right;
    int order = strcmp(text_at(a->finding, "node"), text_at(b->finding, "node"));
    return order ? order : ORDER_OF(a->position, b->position);
}

json_t *findings_of_level(const struct lsdb *db)
{
    json_t *found = json_array();
    json_t *sorted = json_array();
    VEC(struct ranked) order = {0};
    need_memory(check_level(db, &(struct finding_sink){collect, found}));
    for (size_t i = 0; i < json_array_size(found); i++)
        need_memory(VEC_ADD(&order, (struct ranked){json_array_get(found, i), i}));
    VEC_SORT(&order, compare_by_node);
    VEC_EACH (const struct ranked, ranked, &order)
        json_array_append(sorted, ranked->finding);
    VEC_FREE(&order);
    json_decref(found);
    return sorted;
}

void cell_finding_link(struct report *report, json_t *row)
{
    json_t *link = json_object_get(row, "link");
    if (!link)
        return;
    if (json_object_get(row, "sender")) {
        cell_node(report, json_object_get(row, "sender"));
        cell_add(report, " ");
    }
    cell_add(report, json_object_get(link, "to") ? "to " : "to"); /* an AS brings its own gap */
    cell_link_target(report, link);
    cell_link(report, link);
}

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
