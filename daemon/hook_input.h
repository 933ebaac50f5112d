/*
 * What the hook is told. A view is one application or one flex-algo, at one level and in one
 * topology. Views are numbered, so that what is known about them can be an array.
 */
#ifndef DAEMON_HOOK_INPUT_H
#define DAEMON_HOOK_INPUT_H

#include "common/config/config.h"
#include "lib/db/missing.h"
#include "lib/isis/router.h"
#include "lib/path/flex.h"
#include "lib/path/topology.h"

enum {
    HOOK_VIEW_COUNT = (APP_COUNT + FLEX_COUNT) * LEVEL_COUNT * PLANE_COUNT
};

struct hook_view_name {
    char text[48];
};

bool hook_view_is_wanted(const struct config *config, size_t number);
/* "lfa" at the router's highest level; otherwise as "lfa.level-1.topology-2" or "flex-algo.128". */
struct hook_view_name hook_view_name(size_t number);

/* Zeroed at first, but for the first two. Only the child has one, and its exit frees it. */
struct hook_input {
    const struct config *config;
    const struct router *router;
    size_t view;
    const struct lsdb *db;
    struct te_query query;
    struct flex_definition definition;
    struct bitset participants;
    struct flex_problem problem;
    missing_vec missing;
    bool has_missing; /* it has been found, and serves every view */
    bool elected[LEVEL_COUNT];
    struct flex_election elections[LEVEL_COUNT];
};

/*
 * Turns to a view, and gives a digest that changes with it. That is 0 for a flex-algo without a
 * definition, unless the command `has_seen` one. False when memory ran out.
 */
bool hook_input_select(struct hook_input *input, size_t number, bool has_seen, uint64_t *digest);
/* Exactly the JSON of `show spf`. False when memory ran out or the stream failed. */
bool hook_input_write(const struct hook_input *input, FILE *out);
/* Says in the environment which view it is. */
bool hook_input_export(const struct hook_input *input);

#endif
