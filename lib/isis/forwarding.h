/* What the forwarding table should hold for each destination and label, as things stand. */
#ifndef LIB_ISIS_FORWARDING_H
#define LIB_ISIS_FORWARDING_H

#include "lib/isis/groups.h"
#include "lib/isis/own_routes.h"

/* A backup outlives the table that it was computed from, for as long as the route's hops do. */
struct kept_backup {
    uint32_t backup; /* plus one; 0 for none */
    uint32_t label;
    uint32_t guard; /* a digest of those hops */
};

struct ready_backup {
    struct backup_hop way;
    uint64_t digest; /* 0 while it cannot be used */
};

struct forwarding {
    struct router *router;
    const struct route_table *table;
    const struct topology *topology;
    bool loopbacks_only; /* of the plain prefixes, only host routes; change it while none is
                            installed */
    bool has_labels;
    bool has_groups;
    own_route_vec own;

    u64_vec hop_digests; /* by hop, then family; 0 for one that has failed */
    u64_vec live;        /* a set: the digests of the next hops that there are */
    bool has_twins;      /* two hops of one level are the same next hop */
    VEC(struct ready_backup) backups;
    VEC(struct kept_backup) backup_of; /* by destination */
};

/* `hops` are those that there are: the table's own, or after a failure fewer. False when memory ran
 * out. */
bool forwarding_follow_hops(struct forwarding *forwarding, const first_hop_vec *hops);
bool next_hop_is_live(const struct forwarding *forwarding, const struct next_hop *hop);
/* They must be of the present table. False, with nothing changed, when memory ran out. */
bool forwarding_take_backups(struct forwarding *forwarding, const struct backup_table *backups);
void forwarding_drop_backups(struct forwarding *forwarding);
/* Before the topology is freed. */
void forwarding_free(struct forwarding *forwarding);

/* Whether the table gives it a next hop that is wanted. */
bool forwarding_has_route(const struct forwarding *forwarding, uint32_t destination);
/* Whether every next hop has failed, and the backup stands in. */
bool forwarding_is_repaired(const struct forwarding *forwarding, uint32_t destination);
/* For a labelled one that no table takes, the table is 0. */
struct route_key destination_key(const struct forwarding *forwarding, uint32_t destination);
/* The destination of an incoming label, or NO_INDEX. */
uint32_t label_destination(const struct forwarding *forwarding, uint32_t label);

/*
 * These fill a change that has been begun. The first returns its digest, which has IN_GROUP if it
 * goes into one; `backup` then gets the group's. A stranded plain prefix is left to the caller.
 */
uint64_t wanted_route(const struct forwarding *forwarding, uint32_t destination,
                      struct route_change *change, const struct backup_hop **backup);
void wanted_label(const struct forwarding *forwarding, struct route_change *change);
/* What wanted_route returns, at less cost. */
uint64_t wanted_digest(const struct forwarding *forwarding, uint32_t destination);

#endif
