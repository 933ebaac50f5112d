/*
 * What routing needs of the LSDB, in compact form: each node's edges and the prefixes it offers.
 * A changed LSP derives only its own node again.
 */
#ifndef LIB_PATH_TOPOLOGY_H
#define LIB_PATH_TOPOLOGY_H

#include "lib/path/data_planes.h"
#include "lib/path/graph.h"
#include "lib/te/view.h"
#include "lib/wire/codes.h"

/* The topologies in which routes are computed. */
enum plane {
    PLANE_STANDARD,
    PLANE_IPV6,
    PLANE_COUNT,
};

uint16_t plane_topology(enum plane plane);
/* 1 << plane for each that the link serves. */
unsigned link_planes(const struct node_view *view, const struct link *link);

/* A slice is a plane as one algorithm sees it. The IGP's slices are the planes themselves. */
static inline unsigned slice_of(unsigned slot, enum plane plane)
{
    return slot * PLANE_COUNT + plane;
}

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

enum offer_kind {
    OFFER_PLAIN = PREFIXES_PLAIN,
    OFFER_IP_ALGORITHM = PREFIXES_OF_ALGORITHMS,
    OFFER_LOCATOR = PREFIXES_LOCATORS,
    OFFER_SID, /* the only kind that a labelled destination has */
};

/* A prefix as one node offers it. */
struct offer {
    struct offer *next; /* of the same destination */
    struct offer *previous;
    uint32_t node;
    uint32_t destination;
    uint32_t metric;
    unsigned rank : 3;
    unsigned plane : 1;
    bool external : 1;
    unsigned kind : 2;
    unsigned value : 20; /* a SID's index; for the other kinds, the algorithm */
    /* Of a SID: */
    unsigned last_hop : 2;
    bool is_node : 1;
    bool is_mapped : 1;  /* by a mapping server */
    bool is_carried : 1; /* from another level */
};

static inline enum levels rank_level(enum route_rank rank)
{
    return rank == RANK_LEVEL_2 ? LEVEL_2 : LEVEL_1;
}

struct vertex {
    /* By `to`, then metric. In the same allocation follow the offers, and each slot's costs by
     * edge. */
    struct edge *edges;
    uint32_t edge_count;
    uint32_t offer_count;
    uint32_t areas; /* a digest of its area addresses */
    bool overloaded[PLANE_COUNT];
    uint8_t slot_count;
    bool pseudonode : 1;
    bool is_authority : 1; /* it sends a definition or a binding */
    /* What a border router carries to the other level, straight from the LSPs. */
    bool has_prefix_attributes : 1;
    bool has_domain_wide : 1;
};

static inline const struct edge *vertex_edges_end(const struct vertex *vertex)
{
    return vertex->edges ? vertex->edges + vertex->edge_count : NULL;
}

static inline struct offer *vertex_offers(const struct vertex *vertex)
{
    return vertex->edges ? (struct offer *)(vertex->edges + vertex->edge_count) : NULL;
}

#define NO_WAY UINT32_MAX
/* A flex-algo's cost of a link that it does not use. The link still counts for the two-way check.
 */
#define PRUNED (NO_WAY - 1)

static inline const uint32_t *vertex_flex_costs(const struct vertex *vertex)
{
    return (const uint32_t *)(vertex_offers(vertex) + vertex->offer_count);
}

/* NO_WAY if the edge is not in the plane, or its vertex does not take part in the algorithm. */
static inline uint32_t edge_metric(const struct vertex *vertex, const struct edge *edge,
                                   unsigned slice)
{
    size_t slot = slice / PLANE_COUNT;
    if (!(edge->planes >> slice % PLANE_COUNT & 1) || slot > vertex->slot_count)
        return NO_WAY;
    return slot ? vertex_flex_costs(
                      vertex)[(slot - 1) * vertex->edge_count + (size_t)(edge - vertex->edges)]
                : edge->metric;
}

static inline bool metric_is_usable(uint32_t metric, unsigned slice)
{
    return metric < (slice < PLANE_COUNT ? MAX_LINK_METRIC : PRUNED);
}

/* Whichever nodes make them. */
bool offers_equal(const struct offer *a, const struct offer *b);
/* The same edges at the same costs, and the same leave to pass. */
bool vertices_have_same_ways(const struct vertex *a, const struct vertex *b);
/* The least metric that it lists towards a node, or NO_WAY. */
uint32_t vertex_metric(const struct vertex *vertex, unsigned slice, uint32_t to);
/* The same as SPF takes it: NO_WAY also if the metric is not usable, or the link is one-way. */
uint32_t two_way_cost(const struct vertex *vertices, unsigned slice, uint32_t from, uint32_t to);

/*
 * A prefix with a dense index. It exists while it is offered or otherwise held. Beside the plain
 * one there is a labelled one for each algorithm in which the prefix has a SID (RFC 8660 2.5).
 */
struct destination {
    struct prefix prefix;
    bool labelled;
    uint8_t algorithm;    /* if it is labelled */
    uint32_t references;  /* 0: this index is free */
    struct offer *offers; /* a list, over both levels */
};

/* A vertex as it was. It still holds what it names, so no index changes its meaning meanwhile. */
struct vertex_change {
    enum levels level;
    uint32_t node;
    struct vertex before;
};

struct topology {
    struct database *database;
    enum repeated_metric repeated_metric; /* after changing it, mark all nodes as changed */
    enum rules rules;                     /* by which a flex-algo reads links */
    struct data_planes
        data_planes; /* for which the vertices are derived; routes_follow_root sets them */
    VEC(struct vertex) vertices[LEVEL_COUNT]; /* as the LSDB indexes its nodes */
    VEC(struct destination) destinations;
    struct index destination_index;

    /* Since topology_forget_changes. They are not kept before it, or once they are too many. */
    VEC(struct vertex_change) changes;
    bool changes_are_known;

    /* Optional: is told of each node that sends a TLV in several parts. */
    multi_part_fn *on_multi_part;
    void *context;

    struct node_view view;
    VEC(struct edge) new_edges;
    VEC(struct offer) new_offers;
    u32_vec new_costs;
};

/* To start, zero it and set `database`. False when memory ran out: the rest waits for next time. */
bool topology_update(struct topology *topology);
/* Whether the next update will leave a list of its changes. */
bool topology_has_few_changes(const struct topology *topology);
void topology_forget_changes(struct topology *topology);
/* Before the database is freed. */
void topology_free(struct topology *topology);

bool topology_graph(const struct topology *topology, enum levels level, unsigned slice,
                    struct graph *graph);

/* Both return an index into `destinations`, or NO_INDEX: not known; out of memory. */
uint32_t topology_find_destination(const struct topology *topology, const struct prefix *prefix);
uint32_t topology_hold_destination(struct topology *topology, const struct prefix *prefix);
/* The same for any destination. Its prefix, `labelled` and algorithm are the key. */
uint32_t topology_find_key(const struct topology *topology, const struct destination *key);
uint32_t topology_hold_key(struct topology *topology, const struct destination *key);
void topology_release_destination(struct topology *topology, uint32_t index);

#endif
