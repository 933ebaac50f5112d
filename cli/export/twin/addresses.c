/*
 * A twin's interface addresses. LSPs give addresses without subnets, and prefixes without
 * interfaces, so the two are matched here. Prefixes that find no interface are advertised as such.
 */
#include "cli/export/twin/model.h"

static const struct {
    enum link_id_type local, remote;
    uint8_t host_length;
    uint8_t usual_length; /* of the largest subnet that a link is taken to have without proof */
    const char *router_id_key;
} families[FAMILY_COUNT] = {
    {LINK_ID_LOCAL_IPV4, LINK_ID_REMOTE_IPV4, 32, 24, "router-id"},
    {LINK_ID_LOCAL_IPV6, LINK_ID_REMOTE_IPV6, 128, 64, "ipv6-router-id"},
};

static bool is_usable(const struct prefix *address)
{
    return address_suits_interface(address) && !prefix_is_link_local(address);
}

/* A next hop must not be one's own address, so each goes to the first router that asks for it. */
static bool claim(struct twin *twin, size_t router, const struct prefix *address)
{
    struct id_text key = address_text(address);
    if (!json_object_get(twin->address_owners, key.text))
        put_number(twin->address_owners, key.text, router);
    return (size_t)number_at(twin->address_owners, key.text) == router;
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

/* The first and last addresses are for no host, but in a subnet of two (RFC 3021, RFC 6164). */
static bool holds_as_host(const struct prefix *subnet, const struct prefix *address)
{
    struct prefix last = *subnet;
    for (unsigned bit = subnet->length; bit < families[subnet->family].host_length; bit++)
        last.octets[bit / 8] |= (uint8_t)(0x80 >> bit % 8);
    bool is_reserved = memcmp(address->octets, subnet->octets, sizeof last.octets) == 0 ||
                       (subnet->family == FAMILY_IPV4 &&
                        memcmp(address->octets, last.octets, sizeof last.octets) == 0);
    return prefix_contains(subnet, address) &&
           (!is_reserved || subnet->length + 1 == families[subnet->family].host_length);
}

static bool holds_all(const struct prefix *subnet, const address_list *known)
{
    VEC_EACH (const struct prefix, address, known)
        if (address->length && !holds_as_host(subnet, address))
            return false;
    return true;
}

/* Where none is advertised, the smallest around the addresses. Length 0 if they are far apart. */
static struct prefix invent_subnet(const struct twin_link *link, const address_list *known,
                                   struct prefix subnet)
{
    uint8_t usual = families[subnet.family].usual_length;
    for (subnet.length = twin_link_is_lan(link) ? usual : subnet.length - 1;
         subnet.length >= usual - 1; subnet.length--) {
        subnet = prefix_masked(subnet);
        if (holds_all(&subnet, known))
            return subnet;
    }
    return (struct prefix){0};
}

/* One that the router lists, or else the first that is free. Length 0 if the subnet is full. */
static struct prefix address_in(struct twin *twin, size_t router, const struct prefix *subnet)
{
    VEC_EACH (const struct prefix, address,
              &twin_router_reading(&twin->routers.at[router])->addresses)
        if (holds_as_host(subnet, address) && is_usable(address) && claim(twin, router, address))
            return *address;
    struct prefix address = address_of(subnet->family, subnet->octets);
    for (unsigned host = 0; host <= UINT8_MAX;
         host++, address.octets[family_octets(subnet->family) - 1]++)
        if (holds_as_host(subnet, &address) && is_usable(&address) && claim(twin, router, &address))
            return address;
    return (struct prefix){0};
}

static void add_family(struct twin *twin, struct twin_link *link, enum family family)
{
    address_list known = {0}; /* by end */
    struct prefix some = {0}, subnet = {0};
    bool is_borrowed = false, is_run = false;
    VEC_EACH (const struct twin_end, end, &link->ends) {
        const struct twin_router *router = &twin->routers.at[end->router];
        struct prefix address = advertised_address(link, known.count, family);
        address.length = address.length && claim(twin, end->router, &address) ? address.length : 0;
        need_memory(VEC_ADD(&known, address));
        some = address.length ? address : some;
        is_borrowed |=
            address.length && twin_find_prefix(&router->prefixes[!router->nodes[0]], &address);
        is_run |= twin_end_has_family(twin, end, family);
    }
    if (!is_run || !link_subnet(&twin->subnets, link->physical, family, &subnet) ||
        !holds_all(&subnet, &known))
        subnet =
            some.length && !is_borrowed ? invent_subnet(link, &known, some) : (struct prefix){0};
    for (size_t i = 0; subnet.length && i < link->ends.count; i++) {
        struct twin_end *end = &link->ends.at[i];
        struct prefix address =
            known.at[i].length ? known.at[i] : address_in(twin, end->router, &subnet);
        address.length = address.length ? subnet.length : 0;
        need_memory(!address.length || !twin_end_has_family(twin, end, family) ||
                    VEC_ADD(&end->addresses, address));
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
    VEC_EACH (const struct area, ours, &a->readings[0].areas)
        VEC_EACH (const struct area, theirs, &b->readings[0].areas)
            if (area_equal(ours, theirs))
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

static void add_link_addresses(struct twin *twin, struct twin_link *link)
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

/*
 * The first address sets the levels, and that of a family may be borrowed by links. A lower metric
 * than the interface's can be set by prefix.
 */
static void try_loopback(struct twin *twin, struct twin_router *router, struct prefix address)
{
    struct prefix subnet = prefix_masked(address);
    const struct twin_prefix *at_1 = twin_find_prefix(&router->prefixes[0], &subnet);
    const struct twin_prefix *found =
        at_1 && !at_1->down ? at_1 : twin_find_prefix(&router->prefixes[1], &subnet);
    enum levels levels = found == at_1 ? router->levels : LEVEL_2;
    if (!found || found->metric > MAX_LINK_METRIC || !is_usable(&address) ||
        address_is_listed(&router->loopback, &address) ||
        (router->loopback.count && levels != router->loopback_levels) ||
        (!claim(twin, (size_t)(router - twin->routers.at), &address) &&
         !first_address_of(&router->loopback, address.family)))
        return;
    router->loopback_levels = levels;
    router->loopback_metric =
        router->loopback.count ? MAX_OF(router->loopback_metric, found->metric) : found->metric;
    need_memory(VEC_ADD(&router->loopback, address));
}

static void try_cheapest_host(struct twin *twin, struct twin_router *router, enum family family)
{
    const struct twin_prefix *cheapest = NULL;
    VEC_EACH (const struct twin_prefix, entry, &router->prefixes[!router->nodes[0]])
        if (entry->prefix.family == family &&
            entry->prefix.length == families[family].host_length && !entry->down &&
            (!cheapest || entry->metric < cheapest->metric))
            cheapest = entry;
    if (cheapest)
        try_loopback(twin, router, cheapest->prefix);
}

static bool lacks_ipv4_address(const struct twin *twin, const struct twin_router *router)
{
    bool needs_one = false;
    VEC_EACH (const struct port, port, &router->ports) {
        if (first_address_of(&twin_end_at(twin, port)->addresses, FAMILY_IPV4))
            return false;
        needs_one |= twin_end_has_family(twin, twin_end_at(twin, port), FAMILY_IPV4);
    }
    return needs_one && !first_address_of(&router->loopback, FAMILY_IPV4);
}

/* An unnumbered link needs some address to borrow. 198.18.0.0/15 is for tests (RFC 2544). */
static void find_address_to_borrow(struct twin *twin, struct twin_router *router)
{
    size_t index = (size_t)(router - twin->routers.at);
    const struct node_reading *reading = twin_router_reading(router);
    uint8_t invented[] = {198, 18, (uint8_t)((index + 1) >> 8), (uint8_t)(index + 1)};
    struct prefix chosen = address_of(FAMILY_IPV4, invented);
    for (size_t i = reading->addresses.count + 1; i-- > 0;) {
        const struct prefix *own =
            i ? &reading->addresses.at[i - 1] : &reading->router_id[FAMILY_IPV4];
        if (own->family == FAMILY_IPV4 && is_usable(own) && claim(twin, index, own))
            chosen = *own;
    }
    need_memory(VEC_ADD(&router->loopback, chosen));
}

static void add_loopback(struct twin *twin, struct twin_router *router)
{
    const struct node_reading *reading = twin_router_reading(router);
    router->loopback_levels = router->levels;
    router->loopback_metric = DEFAULT_METRIC;
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        const struct prefix *id = &reading->router_id[family];
        try_loopback(twin, router, *id);
        VEC_EACH (const struct prefix, address, &reading->addresses)
            if (address->family == family)
                try_loopback(twin, router, *address);
        if (!first_address_of(&router->loopback, family))
            try_cheapest_host(twin, router, family);
        if (family == FAMILY_IPV4 && lacks_ipv4_address(twin, router))
            find_address_to_borrow(twin, router);
        const struct prefix *first = first_address_of(&router->loopback, family);
        if (is_usable(id) && (!first || prefix_compare(first, id) != 0))
            put_text(router->settings, families[family].router_id_key, address_text(id).text);
    }
    put(router->settings, "loopback", addresses_setting(&router->loopback));
}

void twin_add_addresses(struct twin *twin)
{
    VEC_EACH (struct twin_link, link, &twin->links)
        add_link_addresses(twin, link);
    VEC_EACH (struct twin_router, router, &twin->routers)
        add_loopback(twin, router);
}
