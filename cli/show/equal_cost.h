/* The other paths that cost as little as the one found. */
#ifndef CLI_SHOW_EQUAL_COST_H
#define CLI_SHOW_EQUAL_COST_H

#include "cli/core/search.h"

/* A grid has more of them than could ever be listed. */
enum {
    MAX_ALTERNATIVES = 16
};

struct alternatives {
    u32_vec arcs[MAX_ALTERNATIVES]; /* each as `arcs` of a path */
    size_t count;
    bool has_more;
};

void alternatives_find(struct alternatives *alternatives, const struct path *path,
                       const struct lsdb *db);
void alternatives_free(struct alternatives *alternatives);

#endif
