/*
 * A twin's interface addresses. LSPs give addresses without subnets, and prefixes without
 * interfaces, so the two are matched here. Prefixes that find no interface are advertised as such.
 */
#include "cli/export/twin/stages.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

static const struct {
    enum link_id_type local, remote;
    uint8_t own_addresses, router_id; /* TLVs */
    uint8_t host_length;
    uint8_t usual_length; /* of the largest subnet that a link is taken to have without proof */
    const char *router_id_key;
} families[FAMILY_COUNT] = {
    {LINK_ID_LOCAL_IPV4, LINK_ID_REMOTE_IPV4, TLV_IPV4_ADDRESSES, TLV_ROUTER_ID, 32, 24,
     "router-id"},
    {LINK_ID_LOCAL_IPV6, LINK_ID_REMOTE_IPV6, TLV_IPV6_ADDRESSES, TLV_IPV6_ROUTER_ID, 128, 64,
     "ipv6-router-id"},
};

static bool is_usable(const struct prefix *address)
{
    return address_suits_interface(address) && !prefix_is_link_local(address);
}

static void add_listed(address_list *list, const struct twin_router *router, enum family family,
                       uint8_t type)
{
    size_t length = family_octets(family);
    for (struct tlv_walk walk = node_tlvs(twin_router_node(router)); tlv_walk_next(&walk);) {
        while (walk.tlv.type == type && walk.tlv.value.left >= length) {
            struct prefix address = address_of(family, read_block(&walk.tlv.value, length).at);
            need_memory(!is_usable(&address) || VEC_ADD(list, address));
        }
    }
}

static const twin_prefix_set *prefixes_of(const struct twin *twin, const struct twin_end *end)
{
    return &twin->routers.at[end->router].prefixes[!(twin_end_levels(end) & LEVEL_1)];
}

/* As that end advertises it, or else the far end. Length 0 if neither does. */
static struct prefix advertised_address(const struct twin_link *link, size_t end,
                                        enum family family)
{
    struct link_ids own = twin_end_ids(&link->ends.at[end]);
    struct link_ids far =
        twin_link_is_lan(link) ? (struct link_ids){0} : twin_end_ids(&link->ends.at[1 - end]);
    struct prefix address = {0};
    if (link_ids_has(&own, families[family].local))
        address = link_ids_address(&own, families[family].local);
    else if (link_ids_has(&far, families[family].remote))
        address = link_ids_address(&far, families[family].remote);
    return is_usable(&address) ? address : (struct prefix){0};
}

static bool holds_all(const struct prefix *subnet, const address_list *known)
{
    VEC_EACH (const struct prefix, address, known)
        if (address->length && !prefix_contains(subnet, address))
            return false;
    return true;
}

/* The longest advertised prefix around the addresses; else the least that holds them; else length
 * 0. */
static struct prefix subnet_around(const struct twin *twin, const struct twin_link *link,
                                   const address_list *known, struct prefix subnet)
{
    uint8_t usual = families[subnet.family].usual_length;
    struct prefix least = {0};
    bool is_loopback = false;
    VEC_EACH (const struct twin_end, end, &link->ends)
        is_loopback |=
            twin_find_prefix(prefixes_of(twin, end), &known->at[end - link->ends.at]) != NULL;
    while (--subnet.length > 0) {
        subnet = prefix_masked(subnet);
        if (!holds_all(&subnet, known))
            continue;
        VEC_EACH (const struct twin_end, end, &link->ends) {
            const struct twin_prefix *found = twin_find_prefix(prefixes_of(twin, end), &subnet);
            if (found && (found->metric == end->metric || subnet.length >= usual))
                return subnet;
        }
        if (!least.length && subnet.length >= usual &&
            (subnet.length == usual || !twin_link_is_lan(link)))
            least = subnet;
    }
    return is_loopback ? (struct prefix){0} : least;
}

static bool is_on_a_link(const struct twin *twin, const struct twin_router *router,
                         const struct prefix *subnet)
{
    VEC_EACH (const struct twin_port, port, &router->ports)
        VEC_EACH (const struct prefix, address, &twin_end_at(twin, port)->addresses)
            if (prefix_contains(address, subnet))
                return true;
    return false;
}

static bool has_room(const struct prefix *subnet, size_t count)
{
    unsigned bits = families[subnet->family].host_length - (unsigned)subnet->length;
    return subnet->length && bits && (bits > 8 || count <= (bits == 1 ? 2 : (1U << bits) - 2));
}

/* For a link without identifiers: the longest prefix that each end advertises at the link's metric.
 */
static struct prefix shared_subnet(const struct twin *twin, const struct twin_link *link,
                                   enum family family)
{
    struct prefix best = {0};
    VEC_EACH (const struct twin_prefix, candidate, prefixes_of(twin, link->ends.at)) {
        bool fits = candidate->prefix.family == family && candidate->prefix.length > best.length &&
                    has_room(&candidate->prefix, link->ends.count);
        for (size_t i = 0; fits && i < link->ends.count; i++) {
            const struct twin_end *end = &link->ends.at[i];
            const struct twin_prefix *found =
                twin_find_prefix(prefixes_of(twin, end), &candidate->prefix);
            fits = found && !found->down && found->metric == end->metric &&
                   !is_on_a_link(twin, &twin->routers.at[end->router], &candidate->prefix);
        }
        if (fits)
            best = candidate->prefix;
    }
    return best;
}

static struct prefix listed_address_in(const struct twin_router *router,
                                       const struct prefix *subnet)
{
    address_list listed = {0};
    struct prefix found = {0};
    add_listed(&listed, router, subnet->family, families[subnet->family].own_addresses);
    VEC_EACH (const struct prefix, address, &listed)
        if (prefix_contains(subnet, address))
            found = *address;
    VEC_FREE(&listed);
    return found;
}

/* Length 0 if the subnet is full. */
static struct prefix free_address_in(const struct prefix *subnet, const address_list *taken)
{
    size_t last = family_octets(subnet->family) - 1;
    for (unsigned host = subnet->length + 1 < families[subnet->family].host_length;
         host < UINT8_MAX; host++) {
        struct prefix address = address_of(subnet->family, subnet->octets);
        address.octets[last] = (uint8_t)(address.octets[last] + host);
        if (prefix_contains(subnet, &address) && !address_is_listed(taken, &address) &&
            is_usable(&address))
            return address;
    }
    return (struct prefix){0};
}

static void add_family(struct twin *twin, struct twin_link *link, enum family family)
{
    address_list known = {0}; /* by end */
    struct prefix subnet = {0};
    bool has_ids = false, is_run = false;
    for (size_t end = 0; end < link->ends.count; end++) {
        need_memory(VEC_ADD(&known, advertised_address(link, end, family)));
        subnet = known.at[end].length ? known.at[end] : subnet;
        has_ids |= twin_end_ids(&link->ends.at[end]).present != 0;
        is_run |= twin_end_has_family(twin, &link->ends.at[end], family);
    }
    if (subnet.length)
        subnet = subnet_around(twin, link, &known, subnet);
    else if (!has_ids && is_run)
        subnet = shared_subnet(twin, link, family);
    for (size_t end = 0; subnet.length && end < link->ends.count; end++)
        if (!known.at[end].length)
            known.at[end] =
                listed_address_in(&twin->routers.at[link->ends.at[end].router], &subnet);
    for (size_t end = 0; subnet.length && end < link->ends.count; end++) {
        if (!known.at[end].length)
            known.at[end] = free_address_in(&subnet, &known);
        struct prefix address = known.at[end];
        address.length = subnet.length;
        if (known.at[end].length && twin_end_has_family(twin, &link->ends.at[end], family))
            need_memory(VEC_ADD(&link->ends.at[end].addresses, address));
    }
    VEC_FREE(&known);
}

static json_t *addresses_setting(const address_list *addresses)
{
    json_t *list = json_array();
    VEC_EACH (const struct prefix, address, addresses) {
        bool is_host = address->length == families[address->family].host_length;
        append_text(list, (is_host ? address_text(address) : prefix_text(address)).text);
    }
    return list;
}

static bool could_meet_at_level_1(const struct twin_router *a, const struct twin_router *b)
{
    struct area area;
    if (!a->nodes[0] || !b->nodes[0])
        return false;
    for (struct tlv_walk walk = node_tlvs(a->nodes[0]); tlv_walk_next(&walk);)
        while (walk.tlv.type == TLV_AREAS && area_read(&walk.tlv.value, &area))
            if (areas_shared(lsp_tlvs(b->nodes[0]->fragments), &area, 1))
                return true;
    return false;
}

/* An interface may run level 1 where no neighbour does. Then only its subnets show that. */
static enum levels interface_levels(const struct twin *twin, const struct twin_link *link,
                                    const struct twin_end *end)
{
    const struct twin_router *router = &twin->routers.at[end->router];
    enum levels levels = twin_end_levels(end);
    VEC_EACH (const struct twin_end, other, &link->ends)
        if (other != end && could_meet_at_level_1(router, &twin->routers.at[other->router]))
            return levels;
    VEC_EACH (const struct prefix, address, &end->addresses) {
        struct prefix subnet = prefix_masked(*address);
        const struct twin_prefix *found = twin_find_prefix(&router->prefixes[0], &subnet);
        if (!found || found->down)
            return levels;
    }
    return levels | (router->levels & LEVEL_1);
}

void twin_add_link_addresses(struct twin *twin, struct twin_link *link)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        add_family(twin, link, family);
    VEC_EACH (struct twin_end, end, &link->ends) {
        end->levels = interface_levels(twin, link, end);
        if (end->levels != twin->routers.at[end->router].levels)
            put_text(end->settings, "level", levels_text(end->levels));
        if (end->addresses.count)
            put(end->settings, "addresses", addresses_setting(&end->addresses));
        else
            put(end->settings, "unnumbered", json_true());
    }
}

/* The first address sets the levels. A lower metric than the interface's can be set by prefix. */
static void try_loopback(struct twin_router *router, struct prefix address)
{
    struct prefix subnet = prefix_masked(address);
    const struct twin_prefix *at_1 = twin_find_prefix(&router->prefixes[0], &subnet);
    const struct twin_prefix *found =
        at_1 && !at_1->down ? at_1 : twin_find_prefix(&router->prefixes[1], &subnet);
    enum levels levels = found == at_1 ? router->levels : LEVEL_2;
    if (!found || found->metric > MAX_LINK_METRIC || !is_usable(&address) ||
        address_is_listed(&router->loopback, &address) ||
        (router->loopback.count && levels != router->loopback_levels))
        return;
    router->loopback_levels = levels;
    router->loopback_metric =
        router->loopback.count ? MAX_OF(router->loopback_metric, found->metric) : found->metric;
    need_memory(VEC_ADD(&router->loopback, address));
}

static void try_cheapest_host(struct twin_router *router, enum family family)
{
    const struct twin_prefix *cheapest = NULL;
    VEC_EACH (const struct twin_prefix, entry, &router->prefixes[!router->nodes[0]])
        if (entry->prefix.family == family &&
            entry->prefix.length == families[family].host_length && !entry->down &&
            (!cheapest || entry->metric < cheapest->metric))
            cheapest = entry;
    if (cheapest)
        try_loopback(router, cheapest->prefix);
}

static bool lacks_ipv4_address(const struct twin *twin, const struct twin_router *router)
{
    bool needs_one = false;
    VEC_EACH (const struct twin_port, port, &router->ports) {
        if (first_address_of(&twin_end_at(twin, port)->addresses, FAMILY_IPV4))
            return false;
        needs_one |= twin_end_has_family(twin, twin_end_at(twin, port), FAMILY_IPV4);
    }
    return needs_one && !first_address_of(&router->loopback, FAMILY_IPV4);
}

/* An unnumbered link needs some address to borrow. 198.18.0.0/15 is for tests (RFC 2544). */
static void find_address_to_borrow(const struct twin *twin, struct twin_router *router,
                                   const address_list *listed)
{
    size_t number = (size_t)(router - twin->routers.at) + 1;
    uint8_t invented[] = {198, 18, (uint8_t)(number >> 8), (uint8_t)number};
    need_memory(VEC_ADD(&router->loopback,
                        listed->count ? listed->at[0] : address_of(FAMILY_IPV4, invented)));
}

static void add_router_id(struct twin_router *router, const struct prefix *id)
{
    const struct prefix *first = first_address_of(&router->loopback, id->family);
    if (id->length && (!first || prefix_compare(first, id) != 0))
        put_text(router->settings, families[id->family].router_id_key, address_text(id).text);
}

void twin_add_loopback(struct twin *twin, struct twin_router *router)
{
    router->loopback_levels = router->levels;
    router->loopback_metric = DEFAULT_METRIC;
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        address_list listed = {0};
        add_listed(&listed, router, family, families[family].router_id);
        struct prefix id = listed.count ? listed.at[0] : (struct prefix){0};
        add_listed(&listed, router, family, families[family].own_addresses);
        VEC_EACH (const struct prefix, address, &listed)
            try_loopback(router, *address);
        if (!first_address_of(&router->loopback, family))
            try_cheapest_host(router, family);
        if (family == FAMILY_IPV4 && lacks_ipv4_address(twin, router))
            find_address_to_borrow(twin, router, &listed);
        add_router_id(router, &id);
        VEC_FREE(&listed);
    }
    put(router->settings, "loopback", addresses_setting(&router->loopback));
}
