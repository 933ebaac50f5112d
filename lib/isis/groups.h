/*
 * Next hops as objects of the forwarding table, which routes share. A group holds a route's next
 * hops and its backup. The table itself takes a member out when its link fails, or when it is told
 * to, and the backup takes over once no other is left: so a repair touches no route.
 */
#ifndef LIB_ISIS_GROUPS_H
#define LIB_ISIS_GROUPS_H

#include "lib/isis/route_change.h"

enum {
    OBJECT_NUMBER_BITS = 16, /* an ID is an epoch, then a number; the first tells our lives apart */
    OBJECT_ID_BITS = 20,
    /* The kernel announces each route of a group that changes, and nothing else runs meanwhile. */
    MOST_ROUTES_OF_GROUP = 131072,
};

struct backup_hop {
    struct next_hop hop; /* no ifindex: there is none */
    struct repair_list repair;
};

struct object_change {
    uint32_t id;
    bool removes;
    bool replaces;
    struct backup_hop member; /* unless it is a group */
    size_t member_count;
    bool has_backup; /* the last member is one */
    uint32_t members[MAX_NEXT_HOPS + 1];
};

struct shared_object {
    uint32_t users; /* routes, or groups */
    bool is_written;
    bool is_gone;   /* from the table, or about to be */
    bool is_moving; /* the table still has its old members */
    bool is_seen;
    bool has_backup;
    u32_vec members; /* empty unless it is a group */
    struct backup_hop member;
};

struct groups {
    bool is_possible; /* the forwarding table has such objects */
    uint32_t epoch;   /* 0 until the first audit */
    VEC(struct shared_object) objects;
    u64_vec digests; /* by object: of what it holds; 0 unless it may be taken up */
    u32_vec urgent;  /* to be written, or removed, in this order; it has room for twice as many as
                        there are */
    size_t urgent_done;
    u32_vec strangers; /* IDs to remove once no route needs them */
    bool needs_tidying;
};

/* The digest of a route that goes into a group has this bit, and so has `installed` for one that
 * did. */
#define IN_GROUP (UINT64_C(1) << 63)

static inline uint64_t group_digest(uint64_t of_hops, uint64_t of_backup)
{
    return IN_GROUP | (of_hops + (of_backup ? hash_number(1, of_backup) >> 10 : 0));
}

static inline uint64_t backup_digest(const struct backup_hop *backup)
{
    return backup->hop.ifindex
               ? next_hop_digest(&backup->hop) + repair_digest(&backup->hop, &backup->repair)
               : 0;
}

static inline uint32_t object_id(const struct groups *groups, uint32_t number)
{
    return groups->epoch << OBJECT_NUMBER_BITS | number;
}

/* A group with these hops, which is made if need be; NO_INDEX if there is no room. */
uint32_t groups_take(struct groups *groups, const struct route_change *route,
                     const struct backup_hop *backup);
/* NO_INDEX unless that is a group which the table is known to have. */
uint32_t groups_find(const struct groups *groups, uint32_t id);
void groups_hold(struct groups *groups, uint32_t number);
void groups_release(struct groups *groups, uint32_t number);
/* Gives a group other hops, once the routes that are not to follow it have left. */
void groups_move(struct groups *groups, uint32_t number, const struct route_change *route,
                 const struct backup_hop *backup);
/* Takes out the members for which `is_lost` holds. Returns whether there was any. */
bool groups_lose(struct groups *groups,
                 bool (*is_lost)(const void *context, const struct next_hop *hop),
                 const void *context);

/* False when there is none. With `tidies` it also moves groups, and removes what is unused. */
bool groups_next_change(struct groups *groups, bool tidies, struct object_change *change);

/* To audit them, with no change fetched meanwhile: groups_found for each of ours, then
 * groups_end_audit. */
bool groups_found(struct groups *groups, const struct object_change *found);
/* Returns whether any was missing or wrong. */
bool groups_end_audit(struct groups *groups);
void groups_free(struct groups *groups);

#endif
