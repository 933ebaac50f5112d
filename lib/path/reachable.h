/* Whose capabilities may be used: those of routers that are reachable at the level (RFC 7981 3). */
#ifndef LIB_PATH_REACHABLE_H
#define LIB_PATH_REACHABLE_H

#include "lib/db/lsdb.h"

/* A capture is nobody's point of view. */
#define NO_VIEWER UINT64_MAX

/*
 * Fills an empty set with the nodes that the viewer reaches, in any topology. Without a viewer
 * that has an LSP here, it leaves out only those that the database shows to be cut off from the
 * network's largest part. False when memory ran out.
 */
bool find_reachable(const struct lsdb *db, node_id viewer, struct bitset *reachable);

#endif
