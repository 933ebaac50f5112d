/* diff: from the LSPs of a file to those of the source, node by node. */
#include "cli/compare/comparable.h"
#include "cli/compare/comparison.h"
#include "cli/compare/diff_table.h"
#include "cli/compare/facts.h"
#include "cli/core/queries.h"
#include "cli/input/files.h"
#include "cli/judge/check.h"
#include "cli/show/link_row.h"

struct diff {
    struct comparison comparison;
    struct app_set apps;
    bool in_full; /* both sides show the same things */
};

/* One side's node. `node` is NULL where it is not alive. */
struct state {
    const struct node *node;
    json_t *router;
    json_t *prefixes;
    json_t *definitions;
    json_t *findings;
};

static struct state read_state(const struct diff *diff, struct node_view *view,
                               const struct lsdb *db, node_id id)
{
    uint32_t index = lsdb_find_live_node(db, id);
    view->links.count = 0;
    if (index == NO_INDEX)
        return (struct state){0};
    struct state state = {.node = &db->nodes.at[index]};
    need_memory(view_build(view, db, index) && view_add_prefixes(view, state.node));
    state.findings = finding_set(findings_of_node(db, index, query_rules(diff->comparison.query)));
    if (node_pseudonode(id)) {
        state.router = json_pack("{s{}}", "");
    } else {
        state.router = router_facts(state.node, diff->in_full);
        state.prefixes = prefix_facts(view, diff->in_full);
        state.definitions = definition_facts(state.node);
    }
    return state;
}

static void report_fact(const struct diff *diff, json_t *like, json_t *old, json_t *new)
{
    static const char *const keys[] = {"prefix", "topology", "algorithm"};
    const struct query *query = diff->comparison.query;
    json_t *fact = new ? new : old;
    if (json_equal(old, new) ||
        (query_has(query, WITH(TOPOLOGY)) && json_object_get(fact, "topology") &&
         number_at(fact, "topology") != query->options->topology))
        return;
    json_t *event = json_copy(like);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (json_object_get(fact, keys[i]))
            json_object_set(event, keys[i], json_object_get(fact, keys[i]));
    report_change(&diff->comparison, event, json_incref(old), json_incref(new));
}

/* Takes over both objects of facts; NULL is an empty one. */
static void compare_facts(const struct diff *diff, const char *name, enum levels level, node_id id,
                          json_t *old, json_t *new)
{
    json_t *like = event_json(name, diff->comparison.time);
    put_number(like, "level", level);
    put(like, "node", node_json(id));
    for (void *at = json_object_iter(old); at; at = json_object_iter_next(old, at))
        report_fact(diff, like, json_object_iter_value(at),
                    json_object_get(new, json_object_iter_key(at)));
    for (void *at = json_object_iter(new); at; at = json_object_iter_next(new, at))
        if (!json_object_get(old, json_object_iter_key(at)))
            report_fact(diff, like, NULL, json_object_iter_value(at));
    json_decref(like);
    json_decref(old);
    json_decref(new);
}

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

static void compare_node(struct diff *diff, const struct lsdb *before, const struct lsdb *after,
                         node_id id)
{
    struct comparison *comparison = &diff->comparison;
    struct state old = read_state(diff, &comparison->old.view, before, id);
    struct state new = read_state(diff, &comparison->new.view, after, id);
    compare_facts(diff, "node", after->level, id, old.router, new.router);
    compare_links(comparison, diff->apps);
    compare_facts(diff, "prefix", after->level, id, old.prefixes, new.prefixes);
    compare_facts(diff, "definition", after->level, id, old.definitions, new.definitions);
    compare_findings(comparison, old.findings, new.findings);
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
            compare_node(diff, before, after, *id);
    VEC_FREE(&ids);
    compare_findings(&diff->comparison, finding_set(findings_of_level(before)),
                     finding_set(findings_of_level(after)));
}

/* What OLD lacks would pass for something added. */
static void report_old_gaps(const struct query *query, const struct data_source *old)
{
    struct gaps gaps = {0};
    gaps_find(&gaps, old, query->options->level);
    if (gaps_exist(&gaps))
        report_fields(query->report, json_pack("{so sI}", "old-missing", gaps_json(&gaps),
                                               "old-unread", (json_int_t)gaps.unread));
    gaps_warn(&gaps, old, "the old database");
    gaps_free(&gaps);
}

static enum outcome report_changes(const struct query *query, struct data_source *old)
{
    struct report *report = query->report;
    struct query earlier = {query->options, .source = old};
    struct diff diff = {{query, diff_table_add, .time = query->source->now},
                        app_set_union(apps_in_use(query), apps_in_use(&earlier)),
                        !old->coverage.blind_spots};
    comparand_read_viewpoints(&diff.comparison.old, query);
    comparand_read_viewpoints(&diff.comparison.new, query);
    report->former = &old->database;
    report_table(report, &diff_table);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));)
        compare_level(&diff, &old->database.levels[db->level - 1], db);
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

static bool reads_input_twice(const struct query *query)
{
    for (size_t i = 0; i < query->options->file_count; i++)
        if (strcmp(query->from, "-") == 0 && strcmp(query->options->files[i], "-") == 0)
            return true;
    return false;
}

enum outcome run_diff(struct query *query)
{
    if (reads_input_twice(query)) {
        complain("standard input can be only one side of a diff");
        return OUTCOME_ERROR;
    }
    struct data_source old;
    data_source_init(&old, NULL);
    enum outcome outcome = OUTCOME_ERROR;
    if (data_source_load_files(&old, &query->from, 1, query->options->text[OPTION_INSTANCE])) {
        report_old_gaps(query, &old);
        make_comparable(&old, query->source, query->options->parts);
        outcome = report_changes(query, &old);
    }
    data_source_free(&old);
    return outcome;
}
