/* The network as one application sees it, weighted and pruned for SPF. */
#ifndef LIB_PATH_TE_GRAPH_H
#define LIB_PATH_TE_GRAPH_H

#include "lib/path/graph.h"
#include "lib/te/read.h"

struct te_query {
    struct viewpoint viewpoint;
    uint16_t topology;
    enum metric_type metric;
    bool takes_least_metric; /* of a link listed twice, as routes do; else the first */
    const struct constraints *constraints; /* or NULL */
    bool no_metric_fallback;               /* RFC 9350 13: no TE metric, no link */
    const struct bitset *participants;     /* nodes; NULL for all */
    /* Optional: has the last word on each link out of a router, by changing `arc`. */
    void (*weigh)(void *context, const struct node_view *view, const struct link *link,
                  const struct link_values *values, struct arc *arc);
    void *context;
};

/* False when memory ran out. */
bool te_graph_build(struct graph *graph, const struct lsdb *db, const struct te_query *query);

/* The same in pieces, after graph_begin: call it while the graph has no more nodes than the
 * database. */
bool te_graph_extend(struct graph *graph, const struct lsdb *db, const struct te_query *query,
                     size_t most_nodes);
/*
 * One node's arcs alone, in order of `to`, towards every node that the database knows of. They have
 * all their cuts but CUT_ONE_WAY. False when memory ran out.
 */
bool te_node_arcs(arc_vec *arcs, const struct lsdb *db, const struct node_view *view,
                  const struct te_query *query);

/*
 * Changes whenever anything that the application sees in the topology does, and is
 * never 0. False when memory ran out.
 */
bool te_digest(const struct lsdb *db, struct viewpoint viewpoint, uint16_t topology,
               uint64_t *digest);

#endif
