/* Helping a neighbour that starts or restarts (RFC 8706 3.2). */
#ifndef LIB_ISIS_RESTART_HELPER_H
#define LIB_ISIS_RESTART_HELPER_H

#include "lib/isis/circuit.h"

/* Whether the adjacency, which may be NULL, stays up whatever the rest of this hello says. */
static inline bool helper_keeps(const struct adjacency *adjacency, const struct hello *hello)
{
    return adjacency && adjacency->state == ADJACENCY_UP && adjacency->system == hello->source &&
           (hello->restart.flags & RESTART_REQUEST);
}

/* Takes the hello's restart TLV. Returns until when the adjacency is to be held. */
usec helper_learn(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                  const struct hello *hello);
/* One acknowledgement that is owed at these levels, for the next hello. False if there is none. */
bool helper_next_acknowledgement(const struct router *router, struct circuit *circuit,
                                 enum levels levels, struct restart_signal *signal);

#endif
