/*
 * The nodes that the daemon is connected with (RFC 9552 5.9). A link counts if both ends list it,
 * in any topology and whatever its metric or their overload bits: then LSPs still arrive over it.
 */
#ifndef CLI_BGP_LS_REACHABLE_H
#define CLI_BGP_LS_REACHABLE_H

#include "lib/db/lsdb.h"

/* Changes with whatever of this node reachable_update depends on. */
uint64_t reachable_digest(const struct lsdb *db, node_id id);
/* `reachable` is by node index. Each node that joins or leaves it is marked as changed. */
void reachable_update(struct bitset *reachable, struct lsdb *db, node_id root);

#endif
