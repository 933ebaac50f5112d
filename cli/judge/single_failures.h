/* Single failures, tried one after another in a view's graphs without building them again. */
#ifndef CLI_JUDGE_SINGLE_FAILURES_H
#define CLI_JUDGE_SINGLE_FAILURES_H

#include "cli/core/router_graphs.h"
#include "cli/judge/cut_tree.h"
#include "cli/suppose/failures.h"
#include "cli/suppose/lost_paths.h"

enum failure_kind {
    FAILURE_NODE,
    FAILURE_SRLG,
    FAILURE_LINK,
};

struct single_failure {
    enum failure_kind kind;
    uint64_t what; /* a router's ID, an SRLG, or the index of a physical link */
};

/* One graph in which failures are tried. */
struct failing_graph {
    struct cut_tree tree; /* it has no graph while there is none */
    u32_vec arcs;         /* by link number; NO_INDEX where it has none in the graph */
};

struct failing_level {
    struct router_graphs graphs;
    const struct search *search; /* the root's; NULL where it has no tree */
    struct failing_graph paths;
    /* A flex-algo's definition goes with its router, and another may take its place. */
    u32_vec definers;
    struct graph igp_graph;
    struct failing_graph igp;
    struct flex_definition successor; /* the last that was needed */
    struct graph successor_graph;
    struct failing_graph succeeding;
    const struct cut_tree *result; /* of the last failure; NULL if nothing can be computed then */
};

/* It points into itself, so it must not be copied. */
struct single_failures {
    const struct query *view;
    struct physical_links links;
    struct failures failures;
    VEC(struct single_failure) list; /* every router, SRLG and link */
    node_id root;
    struct failing_level levels[LEVEL_COUNT]; /* the one that a path prefers first */
};

/* At these levels of the source's database. */
void single_failures_init(struct single_failures *all, const struct query *view,
                          const struct readings *readings, enum levels levels);
void single_failures_free(struct single_failures *all);

void single_failures_set_root(struct single_failures *all, node_id root);
/* The routers in `loss` are in no order. The root's own failure loses nothing. */
void single_failures_try(struct single_failures *all, struct single_failure failure,
                         struct loss *loss);

#endif
