/*
 * The costs from one root while some arcs are cut, for trying thousands of failures. It finds the
 * nodes that hung from those arcs, and has spf_mend reach them again; so a failure costs in step
 * with what it touches.
 */
#ifndef CLI_JUDGE_CUT_TREE_H
#define CLI_JUDGE_CUT_TREE_H

#include "lib/path/spf.h"

/* To start, set `graph` and zero the rest. The graph's arcs bear the cuts until they are restored.
 */
struct cut_tree {
    struct graph *graph;
    uint32_t root;
    struct spf whole;
    struct spf cut;  /* costs alone */
    u32_vec touched; /* the nodes whose cost may differ */
    struct bitset is_touched;
    u32_vec cut_arcs;
};

void cut_tree_plant(struct cut_tree *tree, uint32_t root);
void cut_tree_free(struct cut_tree *tree);

/* Cut some arcs out of a node, or all that lead into one; mend; read the costs; then restore. */
void cut_tree_cut_arc(struct cut_tree *tree, uint32_t from, uint32_t index);
void cut_tree_cut_node(struct cut_tree *tree, uint32_t node);
void cut_tree_mend(struct cut_tree *tree);
void cut_tree_restore(struct cut_tree *tree);

#endif
