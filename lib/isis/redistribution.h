/* The other protocols' routes that this router advertises. Whoever reads them tells it. */
#ifndef LIB_ISIS_REDISTRIBUTION_H
#define LIB_ISIS_REDISTRIBUTION_H

#include "lib/isis/settings.h"

struct router;

struct foreign_route {
    struct prefix prefix;
    uint8_t protocol;
    bool is_seen; /* since the last sweep */
};

struct redistribution {
    VEC(struct foreign_route) routes; /* by prefix, then protocol; at most the limit */
    bool is_over_limit;               /* since the last sweep */
};

/* The first that takes the route, or NULL. */
const struct redistribution_settings *redistribution_rule(const struct settings *settings,
                                                          const struct foreign_route *route);
/* The system has this route. It is kept if a rule takes it. False when memory ran out. */
bool redistribution_see(struct router *router, struct foreign_route route);
/* Whether a route to the prefix is kept, of any protocol. */
bool redistribution_has(const struct router *router, const struct prefix *prefix);

/*
 * To read them all anew: redistribution_doubt; redistribution_see for each; redistribution_sweep.
 * That is true if it has removed any, and then all must be read again: there may be room now for
 * routes that were refused, and a dump that meets a change can skip a route.
 */
void redistribution_doubt(struct router *router);
bool redistribution_sweep(struct router *router);

#endif
