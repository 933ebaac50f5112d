/* A database as it will be after a step of a migration (RFC 9479 6.3.3). */
#ifndef CLI_SUPPOSE_STEP_H
#define CLI_SUPPOSE_STEP_H

#include "cli/core/readings.h"
#include "cli/core/router_settings.h"
#include "lib/te/step.h"

/*
 * Has one router make the step, at both levels. Its links are made by the real sender where its
 * settings are known, which then follow. Elsewhere each value keeps its place in both forms.
 */
void suppose_step(struct database *database, node_id router, const struct migration_step *step,
                  const known_router_vec *all_known);

/* Whether the application has that stage. Prints its own error. */
bool stage_is_open_to(enum app app, enum stage stage);

/*
 * --to STAGE: the source's routers make that step for --app, or for the three applications that
 * have stages. One that cannot be asked comes from --stage, or else from the stage before.
 */
bool suppose_named_step(const struct query *query, struct readings *before, struct readings *after);

#endif
