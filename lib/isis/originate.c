#include "lib/isis/originate.h"

#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/hello.h"
#include "lib/isis/originate_further_links.h"
#include "lib/isis/prefix_writer.h"
#include "lib/isis/router.h"
#include "lib/te/send.h"
#include "lib/wire/codes.h"
#include "lib/wire/neighbor.h"

static bool is_attached(const struct router *router, enum levels level, enum plane plane)
{
    return level == LEVEL_1 && router->settings->levels == LEVEL_1_2 && !router->overloaded &&
           router->decision.table.attached[plane];
}

uint8_t originate_flags(const struct router *router, enum levels level)
{
    return (uint8_t)((router->overloaded ? LSP_OVERLOAD : 0) |
                     (is_attached(router, level, PLANE_STANDARD) ? LSP_ATTACHED : 0));
}

/* Adds what has been written, if anything, as a TLV; and empties the writer. */
static void add_tlv(struct entries *entries, uint8_t type, struct writer *value)
{
    if (value->used)
        entries_add(entries, (struct entry){.type = type}, value);
    value->used = 0;
}

static void add_address(struct entries *entries, uint8_t type, struct prefix address)
{
    uint8_t octets[sizeof address.octets];
    struct writer value = writer_of(octets, sizeof octets);
    write_octets(&value, address.octets, address.length ? family_octets(address.family) : 0);
    add_tlv(entries, type, &value);
}

static bool routes_family(const struct router *router, enum family family)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (circuit_has_family(router, circuit, family))
            return true;
    return false;
}

static void originate_identity(const struct router *router, enum levels level,
                               struct entries *entries)
{
    const struct settings *settings = router->settings;
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer value = writer_of(octets, sizeof octets);
    write_areas(&value, settings);
    add_tlv(entries, TLV_AREAS, &value);

    if (routes_family(router, FAMILY_IPV4))
        write_number(&value, NLPID_IPV4, 1);
    if (routes_family(router, FAMILY_IPV6))
        write_number(&value, NLPID_IPV6, 1);
    add_tlv(entries, TLV_PROTOCOLS, &value);

    if (settings->multi_topology) {
        write_number(&value, TOPOLOGY_STANDARD, 2);
        write_number(&value,
                     TOPOLOGY_IPV6 | (router->overloaded ? TOPOLOGY_OVERLOAD : 0U) |
                         (is_attached(router, level, PLANE_IPV6) ? TOPOLOGY_ATTACHED : 0U),
                     2);
    }
    add_tlv(entries, TLV_TOPOLOGIES, &value);

    write_octets(&value, settings->hostname, strlen(settings->hostname));
    add_tlv(entries, TLV_HOSTNAME, &value);
    add_address(entries, TLV_ROUTER_ID, router_id(router, FAMILY_IPV4));
    add_address(entries, TLV_IPV6_ROUTER_ID, router_id(router, FAMILY_IPV6));
    add_address(entries, TLV_IPV4_ADDRESSES, router_address(router, FAMILY_IPV4));
    add_address(entries, TLV_IPV6_ADDRESSES, router_address(router, FAMILY_IPV6));
}

/* Returns the attributes that did not fit. */
static unsigned add_link_entries(const struct router *router, const struct link_plan *plan,
                                 const struct sent_link *link, unsigned planes,
                                 struct entries *entries)
{
    unsigned left_out = 0;
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        uint8_t type = neighbor_tlv_type(link->kind, plane_topology(plane));
        if (planes >> plane & 1)
            left_out |= send_link(entries, plan, link, plane_topology(plane),
                                  router->settings->multi_part[type]);
    }
    return left_out;
}

/*
 * RFC 5120 2.1 and 2.2. A LAN is in the standard topology, as its pseudonode is; but where IPv6 has
 * its own and IPv4 can reach nobody there, IPv4 is to go round.
 */
static unsigned neighbors_planes(const struct router *router, const struct circuit *circuit,
                                 enum levels level)
{
    unsigned planes = 0;
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        if (adjacency_is_up_at(adjacency, level))
            planes |= adjacency->planes;
    if (!circuit_is_lan(circuit))
        return planes;
    return router->settings->multi_topology && (planes >> PLANE_IPV6 & 1) &&
                   !lan_carries_ipv4(router, circuit, level)
               ? 1U << PLANE_IPV6
               : planes | 1U << PLANE_STANDARD;
}

/* `neighbor` is NULL on a LAN. */
static void originate_link(struct router *router, const struct circuit *circuit,
                           const struct adjacency *neighbor, enum levels level,
                           struct entries *entries)
{
    const struct interface_settings *interface = circuit->settings;
    struct link_te te = circuit_te(circuit);
    struct link_plan plan = plan_link(&te, &router->settings->migration, &interface->migration);
    unsigned planes = circuit_planes(router, circuit) & neighbors_planes(router, circuit, level);
    struct sent_link link = {.key = hash_octets(0, interface->name, strlen(interface->name)),
                             .neighbor = neighbor ? node_of(neighbor->system, 0)
                                                  : circuit->level[level - 1].lan,
                             .metric = interface->metric,
                             .ids = circuit_link_ids(router, circuit, neighbor),
                             .kind = interface->te.carrier};
    if (srlgs_need_link_numbers(&plan, &link.ids))
        link_ids_set_numbers(&link.ids, circuit->state.ifindex,
                             neighbor ? neighbor->circuit_id : 0);
    size_t before = entries->list.count;
    unsigned left_out = add_link_entries(router, &plan, &link, planes, entries);
    if (left_out && give_up_ipv6_ids(&link.ids)) {
        entries->list.count = before;
        left_out = add_link_entries(router, &plan, &link, planes, entries);
    }
    report_left_out(router, "the link", circuit, left_out);
    originate_link_sids(router, circuit, level, &link, before, entries);
    send_srlgs(entries, &plan, &link);
    originate_members(router, circuit, &link, entries);
}

static void originate_links(struct router *router, enum levels level, struct entries *entries)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (circuit_has_link(circuit, level))
            originate_link(router, circuit,
                           circuit_is_lan(circuit) ? NULL : circuit->adjacencies.at, level,
                           entries);
        if (may_attract_traffic(router->settings))
            originate_inter_as(router, circuit, level, entries);
    }
}

static void originate_destinations(struct router *router, enum levels level,
                                   struct entries *entries)
{
    struct prefix_writer writer;
    prefix_writer_begin(&writer, router, level, entries);
    originate_prefixes(&writer);
    if (router->settings->levels == LEVEL_1_2 && !router->overloaded &&
        router->decision.table_is_valid) {
        carry_capabilities(router, level, entries);
        carry_prefixes(&writer);
    }
    prefix_writer_end(&writer);
}

void originate_router(struct router *router, enum levels level, struct entries *entries)
{
    router->decision.own_routes_are_stale = true;
    entries->failed |= !own_sids_renew(router);
    originate_identity(router, level, entries);
    originate_capabilities(router, level, entries);
    originate_links(router, level, entries);
    if (may_attract_traffic(router->settings))
        originate_destinations(router, level, entries);
}

void originate_pseudonode(const struct router *router, const struct circuit *circuit,
                          enum levels level, struct entries *entries)
{
    u64_vec members = {0};
    entries->failed |= !VEC_ADD(&members, router->settings->system);
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        if (adjacency_is_up_at(adjacency, level))
            entries->failed |= !VEC_ADD(&members, adjacency->system);
    VEC_SORT(&members, compare_u64);
    for (size_t i = 0; i < members.count; i++) {
        uint8_t octets[NEIGHBOR_FIXED_LENGTH];
        struct writer out = writer_of(octets, sizeof octets);
        neighbor_write(&out, node_of(members.at[i], 0), 0, reader_of(NULL, 0));
        if (i == 0 || members.at[i] != members.at[i - 1])
            entries_add(entries, (struct entry){members.at[i], TLV_NEIGHBORS, .shares_tlv = true},
                        &out);
    }
    VEC_FREE(&members);
}
