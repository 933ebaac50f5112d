/* What differs between two states of one node, as events. `watch` and `diff` share it. */
#ifndef CLI_COMPARE_COMPARISON_H
#define CLI_COMPARE_COMPARISON_H

#include "cli/core/query.h"
#include "lib/te/read.h"

/* One state of the node, and how it is read. */
struct comparand {
    struct node_view view;
    struct viewpoint viewpoints[APP_COUNT];
    struct link_values values;
};

/* To start, set the first two, zero the rest, and read both sides' viewpoints. */
struct comparison {
    const struct query *query;
    void (*report)(struct report *report, json_t *event); /* takes over the reference */
    usec time; /* of every event; 0 for the time of day */
    struct comparand old;
    struct comparand new;
};

/* The query's, for one side. */
void comparand_read_viewpoints(struct comparand *side, const struct query *query);
void comparison_free(struct comparison *comparison);

/* The `link` and `value` events between the two views. */
void compare_links(struct comparison *comparison, struct app_set apps);
/* Only `value` events, for the applications' first reading of the new view. */
void announce_values(struct comparison *comparison, struct app_set apps);

/* Takes over a list of findings, and returns them as a set that can be met with another. */
json_t *finding_set(json_t *findings);
/* The `finding` events. Takes over both sets; NULL is an empty one. */
void compare_findings(const struct comparison *comparison, json_t *old, json_t *new);

/* {"event": name, "time": time}, with 0 for the time of day. */
json_t *event_json(const char *name, usec time);
/* Completes and reports the event. Takes over all three; a side that does not exist is NULL. */
void report_change(const struct comparison *comparison, json_t *event, json_t *old, json_t *new);

#endif
