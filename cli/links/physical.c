#include "cli/links/physical.h"

void physical_links_free(struct physical_links *links)
{
    VEC_FREE(&links->list);
    VEC_FREE(&links->adverts);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_FREE(&links->first_number[i]);
    VEC_FREE(&links->shares);
    VEC_FREE(&links->of_number);
    VEC_FREE(&links->ports);
    VEC_FREE(&links->lans);
    VEC_FREE(&links->srlgs);
}

bool physical_link_is_at_level(const struct physical_links *links, uint32_t index,
                               enum levels level)
{
    ADVERTS_EACH (advert, links, index)
        if (advert->level == level)
            return true;
    return false;
}

node_id lan_name(const struct physical_links *links, node_id node)
{
    const struct lan_names *names = VEC_FIND(&links->lans, &node, compare_u64);
    return names ? names->level_2 : node;
}

static int compare_ends(const void *left, const void *right)
{
    const struct physical_link *a = left;
    const struct physical_link *b = right;
    return a->near != b->near ? ORDER_OF(a->near, b->near) : ORDER_OF(a->far, b->far);
}

static uint32_t seek(const struct physical_links *links, node_id near, node_id far)
{
    struct physical_link key = {.near = near, .far = far};
    return (uint32_t)VEC_SEEK(&links->list, &key, compare_ends);
}

struct link_range physical_links_between(const struct physical_links *links, node_id a, node_id b)
{
    node_id near = is_near_end(a, b) ? a : b;
    node_id far = lan_name(links, is_near_end(a, b) ? b : a);
    return (struct link_range){seek(links, near, far), seek(links, near, far + 1)};
}

struct link_range physical_links_from(const struct physical_links *links, node_id near)
{
    return (struct link_range){seek(links, near, 0), seek(links, near + 1, 0)};
}

struct port_key {
    const struct physical_links *links;
    node_id lan;
};

static int compare_port_with_key(const void *port, const void *wanted)
{
    const struct port_key *key = wanted;
    return ORDER_OF(key->links->list.at[*(const uint32_t *)port].far, key->lan);
}

struct link_range lan_ports(const struct physical_links *links, node_id pseudonode)
{
    struct port_key first = {links, lan_name(links, pseudonode)};
    struct port_key beyond = {links, first.lan + 1};
    return (struct link_range){(uint32_t)VEC_SEEK(&links->ports, &first, compare_port_with_key),
                               (uint32_t)VEC_SEEK(&links->ports, &beyond, compare_port_with_key)};
}
