/*
 * What one router after another does with a packet, by its own reading of the database. A packet
 * that has an address or a label goes by the routes that the daemon would install. One of an
 * application, or for a router that has neither, goes by each router's shortest paths.
 */
#ifndef CLI_JUDGE_HOP_BY_HOP_H
#define CLI_JUDGE_HOP_BY_HOP_H

#include "cli/core/destination.h"
#include "cli/core/router_graphs.h"
#include "lib/path/labels.h"
#include "lib/path/routes.h"

struct next_router {
    node_id router;
    uint32_t label; /* NO_LABEL for a packet that has none */
};

struct forwarding_decision {
    VEC(struct next_router) next; /* in order; empty where the packet ends */
    bool is_delivered;
    uint64_t cost; /* from here */
    enum metric_type metric;
    char problem[300]; /* if it ends, and is not delivered */
};

/* It points into itself, so it must not be copied. */
struct forwarding {
    const struct query *view;
    const struct readings *readings;
    node_id to; /* NO_NODE for an address that is no router's own */
    struct router_address address;
    uint8_t home_length; /* of an address: of the longest prefix around it that anyone advertised */
    struct router_graphs graphs[LEVEL_COUNT];
    struct spf spf;
    struct topology topology;
    struct route_table table;
    const struct router_reading *derived_for;
};

/* To a router, or with NO_NODE to `address`. */
void forwarding_begin(struct forwarding *forwarding, const struct query *view,
                      const struct readings *readings, node_id to, const struct prefix *address);
void forwarding_end(struct forwarding *forwarding);

/* Into a zeroed decision, for a live router. */
void forwarding_decide(struct forwarding *forwarding, node_id router,
                       struct forwarding_decision *decision);

#endif
