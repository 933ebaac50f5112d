/*
 * Whether shortest paths pass a place: a router, a LAN or a link. They all avoid it if they cost
 * less than the way there and on from there (RFC 5286 3.1, for any two routers).
 */
#ifndef LIB_PATH_WAYPOINTS_H
#define LIB_PATH_WAYPOINTS_H

#include "lib/path/spf.h"

struct waypoint {
    uint32_t entry; /* a node, or the two ends of an arc */
    uint32_t exit;
    uint32_t cost;
    u32_vec towards; /* by node. A cost that does not fit is cut, which errs on the safe side. */
    u32_vec onward;
};

/* Zeroed at first, but for the graph, which must be whole whenever one is measured. */
struct waypoints {
    const struct graph *graph;
    struct graph reversed;
    struct spf spf;
    VEC(struct waypoint) list;
    size_t measured;
};

/* Both are false when memory ran out. The second takes the next, by two SPFs. */
bool waypoints_add(struct waypoints *places, uint32_t entry, uint32_t exit, uint32_t cost);
bool waypoints_measure(struct waypoints *places);
/* Keeps the first `count`. */
void waypoints_drop(struct waypoints *places, size_t count);
void waypoints_free(struct waypoints *places);

/* The least that it costs from one node to another by way of the place; or UNREACHABLE. */
static inline uint64_t cost_by_way_of(const struct waypoint *place, uint32_t from, uint32_t to)
{
    return place->towards.at[from] == UINT32_MAX || place->onward.at[to] == UINT32_MAX
               ? UNREACHABLE
               : (uint64_t)place->towards.at[from] + place->cost + place->onward.at[to];
}

#endif
