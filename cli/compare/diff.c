/* diff: from the LSPs of a file to those of the source, node by node. */
#include "cli/compare/comparable.h"
#include "cli/compare/comparison.h"
#include "cli/compare/diff_table.h"
#include "cli/compare/facts.h"
#include "cli/core/queries.h"
#include "cli/input/files.h"
#include "cli/show/finding_row.h"
#include "cli/show/link_row.h"

struct diff {
    struct comparison comparison;
    struct app_set apps;
};

/* Most nodes have not changed, and this is far cheaper than reading them. */
static bool is_unchanged(const struct lsdb *before, const struct lsdb *after, node_id id)
{
    uint32_t old_index = lsdb_find_live_node(before, id);
    uint32_t new_index = lsdb_find_live_node(after, id);
    if (old_index == NO_INDEX || new_index == NO_INDEX)
        return old_index == new_index;
    const struct lsp *old = before->nodes.at[old_index].fragments;
    const struct lsp *new = after->nodes.at[new_index].fragments;
    for (; old && new && old->id == new->id && !lsp_contents_differ(old, new); old = old->next)
        new = new->next;
    return !old && !new;
}

/* Returns the node's findings. */
static json_t *read_side(struct diff *diff, struct comparand *side, const struct lsdb *db,
                         node_id id)
{
    uint32_t node = lsdb_find_live_node(db, id);
    comparand_read(side, &diff->comparison, db, node);
    return node == NO_INDEX
               ? NULL
               : finding_set(findings_of_node(db, node, query_rules(diff->comparison.query)));
}

static void diff_node(struct diff *diff, const struct lsdb *before, const struct lsdb *after,
                      node_id id)
{
    json_t *old = read_side(diff, &diff->comparison.old, before, id);
    json_t *new = read_side(diff, &diff->comparison.new, after, id);
    compare_node(&diff->comparison, diff->apps);
    compare_findings(&diff->comparison, old, new);
}

static void compare_level(struct diff *diff, const struct lsdb *before, const struct lsdb *after)
{
    u64_vec ids = {0};
    VEC_EACH (const struct node, node, &after->nodes)
        need_memory(!node_is_alive(node) || VEC_ADD(&ids, node->id));
    VEC_EACH (const struct node, node, &before->nodes)
        if (node_is_alive(node) && lsdb_find_live_node(after, node->id) == NO_INDEX)
            need_memory(VEC_ADD(&ids, node->id));
    VEC_SORT(&ids, compare_u64);
    VEC_EACH (const uint64_t, id, &ids)
        if (!is_unchanged(before, after, *id))
            diff_node(diff, before, after, *id);
    VEC_FREE(&ids);
    compare_findings(&diff->comparison, finding_set(findings_of_level(before)),
                     finding_set(findings_of_level(after)));
}

static enum outcome report_changes(const struct query *query, struct data_source *old)
{
    bool is_one_form = !((old->coverage.blind_spots ^ query->source->coverage.blind_spots) &
                         (BLIND_CONTENTS | BLIND_EXACT_BANDWIDTH));
    unsigned left_out = make_comparable(old, query->source, query->options->parts);
    struct report *report = query->report;
    struct query earlier = {query->options, .source = old};
    struct diff_rows rows = {.report = report};
    struct diff diff = {
        {query, diff_table_add, &rows, query->source->now, left_out, is_one_form, .in_depth = true},
        app_set_union(apps_in_use(query), apps_in_use(&earlier))};
    comparand_read_viewpoints(&diff.comparison.old, query);
    comparand_read_viewpoints(&diff.comparison.new, query);
    report->former = &old->database;
    report_table(report, &diff_table);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));)
        compare_level(&diff, &old->database.levels[db->level - 1], db);
    diff_table_flush(&rows);
    report_table_end(report);
    report->former = NULL;
    if (report->rows)
        report_line(report, "\n%zu change%s.", report->rows, report->rows == 1 ? "" : "s");
    if (old->coverage.blind_spots & BLIND_LINK_ATTRIBUTES) {
        report_field(report, "attributes-compared", json_false());
        report_line(report, "One side shows no link attributes, so none were compared.");
    }
    comparison_free(&diff.comparison);
    return report->rows ? OUTCOME_NO : OUTCOME_DONE;
}

enum outcome run_diff(struct query *query)
{
    struct data_source old;
    enum outcome outcome = OUTCOME_ERROR;
    data_source_init(&old, NULL);
    if (load_old(&old, query))
        outcome = report_changes(query, &old);
    data_source_free(&old);
    return outcome;
}
