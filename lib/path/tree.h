/* The shortest paths of one router, at one level, in one plane and by one algorithm, kept from
 * change to change. */
#ifndef LIB_PATH_TREE_H
#define LIB_PATH_TREE_H

#include "lib/path/first_hop.h"
#include "lib/path/spf.h"

/* The caller sets the first five. Bit i of a node's first hops means the caller's hop i. */
struct tree {
    enum levels level;
    enum plane plane;
    uint32_t root;
    unsigned families; /* 1 << family: what the root routes here. 0: the tree is not in use. */
    unsigned slot;     /* of its algorithm among the data planes'; 0 for the IGP */
    struct spf spf;    /* costs and first hops only: a repair does not keep the parents */
};

static inline unsigned tree_slice(const struct tree *tree)
{
    return slice_of(tree->slot, tree->plane);
}

static inline bool tree_reaches(const struct tree *tree, size_t node)
{
    return tree->families && node < tree->spf.nodes.count &&
           tree->spf.nodes.at[node].cost != UNREACHABLE;
}

/* A whole SPF. False when memory ran out. */
bool tree_compute(struct tree *tree, const struct topology *topology, const first_hop_vec *hops);
/*
 * Follows the topology's list of changes, with the same hops as before, and leaves in `moved` each
 * node whose cost or first hops may differ. False if only tree_compute will do: the change is at
 * the root or moves much of the tree, or memory ran out.
 */
bool tree_update(struct tree *tree, const struct topology *topology, const first_hop_vec *hops,
                 struct bitset *moved);

#endif
