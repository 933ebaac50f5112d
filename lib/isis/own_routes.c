#include "lib/isis/own_routes.h"

#include "lib/isis/addresses.h"
#include "lib/isis/router.h"

bool installs_labels(const struct router *router)
{
    return advertises_labels(router) && router->settings->segments.install &&
           !router->decision.sids.lacks_mpls;
}

bool installs_srv6_sids(const struct router *router)
{
    return advertises_srv6_sids(router) && router->settings->segments.install &&
           !router->decision.sids.lacks_seg6;
}

static bool add(struct router *router, own_route_vec *routes, struct prefix prefix,
                uint16_t behavior, struct next_hop hop)
{
    uint32_t destination = VEC_RESERVE(routes, routes->count + 1)
                               ? topology_hold_destination(&router->decision.topology, &prefix)
                               : NO_INDEX;
    return destination != NO_INDEX &&
           VEC_ADD(routes, (struct own_route){0, destination, behavior, hop});
}

/* Without it, what no part takes would follow a shorter route, and come back. */
static bool add_discard(struct router *router, own_route_vec *routes, const struct prefix *prefix)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
            struct prefix subnet = interface_address_prefix(address);
            if (!circuit->settings->passive && prefix_compare(&subnet, prefix) == 0)
                return true;
        }
    }
    return add(router, routes, *prefix, 0, (struct next_hop){0});
}

/*
 * Linux looks an End.X's neighbour up as it would a destination, and cannot find a link-local one.
 * A neighbour with no other address gets one in the discard prefix of RFC 6666, with a route.
 */
static bool add_end_x(struct router *router, own_route_vec *routes, const struct circuit *circuit,
                      const struct adjacency *adjacency, uint32_t number)
{
    const uint8_t stand_in[16] = {1, [12] = 0x15, 0x15, (uint8_t)(number >> 8), (uint8_t)number};
    struct next_hop hop = {circuit->state.ifindex, .gateway = adjacency->global_ipv6};
    if (!hop.gateway.length || !circuit_has_route_to(circuit, &hop.gateway)) {
        hop.gateway = address_of(FAMILY_IPV6, stand_in);
        if (!add(router, routes, hop.gateway, 0,
                 (struct next_hop){hop.ifindex, .gateway = adjacency->gateway[FAMILY_IPV6]}))
            return false;
    }
    VEC_EACH (const struct locator_settings, locator, &router->settings->segments.locators)
        if (takes_part_by_segments(router, adjacency->levels, locator->algorithm) &&
            !add(router, routes, sid_in_locator(&locator->prefix, FUNCTION_FIRST_END_X + number),
                 SRV6_END_X, hop))
            return false;
    return true;
}

static bool add_adjacency(struct router *router, own_route_vec *routes,
                          const struct circuit *circuit, const struct adjacency *adjacency)
{
    uint32_t number = adjacency_number(router, circuit, adjacency);
    for (enum family family = 0; family < FAMILY_COUNT && installs_labels(router); family++) {
        struct own_route route = {
            adjacency_label(router, adjacency, number, family),
            .hop = {circuit->state.ifindex, .gateway = adjacency->gateway[family]}};
        if (route.label && !VEC_ADD(routes, route))
            return false;
    }
    return number == NO_INDEX || !installs_srv6_sids(router) ||
           !adjacency->gateway[FAMILY_IPV6].length ||
           add_end_x(router, routes, circuit, adjacency, number);
}

static bool add_locator(struct router *router, own_route_vec *routes,
                        const struct locator_settings *locator)
{
    if (!takes_part_by_segments(router, LEVEL_1_2, locator->algorithm))
        return true;
    for (unsigned function = FUNCTION_END;
         function <= FUNCTION_END_DT4 && installs_srv6_sids(router); function++) {
        uint16_t behavior = end_behavior(router->settings, function);
        if (behavior && !add(router, routes, sid_in_locator(&locator->prefix, function), behavior,
                             (struct next_hop){.ifindex = LOOPBACK_IFINDEX}))
            return false;
    }
    return add_discard(router, routes, &locator->prefix);
}

static int compare_routes(const void *left, const void *right)
{
    const struct own_route *a = left;
    const struct own_route *b = right;
    return a->label != b->label ? ORDER_OF(a->label, b->label)
                                : ORDER_OF(a->destination, b->destination);
}

bool own_routes_list(struct router *router, own_route_vec *routes)
{
    bool done = true;
    VEC_EACH (const struct locator_settings, locator, &router->settings->segments.locators)
        done = done && add_locator(router, routes, locator);
    for (size_t i = 0; router->decision.sids.adjacencies.count && i < router->circuits.count; i++)
        VEC_EACH (const struct adjacency, adjacency, &router->circuits.at[i].adjacencies)
            done = done && add_adjacency(router, routes, &router->circuits.at[i], adjacency);
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        VEC_EACH (const struct prefix, summary, &router->decision.summaries[level - 1])
            done = done &&
                   (!(router->settings->levels & level) || add_discard(router, routes, summary));
    VEC_SORT(routes, compare_routes);
    return done;
}

void own_routes_release(own_route_vec *routes, struct topology *topology)
{
    VEC_EACH (const struct own_route, route, routes)
        if (!route->label)
            topology_release_destination(topology, route->destination);
    VEC_FREE(routes);
}

const struct own_route *own_routes_find(const own_route_vec *routes, uint32_t label,
                                        uint32_t destination)
{
    return routes->count
               ? VEC_FIND(routes, &((struct own_route){label, .destination = destination}),
                          compare_routes)
               : NULL;
}
