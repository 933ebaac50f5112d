/* The decision process (ISO 10589 7.2): from the database and the adjacencies to routes. */
#ifndef LIB_ISIS_DECISION_H
#define LIB_ISIS_DECISION_H

#include "lib/base/text.h"
#include "lib/isis/backoff.h"
#include "lib/isis/own_sids.h"
#include "lib/isis/redistribution.h"
#include "lib/isis/reroute.h"
#include "lib/path/flex.h"
#include "lib/path/routes.h"

struct router;

/* The flex-algos that we take part in, as bits by their numbers. */
struct participation {
    uint64_t by_segments[4];
    uint64_t by_ip[4];
};

struct decision {
    struct backoff backoff;
    usec run_at; /* NEVER while nothing has changed */
    struct topology topology;
    struct route_table table;
    bool table_is_valid;
    uint64_t inputs; /* a digest of what the table was computed from, but for the LSPs */
    usec no_whole_run_until;
    bool expects_whole_run; /* though the changes are few */
    bool has_news;          /* since the hops were last looked at */
    struct reroute reroute;

    /* What our LSPs and our routes both depend on. */
    struct participation algorithms[LEVEL_COUNT];
    struct own_sids sids;
    prefix_vec summaries[LEVEL_COUNT]; /* those that are advertised, and need a discard route */
    bool own_routes_are_stale;
    struct redistribution redistribution;
    u32_vec logged; /* a set: digests of what log_once has said */
};

void decision_init(struct router *router);
void decision_free(struct decision *decision);
void decision_schedule(struct router *router);
/* Turns to the backups if a neighbour has gone. It is quick, and decision_run begins with it. */
void decision_repair(struct router *router);
/* Computes if it is due, and returns when to call again. */
usec decision_run(struct router *router);

/* A warning about a state that may last: the same words are not logged again. */
PRINTF_LIKE(2, 3) void log_once(struct router *router, const char *format, ...);

#endif
