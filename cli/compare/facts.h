/*
 * What a router advertises beside its links, in a form that does not depend on how its LSPs were
 * packed. Each function returns an object of facts, by a key that is the same in any database.
 */
#ifndef CLI_COMPARE_FACTS_H
#define CLI_COMPARE_FACTS_H

#include "cli/core/query.h"

/* Without `in_full`, they keep to what every printout shows. The node must be alive. */
json_t *router_facts(const struct node *node, bool in_full);
/* The view must have its prefixes. */
json_t *prefix_facts(const struct node_view *view, bool in_full);
json_t *definition_facts(const struct node *node);

#endif
