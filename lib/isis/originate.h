/*
 * What this router's LSPs say: a function of its settings, interfaces, adjacencies and routes,
 * so that the order in which they came about cannot matter.
 */
#ifndef LIB_ISIS_ORIGINATE_H
#define LIB_ISIS_ORIGINATE_H

#include "lib/isis/circuit.h"
#include "lib/wire/entries.h"

/* The overload and attached bits of fragment 0. */
uint8_t originate_flags(const struct router *router, enum levels level);
void originate_router(struct router *router, enum levels level, struct entries *entries);
void originate_pseudonode(const struct router *router, const struct circuit *circuit,
                          enum levels level, struct entries *entries);

/* The parts of originate_router that have files of their own. */
void originate_capabilities(const struct router *router, enum levels level,
                            struct entries *entries);
void originate_prefixes(const struct router *router, enum levels level, struct entries *entries);

#endif
