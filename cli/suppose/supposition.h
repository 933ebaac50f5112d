/*
 * --fail-link, --fail-node, --fail-srlg, --set and --drain. The source's database gives way to the
 * one that would follow, so a query computes as ever; it looks here only to say what has changed.
 */
#ifndef CLI_SUPPOSE_SUPPOSITION_H
#define CLI_SUPPOSE_SUPPOSITION_H

#include "cli/suppose/failures.h"
#include "cli/suppose/values.h"
#include "lib/path/first_hop.h"

/* Zeroed at first. It points into itself, so it must not be copied. */
struct supposition {
    struct database intact; /* the physical links, and their numbers, are of this one */
    struct physical_links links;
    struct failures failures;
    link_setting_vec settings;
    u64_vec drained; /* in order */
};

/* Sets `query->supposition` if the options ask for one. Prints its own error. Free it either way.
 */
bool supposition_begin(struct supposition *supposition, struct query *query);
void supposition_free(struct supposition *supposition);

/* False for NULL. */
bool supposition_fails_node(const struct supposition *supposition, node_id node);
/* For a first hop that a daemon has named: false if it fails, and else with any new metric. */
bool supposition_keeps_hop(const struct supposition *supposition, node_id root,
                           struct first_hop *hop);

/* The options as they were typed, but for their dashes: "link a,b; drain c". */
json_t *supposition_text(const struct options *options, option_set which);
/* The keys "failed" and "supposed", and lines to the same effect; each only if there is any. */
void supposition_report(const struct query *query);

#endif
