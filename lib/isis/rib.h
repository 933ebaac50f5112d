/*
 * The difference between the routes that were computed and those that the forwarding table has.
 * Its owner fetches changes at its own pace, so a large table never holds up the protocol.
 */
#ifndef LIB_ISIS_RIB_H
#define LIB_ISIS_RIB_H

#include "lib/isis/decision.h"
#include "lib/isis/forwarding.h"
#include "lib/isis/label_table.h"

struct rib {
    struct decision *decision;
    struct forwarding forwarding;
    bool enabled;
    /* By destination, which it holds: a digest of the next hops, or IN_GROUP and its number; 0 for
     * none. */
    u64_vec installed;
    struct bitset changed;
    struct bitset yielded; /* another protocol's route stands in the way; held as well */
    struct bitset settled; /* found or written during this audit; held as well */
    bool auditing;
    uint32_t cursor;
    struct bitset routed;                     /* the plain destinations with a next hop */
    uint64_t routed_lengths[FAMILY_COUNT][3]; /* bits: their prefix lengths, and perhaps others */
    struct bitset stranded;                   /* of the plain ones; see struct route */
    struct bitset kept;                       /* they stay on their backups for now (RFC 8333) */
    struct label_table labels;
    struct groups groups;
};

/* Finds the changes anew. False when memory ran out. */
bool rib_compare(struct rib *rib);
/* The same after routes_update, for the routes that it touched. */
bool rib_compare_touched(struct rib *rib);
/* While it is disabled, as at first, no route is wanted. Follow a change with rib_compare. */
void rib_enable(struct rib *rib, bool enabled);
/* After a change in what our own SIDs and summaries need. False when memory ran out. */
bool rib_renew_own_routes(struct rib *rib);
/*
 * After forwarding_follow_hops has found a failure, and with no SPF: marks the entries that no
 * group repairs. With `keeps`, whatever is on its backup stays there until `kept` is cleared.
 */
bool rib_repair(struct rib *rib, bool keeps);

/* Of routes and labels. */
bool rib_has_changes(const struct rib *rib);
/* False when there is none. The change is taken to have been made. */
bool rib_next_change(struct rib *rib, struct route_change *change);
/*
 * The same for the objects. Fetch all of them before a route's change is made, and before anything
 * else in each turn. With `tidies`, which is for when no route is in hand, also those that can
 * wait.
 */
bool rib_next_object(struct rib *rib, bool tidies, struct object_change *change);
bool rib_has_objects(const struct rib *rib);
/* Nothing is to be written, and no backup is to be computed or left. */
bool rib_is_settled(const struct rib *rib);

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

/* Our route is not there after all. False if none was thought to be. */
bool rib_lose(struct rib *rib, const struct route_key *key);
/* Has every route that leaves by one of these interfaces (a set) written again. */
void rib_rewrite(struct rib *rib, const u32_vec *interfaces);
/* Another protocol's route stands where ours would go. False when memory ran out. */
bool rib_found_rival(struct rib *rib, const struct route_key *key);
/* The rival for this route, or with NULL every rival, may have gone. */
void rib_reclaim(struct rib *rib, const struct route_key *key);

static inline size_t rib_rival_count(const struct rib *rib)
{
    return rib->yielded.count + rib->labels.yielded.count;
}

/* Between rib.c, which compares, and rib_audit.c, which learns what the table has. */
bool rib_make_room(struct rib *rib);
void rib_record(struct rib *rib, uint32_t destination, uint64_t installed);
void rib_record_label(struct rib *rib, uint32_t label, uint64_t digest);
uint64_t rib_wanted(const struct rib *rib, uint32_t destination);
/* Each marks whether it needs a change. The destination must be held. False when memory ran out. */
void rib_reconsider(struct rib *rib, uint32_t destination);
bool rib_reconsider_label(struct rib *rib, uint32_t label);

void rib_free(struct rib *rib);

#endif
