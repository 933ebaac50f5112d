/* Which of a root's first hops share an SRLG with each link, and with the paths to each node. */
#ifndef LIB_PATH_RISKS_H
#define LIB_PATH_RISKS_H

#include "lib/path/spf.h"
#include "lib/te/read.h"

/* Zeroed at first, but for `words`. Each set of hops has that many. */
struct risks {
    size_t words;
    u64_vec memberships; /* an SRLG, then a hop that is in it */
    u64_vec by_arc;
};

/* These three are called in turn, the last as often as needed. False when memory ran out. */
bool risks_add_hop(struct risks *risks, uint32_t hop, const u32_vec *srlgs);
bool risks_mark_arcs(struct risks *risks, const struct graph *graph, const struct lsdb *db,
                     struct viewpoint viewpoint);
/*
 * After spf_run_within: gives each node that was reached a set of hops. The origin may take any of
 * its equal paths, so a risk on one of them is a risk.
 */
bool risks_spread(const struct risks *risks, const struct graph *graph, const struct spf *spf,
                  uint32_t origin, u64_vec *by_node);
void risks_free(struct risks *risks);

static inline bool risks_exist(const struct risks *risks)
{
    return risks->memberships.count > 0;
}

#endif
