/* migration --plan: every step from the stages that routers are at to --to, for all applications.
 */
#ifndef CLI_JUDGE_PLAN_H
#define CLI_JUDGE_PLAN_H

#include "cli/core/query.h"

enum {
    PLAN_MOST_MOVES = 10000 /* that one step lists; its key "moved" counts them all */
};

/* The whole document; NULL after a complaint. The source is left as it is. */
json_t *migration_plan(const struct query *query);

/* Writes such a document, which stays the caller's, as JSON or as text. */
void plan_report(const struct query *query, json_t *plan);

#endif
