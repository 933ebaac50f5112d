#include "lib/path/graph.h"

enum {
    LOOK_AHEAD = 16
};

bool graph_begin(struct graph *graph, size_t node_count)
{
    graph->nodes.count = graph->arcs.count = 0;
    graph->waived = 0;
    return VEC_RESERVE(&graph->nodes, node_count + 1) && VEC_RESERVE(&graph->arcs, 1);
}

void graph_add_node(struct graph *graph, bool overloaded, bool pseudonode)
{
    graph->nodes.at[graph->nodes.count++] =
        (struct graph_node){(uint32_t)graph->arcs.count, overloaded, pseudonode};
}

static int compare_ends(const void *a, const void *b)
{
    return ORDER_OF(((const struct arc *)a)->to, ((const struct arc *)b)->to);
}

const struct arc *graph_find_arc(const struct graph *graph, uint32_t from, uint32_t to)
{
    const struct arc *low = graph_arcs(graph, from);
    const struct arc *end = graph_arcs_end(graph, from);
    low += vec_seek(low, (size_t)(end - low), sizeof *low, &(struct arc){.to = to}, compare_ends);
    return low < end && low->to == to ? low : NULL;
}

const struct arc *graph_best_arc(const struct graph *graph, uint32_t from, uint32_t to)
{
    const struct arc *best = NULL;
    const struct arc *end = graph_arcs_end(graph, from);
    for (const struct arc *arc = graph_find_arc(graph, from, to); arc && arc < end && arc->to == to;
         arc++)
        if (arc_is_usable(graph, arc) && (!best || arc->cost < best->cost))
            best = arc;
    return best;
}

/* ISO 10589 7.2.8.2: both ends must report a link. */
void graph_finish(struct graph *graph)
{
    graph_add_node(graph, false, false);
    for (uint32_t node = 0; node < graph_size(graph); node++) {
        for (uint32_t i = graph->nodes.at[node].first_arc; i < graph->nodes.at[node + 1].first_arc;
             i++) {
            struct arc *arc = &graph->arcs.at[i];
            if (i + LOOK_AHEAD < graph->arcs.count)
                __builtin_prefetch(graph_arcs(graph, arc[LOOK_AHEAD].to));
            if (!graph_find_arc(graph, arc->to, node))
                arc->cuts |= 1U << CUT_ONE_WAY;
        }
    }
}

void graph_free(struct graph *graph)
{
    VEC_FREE(&graph->nodes);
    VEC_FREE(&graph->arcs);
}
