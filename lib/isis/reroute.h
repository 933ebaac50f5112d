/*
 * Fast reroute in time: computing the backups when nothing else is to be done, turning to them when
 * a neighbour is lost, and staying on them until the other routers have converged (RFC 8333).
 */
#ifndef LIB_ISIS_REROUTE_H
#define LIB_ISIS_REROUTE_H

#include "lib/base/time.h"
#include "lib/path/protection.h"

struct router;

struct reroute {
    usec search_at; /* NEVER while the backups are current */
    struct protection_search *search;
    size_t node_count; /* when that began */

    bool has_fired;       /* since the last SPF */
    bool needs_rewriting; /* the groups are repaired; the other entries are next */
    bool is_single_failure;
    usec spf_waits_until; /* for those to be written */
    usec kept_until;      /* NEVER unless routes are kept on their backups */
    u64_vec failed_ends;  /* the nodes at the ends of the link that failed */
    size_t live_count;    /* of the next hops that were left */
};

static inline bool reroute_is_idle(const struct reroute *reroute)
{
    return reroute->search_at == NEVER && reroute->kept_until == NEVER;
}

/* The database or the adjacencies have changed, so a search that is under way is void. */
void reroute_interrupt(struct reroute *reroute);
/* `hops` are those that there are now. Without memory, SPF makes the repair. */
void reroute_notice_failures(struct router *router, const first_hop_vec *hops);
/* Whether a repair is still on its way to the forwarding table, and must go before SPF. */
bool reroute_is_repairing(struct router *router);
/* After SPF, while the topology lists its changes. Returns whether every route must be compared. */
bool reroute_follow_spf(struct router *router);
/* Does one step, unless SPF is due. Returns when to call again, or false when memory ran out. */
bool reroute_run(struct router *router, usec *next);
void reroute_free(struct reroute *reroute);

#endif
