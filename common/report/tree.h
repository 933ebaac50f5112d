/* A shortest-path tree, as `show spf` prints it and as the SPF hook receives it. */
#ifndef COMMON_REPORT_TREE_H
#define COMMON_REPORT_TREE_H

#include "common/report/report.h"
#include "lib/path/te_graph.h"

void report_viewpoint(struct report *report, struct viewpoint viewpoint);
/* A root without a live LSP has no nodes. */
void report_tree_nodes(struct report *report, const struct lsdb *db, node_id root,
                       const struct te_query *query);
/* The same with one row at most; `only` may be NULL. */
void report_tree_node(struct report *report, const struct lsdb *db, node_id root,
                      const struct te_query *query, const node_id *only);

#endif
