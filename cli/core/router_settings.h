/* The settings behind advertised links, of every router that can be asked: a daemon, or a lab's. */
#ifndef CLI_CORE_ROUTER_SETTINGS_H
#define CLI_CORE_ROUTER_SETTINGS_H

#include "cli/input/source.h"
#include "common/config/config.h"
#include "lib/te/rehearsal.h"

struct known_router {
    node_id node;
    struct config *config;
    json_t *status;
};

typedef VEC(struct known_router) known_router_vec;

/* A router that does not answer is left out, in silence. */
void known_routers_fetch(known_router_vec *known, const struct data_source *source);
void known_routers_free(known_router_vec *known);

/* NULL if its settings are not known. */
const struct known_router *known_router_find(const known_router_vec *known, node_id node);
/* False unless exactly one of the router's interfaces has the link's identifiers. */
bool origin_of_link(const struct known_router *router, const struct link *link,
                    struct link_origin *origin);

#endif
