/* One packet, followed while each router decides for itself. */
#ifndef CLI_JUDGE_TRACE_H
#define CLI_JUDGE_TRACE_H

#include "cli/core/readings.h"

/*
 * What `trace` says of two live routers: "outcome", "hops", "reason" and any "disagreement". It may
 * add nodes to the database, so no graph outlasts it.
 */
json_t *trace_json(const struct query *view, const struct readings *readings, node_id from,
                   node_id to);

#endif
