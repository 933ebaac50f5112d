#include "common/report/tree.h"

#include "common/report/cell.h"
#include "common/report/nodes.h"
#include "lib/path/spf.h"

static const struct table node_table = {
    "nodes",
    "No routers.",
    .columns = {{"ROUTER", "node", .format = cell_node},
                {"COST", "cost", cell_cost, .right = true},
                {"FIRST HOPS", "first-hops", .format = cell_node}},
};

struct tree {
    const struct lsdb *db;
    const node_id *only;
    struct graph graph;
    struct spf spf;
    u32_vec order;
    u64_vec hops;
};

/* Parallel links lead to one router, which is listed once. */
static json_t *first_hops_json(struct tree *tree, uint32_t node)
{
    const uint64_t *seeds = spf_first_hops(&tree->spf, node);
    tree->hops.count = 0;
    for (uint32_t seed = next_bit(seeds, tree->spf.words, 0); seed != NO_INDEX;
         seed = next_bit(seeds, tree->spf.words, seed + 1))
        if (!VEC_ADD(&tree->hops, tree->db->nodes.at[tree->spf.seeds.at[seed].router].id))
            return NULL;
    VEC_SORT(&tree->hops, compare_u64);
    json_t *list = json_array();
    for (size_t i = 0; i < tree->hops.count; i++) {
        bool is_repeat = i > 0 && tree->hops.at[i - 1] == tree->hops.at[i];
        if (!is_repeat && json_array_append_new(list, node_json(tree->hops.at[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static bool add_rows(struct report *report, struct tree *tree, uint32_t root,
                     const struct te_query *query)
{
    if (!te_graph_build(&tree->graph, tree->db, query) ||
        !spf_run(&tree->spf, &tree->graph, root) || !nodes_in_order(tree->db, &tree->order))
        return false;
    VEC_EACH (const uint32_t, index, &tree->order) {
        node_id id = tree->db->nodes.at[*index].id;
        uint64_t cost = tree->spf.nodes.at[*index].cost;
        if (cost != UNREACHABLE && !node_pseudonode(id) && (!tree->only || *tree->only == id))
            report_row(report,
                       json_pack("{so sI so}", "node", node_json(id), "cost", (json_int_t)cost,
                                 "first-hops", first_hops_json(tree, *index)));
    }
    return true;
}

void report_viewpoint(struct report *report, struct viewpoint viewpoint)
{
    report_fields(report, json_pack("{ss ss ss}", "application", app_name(viewpoint.app).text,
                                    "stage", stage_table[viewpoint.stage].name, "rules",
                                    rules_name(viewpoint.rules)));
}

void report_tree_nodes(struct report *report, const struct lsdb *db, node_id root,
                       const struct te_query *query)
{
    report_tree_node(report, db, root, query, NULL);
}

void report_tree_node(struct report *report, const struct lsdb *db, node_id root,
                      const struct te_query *query, const node_id *only)
{
    struct tree tree = {.db = db, .only = only};
    uint32_t index = lsdb_find_live_node(db, root);
    report_fields(report, json_pack("{so si si ss}", "root", node_json(root), "level", db->level,
                                    "topology", query->topology, "metric",
                                    metric_type_name(query->metric)));
    report->metric = query->metric;
    report_table(report, &node_table);
    if (index != NO_INDEX && !add_rows(report, &tree, index, query))
        report->out_of_memory = true;
    report_table_end(report);
    graph_free(&tree.graph);
    spf_free(&tree.spf);
    VEC_FREE(&tree.order);
    VEC_FREE(&tree.hops);
}
