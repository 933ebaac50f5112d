/* How find.c groups advertisements into links. */
#ifndef CLI_LINKS_PAIRING_H
#define CLI_LINKS_PAIRING_H

#include "cli/links/physical.h"

/* An advertisement on its way into a link. An entry that stands for several is there for each. */
struct link_end {
    node_id near;
    node_id far;
    struct link_advert advert;
    struct link_ids ids; /* as `near` would send them */
    uint32_t metric;
    uint32_t physical; /* NO_INDEX until it is known */
};

typedef VEC(struct link_end) link_end_vec;

/* Fills `lans`, and gives each port's end its LAN's one name. */
void pair_lans(struct physical_links *links, link_end_vec *ends);
/* Fills `list`, but for the places of its advertisements. It sorts the ends. */
void pair_ends(struct physical_links *links, link_end_vec *ends);

#endif
