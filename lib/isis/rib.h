/*
 * The difference between the routes that were computed and those that the forwarding table has.
 * Its owner fetches changes at its own pace, so a large table never holds up the protocol.
 */
#ifndef LIB_ISIS_RIB_H
#define LIB_ISIS_RIB_H

#include "lib/isis/decision.h"

enum {
    MAX_NEXT_HOPS = 64
};

struct next_hop {
    uint32_t ifindex;
    bool onlink;
    struct prefix gateway;
};

struct route_change {
    struct prefix prefix;
    bool replaces;    /* a route of ours is there already */
    size_t hop_count; /* 0: remove it */
    struct next_hop hops[MAX_NEXT_HOPS];
};

struct rib {
    struct decision *decision;
    bool enabled;
    u64_vec installed; /* by destination, which it holds: a digest of the next hops; 0 for none */
    struct bitset changed;
    struct bitset yielded; /* another protocol's route stands in the way; held as well */
    uint32_t cursor;
    size_t wanted; /* routes with a next hop */
};

/* Finds the changes anew. False when memory ran out. */
bool rib_compare(struct rib *rib);
/* While it is disabled, as at first, no route is wanted. Follow a change with rib_compare. */
void rib_enable(struct rib *rib, bool enabled);
bool rib_has_changes(const struct rib *rib);
/* False when there is none. The change is taken to have been made. */
bool rib_next_change(struct rib *rib, struct route_change *change);

/*
 * To audit the forwarding table: rib_forget; then, for each route in it, rib_found (ours) or
 * rib_found_rival (another protocol's, in the place where ours would go); then rib_compare.
 */
void rib_forget(struct rib *rib);
bool rib_found(struct rib *rib, const struct route_change *route);
/* Whether this is the very route that should be installed. */
bool rib_wants(struct rib *rib, const struct route_change *route);
bool rib_found_rival(struct rib *rib, const struct prefix *prefix);

void rib_free(struct rib *rib);

#endif
