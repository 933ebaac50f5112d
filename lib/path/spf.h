/*
 * Dijkstra with equal-cost first hops: the one engine behind routes, application trees,
 * constrained paths, flex-algo and alternates.
 */
#ifndef LIB_PATH_SPF_H
#define LIB_PATH_SPF_H

#include "lib/base/bitset.h"
#include "lib/path/graph.h"
#include "lib/path/heap.h"

#define UNREACHABLE UINT64_MAX

/* A way out of the root, to a router. */
struct spf_seed {
    uint32_t router; /* NO_INDEX: not usable in this run */
    uint32_t lan;    /* the pseudonode on the way, or NO_INDEX */
    uint32_t cost;
    uint32_t onward_cost; /* from the pseudonode */
    uint32_t arc;         /* the root's */
    uint32_t onward_arc;
    uint32_t hop; /* the bit that it sets among the first hops */
};

typedef VEC(struct spf_seed) spf_seed_vec;

struct spf_node {
    uint64_t cost;
    uint32_t parent; /* on one of the shortest paths; NO_INDEX for the root */
    uint32_t arc;    /* from the parent */
};

/* Zeroed at first. Run it again as often as needed: it keeps its memory. */
struct spf {
    spf_seed_vec seeds;
    VEC(struct spf_node) nodes;
    u64_vec first_hops; /* `words` for each node */
    size_t words;
    candidate_heap heap;
    u32_vec reached; /* by spf_run_within */
};

/* Each is false when memory ran out. The first leaves the root by `seeds`, as the caller set. */
bool spf_run_seeded(struct spf *spf, const struct graph *graph, uint32_t root);
/* This one leaves by every usable arc, and bit i of the first hops means seed i. */
bool spf_run(struct spf *spf, const struct graph *graph, uint32_t root);

struct spf_bound {
    uint64_t radius;
    /* Unless it is NULL, no node is reached for more than it costs there, plus the handicap. */
    const struct spf *rival;
    uint64_t handicap;
};

/*
 * Costs alone, and only within the bound: it lists the nodes that it reached, and takes no time
 * for others. `spf` must have served no other kind of run.
 */
bool spf_run_within(struct spf *spf, const struct graph *graph, uint32_t root,
                    const struct spf_bound *bound);
/* Costs alone, once arcs have been cut: finds anew those of the nodes whose paths had them. */
bool spf_mend(struct spf *spf, const struct graph *graph, uint32_t root, const u32_vec *orphans);
void spf_free(struct spf *spf);

static inline const uint64_t *spf_first_hops(const struct spf *spf, size_t node)
{
    return spf->first_hops.at + node * spf->words;
}

/* The steps that a repair shares with a whole run. */
static inline uint64_t *spf_hops_to_change(struct spf *spf, size_t node)
{
    return spf->first_hops.at + node * spf->words;
}

/* Returns whether the way is shorter than any before, and if so takes it, with no hops yet. */
static inline bool spf_shorten(struct spf *spf, uint32_t node, struct spf_node way)
{
    if (way.cost >= spf->nodes.at[node].cost)
        return false;
    spf->nodes.at[node] = way;
    for (size_t i = 0; i < spf->words; i++)
        spf_hops_to_change(spf, node)[i] = 0;
    return true;
}

/* For nodes that have come since the last run. False when memory ran out. */
bool spf_make_room(struct spf *spf, size_t size);
/* Returns whether the seed's router gained a hop. */
bool spf_plant(struct spf *spf, uint32_t root, const struct spf_seed *seed);

/* The arcs from the root to a reachable node, in order. False when memory ran out. */
bool spf_path(const struct spf *spf, uint32_t to, u32_vec *arcs);

/*
 * Why no path exists, as bits (1 << cut). `each_suffices` is set if lifting any one of them gives
 * a path; otherwise all must be lifted. No bits: nothing connects the two. It overwrites `spf`.
 */
struct obstacles {
    uint32_t cuts;
    bool each_suffices;
};

bool spf_find_obstacles(struct spf *spf, struct graph *graph, uint32_t from, uint32_t to,
                        struct obstacles *obstacles);

#endif
