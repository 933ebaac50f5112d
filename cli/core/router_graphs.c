#include "cli/core/router_graphs.h"

#include "lib/db/node.h"
#include "lib/path/reachable.h"
#include "lib/wire/codes.h"

/* Those that reach one another elect alike. An overloaded router sees further than it lets others.
 */
static uint32_t elector_for(struct router_graphs *graphs, uint32_t router)
{
    const struct node *nodes = graphs->db->nodes.at;
    struct bitset reachable = {0};
    if (!graphs->view->options->algorithm)
        return NO_INDEX;
    if (node_role(&nodes[router], TOPOLOGY_STANDARD).overloaded)
        return router;
    if (!graphs->electors.at[router]) {
        need_memory(find_reachable(graphs->db, nodes[router].id, &reachable));
        BITSET_EACH (node, &reachable)
            graphs->electors.at[node] = router + 1;
        graphs->electors.at[router] = router + 1;
    }
    bitset_free(&reachable);
    return graphs->electors.at[router] - 1;
}

static void router_graph_free(struct router_graph *graph)
{
    search_free(&graph->search);
    graph_free(&graph->graph);
    free(graph);
}

static bool reads_like(const struct router_graph *graph, const struct router_reading *reading)
{
    return graph && readings_agree(&graph->reading, reading, graph->search.te.viewpoint.app);
}

static struct router_graph *make_graph(struct router_graphs *graphs, node_id router,
                                       const struct router_reading *reading)
{
    struct router_graph *made = calloc(1, sizeof *made);
    need_memory(made != NULL);
    struct search *search = &made->search;
    made->reading = *reading;
    made->db = lsdb_as_read(graphs->db, reading);
    search_begin(search, graphs->view);
    search->te.viewpoint.stage = reading->stages[search->te.viewpoint.app];
    search->te.viewpoint.rules = reading->rules;
    bool is_computable = search_from(search, &made->db, router);
    VEC_EACH (struct router_graph *const, known, &graphs->list) {
        if (reads_like(*known, reading) && (*known)->search.definer == search->definer &&
            strcmp((*known)->search.problem, search->problem) == 0) {
            router_graph_free(made);
            return *known;
        }
    }
    need_memory((!is_computable || te_graph_build(&made->graph, &made->db, &search->te)) &&
                VEC_ADD(&graphs->list, made));
    return made;
}

struct router_graph *router_graph_of(struct router_graphs *graphs, uint32_t router)
{
    node_id id = graphs->db->nodes.at[router].id;
    const struct router_reading *reading = reading_of(graphs->readings, id);
    need_memory(graphs->by_node.count || (VEC_RESIZE(&graphs->by_node, graphs->db->nodes.count) &&
                                          VEC_RESIZE(&graphs->electors, graphs->db->nodes.count)));
    struct router_graph **found = &graphs->by_node.at[router];
    uint32_t elector = *found ? router : elector_for(graphs, router);
    if (elector != NO_INDEX && reads_like(graphs->by_node.at[elector], reading))
        *found = graphs->by_node.at[elector];
    for (size_t i = 0; elector == NO_INDEX && !*found && i < graphs->list.count; i++)
        *found = reads_like(graphs->list.at[i], reading) ? graphs->list.at[i] : NULL;
    return *found = *found ? *found : make_graph(graphs, id, reading);
}

void router_graphs_free(struct router_graphs *graphs)
{
    for (size_t i = 0; i < graphs->list.count; i++)
        router_graph_free(graphs->list.at[i]);
    VEC_FREE(&graphs->list);
    VEC_FREE(&graphs->electors);
    VEC_FREE(&graphs->by_node);
}
