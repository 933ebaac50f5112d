/* What differs between two states of one node, as events. `watch`, `diff` and `history` share it.
 */
#ifndef CLI_COMPARE_COMPARISON_H
#define CLI_COMPARE_COMPARISON_H

#include "cli/core/query.h"
#include "lib/te/node_read.h"
#include "lib/te/read.h"

/* One state of the node, and how it is read. It points into the node's LSPs. */
struct comparand {
    struct node_view view;
    struct node_reading reading;
    json_t *router; /* NULL unless it is alive */
    json_t *definitions;
    struct viewpoint viewpoints[APP_COUNT];
    struct link_values values;
};

/* To start, set the first two, zero the rest, and read both sides' viewpoints. */
struct comparison {
    const struct query *query;
    void (*report)(struct comparison *comparison, json_t *event); /* takes over the reference */
    void *context;
    usec time;            /* of every event; 0 for the time of day */
    unsigned left_out;    /* of enum blind_spot: what one side cannot show */
    bool rates_are_alike; /* both sides round them in one way, so any difference is a change */
    bool in_depth;        /* also what `show ted` does not show: other parts, other stages */
    struct comparand old;
    struct comparand new;
};

/* The query's, for one side. */
void comparand_read_viewpoints(struct comparand *side, const struct query *query);
/* The index may be NO_INDEX. */
void comparand_read(struct comparand *side, const struct comparison *comparison,
                    const struct lsdb *db, uint32_t index);
void comparison_free(struct comparison *comparison);

/* Every event between the two sides, but for findings. */
void compare_node(struct comparison *comparison, struct app_set apps);
/* Only `value` events, for the applications' first reading of the new view. */
void announce_values(struct comparison *comparison, struct app_set apps);

/* Takes over a list of findings, and returns them as a set that can be met with another. */
json_t *finding_set(json_t *findings);
/* The `finding` events. Takes over both sets; NULL is an empty one. */
void compare_findings(struct comparison *comparison, json_t *old, json_t *new);

/* {"event": name, "time": time}, with 0 for the time of day. */
json_t *event_json(const char *name, usec time);

#endif
