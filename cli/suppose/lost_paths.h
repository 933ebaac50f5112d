/* What failures do to the shortest paths from one router, found by computing them twice. */
#ifndef CLI_SUPPOSE_LOST_PATHS_H
#define CLI_SUPPOSE_LOST_PATHS_H

#include "cli/core/search.h"
#include "cli/suppose/failures.h"

/* Zeroed at first. A failed router is in neither list. */
struct loss {
    u64_vec unreachable; /* routers, in order */
    u64_vec costlier;
    uint64_t added_cost; /* over all the costlier */
};

/* Of the query's supposition, for its application or algorithm. */
void loss_of_supposition(struct loss *loss, const struct query *query, node_id root,
                         enum levels level);
/* Only the unreachable: those to which routing had a way, at any level, and has none left. */
void loss_to_routing(struct loss *loss, const struct query *query, node_id root);
void loss_free(struct loss *loss);

/* The key "unreachable", and a line to the same effect. */
void loss_report_unreachable(const struct loss *loss, struct report *report);
/* A line, if the root is at the other level too and the user has not chosen. */
void loss_mention_other_level(const struct query *query, node_id root, enum levels level);

#endif
