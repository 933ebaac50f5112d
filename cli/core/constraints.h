/* Constraints, from the command line and from the daemon's status. */
#ifndef CLI_CORE_CONSTRAINTS_H
#define CLI_CORE_CONSTRAINTS_H

#include "cli/base/values.h"
#include "cli/core/query.h"
#include "lib/path/flex.h"

/* Into zeroed constraints, which are to be freed whatever the result. Prints its own error. */
bool constraints_from_options(const struct query *query, struct constraints *constraints);
/* Adds those of a list with commas, which may be NULL, given for that option. Likewise. */
bool groups_parse(const struct query *query, enum option_id id, const char *text,
                  struct admin_groups *groups);
void affinity_from_json(json_t *json, struct affinity *affinity);
#endif
