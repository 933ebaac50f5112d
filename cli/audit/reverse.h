/* A graph with every arc turned round: one search in it gives all routers' costs to the root. */
#ifndef CLI_AUDIT_REVERSE_H
#define CLI_AUDIT_REVERSE_H

#include "lib/path/spf.h"

/* Into a zeroed graph. Each arc keeps its `link`, which is then one of the node that it leads to.
 */
void graph_reverse(struct graph *reversed, const struct graph *graph);
/* spf_run_within, without a bound. */
void spf_reach(struct spf *spf, const struct graph *graph, uint32_t root);

static inline bool spf_has_reached(const struct spf *spf, uint32_t node)
{
    return spf->nodes.at[node].cost != UNREACHABLE;
}

#endif
