/* Which of the offers for a destination a router takes. */
#ifndef LIB_PATH_CHOICE_H
#define LIB_PATH_CHOICE_H

#include "lib/path/route_table.h"

/* Sets the destination's route and its next hops, from the trees and the label space. */
void choose_route(struct route_table *table, const struct topology *topology, uint32_t destination);

/* The route's best offer, and of equal ones that of the lowest ID; NULL if it has none. */
const struct offer *route_offer(const struct route_table *table, const struct topology *topology,
                                uint32_t destination);
/* Whether the routers of the route's tree would weigh this offer against the one that was taken. */
bool offer_competes(const struct route_table *table, const struct offer *offer);

#endif
