/* What the rules find. Each fault names its cause, and those of one cause become one finding. */
#ifndef CLI_AUDIT_FINDINGS_H
#define CLI_AUDIT_FINDINGS_H

#include "cli/audit/rules.h"
#include "cli/core/query.h"

struct fault {
    const char *rule;
    enum levels level;
    node_id node;           /* where to look first */
    uint64_t cause;         /* any number that the rule's faults of one cause share */
    node_id other;          /* that is concerned too; or 0 */
    enum severity severity; /* unset: the rule's */
    uint8_t algorithm;      /* or 0 */
    bool rests_on_absence;  /* so that a gap in the database may be all there is to it */
    json_t *keys;           /* further ones, which are taken over; or NULL */
};

/* To start, set `query`, and `by_cause` to an empty object. */
struct findings {
    const struct query *query;
    json_t *by_cause;
};

PRINTF_LIKE(3, 4)
void findings_add(struct findings *findings, const struct fault *fault, const char *format, ...);
/* One more router that a finding concerns, after its first fault. */
void findings_add_node(struct findings *findings, const struct fault *fault, node_id node);
/* Those of check. */
void findings_add_check(struct findings *findings, const struct lsdb *db);

/* Frees them, and returns the rows of audit, the gravest first. */
json_t *findings_finish(struct findings *findings);

#endif
