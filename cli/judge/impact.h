/* impact: every single failure, ranked by what it does to the paths of one router, or of all. */
#ifndef CLI_JUDGE_IMPACT_H
#define CLI_JUDGE_IMPACT_H

#include "cli/core/query.h"

/* What `impact --all` writes. Of each view it lists the worst `most`. */
enum outcome report_network_impact(const struct query *query, size_t most);

#endif
