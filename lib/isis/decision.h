/* The decision process (ISO 10589 7.2): from the database and the adjacencies to routes. */
#ifndef LIB_ISIS_DECISION_H
#define LIB_ISIS_DECISION_H

#include "lib/isis/backoff.h"
#include "lib/path/flex.h"
#include "lib/path/routes.h"

struct router;

struct decision {
    struct backoff backoff;
    usec run_at; /* NEVER while nothing has changed */
    struct topology topology;
    struct route_table table;
    bool table_is_valid;
    uint64_t inputs; /* a digest of what the table was computed from, but for the LSPs */
    usec no_whole_run_until;
    bool expects_whole_run;                            /* though the changes are few */
    uint64_t algorithms[LEVEL_COUNT][FLEX_COUNT / 64]; /* the flex-algos that we take part in */
};

void decision_init(struct router *router);
void decision_free(struct decision *decision);
void decision_schedule(struct router *router);
/* Computes if it is due, and returns when to call again. */
usec decision_run(struct router *router);

#endif
