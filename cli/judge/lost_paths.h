/* What failures do to the shortest paths from one router, found by computing them twice. */
#ifndef CLI_JUDGE_LOST_PATHS_H
#define CLI_JUDGE_LOST_PATHS_H

#include "cli/core/search.h"
#include "cli/suppose/failures.h"

/* Zeroed at first. A failed router is in neither list. */
struct harm {
    u64_vec unreachable; /* routers, in order */
    u64_vec costlier;
    uint64_t added_cost; /* over all the costlier */
};

/* Of the query's outage, for its application or algorithm. */
void harm_of_outage(struct harm *harm, const struct query *query, node_id root, enum levels level);
/* Only the unreachable: those to which routing had a way, at any level, and has none left. */
void harm_to_routing(struct harm *harm, const struct query *query, node_id root);
void harm_free(struct harm *harm);

/* The key "unreachable", and a line to the same effect. */
void harm_report_unreachable(const struct harm *harm, struct report *report);
/* A line, if the root is at the other level too and the user has not chosen. */
void harm_mention_other_level(const struct query *query, node_id root, enum levels level);

#endif
