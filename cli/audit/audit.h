/* audit: what is broken, what that does to traffic, and what to change. */
#ifndef CLI_AUDIT_AUDIT_H
#define CLI_AUDIT_AUDIT_H

#include "cli/core/query.h"

/* It may add nodes to the database, so no graph outlasts it. */
enum outcome run_audit(struct query *query);

/*
 * For metrics, and so without the rules on readings, which take a search for each router:
 * {"severities": {severity: count}, "rules": [{"rule", "severity", "count"}],
 *  "algorithms": [{"algorithm", "level", "data-plane", "participants", "unreachable-pairs"}]}.
 */
json_t *audit_counts(const struct query *query);

#endif
