#include "cli/suppose/lost_paths.h"

#include "cli/suppose/supposition.h"

struct reached {
    node_id router;
    uint64_t cost;
};

typedef VEC(struct reached) reached_vec;

static int compare_routers(const void *a, const void *b)
{
    return ORDER_OF(((const struct reached *)a)->router, ((const struct reached *)b)->router);
}

/* Keeps the list in order. */
static void add_reached(reached_vec *list, const struct lsdb *db, node_id root,
                        const struct te_query *te)
{
    struct graph graph = {0};
    struct spf spf = {0};
    uint32_t start = lsdb_find_live_node(db, root);
    if (start == NO_INDEX)
        return;
    need_memory(te_graph_build(&graph, db, te) && spf_run(&spf, &graph, start));
    for (uint32_t node = 0; node < db->nodes.count; node++) {
        struct reached reached = {db->nodes.at[node].id, spf.nodes.at[node].cost};
        if (node != start && reached.cost != UNREACHABLE && !node_pseudonode(reached.router))
            need_memory(VEC_ADD(list, reached));
    }
    VEC_SORT(list, compare_routers);
    graph_free(&graph);
    spf_free(&spf);
}

/* Frees the lists. */
static void compare(struct loss *loss, reached_vec *before, reached_vec *after,
                    const struct failures *failures)
{
    size_t at = 0;
    loss->unreachable.count = loss->costlier.count = loss->added_cost = 0;
    VEC_EACH (const struct reached, was, before) {
        bool is_repeat = was > before->at && was[-1].router == was->router;
        if (is_repeat || failures_have_node(failures, was->router))
            continue;
        while (at < after->count && after->at[at].router < was->router)
            at++;
        if (at == after->count || after->at[at].router != was->router) {
            need_memory(VEC_ADD(&loss->unreachable, was->router));
        } else if (after->at[at].cost > was->cost) {
            need_memory(VEC_ADD(&loss->costlier, was->router));
            loss->added_cost += after->at[at].cost - was->cost;
        }
    }
    VEC_FREE(before);
    VEC_FREE(after);
}

void loss_of_supposition(struct loss *loss, const struct query *query, node_id root,
                         enum levels level)
{
    const struct lsdb *states[] = {&query->supposition->intact.levels[level - 1],
                                   &query->source->database.levels[level - 1]};
    reached_vec reached[COUNT_OF(states)] = {0};
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        struct search search = {0};
        if (search_begin(&search, query) && search_at_level(&search, states[i]))
            add_reached(&reached[i], states[i], root, &search.te);
        search_free(&search);
    }
    compare(loss, &reached[0], &reached[1], &query->supposition->failures);
}

static reached_vec reached_by_routing(const struct query *query, const struct database *database,
                                      node_id root)
{
    reached_vec reached = {0};
    struct te_query te = {query_viewpoint(query, APP_FLEX_ALGO), .metric = METRIC_IGP};
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
            te.topology = plane_topology(plane);
            add_reached(&reached, &database->levels[i], root, &te);
        }
    }
    return reached;
}

void loss_to_routing(struct loss *loss, const struct query *query, node_id root)
{
    reached_vec before = reached_by_routing(query, &query->supposition->intact, root);
    reached_vec after = reached_by_routing(query, &query->source->database, root);
    compare(loss, &before, &after, &query->supposition->failures);
    loss->costlier.count = loss->added_cost = 0;
}

void loss_free(struct loss *loss)
{
    VEC_FREE(&loss->unreachable);
    VEC_FREE(&loss->costlier);
}

void loss_report_unreachable(const struct loss *loss, struct report *report)
{
    json_t *routers = nodes_json(&loss->unreachable);
    report_line(report, "%s",
                loss->unreachable.count ? "" : "\nNo other router becomes unreachable.");
    if (loss->unreachable.count)
        report_paragraph(report, "Unreachable after the failure: ", cell_node, routers);
    report_field(report, "unreachable", routers);
}

void loss_mention_other_level(const struct query *query, node_id root, enum levels level)
{
    const struct lsdb *other = &query->source->database.levels[level == LEVEL_1 ? 1 : 0];
    if (!query->options->level && lsdb_find_live_node(other, root) != NO_INDEX)
        report_line(query->report, "That is level %u alone. %s is at level %u too: try --level %u.",
                    level, query_name(query, root).text, other->level, other->level);
}
