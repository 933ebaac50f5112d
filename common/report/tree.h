/* A shortest-path tree, as `show spf` prints it and as the SPF hook receives it. */
#ifndef COMMON_REPORT_TREE_H
#define COMMON_REPORT_TREE_H

#include "common/report/report.h"
#include "lib/path/te_graph.h"

/*
 * Writes exactly the JSON of `show spf --app`, and flushes it. A root without a live LSP has no
 * nodes. False when memory ran out or the stream failed.
 */
bool report_tree(FILE *out, const struct database *database, node_id root,
                 struct viewpoint viewpoint, enum metric_type metric);

/* The parts of that, for trees of other kinds. */
void report_viewpoint(struct report *report, struct viewpoint viewpoint);
void report_tree_nodes(struct report *report, const struct lsdb *db, node_id root,
                       const struct te_query *query);

#endif
