/*
 * What a router advertises beside its links' values, in a form that does not depend on how its
 * LSPs were packed. `left_out` is a set of enum blind_spot.
 */
#ifndef CLI_COMPARE_FACTS_H
#define CLI_COMPARE_FACTS_H

#include "lib/te/node_read.h"

#include <jansson.h>

/* The node must be alive. */
json_t *router_facts(const struct node_reading *reading, const struct node *node,
                     unsigned left_out);
json_t *prefix_facts(const struct prefix_advert *advert, unsigned left_out);
/* Adds to a link's row what neither that nor any application's values tell. */
void put_link_facts(json_t *row, const struct node_reading *reading, const struct link *link,
                    unsigned left_out);
/* An object of them, by algorithm. */
json_t *definition_facts(const struct node *node);

#endif
