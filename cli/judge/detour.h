/*
 * The costs from one root after a failure, for trying thousands of them. Only the nodes that hung
 * from what failed are computed again, so a failure costs in step with what it touches.
 */
#ifndef CLI_JUDGE_DETOUR_H
#define CLI_JUDGE_DETOUR_H

#include "lib/path/spf.h"

/* The members of each node's list follow one another. */
struct node_lists {
    u32_vec first; /* by node, and one more */
    u32_vec members;
};

struct detour {
    const struct graph *graph;
    uint32_t root;
    struct spf before;
    u32_vec tails;              /* by arc: the node that it leaves */
    struct node_lists arcs_in;  /* the usable ones */
    struct node_lists children; /* in the tree of `before` */

    struct bitset is_down; /* by arc */
    u32_vec down;
    uint32_t failed_node; /* or NO_INDEX */
    struct bitset is_touched;
    u32_vec touched; /* the nodes whose cost may have changed */
    u64_vec costs;   /* by node */
    VEC(struct spf_candidate) heap;
};

void detour_init(struct detour *detour, const struct graph *graph, uint32_t root);
void detour_free(struct detour *detour);

/* Fail some arcs or one node; run; read `touched` and `costs`; then restore. */
void detour_fail_arc(struct detour *detour, uint32_t arc);
void detour_fail_node(struct detour *detour, uint32_t node);
void detour_run(struct detour *detour);
void detour_restore(struct detour *detour);

#endif
