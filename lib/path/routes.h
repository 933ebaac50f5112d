/* The routes of one router, over both levels and both topologies. */
#ifndef LIB_PATH_ROUTES_H
#define LIB_PATH_ROUTES_H

#include "lib/path/spf.h"
#include "lib/path/topology.h"

/* A way to a neighbouring router, at one level. */
struct first_hop {
    node_id neighbor;
    node_id lan; /* the pseudonode on the way, or 0 */
    uint32_t metric;
    uint8_t level;
    uint8_t planes;      /* 1 << plane */
    uint8_t families;    /* 1 << family: what it can forward */
    struct link_ids ids; /* as the root advertises the link */

    /* Only a running router knows the rest. */
    uint32_t ifindex;
    bool onlink; /* the IPv4 gateway is in none of the interface's subnets */
    struct prefix gateway[FAMILY_COUNT];
};

struct route {
    uint32_t metric;
    uint8_t rank; /* RANK_NONE: there is no route */
    uint8_t level;
    uint8_t plane;
    bool own : 1; /* the root's: it has no next hop */
    bool external : 1;
};

/* Zeroed at first. Compute it again as often as needed: it keeps its memory. */
struct route_table {
    VEC(struct first_hop) hops;
    VEC(struct route) routes; /* by destination */
    u64_vec hop_bits;         /* `words` for each route: bit i means hops.at[i] */
    size_t words;
    bool attached[PLANE_COUNT]; /* another area can be reached at level 2 */
    struct graph graph;
    struct spf spf;
};

/* Fills `hops` from the root's LSPs, for a caller that does not know its adjacencies. */
bool routes_find_hops(struct route_table *table, const struct topology *topology, system_id root);
/* Needs `hops`, and a topology that is up to date. When memory ran out (false), it is void. */
bool routes_compute(struct route_table *table, const struct topology *topology, system_id root);
/* Makes a prefix the root's own, whoever else offers it, and at whichever level. */
void routes_claim(struct route_table *table, const struct topology *topology,
                  const struct prefix *prefix);
void routes_free(struct route_table *table);

/* The first of a route's next hops from `from` on, as an index into `hops`; or NO_INDEX. */
static inline uint32_t route_next_hop(const struct route_table *table, size_t destination,
                                      size_t from)
{
    return next_bit(table->hop_bits.at + destination * table->words, table->words, from);
}

#endif
