#include "lib/path/spf.h"

enum {
    ARCS_FETCHED_EARLY = 8
};

static bool push(struct spf *spf, const struct graph *graph, uint32_t node)
{
    return heap_push(&spf->heap, node, spf->nodes.at[node].cost, graph->nodes.at[node].pseudonode);
}

/* The root's own pseudonodes are not expanded from here: only the seeds cross them. */
bool spf_plant(struct spf *spf, uint32_t root, const struct spf_seed *seed)
{
    struct spf_node way = {seed->cost, root, seed->arc};
    if (seed->router == NO_INDEX || seed->router == root)
        return false;
    if (seed->lan != NO_INDEX) {
        spf_shorten(spf, seed->lan, way);
        way = (struct spf_node){way.cost + seed->onward_cost, seed->lan, seed->onward_arc};
    }
    uint64_t *hops = spf_hops_to_change(spf, seed->router);
    spf_shorten(spf, seed->router, way);
    if (way.cost != spf->nodes.at[seed->router].cost || bit_is_set(hops, seed->hop))
        return false;
    set_bit(hops, seed->hop);
    return true;
}

static bool expand(struct spf *spf, const struct graph *graph, uint32_t root, uint32_t from)
{
    uint64_t cost = spf->nodes.at[from].cost;
    const struct arc *end = graph_arcs_end(graph, from);
    for (const struct arc *arc = graph_arcs(graph, from); arc < end; arc++) {
        struct spf_node way = {cost + arc->cost, from, (uint32_t)(arc - graph->arcs.at)};
        if (way.cost > spf->nodes.at[arc->to].cost || !arc_is_usable(graph, arc) || arc->to == root)
            continue;
        bool is_shorter = spf_shorten(spf, arc->to, way);
        bool gained =
            merge_bits(spf_hops_to_change(spf, arc->to), spf_first_hops(spf, from), spf->words);
        /* Only over an arc that costs nothing can hops reach a node that was expanded already. */
        bool must_expand = arc->cost == 0 || graph->nodes.at[arc->to].pseudonode;
        if ((is_shorter || (gained && must_expand)) && !push(spf, graph, arc->to))
            return false;
    }
    return true;
}

/*
 * A large graph outgrows the cache, so what the likely next nodes will need is fetched early.
 * It is always inlined, because a compiler may drop a call that does nothing but prefetch.
 */
static inline __attribute__((always_inline)) void look_ahead(const struct spf *spf,
                                                             const struct graph *graph)
{
    if (spf->heap.count < 3)
        return;
    __builtin_prefetch(graph_arcs(graph, spf->heap.at[1].node));
    __builtin_prefetch(graph_arcs(graph, spf->heap.at[2].node));
    uint32_t next = spf->heap.at[0].node;
    const struct arc *arc = graph_arcs(graph, next);
    const struct arc *end = graph_arcs_end(graph, next);
    __builtin_prefetch(&spf->nodes.at[next]);
    __builtin_prefetch(spf_first_hops(spf, next));
    for (size_t i = 0; i < ARCS_FETCHED_EARLY && arc < end; i++, arc++) {
        __builtin_prefetch(&spf->nodes.at[arc->to]);
        __builtin_prefetch(spf_first_hops(spf, arc->to));
        __builtin_prefetch(&graph->nodes.at[arc->to]);
    }
}

bool spf_run_seeded(struct spf *spf, const struct graph *graph, uint32_t root)
{
    size_t size = graph_size(graph);
    spf->words = 1;
    VEC_EACH (const struct spf_seed, seed, &spf->seeds)
        spf->words = MAX_OF(spf->words, words_for((size_t)seed->hop + 1));
    spf->first_hops.count = spf->heap.count = 0;
    if (!VEC_RESIZE(&spf->nodes, size) || !VEC_RESIZE(&spf->first_hops, size * spf->words))
        return false;
    for (size_t node = 0; node < size; node++)
        spf->nodes.at[node] = (struct spf_node){node == root ? 0 : UNREACHABLE, NO_INDEX, NO_INDEX};
    VEC_EACH (const struct spf_seed, seed, &spf->seeds) {
        if (seed->router == NO_INDEX)
            continue;
        /* Parallel seeds queue a router once. A pseudonode may have its cost without being queued.
         */
        bool must_expand =
            (uint64_t)seed->cost + seed->onward_cost < spf->nodes.at[seed->router].cost ||
            graph->nodes.at[seed->router].pseudonode;
        if (spf_plant(spf, root, seed) && must_expand && !push(spf, graph, seed->router))
            return false;
    }
    while (spf->heap.count) {
        struct spf_candidate next = heap_pop(&spf->heap);
        look_ahead(spf, graph);
        bool is_current = candidate_cost(next) == spf->nodes.at[next.node].cost;
        if (is_current && graph_allows_transit(graph, next.node) &&
            !expand(spf, graph, root, next.node))
            return false;
    }
    return true;
}

static bool add_seed(struct spf *spf, struct spf_seed seed)
{
    seed.hop = (uint32_t)spf->seeds.count;
    return VEC_ADD(&spf->seeds, seed);
}

static bool seed_arc(struct spf *spf, const struct graph *graph, const struct arc *arc)
{
    struct spf_seed seed = {arc->to, NO_INDEX, arc->cost, .arc = (uint32_t)(arc - graph->arcs.at)};
    if (!graph->nodes.at[arc->to].pseudonode)
        return add_seed(spf, seed);
    seed.lan = arc->to;
    for (const struct arc *onward = graph_arcs(graph, seed.lan);
         onward < graph_arcs_end(graph, seed.lan); onward++) {
        bool is_repeat = onward->to == seed.router;
        if (!arc_is_usable(graph, onward) || is_repeat)
            continue;
        const struct arc *best = graph_best_arc(graph, seed.lan, onward->to);
        seed.router = best->to;
        seed.onward_cost = best->cost;
        seed.onward_arc = (uint32_t)(best - graph->arcs.at);
        if (!add_seed(spf, seed))
            return false;
    }
    return true;
}

bool spf_run(struct spf *spf, const struct graph *graph, uint32_t root)
{
    spf->seeds.count = 0;
    for (const struct arc *arc = graph_arcs(graph, root); arc < graph_arcs_end(graph, root); arc++)
        if (arc_is_usable(graph, arc) && !seed_arc(spf, graph, arc))
            return false;
    return spf_run_seeded(spf, graph, root);
}

static bool reach(struct spf *spf, const struct graph *graph, uint32_t node, uint64_t cost)
{
    if (cost >= spf->nodes.at[node].cost)
        return true;
    if (spf->nodes.at[node].cost == UNREACHABLE && !VEC_ADD(&spf->reached, node))
        return false;
    spf->nodes.at[node].cost = cost;
    return push(spf, graph, node);
}

static bool is_within(const struct spf_bound *bound, uint32_t node, uint64_t cost)
{
    return cost <= bound->radius && (!bound->rival || cost <= bound->handicap ||
                                     cost - bound->handicap <= bound->rival->nodes.at[node].cost);
}

static bool spread(struct spf *spf, const struct graph *graph, uint32_t root,
                   const struct spf_bound *bound)
{
    while (spf->heap.count) {
        struct spf_candidate next = heap_pop(&spf->heap);
        uint64_t cost = spf->nodes.at[next.node].cost;
        if (candidate_cost(next) != cost ||
            (next.node != root && !graph_allows_transit(graph, next.node)))
            continue;
        const struct arc *end = graph_arcs_end(graph, next.node);
        for (const struct arc *arc = graph_arcs(graph, next.node); arc < end; arc++)
            if (arc_is_usable(graph, arc) && is_within(bound, arc->to, cost + arc->cost) &&
                !reach(spf, graph, arc->to, cost + arc->cost))
                return false;
    }
    return true;
}

bool spf_run_within(struct spf *spf, const struct graph *graph, uint32_t root,
                    const struct spf_bound *bound)
{
    VEC_EACH (const uint32_t, node, &spf->reached)
        spf->nodes.at[*node].cost = UNREACHABLE;
    spf->reached.count = spf->heap.count = 0;
    return spf_make_room(spf, graph_size(graph)) && reach(spf, graph, root, 0) &&
           spread(spf, graph, root, bound);
}

/* By the two-way check, the usable arcs into a node come from the ends of those out of it. */
bool spf_mend(struct spf *spf, const struct graph *graph, uint32_t root, const u32_vec *orphans)
{
    VEC_EACH (const uint32_t, node, orphans)
        spf->nodes.at[*node].cost = UNREACHABLE;
    spf->reached.count = spf->heap.count = 0;
    VEC_EACH (const uint32_t, node, orphans) {
        uint64_t least = UNREACHABLE;
        for (const struct arc *out = graph_arcs(graph, *node); out < graph_arcs_end(graph, *node);
             out++) {
            uint64_t cost = spf->nodes.at[out->to].cost;
            bool may_lead =
                cost < least && (out->to == root || graph_allows_transit(graph, out->to));
            const struct arc *in = may_lead ? graph_best_arc(graph, out->to, *node) : NULL;
            least = in ? MIN_OF(least, cost + in->cost) : least;
        }
        if (!reach(spf, graph, *node, least))
            return false;
    }
    return spread(spf, graph, root, &(struct spf_bound){.radius = UNREACHABLE});
}

bool spf_make_room(struct spf *spf, size_t size)
{
    size_t known = spf->nodes.count;
    if (!VEC_RESIZE(&spf->first_hops, size * spf->words) || !VEC_RESIZE(&spf->nodes, size))
        return false;
    for (size_t node = known; node < size; node++)
        spf->nodes.at[node].cost = UNREACHABLE;
    return true;
}

void spf_free(struct spf *spf)
{
    VEC_FREE(&spf->seeds);
    VEC_FREE(&spf->nodes);
    VEC_FREE(&spf->first_hops);
    VEC_FREE(&spf->heap);
    VEC_FREE(&spf->reached);
}

bool spf_path(const struct spf *spf, uint32_t to, u32_vec *arcs)
{
    size_t length = 0;
    for (uint32_t at = to; spf->nodes.at[at].parent != NO_INDEX; at = spf->nodes.at[at].parent)
        length++;
    if (!VEC_RESIZE(arcs, length))
        return false;
    for (uint32_t at = to; length > 0; at = spf->nodes.at[at].parent)
        arcs->at[--length] = spf->nodes.at[at].arc;
    return true;
}

static uint32_t cuts_on_path(const struct spf *spf, const struct graph *graph, uint32_t to)
{
    uint32_t cuts = 0;
    for (uint32_t at = to; spf->nodes.at[at].parent != NO_INDEX; at = spf->nodes.at[at].parent) {
        cuts |= graph->arcs.at[spf->nodes.at[at].arc].cuts;
        if (at != to && graph->nodes.at[at].overloaded)
            cuts |= 1U << CUT_OVERLOAD;
    }
    return cuts;
}

bool spf_find_obstacles(struct spf *spf, struct graph *graph, uint32_t from, uint32_t to,
                        struct obstacles *obstacles)
{
    uint32_t in_use = 1U << CUT_OVERLOAD;
    VEC_EACH (const struct arc, arc, &graph->arcs)
        in_use |= arc->cuts;
    *obstacles = (struct obstacles){0};
    bool enough_memory = true;
    for (enum cut cut = 0; enough_memory && cut < CUT_COUNT; cut++) {
        graph->waived = in_use & 1U << cut;
        if (!graph->waived)
            continue;
        enough_memory = spf_run(spf, graph, from);
        if (enough_memory && spf->nodes.at[to].cost != UNREACHABLE)
            obstacles->cuts |= graph->waived;
    }
    obstacles->each_suffices = obstacles->cuts != 0;
    graph->waived = in_use;
    if (enough_memory && !obstacles->each_suffices) {
        enough_memory = spf_run(spf, graph, from);
        obstacles->cuts = enough_memory ? cuts_on_path(spf, graph, to) : 0;
    }
    graph->waived = 0;
    return enough_memory;
}
