/* The daemon's first hops in its status, so that a client computes the very same routes. */
#ifndef COMMON_CONTROL_FIRST_HOPS_H
#define COMMON_CONTROL_FIRST_HOPS_H

#include "lib/path/routes.h"

#include <jansson.h>

/* The object also has the interface's name, under "interface". NULL when memory ran out. */
json_t *first_hop_to_json(const struct first_hop *hop, const char *interface);
bool first_hop_from_json(json_t *json, struct first_hop *hop);

#endif
