/*
 * The costs and risks of the shortest paths from one of a root's neighbours after another. What
 * lies beyond a LAN is the same for all its members, so it is worked out once.
 */
#ifndef LIB_PATH_NEIGHBOR_PATHS_H
#define LIB_PATH_NEIGHBOR_PATHS_H

#include "lib/path/risks.h"

struct risky_tree {
    struct spf spf;
    u64_vec risks; /* by node: the root's hops with which some shortest path to it shares one */
};

/* Zeroed at first, but for the first three. */
struct neighbor_paths {
    struct graph *graph;
    const struct risks *risks;
    uint32_t lan;             /* that is shared, or NO_INDEX */
    struct risky_tree own;    /* not across that LAN, and only where that is no shorter */
    struct risky_tree shared; /* from it */
};

/* False when memory ran out. Paths that cost more than `radius` need not be found. */
bool neighbor_paths_find(struct neighbor_paths *paths, uint32_t origin, uint64_t radius);
/* The paths last found, with no LAN shared, were this pseudonode's: later ones build on them. */
void neighbor_paths_share(struct neighbor_paths *paths, uint32_t lan);
void neighbor_paths_free(struct neighbor_paths *paths);

uint64_t neighbor_paths_cost(const struct neighbor_paths *paths, uint32_t node);
/* Of a node that they reach. */
bool neighbor_paths_share_risk(const struct neighbor_paths *paths, uint32_t node, uint32_t hop);

#endif
