/* Choosing each route's backup, in steps that are short enough to take between other work. */
#ifndef LIB_PATH_PROTECTION_H
#define LIB_PATH_PROTECTION_H

#include "lib/path/ti_lfa.h"

enum {
    MAX_NEXT_HOPS = 64 /* of a route in the forwarding table: its first ones */
};

/* Zeroed at first, but for the first six. Nothing that they point to may change meanwhile. */
struct protection_search {
    const struct route_table *table;
    const struct topology *topology;
    struct constraints constraints; /* on the root's links that may carry a backup */
    const struct bitset *wanted;    /* destinations; NULL for all */
    struct viewpoint viewpoint;     /* of the `lfa` application */
    bool uses_segments;

    bool has_graph;
    size_t tree;
    struct ways_out ways;
    struct lfa_survey *survey;
    struct ti_lfa *ti_lfa;

    struct lfa lfa; /* these two are the result */
    struct backup_table backups;
};

/* Call it until it sets `*is_done`, which the second does. False when memory ran out. */
bool protection_step(struct protection_search *search, bool *is_done);
bool protection_compute(struct protection_search *search);
void protection_free(struct protection_search *search);

/* What the route survives by its other next hops and, once none is left, by its one backup. */
unsigned protection_of_route(const struct protection_search *search, uint32_t destination);

#endif
