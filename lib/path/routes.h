/* The routes of one router, over both levels and both topologies. */
#ifndef LIB_PATH_ROUTES_H
#define LIB_PATH_ROUTES_H

#include "lib/path/tree.h"

struct route {
    uint32_t metric; /* at most MAX_PATH_METRIC */
    uint8_t rank;    /* RANK_NONE: there is no route */
    uint8_t level;
    uint8_t plane;
    bool own : 1; /* the root's: it has no next hop */
    bool external : 1;
    bool may_have_attributes : 1; /* in the LSPs of the router that offers it */
    bool stranded : 1; /* no route, since no first hop of the best path can forward its family */
};

/* What may have changed, of the things that a border router advertises. */
struct border_news {
    uint8_t routes; /* enum levels */
    bool capabilities_or_attached;
};

/* Zeroed at first. Compute it again as often as needed: it keeps its memory. */
struct route_table {
    first_hop_vec hops; /* from adjacencies, or first_hops_from_lsps */
    bool ignores_attached;

    VEC(struct route) routes; /* by destination */
    u64_vec hop_bits;         /* `words` for each route: bit i means hops.at[i] */
    size_t words;
    bool attached[PLANE_COUNT]; /* another area can be reached at level 2 */
    struct tree trees[LEVEL_COUNT][PLANE_COUNT];

    struct bitset touched; /* the destinations whose routes the last update chose again */
    struct border_news news;

    bool takes_default[PLANE_COUNT]; /* from the attached bit */
    u64_vec forwarders;              /* `words` for each family: the hops that can forward it */
    struct bitset moved;
};

/* Needs `hops`, and a topology that is up to date. When memory ran out (false), it is void. */
bool routes_compute(struct route_table *table, const struct topology *topology, system_id root);
/*
 * Gives the same table at the cost of the topology's changes alone, if it was current before them
 * and the hops are the same. After false it is void, and routes_compute must follow.
 */
bool routes_update(struct route_table *table, const struct topology *topology, system_id root);
/* Makes a prefix the root's own, whoever else offers it, until its route is chosen again. */
void routes_claim(struct route_table *table, const struct topology *topology,
                  const struct prefix *prefix);
void routes_free(struct route_table *table);

/* The best offer, and of equal ones that of the lowest ID; NULL if none can be reached. */
const struct offer *route_offer(const struct route_table *table, const struct topology *topology,
                                uint32_t destination);
/* From the root, without the limit of a route's metric. */
uint64_t offer_cost(const struct route_table *table, const struct offer *offer);

/*
 * RFC 5302 2: what came down from level 2 never goes back up. Nor does an area's default route,
 * which would draw in whatever the backbone has no route for.
 */
static inline bool route_may_cross(const struct route *route, const struct prefix *prefix,
                                   enum levels into)
{
    return !route->own && (into == LEVEL_1 ? route->rank == RANK_LEVEL_2
                                           : route->rank == RANK_LEVEL_1 && prefix->length > 0);
}

/* The first of a route's next hops from `from` on, as an index into `hops`; or NO_INDEX. */
static inline uint32_t route_next_hop(const struct route_table *table, size_t destination,
                                      size_t from)
{
    return next_bit(table->hop_bits.at + destination * table->words, table->words, from);
}

#endif
