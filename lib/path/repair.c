/*
 * A repair has two halves. First, every node that had a shortest path over an edge that went or
 * grew dearer is put in doubt, and forgotten. What remains are paths that still exist. Then
 * Dijkstra goes on from the rim of that hole and from the changed nodes, for as long as it finds a
 * way that is shorter, or as short by another first hop.
 */
#include "lib/path/repair.h"

enum {
    /* For each node a repair costs several times what a whole SPF does. */
    SHARE_WORTH_REPAIRING = 8,
    ALWAYS_WORTH_REPAIRING = 64,
};

struct repair {
    struct spf *spf;
    const struct vertex *vertices;
    enum plane plane;
    unsigned slice;
    uint32_t root;
    struct bitset *moved;
    size_t most_moved;
    u32_vec doubted;
};

static uint64_t cost_of(const struct repair *repair, uint32_t node)
{
    return repair->spf->nodes.at[node].cost;
}

/* The root is left by the seeds alone, and so is a LAN of its own that nothing else reaches. */
static bool leads_on(const struct repair *repair, uint32_t node)
{
    return !repair->vertices[node].overloaded[repair->plane] &&
           next_bit(spf_first_hops(repair->spf, node), repair->spf->words, 0) != NO_INDEX;
}

static uint32_t edge_cost(const struct repair *repair, uint32_t from, uint32_t to)
{
    return repair->vertices[from].overloaded[repair->plane]
               ? NO_WAY
               : two_way_cost(repair->vertices, repair->slice, from, to);
}

static bool is_no_detour(const struct repair *repair, uint32_t from, uint32_t cost, uint32_t to)
{
    return cost != NO_WAY && cost_of(repair, from) != UNREACHABLE &&
           cost_of(repair, from) + cost <= cost_of(repair, to);
}

static bool doubt(struct repair *repair, uint32_t node)
{
    if (node == repair->root || cost_of(repair, node) == UNREACHABLE ||
        bitset_has(repair->moved, node))
        return true;
    bitset_add(repair->moved, node);
    return repair->moved->count <= repair->most_moved && VEC_ADD(&repair->doubted, node);
}

/* A node that stops listing a neighbour takes the neighbour's edge back to it away as well. */
static bool doubt_lost_edges(struct repair *repair, const struct vertex_change *change)
{
    uint32_t node = change->node;
    for (size_t i = 0; node != repair->root && i < change->before.edge_count; i++) {
        uint32_t other = change->before.edges[i].to;
        uint32_t was = vertex_metric(&change->before, repair->slice, other);
        if (!change->before.overloaded[repair->plane] && is_no_detour(repair, node, was, other) &&
            edge_cost(repair, node, other) > was && !doubt(repair, other))
            return false;
        if (was != NO_WAY &&
            vertex_metric(&repair->vertices[node], repair->slice, other) == NO_WAY &&
            is_no_detour(repair, other,
                         vertex_metric(&repair->vertices[other], repair->slice, node), node) &&
            !doubt(repair, node))
            return false;
    }
    return true;
}

static bool doubt_descendants(struct repair *repair)
{
    for (size_t next = 0; next < repair->doubted.count; next++) {
        uint32_t node = repair->doubted.at[next];
        const struct vertex *vertex = &repair->vertices[node];
        for (const struct edge *edge = vertex->edges; edge < vertex_edges_end(vertex); edge++) {
            uint32_t metric = edge_metric(vertex, edge, repair->slice);
            if (is_no_detour(repair, node, metric, edge->to) &&
                edge_cost(repair, node, edge->to) == metric && !doubt(repair, edge->to))
                return false;
        }
    }
    return true;
}

static bool enqueue(struct repair *repair, uint32_t node)
{
    return heap_push(&repair->spf->heap, node, cost_of(repair, node),
                     repair->vertices[node].pseudonode);
}

static bool note_better(struct repair *repair, uint32_t node)
{
    bitset_add(repair->moved, node);
    return repair->moved->count <= repair->most_moved && enqueue(repair, node);
}

static bool relax(struct repair *repair, uint32_t from, uint32_t to)
{
    struct spf *spf = repair->spf;
    uint32_t cost = edge_cost(repair, from, to);
    if (to == repair->root || !is_no_detour(repair, from, cost, to))
        return true;
    spf_shorten(spf, to, (struct spf_node){.cost = cost_of(repair, from) + cost});
    return !merge_bits(spf_hops_to_change(spf, to), spf_first_hops(spf, from), spf->words) ||
           note_better(repair, to);
}

/* Links are listed by both ends, so a node's own edges name every way into it. */
static bool relax_into(struct repair *repair, uint32_t node)
{
    const struct vertex *vertex = &repair->vertices[node];
    for (const struct edge *edge = vertex->edges; edge < vertex_edges_end(vertex); edge++)
        if (leads_on(repair, edge->to) && !relax(repair, edge->to, node))
            return false;
    return true;
}

static bool relax_from(struct repair *repair, uint32_t node)
{
    const struct vertex *vertex = &repair->vertices[node];
    if (!leads_on(repair, node))
        return true;
    for (const struct edge *edge = vertex->edges; edge < vertex_edges_end(vertex); edge++)
        if (is_no_detour(repair, node, edge_metric(vertex, edge, repair->slice), edge->to) &&
            !relax(repair, node, edge->to))
            return false;
    return true;
}

static bool fill_the_hole(struct repair *repair)
{
    struct spf *spf = repair->spf;
    VEC_EACH (const uint32_t, node, &repair->doubted) {
        spf->nodes.at[*node].cost = UNREACHABLE;
        memset(spf_hops_to_change(spf, *node), 0, spf->words * sizeof(uint64_t));
    }
    VEC_EACH (const struct spf_seed, seed, &spf->seeds)
        if (spf_plant(spf, repair->root, seed) && !enqueue(repair, seed->router))
            return false;
    VEC_EACH (const uint32_t, node, &repair->doubted)
        if (!relax_into(repair, *node))
            return false;
    return true;
}

static bool run(struct repair *repair, const struct topology *topology, enum levels level)
{
    VEC_EACH (const struct vertex_change, change, &topology->changes)
        if (change->level == level && !doubt_lost_edges(repair, change))
            return false;
    if (!doubt_descendants(repair) || !fill_the_hole(repair))
        return false;
    VEC_EACH (const struct vertex_change, change, &topology->changes)
        if (change->level == level &&
            !(relax_into(repair, change->node) && relax_from(repair, change->node)))
            return false;
    while (repair->spf->heap.count) {
        struct spf_candidate next = heap_pop(&repair->spf->heap);
        if (candidate_cost(next) == cost_of(repair, next.node) && !relax_from(repair, next.node))
            return false;
    }
    return true;
}

bool tree_repair(struct tree *tree, const struct topology *topology, struct bitset *moved)
{
    size_t size = topology->vertices[tree->level - 1].count;
    struct repair repair = {.spf = &tree->spf,
                            .vertices = topology->vertices[tree->level - 1].at,
                            .plane = tree->plane,
                            .slice = tree_slice(tree),
                            .root = tree->root,
                            .moved = moved,
                            .most_moved = ALWAYS_WORTH_REPAIRING + size / SHARE_WORTH_REPAIRING};
    bitset_clear(moved);
    bool repaired = bitset_reserve(moved, size) && spf_make_room(&tree->spf, size) &&
                    run(&repair, topology, tree->level);
    VEC_FREE(&repair.doubted);
    VEC_FREE(&tree->spf.heap);
    return repaired;
}
