/*
 * The ordered pairs of routers whose cost, or set of shortest paths, differs between two states of
 * a network, in one view. A pair's paths are those that `path` gives, as its first router reads the
 * links. Memory is that of the graphs, however many pairs there are.
 */
#ifndef CLI_COMPARE_PAIRS_H
#define CLI_COMPARE_PAIRS_H

#include "cli/base/progress.h"
#include "cli/core/router_graphs.h"

enum {
    OLD,
    NEW,
    STATE_COUNT,
};

struct network_state {
    const struct database *database;
    const struct readings *readings;
};

/* One level in one state, and the tree of the root at hand. */
struct level_tree {
    struct router_graphs graphs;
    u32_vec first_link; /* by node: the number of the first link of its view */
    u64_vec link_keys;  /* by number: equal for one link in both states */
    u32_vec link_uses;  /* by number: of the moved pairs so far, how many have a path over it */
    const struct router_graph *graph; /* NULL if the root has no tree here */
    struct spf spf;
    u64_vec last_links; /* by node: a digest of those on which shortest paths arrive */
};

struct placed_router {
    node_id id;
    uint32_t nodes[STATE_COUNT][LEVEL_COUNT]; /* NO_INDEX where it is not alive */
};

struct pair_walk {
    /* The pair that was found last. A cost is UNREACHABLE where there is no path. */
    const struct placed_router *from;
    const struct placed_router *to;
    uint64_t costs[STATE_COUNT];
    size_t levels[STATE_COUNT]; /* less 1 */

    uint64_t pairs;    /* that are compared */
    uint64_t unplaced; /* that share no level, and so are not */
    const struct query *view;
    VEC(struct placed_router) routers; /* in order */
    struct level_tree trees[STATE_COUNT][LEVEL_COUNT];
    struct bitset rerouted[LEVEL_COUNT];                        /* by node of the new state */
    const struct router_graph *alike[LEVEL_COUNT][STATE_COUNT]; /* the last two found to be so */
    u32_vec queue;
    struct progress progress;
};

void pair_walk_begin(struct pair_walk *walk, const struct query *view,
                     const struct network_state states[STATE_COUNT]);
bool pair_walk_next(struct pair_walk *walk);
void pair_walk_free(struct pair_walk *walk);

/* {"from", "to", "old", "new"} and the view, with one of the paths of each state. */
json_t *move_json(struct pair_walk *walk);
/* Counts that path of each state in `link_uses`. */
void move_count_links(struct pair_walk *walk);

#endif
