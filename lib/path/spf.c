#include "lib/path/spf.h"

enum {
    ARCS_FETCHED_EARLY = 8
};

/* At equal cost a pseudonode goes first, so that the routers behind it get all their hops. */
static uint64_t rank_of(const struct graph *graph, uint32_t node, uint64_t cost)
{
    return cost << 1 | !graph->nodes.at[node].pseudonode;
}

static bool push(struct spf *spf, struct spf_candidate candidate)
{
    if (!VEC_RESERVE(&spf->heap, spf->heap.count + 1))
        return false;
    struct spf_candidate *heap = spf->heap.at;
    size_t at = spf->heap.count++;
    for (; at > 0 && heap[(at - 1) / 2].rank > candidate.rank; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = candidate;
    return true;
}

static struct spf_candidate pop(struct spf *spf)
{
    struct spf_candidate *heap = spf->heap.at;
    struct spf_candidate least = heap[0];
    size_t count = --spf->heap.count;
    struct spf_candidate moved = heap[count];
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += heap[child + 1].rank < heap[child].rank; /* heap[count] is `moved`: harmless */
        if (heap[child].rank >= moved.rank)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return least;
}

static uint64_t *hops_of(struct spf *spf, size_t node)
{
    return spf->first_hops.at + node * spf->words;
}

/* Returns whether the way is shorter than any before, and if so takes it. */
static bool shorten(struct spf *spf, uint32_t node, struct spf_node way)
{
    if (way.cost >= spf->nodes.at[node].cost)
        return false;
    spf->nodes.at[node] = way;
    for (size_t i = 0; i < spf->words; i++)
        hops_of(spf, node)[i] = 0;
    return true;
}

/* The root's own pseudonodes are not expanded from here: only the seeds cross them. */
static bool plant(struct spf *spf, const struct graph *graph, uint32_t root, size_t number)
{
    const struct spf_seed *seed = &spf->seeds.at[number];
    struct spf_node way = {seed->cost, root, seed->arc};
    if (seed->router == NO_INDEX || seed->router == root)
        return true;
    if (seed->lan != NO_INDEX) {
        const struct arc *onward = graph_best_arc(graph, seed->lan, seed->router);
        shorten(spf, seed->lan, way);
        way.parent = seed->lan;
        way.arc = (uint32_t)(onward - graph->arcs.at);
    }
    bool is_shorter = shorten(spf, seed->router, way);
    if (way.cost == spf->nodes.at[seed->router].cost)
        set_bit(hops_of(spf, seed->router), number);
    return !is_shorter ||
           push(spf, (struct spf_candidate){rank_of(graph, seed->router, way.cost), seed->router});
}

static bool expand(struct spf *spf, const struct graph *graph, uint32_t root, uint32_t from)
{
    uint64_t cost = spf->nodes.at[from].cost;
    const struct arc *end = graph_arcs_end(graph, from);
    for (const struct arc *arc = graph_arcs(graph, from); arc < end; arc++) {
        struct spf_node way = {cost + arc->cost, from, (uint32_t)(arc - graph->arcs.at)};
        if (way.cost > spf->nodes.at[arc->to].cost || !arc_is_usable(graph, arc) || arc->to == root)
            continue;
        bool is_shorter = shorten(spf, arc->to, way);
        bool gained = merge_bits(hops_of(spf, arc->to), hops_of(spf, from), spf->words);
        /* Only over an arc that costs nothing can hops reach a node that was expanded already. */
        bool must_expand = arc->cost == 0 || graph->nodes.at[arc->to].pseudonode;
        if ((is_shorter || (gained && must_expand)) &&
            !push(spf, (struct spf_candidate){rank_of(graph, arc->to, way.cost), arc->to}))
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
    spf->words = MAX_OF(words_for(spf->seeds.count), 1);
    spf->first_hops.count = spf->heap.count = 0;
    if (!VEC_RESIZE(&spf->nodes, size) || !VEC_RESIZE(&spf->first_hops, size * spf->words))
        return false;
    for (size_t node = 0; node < size; node++)
        spf->nodes.at[node] = (struct spf_node){node == root ? 0 : UNREACHABLE, NO_INDEX, NO_INDEX};
    for (size_t number = 0; number < spf->seeds.count; number++)
        if (!plant(spf, graph, root, number))
            return false;
    while (spf->heap.count) {
        struct spf_candidate next = pop(spf);
        look_ahead(spf, graph);
        bool is_current = next.rank >> 1 == spf->nodes.at[next.node].cost;
        if (is_current && graph_allows_transit(graph, next.node) &&
            !expand(spf, graph, root, next.node))
            return false;
    }
    return true;
}

static bool seed_arc(struct spf *spf, const struct graph *graph, const struct arc *arc)
{
    struct spf_seed seed = {arc->to, NO_INDEX, arc->cost, (uint32_t)(arc - graph->arcs.at)};
    if (!graph->nodes.at[arc->to].pseudonode)
        return VEC_ADD(&spf->seeds, seed);
    seed.lan = arc->to;
    for (const struct arc *onward = graph_arcs(graph, seed.lan);
         onward < graph_arcs_end(graph, seed.lan); onward++) {
        bool is_repeat = onward->to == seed.router;
        if (!arc_is_usable(graph, onward) || is_repeat)
            continue;
        seed.router = onward->to;
        if (!VEC_ADD(&spf->seeds, seed))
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

void spf_free(struct spf *spf)
{
    VEC_FREE(&spf->seeds);
    VEC_FREE(&spf->nodes);
    VEC_FREE(&spf->first_hops);
    VEC_FREE(&spf->heap);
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
