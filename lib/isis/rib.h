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

/* A route that refuses its traffic has one hop, which is zeroed. */
static inline bool route_is_unreachable(const struct route_change *change)
{
    return change->hop_count == 1 && change->hops[0].ifindex == 0;
}

struct rib {
    struct decision *decision;
    bool enabled;
    bool loopbacks_only; /* only host routes are wanted; change it while none is installed */
    u64_vec installed;   /* by destination, which it holds: a digest of the next hops; 0 for none */
    struct bitset changed;
    struct bitset yielded; /* another protocol's route stands in the way; held as well */
    struct bitset settled; /* found or written during this audit; held as well */
    bool auditing;
    uint32_t cursor;
    struct bitset routed;                     /* the destinations with a next hop */
    uint64_t routed_lengths[FAMILY_COUNT][3]; /* bits: their prefix lengths, and perhaps others */
    struct bitset stranded;                   /* see struct route */
};

/* Finds the changes anew. False when memory ran out. */
bool rib_compare(struct rib *rib);
/* The same after routes_update, for the routes that it touched. */
bool rib_compare_touched(struct rib *rib);
/* While it is disabled, as at first, no route is wanted. Follow a change with rib_compare. */
void rib_enable(struct rib *rib, bool enabled);
bool rib_has_changes(const struct rib *rib);
/* False when there is none. The change is taken to have been made. */
bool rib_next_change(struct rib *rib, struct route_change *change);

/*
 * To audit the forwarding table: rib_begin_audit; rib_found for each route of ours in it;
 * rib_end_audit; rib_compare. Changes may be fetched meanwhile, and outrank what is found.
 */
void rib_begin_audit(struct rib *rib);
bool rib_found(struct rib *rib, const struct route_change *route);
/* If the whole table was seen, a route that was neither found nor written is taken to be gone. */
void rib_end_audit(struct rib *rib, bool saw_all);
/* Whether this is the very route that is or should be installed, or one written over since. */
bool rib_expects(struct rib *rib, const struct route_change *route);
/* Takes the table to be empty. */
void rib_forget(struct rib *rib);

/* Our route to the prefix is not there after all. False if none was thought to be. */
bool rib_lose(struct rib *rib, const struct prefix *prefix);
/* Has every route that leaves by one of these interfaces (a set) written again. */
void rib_rewrite(struct rib *rib, const u32_vec *interfaces);
/* Another protocol's route stands where ours would go. False when memory ran out. */
bool rib_found_rival(struct rib *rib, const struct prefix *prefix);
/* The rival for this prefix, or with NULL every rival, may have gone. */
void rib_reclaim(struct rib *rib, const struct prefix *prefix);

void rib_free(struct rib *rib);

#endif
