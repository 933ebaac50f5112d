/* Single failures, tried one after another in the graph of a search without building it again. */
#ifndef CLI_JUDGE_SINGLE_FAILURES_H
#define CLI_JUDGE_SINGLE_FAILURES_H

#include "cli/judge/detour.h"
#include "cli/judge/lost_paths.h"

enum failure_kind {
    FAILURE_NODE,
    FAILURE_SRLG,
    FAILURE_LINK,
};

struct trial {
    enum failure_kind kind;
    uint32_t what; /* a node's index, an SRLG or a link's index */
};

/* One graph in which failures are tried. */
struct layer {
    struct graph graph;
    u32_vec arcs; /* by link number; NO_INDEX where it has none in the graph */
    struct detour detour;
};

/* It points into itself, so it must not be copied. */
struct trials {
    const struct search *search;
    uint32_t root;
    struct physical_links links;
    struct failures failures;
    struct layer paths;

    /* A flex-algo's definition goes with its router, and another may take its place. */
    struct layer igp;
    u32_vec definers;
    struct flex_definition successor; /* the last that was needed */
    struct layer succeeding;          /* its graph */
};

/* The search must be computable, and the root alive at its level. */
void trials_init(struct trials *trials, const struct search *search, node_id root);
void trials_free(struct trials *trials);

/* The routers in `loss` are in no order. */
void trials_run(struct trials *trials, struct trial trial, struct loss *loss);

#endif
