/* Which topology (RFC 5120) a tree, a path or a picture is of. */
#ifndef CLI_CORE_TOPOLOGY_H
#define CLI_CORE_TOPOLOGY_H

#include "cli/core/query.h"

/* --topology; else the only one in which routers of this level have links; else the standard. */
uint16_t query_topology(const struct query *query, const struct lsdb *db);

#endif
