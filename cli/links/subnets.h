/*
 * Which prefix is a link's subnet. LSPs do not say, so it is inferred, and a summary or an anycast
 * prefix must not be taken for one.
 */
#ifndef CLI_LINKS_SUBNETS_H
#define CLI_LINKS_SUBNETS_H

#include "cli/links/physical.h"

struct listed_prefix {
    struct prefix prefix;
    uint32_t metric;
};

struct link_address {
    struct prefix address;
    uint32_t link;
};

/* What one router lists as its own, at either level; in order, with the least metric. */
struct own_prefixes {
    VEC(struct listed_prefix) list;
    bool is_read;
};

/* To start, set `links` and zero the rest. It reads LSPs as it needs them. */
struct link_subnets {
    const struct physical_links *links;
    VEC(struct link_address) addresses;            /* in order */
    VEC(struct own_prefixes) routers[LEVEL_COUNT]; /* by node, at its lowest level */
};

/* Of the link, or of the LAN whose port it is. False if none is advertised, or it is in doubt. */
bool link_subnet(struct link_subnets *subnets, uint32_t index, enum family family,
                 struct prefix *subnet);
void link_subnets_free(struct link_subnets *subnets);

#endif
