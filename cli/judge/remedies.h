/* The words of a plan: a step's blockers by router and cause, how to verify it, and the way back.
 */
#ifndef CLI_JUDGE_REMEDIES_H
#define CLI_JUDGE_REMEDIES_H

#include "cli/core/query.h"

/* A blocker_sink's function. Its context is an object, empty at first, in which it groups them. */
void remedies_add(void *groups, json_t *blocker);
/* One row for each group, in order of router. */
json_t *remedies_json(json_t *groups, enum stage from, enum stage to);

/* The keys "verify" and "way-back", for a step that has its other keys. */
void put_advice(json_t *step, enum stage from, enum stage to);

#endif
