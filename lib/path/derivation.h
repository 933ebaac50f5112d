/* A vertex in the making: what derive.c and derive_algorithms.c share. */
#ifndef LIB_PATH_DERIVATION_H
#define LIB_PATH_DERIVATION_H

#include "lib/path/topology.h"

struct derivation {
    struct topology *topology;
    struct lsdb *db;
    uint32_t index;
    struct node node; /* a copy: holding a neighbour may move the array */
    struct vertex *vertex;
};

/* Zeroes in what is not given. */
static inline struct offer offer_for(const struct derivation *derivation,
                                     const struct reach_entry *entry)
{
    enum route_rank in_area = entry->down ? RANK_LEAKED_DOWN : RANK_LEVEL_1;
    return (struct offer){.metric = entry->metric,
                          .rank = (derivation->db->level == LEVEL_2 ? RANK_LEVEL_2 : in_area) & 7,
                          .plane = entry->topology == TOPOLOGY_IPV6,
                          .external = entry->external};
}

static inline bool entry_is_usable(const struct reach_entry *entry)
{
    return (entry->topology == TOPOLOGY_STANDARD || entry->topology == TOPOLOGY_IPV6) &&
           entry->metric <= MAX_PATH_METRIC && prefix_is_routable(&entry->prefix);
}

/* Each is false when memory ran out. */
static inline bool add_offer(const struct derivation *derivation, const struct destination *key,
                             struct offer offer)
{
    struct topology *topology = derivation->topology;
    if (!VEC_RESERVE(&topology->new_offers, topology->new_offers.count + 1))
        return false;
    offer.node = derivation->index;
    offer.destination = topology_hold_key(topology, key);
    if (offer.destination == NO_INDEX)
        return false;
    topology->new_offers.at[topology->new_offers.count++] = offer;
    return true;
}

/* Locators, prefixes of an algorithm, and SIDs; as far as the data planes want them. */
bool collect_algorithm_offers(const struct derivation *derivation);
/* Each slot's cost of each of the new edges. */
bool collect_flex_costs(const struct derivation *derivation);

#endif
