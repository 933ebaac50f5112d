#include "cli/judge/detour.h"

#include "cli/base/complain.h"

/* `owners` gives each member's node, or NO_INDEX. */
static void lists_build(struct node_lists *lists, size_t node_count, const u32_vec *owners)
{
    need_memory(VEC_RESIZE(&lists->first, node_count + 1) &&
                VEC_RESIZE(&lists->members, owners->count));
    VEC_EACH (const uint32_t, owner, owners)
        if (*owner != NO_INDEX)
            lists->first.at[*owner]++;
    for (size_t node = 0; node < node_count; node++)
        lists->first.at[node + 1] += lists->first.at[node];
    for (uint32_t member = 0; member < owners->count; member++)
        if (owners->at[member] != NO_INDEX)
            lists->members.at[--lists->first.at[owners->at[member]]] = member;
}

static void lists_free(struct node_lists *lists)
{
    VEC_FREE(&lists->first);
    VEC_FREE(&lists->members);
}

void detour_init(struct detour *detour, const struct graph *graph, uint32_t root)
{
    size_t size = graph_size(graph);
    u32_vec heads = {0};
    u32_vec parents = {0};
    *detour = (struct detour){graph, root, .failed_node = NO_INDEX};
    need_memory(spf_run(&detour->before, graph, root) &&
                bitset_reserve(&detour->is_down, graph->arcs.count + 1) &&
                bitset_reserve(&detour->is_touched, size));
    for (uint32_t node = 0; node < size; node++) {
        need_memory(VEC_ADD(&detour->costs, detour->before.nodes.at[node].cost) &&
                    VEC_ADD(&parents, detour->before.nodes.at[node].parent));
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++)
            need_memory(VEC_ADD(&detour->tails, node) &&
                        VEC_ADD(&heads, arc_is_usable(graph, arc) ? arc->to : NO_INDEX));
    }
    lists_build(&detour->arcs_in, size, &heads);
    lists_build(&detour->children, size, &parents);
    VEC_FREE(&heads);
    VEC_FREE(&parents);
}

void detour_free(struct detour *detour)
{
    spf_free(&detour->before);
    VEC_FREE(&detour->tails);
    lists_free(&detour->arcs_in);
    lists_free(&detour->children);
    bitset_free(&detour->is_down);
    VEC_FREE(&detour->down);
    bitset_free(&detour->is_touched);
    VEC_FREE(&detour->touched);
    VEC_FREE(&detour->costs);
    VEC_FREE(&detour->heap);
}

static void touch(struct detour *detour, uint32_t node)
{
    if (bitset_has(&detour->is_touched, node))
        return;
    bitset_add(&detour->is_touched, node);
    need_memory(VEC_ADD(&detour->touched, node));
    detour->costs.at[node] = UNREACHABLE;
}

void detour_fail_arc(struct detour *detour, uint32_t arc)
{
    uint32_t to = detour->graph->arcs.at[arc].to;
    if (bitset_has(&detour->is_down, arc))
        return;
    bitset_add(&detour->is_down, arc);
    need_memory(VEC_ADD(&detour->down, arc));
    if (detour->before.nodes.at[to].arc == arc)
        touch(detour, to);
}

void detour_fail_node(struct detour *detour, uint32_t node)
{
    detour->failed_node = node;
    touch(detour, node);
}

static bool leads_to(const struct graph *graph, uint32_t from, const struct arc *arc, uint32_t to)
{
    return arc && arc < graph_arcs_end(graph, from) && arc->to == to;
}

/* ISO 10589 7.2.8.2: once a node lists no link to another, that one's links to it lapse. */
static void check_both_ways(struct detour *detour, uint32_t failed)
{
    const struct graph *graph = detour->graph;
    uint32_t near = detour->tails.at[failed];
    uint32_t far = graph->arcs.at[failed].to;
    const struct arc *arc = &graph->arcs.at[failed];
    if (arc != graph_find_arc(graph, near, far))
        return;
    for (; leads_to(graph, near, arc, far); arc++)
        if (!bitset_has(&detour->is_down, (uint32_t)(arc - graph->arcs.at)))
            return;
    for (arc = graph_find_arc(graph, far, near); leads_to(graph, far, arc, near); arc++)
        detour_fail_arc(detour, (uint32_t)(arc - graph->arcs.at));
}

static void push(struct detour *detour, struct spf_candidate candidate)
{
    need_memory(VEC_ADD(&detour->heap, candidate));
    struct spf_candidate *heap = detour->heap.at;
    size_t at = detour->heap.count - 1;
    for (; at > 0 && heap[(at - 1) / 2].rank > candidate.rank; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = candidate;
}

static struct spf_candidate pop(struct detour *detour)
{
    struct spf_candidate *heap = detour->heap.at;
    struct spf_candidate first = heap[0];
    size_t last = --detour->heap.count;
    size_t at = 0;
    for (size_t child = 1; child < last; at = child, child = 2 * at + 1) {
        if (child + 1 < last && heap[child + 1].rank < heap[child].rank)
            child++;
        if (heap[child].rank >= heap[last].rank)
            break;
        heap[at] = heap[child];
    }
    heap[at] = heap[last];
    return first;
}

static void relax(struct detour *detour, uint32_t index)
{
    const struct arc *arc = &detour->graph->arcs.at[index];
    uint32_t from = detour->tails.at[index];
    uint64_t cost = detour->costs.at[from];
    if (cost == UNREACHABLE || cost + arc->cost >= detour->costs.at[arc->to] ||
        !arc_is_usable(detour->graph, arc) || bitset_has(&detour->is_down, index) ||
        arc->to == detour->failed_node || !bitset_has(&detour->is_touched, arc->to) ||
        (from != detour->root && !graph_allows_transit(detour->graph, from)))
        return;
    detour->costs.at[arc->to] = cost + arc->cost;
    push(detour, (struct spf_candidate){cost + arc->cost, arc->to});
}

void detour_run(struct detour *detour)
{
    const struct graph *graph = detour->graph;
    const struct node_lists *children = &detour->children;
    const struct node_lists *arcs_in = &detour->arcs_in;
    for (size_t i = 0, count = detour->down.count; i < count; i++)
        check_both_ways(detour, detour->down.at[i]);
    for (size_t i = 0; i < detour->touched.count; i++) {
        uint32_t node = detour->touched.at[i];
        for (uint32_t at = children->first.at[node]; at < children->first.at[node + 1]; at++)
            touch(detour, children->members.at[at]);
    }
    VEC_EACH (const uint32_t, node, &detour->touched)
        for (uint32_t at = arcs_in->first.at[*node]; at < arcs_in->first.at[*node + 1]; at++)
            relax(detour, arcs_in->members.at[at]);
    while (detour->heap.count) {
        struct spf_candidate next = pop(detour);
        if (next.rank != detour->costs.at[next.node])
            continue;
        for (const struct arc *arc = graph_arcs(graph, next.node);
             arc < graph_arcs_end(graph, next.node); arc++)
            relax(detour, (uint32_t)(arc - graph->arcs.at));
    }
}

void detour_restore(struct detour *detour)
{
    VEC_EACH (const uint32_t, arc, &detour->down)
        bitset_remove(&detour->is_down, *arc);
    VEC_EACH (const uint32_t, node, &detour->touched) {
        bitset_remove(&detour->is_touched, *node);
        detour->costs.at[*node] = detour->before.nodes.at[*node].cost;
    }
    detour->down.count = detour->touched.count = 0;
    detour->failed_node = NO_INDEX;
}
