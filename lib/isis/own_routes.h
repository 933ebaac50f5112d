/* The entries that no SPF gives: our own SIDs, and the discard routes of locators and summaries. */
#ifndef LIB_ISIS_OWN_ROUTES_H
#define LIB_ISIS_OWN_ROUTES_H

#include "lib/isis/route_change.h"

struct router;

struct own_route {
    uint32_t label;       /* or else 0, and: */
    uint32_t destination; /* which it holds */
    uint16_t behavior;
    struct next_hop hop;
};

typedef VEC(struct own_route) own_route_vec; /* by label, then destination */

/* Fills an empty list. False when memory ran out; release it either way. */
bool own_routes_list(struct router *router, own_route_vec *routes);
void own_routes_release(own_route_vec *routes, struct topology *topology);
/* NULL if there is none. */
const struct own_route *own_routes_find(const own_route_vec *routes, uint32_t label,
                                        uint32_t destination);

/* Whether the forwarding table is to be given labels, and SRv6 SIDs. */
bool installs_labels(const struct router *router);
bool installs_srv6_sids(const struct router *router);

#endif
