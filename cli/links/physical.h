/*
 * The physical links of a network: the one answer to "which advertisements are one link?". A link
 * is advertised by both ends, at both levels and in each topology, and fails in all of them. Each
 * router's port on a LAN is a link of its own.
 */
#ifndef CLI_LINKS_PHYSICAL_H
#define CLI_LINKS_PHYSICAL_H

#include "lib/db/database.h"
#include "lib/wire/link_ids.h"

#define NO_METRIC UINT32_MAX

/* One router's entry for a link. */
struct link_advert {
    uint32_t node; /* its index at that level */
    uint32_t link; /* an index into the links of its view */
    uint16_t topology;
    uint8_t level;
    bool is_from_far;
};

/* Between two routers, `near` has the lower ID. Of a port, `far` is the LAN, as lan_name has it. */
struct physical_link {
    node_id near;
    node_id far;
    struct link_ids ids; /* all that any advertisement gives, as `near` would send them */
    uint32_t metrics[2]; /* of the first advertisement from `near`, and from `far`; or NO_METRIC */
    uint32_t first_advert;
    uint32_t advert_count;
};

static inline bool is_near_end(node_id end, node_id other)
{
    return !node_pseudonode(end) && (node_pseudonode(other) || end <= other);
}

/* A LAN whose two levels have elected different routers. */
struct lan_names {
    node_id level_1;
    node_id level_2;
};

/* Every link of every node's view has a number. */
struct physical_links {
    const struct database *database;
    VEC(struct physical_link) list;    /* by `near`, then `far` */
    VEC(struct link_advert) adverts;   /* each link's by level, topology and direction */
    u32_vec first_number[LEVEL_COUNT]; /* by node */
    u32_vec shares;                    /* by number: how many links the entry stands for */
    u32_vec of_number;                 /* one of those; NO_INDEX for none */
    u32_vec ports;                     /* the links that are ports, by LAN */
    VEC(struct lan_names) lans;        /* by the name at level 1 */
    u64_vec srlgs;                     /* SRLG << 32 | link, in order, for any application */
};

void physical_links_find(struct physical_links *links, const struct database *database);
void physical_links_free(struct physical_links *links);

static inline uint32_t link_number(const struct physical_links *links, enum levels level,
                                   uint32_t node, size_t link)
{
    return links->first_number[level - 1].at[node] + (uint32_t)link;
}

static inline uint32_t advert_number(const struct physical_links *links,
                                     const struct link_advert *advert)
{
    return link_number(links, advert->level, advert->node, advert->link);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `advert` is a name. */
#define ADVERTS_EACH(advert, links, index)                                                         \
    for (const struct link_advert *                                                                \
             advert = (links)->adverts.at + (links)->list.at[index].first_advert,                  \
            *advert##_end = advert + (links)->list.at[index].advert_count;                         \
         advert < advert##_end; advert++)
/* NOLINTEND(bugprone-macro-parentheses) */

bool physical_link_is_at_level(const struct physical_links *links, uint32_t index,
                               enum levels level);

/* Consecutive indices. */
struct link_range {
    uint32_t first;
    uint32_t end;
};

/* Into `list`: the links between two nodes, in either order. */
struct link_range physical_links_between(const struct physical_links *links, node_id a, node_id b);
/* Into `list`: a router's ports, among its links to routers of higher IDs. */
struct link_range physical_links_from(const struct physical_links *links, node_id near);
/* Into `ports`: those of the LAN that has this pseudonode at either level. */
struct link_range lan_ports(const struct physical_links *links, node_id pseudonode);
/* A LAN goes by its pseudonode at level 2, if it has one. Any other node is returned as it is. */
node_id lan_name(const struct physical_links *links, node_id node);

#endif
