#include "lib/path/waypoints.h"

bool waypoints_add(struct waypoints *places, uint32_t entry, uint32_t exit, uint32_t cost)
{
    return VEC_ADD(&places->list, (struct waypoint){entry, exit, .cost = cost});
}

static bool reverse(const struct graph *graph, struct graph *reversed)
{
    if (!VEC_RESIZE(&reversed->nodes, graph->nodes.count) ||
        !VEC_RESIZE(&reversed->arcs, graph->arcs.count))
        return false;
    VEC_EACH (const struct arc, arc, &graph->arcs)
        reversed->nodes.at[arc->to].first_arc++;
    for (uint32_t node = 0, end = 0; node < graph->nodes.count; node++) {
        end += reversed->nodes.at[node].first_arc;
        reversed->nodes.at[node] = graph->nodes.at[node];
        reversed->nodes.at[node].first_arc = end;
    }
    for (uint32_t node = (uint32_t)graph_size(graph); node-- > 0;)
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++)
            reversed->arcs.at[--reversed->nodes.at[arc->to].first_arc] =
                (struct arc){node, arc->cost, arc->cuts, 0};
    return true;
}

static bool find_costs(struct spf *spf, const struct graph *graph, uint32_t origin, u32_vec *costs)
{
    if (!spf_run_within(spf, graph, origin, &(struct spf_bound){.radius = UNREACHABLE}) ||
        !VEC_RESIZE(costs, graph_size(graph)))
        return false;
    for (size_t node = 0; node < costs->count; node++) {
        uint64_t cost = spf->nodes.at[node].cost;
        costs->at[node] = cost == UNREACHABLE ? UINT32_MAX : (uint32_t)MIN_OF(cost, UINT32_MAX - 1);
    }
    return true;
}

bool waypoints_measure(struct waypoints *places)
{
    struct waypoint *place = &places->list.at[places->measured++];
    return (places->reversed.arcs.at || reverse(places->graph, &places->reversed)) &&
           find_costs(&places->spf, &places->reversed, place->entry, &place->towards) &&
           find_costs(&places->spf, places->graph, place->exit, &place->onward);
}

void waypoints_drop(struct waypoints *places, size_t count)
{
    while (places->list.count > count) {
        struct waypoint *place = &places->list.at[--places->list.count];
        VEC_FREE(&place->towards);
        VEC_FREE(&place->onward);
    }
    places->measured = MIN_OF(places->measured, count);
}

void waypoints_free(struct waypoints *places)
{
    waypoints_drop(places, 0);
    VEC_FREE(&places->list);
    graph_free(&places->reversed);
    spf_free(&places->spf);
}
