/*
 * One view of one level, as each router would compute it: by its own reading of the links, and for
 * an algorithm by the definition that it elects. Routers that compute alike share a graph.
 */
#ifndef CLI_CORE_ROUTER_GRAPHS_H
#define CLI_CORE_ROUTER_GRAPHS_H

#include "cli/core/readings.h"
#include "cli/core/search.h"

struct router_graph {
    struct router_reading reading;
    struct lsdb db;       /* as it is read; it owns nothing */
    struct search search; /* with a `problem`, there is no graph */
    struct graph graph;
};

/* To start, set the first three and zero the rest. */
struct router_graphs {
    const struct query *view;
    const struct lsdb *db;
    const struct readings *readings;
    VEC(struct router_graph *) list;
    u32_vec electors; /* by node: one whose election is also its own, plus 1; 0 while unknown */
    VEC(struct router_graph *) by_node;
};

/* That of a live router. */
struct router_graph *router_graph_of(struct router_graphs *graphs, uint32_t router);
void router_graphs_free(struct router_graphs *graphs);

static inline bool router_graph_exists(const struct router_graph *graph)
{
    return graph && !graph->search.problem[0];
}

#endif
