#include "lib/isis/addresses.h"

#include "lib/isis/router.h"

/* With a peer address, the subnet is the far end's; ours is a host of its own. */
struct prefix interface_address_prefix(const struct interface_address *address)
{
    if (prefix_contains(&address->subnet, &address->local))
        return prefix_masked(address->subnet);
    return address_of(address->local.family, address->local.octets);
}

bool circuit_has_family(const struct router *router, const struct circuit *circuit,
                        enum family family)
{
    return family == FAMILY_IPV4 ? circuit->settings->ipv4
                                 : circuit->settings->ipv6 && router->settings->ipv6;
}

static struct prefix first_address(const struct router *router, const struct circuit *circuit,
                                   enum family family, bool link_local)
{
    VEC_EACH (const struct interface_address, address, &circuit->state.addresses)
        if (address->local.family == family && circuit_has_family(router, circuit, family) &&
            prefix_is_link_local(&address->local) == link_local)
            return address_of(family, address->local.octets);
    return (struct prefix){0};
}

struct prefix circuit_link_local(const struct router *router, const struct circuit *circuit)
{
    return first_address(router, circuit, FAMILY_IPV6, true);
}

struct prefix circuit_address(const struct router *router, const struct circuit *circuit,
                              enum family family)
{
    return first_address(router, circuit, family, false);
}

/* The address in a subnet of the link's own; one shared with `neighbor` is preferred. */
static const struct interface_address *numbered_address(const struct circuit *circuit,
                                                        const struct adjacency *neighbor)
{
    const struct interface_address *first = NULL;
    VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
        if (address->local.family != FAMILY_IPV4 || address->subnet.length == 32)
            continue;
        if (neighbor && prefix_contains(&address->subnet, &neighbor->gateway[FAMILY_IPV4]))
            return address;
        first = first ? first : address;
    }
    return first;
}

bool circuit_is_numbered(const struct router *router, const struct circuit *circuit)
{
    return circuit_has_family(router, circuit, FAMILY_IPV4) && numbered_address(circuit, NULL);
}

const struct interface_address *circuit_address_towards(const struct circuit *circuit,
                                                        const struct prefix *address)
{
    VEC_EACH (const struct interface_address, own, &circuit->state.addresses)
        if (prefix_contains(&own->subnet, address))
            return own;
    return NULL;
}

bool circuit_subnets_contain(const struct circuit *circuit, const struct prefix *address)
{
    return circuit_address_towards(circuit, address) != NULL;
}

bool circuit_has_route_to(const struct circuit *circuit, const struct prefix *address)
{
    VEC_EACH (const struct interface_address, own, &circuit->state.addresses)
        if (!own->unrouted && prefix_contains(&own->subnet, address))
            return true;
    return false;
}

bool circuit_owns(const struct circuit *circuit, const struct prefix *wanted)
{
    VEC_EACH (const struct interface_address, address, &circuit->state.addresses)
        if (address->local.family == wanted->family &&
            memcmp(address->local.octets, wanted->octets, sizeof wanted->octets) == 0)
            return true;
    return false;
}

struct prefix router_address(const struct router *router, enum family family)
{
    const struct prefix *configured = &router->settings->router_id[family];
    struct prefix on_passive = {0};
    struct prefix on_any = {0};
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (configured->length && circuit_owns(circuit, configured))
            return *configured;
        struct prefix *first = circuit->settings->passive ? &on_passive : &on_any;
        if (first->length == 0)
            *first = circuit_address(router, circuit, family);
    }
    return on_passive.length ? on_passive : on_any;
}

struct prefix router_id(const struct router *router, enum family family)
{
    const struct prefix *configured = &router->settings->router_id[family];
    return configured->length ? *configured : router_address(router, family);
}

/* A link-local address means something only on its link (RFC 3927), and any other can be reused. */
static bool names_the_link(const struct router *router, const struct circuit *circuit,
                           const struct prefix *address)
{
    VEC_EACH (const struct circuit, other, &router->circuits)
        if (other != circuit && !other->settings->passive && circuit_owns(other, address))
            return false;
    return address->length && !prefix_is_link_local(address);
}

struct link_ids circuit_link_ids(const struct router *router, const struct circuit *circuit,
                                 const struct adjacency *neighbor)
{
    struct link_ids ids = {0};
    struct prefix ipv6 = circuit_address(router, circuit, FAMILY_IPV6);
    bool has_remote_ipv4 = neighbor && neighbor->gateway[FAMILY_IPV4].length;
    bool is_named = !has_remote_ipv4 && names_the_link(router, circuit, &ipv6);
    if (circuit_is_numbered(router, circuit)) {
        const struct prefix *ipv4 = &numbered_address(circuit, neighbor)->local;
        is_named = names_the_link(router, circuit, ipv4);
        link_ids_set(&ids, LINK_ID_LOCAL_IPV4, ipv4->octets);
        if (has_remote_ipv4)
            link_ids_set(&ids, LINK_ID_REMOTE_IPV4, neighbor->gateway[FAMILY_IPV4].octets);
    }
    /* RFC 5307 1.1: where the address does not tell links apart, the circuit IDs do. */
    if (!is_named)
        link_ids_set_numbers(&ids, circuit->state.ifindex, neighbor ? neighbor->circuit_id : 0);
    if (ipv6.length) {
        link_ids_set(&ids, LINK_ID_LOCAL_IPV6, ipv6.octets);
        if (neighbor && neighbor->global_ipv6.length)
            link_ids_set(&ids, LINK_ID_REMOTE_IPV6, neighbor->global_ipv6.octets);
    }
    return ids;
}
