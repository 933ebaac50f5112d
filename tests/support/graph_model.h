/*
 * A random network, kept both as LSPs in the test database and as a plain list of links. Its
 * distances come from Floyd and Warshall's algorithm, so they owe nothing to lib/path.
 */
#ifndef TESTS_SUPPORT_GRAPH_MODEL_H
#define TESTS_SUPPORT_GRAPH_MODEL_H

#include "lib/path/routes.h"
#include "tests/support/lsp_builder.h"

enum {
    MODEL_MAX_ROUTERS = 8,
    MODEL_MAX_NODES = MODEL_MAX_ROUTERS + 2,
    MODEL_MAX_LINKS = 80,
    ABSENT = -1,
};

#define FAR (INT64_C(1) << 40)

/* One direction. Its link local identifier is its index plus one. */
struct model_link {
    size_t from, to;
    int twin; /* the other direction, or ABSENT; as may be every int here */
    int64_t metric;
    int te_metric, delay, min_delay;
    int gigabits, reservable, unreserved; /* the last at priority 7; other priorities have none */
    uint64_t groups;
    unsigned srlgs; /* bit n: SRLG n */
    bool rsvp;
};

/* Routers come first, then pseudonodes. Router n offers 10.0.0.n/32, and may offer 10.0.1.0/32. */
struct model {
    size_t routers, nodes, link_count;
    struct model_link links[MODEL_MAX_LINKS];
    bool overloaded[MODEL_MAX_NODES];
    int anycast_metric[MODEL_MAX_ROUTERS];
    int64_t cost[MODEL_MAX_LINKS]; /* FAR: pruned. model_build sets plain SPF's. */
};

extern struct model model;

void model_build(bool with_zero_costs);
node_id model_node_id(size_t node);
uint32_t model_index(size_t node);
/* A few of the groups that links have. */
uint64_t random_groups(void);
struct admin_groups groups_of(uint64_t bits);
bool model_is_two_way(const struct model_link *link);

typedef int64_t distances[MODEL_MAX_NODES][MODEL_MAX_NODES];

/* By `model.cost`, through no overloaded router and not through `avoided`. */
void model_distances(distances between, size_t avoided);
/* The cost from the root to `to`, leaving by a link towards `neighbor`; FAR or more if none. */
int64_t model_cost_via(distances avoiding_root, size_t link, size_t neighbor, size_t to);
/* Costs, first hops and paths from every router must be those that `model.cost` gives. */
void assert_spf_matches_model(const struct graph *graph);

#endif
