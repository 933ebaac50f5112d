/* The ways out of a router. A daemon knows them from its adjacencies; others read its LSPs. */
#ifndef LIB_PATH_FIRST_HOP_H
#define LIB_PATH_FIRST_HOP_H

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

typedef VEC(struct first_hop) first_hop_vec;

/* Needs a topology that is up to date. False when memory ran out. */
bool first_hops_from_lsps(first_hop_vec *hops, const struct topology *topology, system_id root);

/* The arc of the hop's own link, among the root's arcs from `first` on that lead to `first->to`; or
 * NULL. */
const struct arc *first_hop_arc(const struct first_hop *hop, const struct node_view *root,
                                const struct arc *first, const struct arc *end,
                                enum repeated_metric repeated);

#endif
