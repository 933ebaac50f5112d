/* RFC 9350 5.3: a router takes part in a flex-algo only while it can honour the winning definition.
 */
#ifndef LIB_ISIS_PARTICIPATION_H
#define LIB_ISIS_PARTICIPATION_H

#include "lib/isis/settings.h"

struct router;

static inline bool wants_algorithms(const struct settings *settings)
{
    return settings->flex_participation.count || settings->sr_participation.count ||
           settings->ip_participation.count;
}

/* After each SPF. It logs what changes, and why. False when memory ran out. */
bool participation_review(struct router *router);

#endif
