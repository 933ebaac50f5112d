/* What stands in the way of a step of a migration, as rows. */
#ifndef CLI_JUDGE_BLOCKERS_H
#define CLI_JUDGE_BLOCKERS_H

#include "cli/core/query.h"
#include "cli/core/router_settings.h"
#include "lib/te/migration.h"

/* Takes over each row. */
struct blocker_sink {
    void (*take)(void *context, json_t *row);
    void *context;
};

/* A finding_sink's function, whose context is a blocker_sink. */
void blocker_from_finding(void *context, const struct finding *finding);

/* For what the source does not show. With --assume-complete, only for what it cannot. */
void blockers_of_source(const struct query *query, struct blocker_sink *sink);

struct step_check {
    const struct query *query;
    struct migration_step step;
    const known_router_vec *known;
    const u64_vec *routers; /* whose links are judged, in order; NULL for every node's */
    struct blocker_sink sink;
};

/* Returns whether the settings behind every link were seen. */
bool blockers_of_step(const struct step_check *check);

#endif
