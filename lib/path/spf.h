/*
 * Dijkstra with equal-cost first hops: the one engine behind routes, application trees,
 * constrained paths, flex-algo and alternates.
 */
#ifndef LIB_PATH_SPF_H
#define LIB_PATH_SPF_H

#include "lib/base/bitset.h"
#include "lib/path/graph.h"

#define UNREACHABLE UINT64_MAX

/* A way out of the root, to a router. */
struct spf_seed {
    uint32_t router; /* NO_INDEX: not usable in this run */
    uint32_t lan;    /* the pseudonode on the way, or NO_INDEX */
    uint32_t cost;
    uint32_t arc; /* the root's */
};

struct spf_node {
    uint64_t cost;
    uint32_t parent; /* on one of the shortest paths; NO_INDEX for the root */
    uint32_t arc;    /* from the parent */
};

struct spf_candidate {
    uint64_t rank;
    uint32_t node;
};

/* Zeroed at first. Run it again as often as needed: it keeps its memory. */
struct spf {
    VEC(struct spf_seed) seeds;
    VEC(struct spf_node) nodes;
    u64_vec first_hops; /* `words` for each node: bit i means seed i */
    size_t words;
    VEC(struct spf_candidate) heap;
};

/* Both are false when memory ran out. The first leaves the root by `seeds`, as the caller set. */
bool spf_run_seeded(struct spf *spf, const struct graph *graph, uint32_t root);
/* This one leaves by every usable arc. */
bool spf_run(struct spf *spf, const struct graph *graph, uint32_t root);
void spf_free(struct spf *spf);

static inline const uint64_t *spf_first_hops(const struct spf *spf, size_t node)
{
    return spf->first_hops.at + node * spf->words;
}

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
