/* Which topology (RFC 5120) a tree, a path or a picture is of. */
#ifndef CLI_CORE_TOPOLOGY_H
#define CLI_CORE_TOPOLOGY_H

#include "cli/core/query.h"

/* Whether any router lists a link in it. */
bool level_has_topology(const struct lsdb *db, uint16_t topology);
/* --topology; else the only one in which routers of this level have links; else the standard. */
uint16_t query_topology(const struct query *query, const struct lsdb *db);

#endif
