/* Computing a router's routes, and keeping them current. */
#ifndef LIB_PATH_ROUTES_H
#define LIB_PATH_ROUTES_H

#include "lib/path/choice.h"
#include "lib/path/labels.h"

/* Needs `hops`, and a topology that is up to date. When memory ran out (false), it is void. */
bool routes_compute(struct route_table *table, const struct topology *topology, system_id root);
/*
 * Gives the same table at the cost of the topology's changes alone, if it was current before them
 * and the hops are the same. After false it is void, and routes_compute must follow.
 */
bool routes_update(struct route_table *table, const struct topology *topology, system_id root);
/*
 * Those two compute for the topology's data planes, which at first are plain IP alone. This one,
 * after either, makes them the root's own: if that changes them, it derives the topology and
 * computes the table anew, and sets `*is_anew`. When memory ran out (false), the table is void.
 */
bool routes_follow_root(struct route_table *table, struct topology *topology, system_id root,
                        bool *is_anew);
/* routes_compute, and then that: all that the root forwards by. */
bool routes_of_root(struct route_table *table, struct topology *topology, system_id root);
/* Makes a prefix the root's own, whoever else offers it, until its route is chosen again. */
void routes_claim(struct route_table *table, const struct topology *topology,
                  const struct prefix *prefix);
void routes_free(struct route_table *table);

/*
 * RFC 5302 2: what came down from level 2 never goes back up. Nor does an area's default route,
 * which would draw in whatever the backbone has no route for.
 */
static inline bool route_may_cross(const struct route *route, const struct prefix *prefix,
                                   enum levels into)
{
    return !route->own && route->kind != OFFER_SID &&
           (into == LEVEL_1 ? route->rank == RANK_LEVEL_2
                            : route->rank == RANK_LEVEL_1 && prefix->length > 0);
}

#endif
