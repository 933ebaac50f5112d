/* A network as SPF wants it: compact arrays, indexed as the LSDB indexes its nodes. */
#ifndef LIB_PATH_GRAPH_H
#define LIB_PATH_GRAPH_H

#include "lib/base/index.h"
#include "lib/te/constraints.h"

/* Arcs that are cut stay in the graph: the two-way check needs them, and so does "why not?". */
struct arc {
    uint32_t to;
    uint32_t cost;
    uint32_t cuts; /* 1 << cut, for each reason not to use it */
    uint32_t link; /* in a TE graph, its index among the links of its node's view */
};

typedef VEC(struct arc) arc_vec;

struct graph_node {
    uint32_t first_arc;
    bool overloaded;
    bool pseudonode;
};

/* Zeroed at first. Build it again as often as needed: it keeps its memory. */
struct graph {
    VEC(struct graph_node) nodes; /* and one more, that ends the last node's arcs */
    arc_vec arcs;                 /* each node's in order of `to` */
    uint32_t waived;              /* cuts that SPF is to overlook */
};

static inline size_t graph_size(const struct graph *graph)
{
    return graph->nodes.count - 1;
}

static inline const struct arc *graph_arcs(const struct graph *graph, size_t node)
{
    return graph->arcs.at + graph->nodes.at[node].first_arc;
}

static inline const struct arc *graph_arcs_end(const struct graph *graph, size_t node)
{
    return graph_arcs(graph, node + 1);
}

static inline bool arc_is_usable(const struct graph *graph, const struct arc *arc)
{
    return !(arc->cuts & ~graph->waived);
}

static inline bool graph_allows_transit(const struct graph *graph, uint32_t node)
{
    return !graph->nodes.at[node].overloaded || graph->waived >> CUT_OVERLOAD & 1;
}

/* To build: begin; for each node in turn, graph_add_node and then its arcs; finish. */
bool graph_begin(struct graph *graph, size_t node_count);
void graph_add_node(struct graph *graph, bool overloaded, bool pseudonode);
void graph_finish(struct graph *graph);
void graph_free(struct graph *graph);

/* The first of the arcs from one node to another, cut or not; or NULL. */
const struct arc *graph_find_arc(const struct graph *graph, uint32_t from, uint32_t to);
/* The cheapest of them that is usable; or NULL. */
const struct arc *graph_best_arc(const struct graph *graph, uint32_t from, uint32_t to);

#endif
