#include "cli/audit/reverse.h"

#include "cli/base/complain.h"

void graph_reverse(struct graph *reversed, const struct graph *graph)
{
    uint32_t total = 0;
    need_memory(VEC_RESIZE(&reversed->nodes, graph->nodes.count) &&
                VEC_RESIZE(&reversed->arcs, graph->arcs.count));
    VEC_EACH (const struct arc, arc, &graph->arcs)
        reversed->nodes.at[arc->to].first_arc++;
    for (size_t node = 0; node < graph->nodes.count; node++) {
        total += reversed->nodes.at[node].first_arc;
        reversed->nodes.at[node] = graph->nodes.at[node];
        reversed->nodes.at[node].first_arc = total;
    }
    for (uint32_t from = (uint32_t)graph_size(graph); from-- > 0;)
        for (const struct arc *arc = graph_arcs(graph, from); arc < graph_arcs_end(graph, from);
             arc++)
            reversed->arcs.at[--reversed->nodes.at[arc->to].first_arc] =
                (struct arc){from, arc->cost, arc->cuts, arc->link};
}

void spf_reach(struct spf *spf, const struct graph *graph, uint32_t root)
{
    need_memory(spf_run_within(spf, graph, root, &(struct spf_bound){.radius = UNREACHABLE}));
}
