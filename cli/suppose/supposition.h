/*
 * --fail-link, --fail-node and --fail-srlg. The source's database gives way to the one that would
 * follow, so a query computes as ever; it looks here only to say what the failures have changed.
 */
#ifndef CLI_SUPPOSE_SUPPOSITION_H
#define CLI_SUPPOSE_SUPPOSITION_H

#include "cli/core/query.h"
#include "cli/suppose/failures.h"
#include "lib/path/routes.h"

/* Zeroed at first. It points into itself, so it must not be copied. */
struct outage {
    struct database intact; /* the spans, and the numbers of links, are of this one */
    struct spans spans;
    struct failures failures;
};

/* Sets `query->outage` if the options ask for one. Prints its own error. Free it either way. */
bool outage_begin(struct outage *outage, struct query *query);
void outage_free(struct outage *outage);

/* Each is false without an outage. The link is an index into the view of a node of `intact`. */
bool outage_has_node(const struct outage *outage, node_id node);
bool outage_has_link(const struct outage *outage, enum levels level, uint32_t node, size_t link);
bool outage_has_hop(const struct outage *outage, node_id root, const struct first_hop *hop);

/* As --fail-link takes it, by IDs: "A,B", or "A,B,ADDRESS" where there are several. */
json_t *span_json(const struct spans *spans, uint32_t index);
cell_format cell_span;

/* The key "failed", and a line to the same effect. Nothing without an outage. */
void outage_report(const struct query *query);

#endif
