/* Whether the routers of an algorithm reach one another, and what keeps them apart. */
#ifndef CLI_AUDIT_PARTITIONS_H
#define CLI_AUDIT_PARTITIONS_H

#include "cli/audit/survey.h"

/* One algorithm, among routers that the IGP connects. */
struct algorithm_graph {
    struct survey *survey;
    const struct surveyed_level *level;
    struct flex_definition definition;
    u32_vec members; /* those that take part, in order of ID */
    struct graph graph;
};

/* Returns how many ordered pairs of members have a path. */
uint64_t find_partitions(const struct algorithm_graph *algorithm);

#endif
