/*
 * What this router's LSPs say: a function of its settings, interfaces, adjacencies and routes,
 * so that the order in which they came about cannot matter.
 */
#ifndef LIB_ISIS_ORIGINATE_H
#define LIB_ISIS_ORIGINATE_H

#include "lib/isis/circuit.h"
#include "lib/te/send.h"

/* The overload and attached bits of fragment 0. */
uint8_t originate_flags(const struct router *router, enum levels level);
void originate_router(struct router *router, enum levels level, struct entries *entries);
void originate_pseudonode(const struct router *router, const struct circuit *circuit,
                          enum levels level, struct entries *entries);

/* The parts of originate_router that have files of their own. */
void originate_capabilities(const struct router *router, enum levels level,
                            struct entries *entries);
/* Needs a valid route table. */
void carry_capabilities(const struct router *router, enum levels level, struct entries *entries);
/* Adds to the link's entries, which begin at `first_entry`. */
void originate_link_sids(struct router *router, const struct circuit *circuit, enum levels level,
                         const struct sent_link *link, size_t first_entry, struct entries *entries);
void write_prefix_sids(struct writer *out, const struct router *router, enum levels level,
                       const struct reach_entry *reach, bool is_redistributed);
void write_end_sids(struct writer *out, const struct router *router,
                    const struct locator_settings *locator);
/* NULL if the prefix has no SID to advertise. */
const struct sid_settings *first_sid_of(const struct router *router, const struct prefix *prefix);

static inline enum levels other_level(enum levels level)
{
    return level == LEVEL_1 ? LEVEL_2 : LEVEL_1;
}

static inline bool ranges_contain(const prefix_vec *ranges, const struct prefix *prefix)
{
    VEC_EACH (const struct prefix, range, ranges)
        if (prefix_contains(range, prefix))
            return true;
    return false;
}

#endif
