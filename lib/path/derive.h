/* From one node's LSPs to its vertex. Only topology.c calls this. */
#ifndef LIB_PATH_DERIVE_H
#define LIB_PATH_DERIVE_H

#include "lib/path/topology.h"

/*
 * The vertex holds the nodes and destinations that it names, and its offers are in no list yet.
 * False, with nothing held, when memory ran out.
 */
bool vertex_derive(struct topology *topology, struct lsdb *db, uint32_t node,
                   struct vertex *vertex);
/* Lets go of all that it holds, and leaves it empty. */
void vertex_release(struct topology *topology, struct lsdb *db, struct vertex *vertex);

#endif
