/* Why two routers have other paths to one destination: the link, and the rule, on which they
 * differ. */
#ifndef CLI_JUDGE_DISAGREEMENT_H
#define CLI_JUDGE_DISAGREEMENT_H

#include "cli/core/router_graphs.h"

/*
 * The three are indices of live routers. NULL if the two see every link of their paths alike. Else
 * an object with "text", "routers" and "rule", "section"; and where it is about a link, "link",
 * "attribute" and "values", one for each router.
 */
json_t *disagreement_json(struct router_graphs *graphs, uint32_t one, uint32_t other, uint32_t to);

#endif
