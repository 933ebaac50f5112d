/*
 * The views that an answer for the whole network covers: that of --app or --algorithm; or else the
 * IGP, each application in use by its TE metric, and each algorithm that a router defines.
 */
#ifndef CLI_CORE_VIEWS_H
#define CLI_CORE_VIEWS_H

#include "cli/core/query.h"
#include "lib/path/flex.h"
#include "lib/te/describe.h"

/* It points into itself, so it must not be copied. */
struct views {
    const struct query *whole;
    struct app_set apps;
    uint64_t algorithms[FLEX_COUNT / 64];
    bool covers_both_topologies; /* may be set: each view again, where IPv6 has a topology beside */
    bool has_routers;
    unsigned
        topologies; /* that have links: 1 for the one that is computed, 2 for IPv6's beside it */
    unsigned next;
    struct options options;
    struct query query;
};

/* Checks the options, and prints its own error. */
bool views_begin(struct views *views, const struct query *query);
/* Adds those of another database, before the first is taken. */
void views_add(struct views *views, const struct database *database);
/* Whether there is anything to compute for the options. Prints its own error. */
bool views_exist(const struct views *views);
/* The query as if it had named that view, until the next call; NULL after the last, and then anew.
 */
const struct query *views_next(struct views *views);

/* Those for which some link has values, in either form. */
struct app_set apps_with_values(const struct query *query, const struct database *database);

/* "application" or "algorithm"; nothing for the IGP. And "topology", if it was chosen. */
void put_view(json_t *row, const struct query *view);
/* Takes the whole row: "igp", "sr-policy" or "algorithm 128". */
cell_format cell_view;
struct phrase view_name(const struct query *view);

#endif
