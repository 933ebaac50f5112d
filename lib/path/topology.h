/*
 * What routing needs of the LSDB, in compact form: each node's edges and the prefixes it offers.
 * A changed LSP derives only its own node again.
 */
#ifndef LIB_PATH_TOPOLOGY_H
#define LIB_PATH_TOPOLOGY_H

#include "lib/db/database.h"
#include "lib/path/graph.h"
#include "lib/te/view.h"

/* The topologies in which routes are computed. */
enum plane {
    PLANE_STANDARD,
    PLANE_IPV6,
    PLANE_COUNT,
};

uint16_t plane_topology(enum plane plane);

/*
 * RFC 7775 3.3; the lowest is preferred. A narrow external metric has no rank of its own: the
 * wide TLV in which its route crosses to the other level could not keep it.
 */
enum route_rank {
    RANK_NONE,
    RANK_LEVEL_1,
    RANK_LEVEL_2,
    RANK_LEAKED_DOWN,
    RANK_ATTACHED_DEFAULT,
};

struct edge {
    uint32_t to;
    uint32_t metric : 24;
    uint32_t planes : 8; /* 1 << plane */
};

struct offer {
    uint32_t destination;
    uint32_t metric;
    uint8_t rank;
    uint8_t plane;
    uint8_t family;
    bool external;
};

struct vertex {
    struct edge *edges; /* in order of `to`; the offers follow in the same allocation */
    uint32_t edge_count;
    uint32_t offer_count;
    bool overloaded[PLANE_COUNT];
    bool pseudonode;
};

static inline const struct offer *vertex_offers(const struct vertex *vertex)
{
    return vertex->edges ? (const struct offer *)(vertex->edges + vertex->edge_count) : NULL;
}

/* A prefix with a dense index. It exists while it is offered or otherwise held. */
struct destination {
    struct prefix prefix;
    uint32_t references; /* 0: this index is free */
};

struct topology {
    struct database *database;
    VEC(struct vertex) vertices[LEVEL_COUNT]; /* as the LSDB indexes its nodes */
    VEC(struct destination) destinations;
    struct index destination_index;
    uint64_t version; /* grows with each change that can affect a route */

    /* Optional: is told of each node that sends a TLV in several parts. */
    multi_part_fn *on_multi_part;
    void *context;

    struct node_view view;
    VEC(struct edge) new_edges;
    VEC(struct offer) new_offers;
};

/* To start, zero it and set `database`. False when memory ran out: the rest waits for next time. */
bool topology_update(struct topology *topology);
/* Before the database is freed. */
void topology_free(struct topology *topology);

bool topology_graph(const struct topology *topology, enum levels level, enum plane plane,
                    struct graph *graph);

/* Both return an index into `destinations`, or NO_INDEX: not known; out of memory. */
uint32_t topology_find_destination(const struct topology *topology, const struct prefix *prefix);
uint32_t topology_hold_destination(struct topology *topology, const struct prefix *prefix);
void topology_release_destination(struct topology *topology, uint32_t index);

#endif
