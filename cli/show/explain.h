/* explain: what became of every value that one node advertises towards another, and why. */
#ifndef CLI_SHOW_EXPLAIN_H
#define CLI_SHOW_EXPLAIN_H

#include "cli/core/query.h"

/* What it writes for one link of the view and one application. */
void explain_link(const struct query *query, const struct node_view *view, const struct link *link,
                  enum app app);

#endif
