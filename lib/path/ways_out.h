/* A root's first hops as links of the TE graph, and which of them may carry an alternate. */
#ifndef LIB_PATH_WAYS_OUT_H
#define LIB_PATH_WAYS_OUT_H

#include "lib/path/risks.h"
#include "lib/path/routes.h"
#include "lib/path/te_graph.h"

struct way_out {
    uint32_t hop;
    uint32_t router;
    uint32_t next; /* the router, or the LAN before it */
    const struct arc *arc;
    bool is_eligible;
};

/* For one tree. Zeroed at first, but for the first five. */
struct ways_out {
    const struct route_table *table;
    const struct topology *topology;
    const struct tree *tree;
    const struct constraints *constraints;
    struct viewpoint viewpoint;

    struct graph graph;
    struct risks risks;
    VEC(struct way_out) list; /* by router */
    u32_vec of_hop;           /* an index into that */

    const struct lsdb *db;
    struct bitset participants;
    struct node_view view;
    struct link_values values;
};

/*
 * Each is false when memory ran out. The first builds a piece of the tree's graph, and is called
 * until it sets `*is_built`. Then, if any hop has an SRLG, `shared_risks` gets the table's `words`
 * for each hop: the hops that have an SRLG of its.
 */
bool ways_build_graph(struct ways_out *ways, bool *is_built);
bool ways_find(struct ways_out *ways, u64_vec *shared_risks);
/* Of some ways to one neighbour, the hops that may be alternates. */
bool ways_find_alternates(struct ways_out *ways, const struct way_out *first,
                          const struct way_out *end, u32_vec *alternates);
void ways_free(struct ways_out *ways);

#endif
