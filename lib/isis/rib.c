#include "lib/isis/rib.h"

#include "lib/base/hash.h"

/* The digest of a route that is there, but is none that we could want. */
#define MATCHES_NOTHING UINT64_MAX

static struct next_hop next_hop_of(const struct first_hop *hop, enum family family)
{
    return (struct next_hop){hop->ifindex, family == FAMILY_IPV4 && hop->onlink,
                             hop->gateway[family]};
}

/* Digests add up, so the order of the hops does not matter. None is 0. */
static uint64_t digest_of(const struct next_hop *hop)
{
    uint64_t digest =
        hash_octets((uint64_t)hop->ifindex << 8 | hop->onlink, &hop->gateway, sizeof hop->gateway);
    return digest >> 8 | 1;
}

static uint64_t digest_of_route(const struct route_change *route)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < route->hop_count; i++)
        digest += digest_of(&route->hops[i]);
    return digest;
}

static uint32_t first_hop_of(const struct rib *rib, uint32_t destination)
{
    const struct route_table *table = &rib->decision->table;
    const struct prefix *prefix = &rib->decision->topology.destinations.at[destination].prefix;
    if (rib->loopbacks_only && prefix->length < 8 * family_octets(prefix->family))
        return NO_INDEX;
    return destination < table->routes.count ? route_next_hop(table, destination, 0) : NO_INDEX;
}

static bool may_install(const struct rib *rib, uint32_t destination)
{
    return rib->enabled && !bitset_has(&rib->yielded, destination);
}

static bool make_room(struct rib *rib)
{
    size_t count = rib->decision->topology.destinations.count;
    return bitset_reserve(&rib->changed, count) && bitset_reserve(&rib->yielded, count) &&
           bitset_reserve(&rib->settled, count) && bitset_reserve(&rib->routed, count) &&
           bitset_reserve(&rib->stranded, count) && VEC_RESIZE(&rib->installed, count);
}

/* Two adjacencies can have one address, as when a router is replaced. Linux refuses it twice. */
static void add_hop_once(struct route_change *change, struct next_hop hop)
{
    for (size_t i = 0; i < change->hop_count; i++)
        if (change->hops[i].ifindex == hop.ifindex &&
            prefix_compare(&change->hops[i].gateway, &hop.gateway) == 0)
            return;
    change->hops[change->hop_count++] = hop;
}

static bool has_shorter_route(const struct rib *rib, struct prefix prefix)
{
    while (prefix.length-- > 0) {
        if (!bit_is_set(rib->routed_lengths[prefix.family], prefix.length))
            continue;
        prefix = prefix_masked(prefix);
        uint32_t found = topology_find_destination(&rib->decision->topology, &prefix);
        if (found < rib->installed.count && bitset_has(&rib->routed, found))
            return true;
    }
    return false;
}

static void fill_hops(const struct rib *rib, uint32_t destination, struct route_change *change)
{
    const struct route_table *table = &rib->decision->table;
    change->hop_count = 0;
    for (uint32_t hop = may_install(rib, destination) ? first_hop_of(rib, destination) : NO_INDEX;
         hop != NO_INDEX && change->hop_count < MAX_NEXT_HOPS;
         hop = route_next_hop(table, destination, hop + 1))
        add_hop_once(change, next_hop_of(&table->hops.at[hop], change->prefix.family));
    /* Others send it to us, and a shorter route of ours could send it back. */
    if (bitset_has(&rib->stranded, destination) && may_install(rib, destination) &&
        has_shorter_route(rib, change->prefix))
        add_hop_once(change, (struct next_hop){0});
}

/* Marks whether the destination, which the caller holds, needs a change. */
static void reconsider(struct rib *rib, uint32_t destination)
{
    struct route_change wanted = {.prefix =
                                      rib->decision->topology.destinations.at[destination].prefix};
    if (rib->decision->table_is_valid)
        fill_hops(rib, destination, &wanted);
    if (digest_of_route(&wanted) == rib->installed.at[destination])
        bitset_remove(&rib->changed, destination);
    else
        bitset_add(&rib->changed, destination);
}

/* Returns whether it has gained a route, or lost it. */
static bool classify(struct rib *rib, uint32_t destination, bool is_routed)
{
    const struct route_table *table = &rib->decision->table;
    const struct prefix *prefix = &rib->decision->topology.destinations.at[destination].prefix;
    bool was_routed = bitset_has(&rib->routed, destination);
    bool is_stranded = destination < table->routes.count && table->routes.at[destination].stranded;
    (is_routed ? bitset_add : bitset_remove)(&rib->routed, destination);
    (is_stranded ? bitset_add : bitset_remove)(&rib->stranded, destination);
    if (is_routed)
        set_bit(rib->routed_lengths[prefix->family], prefix->length);
    return is_routed != was_routed;
}

static void reconsider_stranded(struct rib *rib)
{
    BITSET_EACH (destination, &rib->stranded)
        reconsider(rib, destination);
}

bool rib_compare(struct rib *rib)
{
    const struct route_table *table = &rib->decision->table;
    size_t hop_count = table->hops.count;
    /* By hop, then family. */
    uint64_t *digests =
        make_room(rib) ? calloc(hop_count + 1, FAMILY_COUNT * sizeof *digests) : NULL;
    if (!digests)
        return false;
    for (size_t i = 0; i < hop_count * FAMILY_COUNT; i++) {
        struct next_hop hop = next_hop_of(&table->hops.at[i / FAMILY_COUNT], i % FAMILY_COUNT);
        digests[i] = digest_of(&hop);
    }
    bitset_clear(&rib->changed);
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        size_t family = rib->decision->topology.destinations.at[destination].prefix.family;
        uint64_t wanted = 0;
        size_t count = 0;
        for (uint32_t hop = first_hop_of(rib, destination);
             hop < hop_count && count++ < MAX_NEXT_HOPS;
             hop = route_next_hop(table, destination, hop + 1))
            wanted += digests[(size_t)hop * FAMILY_COUNT + family];
        classify(rib, destination, wanted != 0);
        if ((may_install(rib, destination) ? wanted : 0) == rib->installed.at[destination])
            continue;
        if (count > 1 && rib->installed.at[destination]) /* the sum may have a hop twice */
            reconsider(rib, destination);
        else
            bitset_add(&rib->changed, destination);
    }
    free(digests);
    reconsider_stranded(rib);
    return true;
}

void rib_enable(struct rib *rib, bool enabled)
{
    rib->enabled = enabled;
}

/* Removing routes needs no table, so it works even when memory has run out. */
bool rib_has_changes(const struct rib *rib)
{
    return rib->changed.count && (rib->decision->table_is_valid || !rib->enabled);
}

static void record(struct rib *rib, uint32_t destination, uint64_t digest)
{
    struct topology *topology = &rib->decision->topology;
    if (rib->auditing && !bitset_has(&rib->settled, destination)) {
        topology->destinations.at[destination].references++;
        bitset_add(&rib->settled, destination);
    }
    if (digest)
        topology->destinations.at[destination].references++;
    if (rib->installed.at[destination])
        topology_release_destination(topology, destination);
    rib->installed.at[destination] = digest;
}

bool rib_next_change(struct rib *rib, struct route_change *change)
{
    if (!rib_has_changes(rib))
        return false;
    uint32_t destination = rib->cursor = bitset_next(&rib->changed, rib->cursor);
    bitset_remove(&rib->changed, destination);
    change->prefix = rib->decision->topology.destinations.at[destination].prefix;
    change->replaces = rib->installed.at[destination] != 0;
    fill_hops(rib, destination, change);
    record(rib, destination, digest_of_route(change));
    return true;
}

void rib_begin_audit(struct rib *rib)
{
    rib->auditing = true;
}

void rib_end_audit(struct rib *rib, bool saw_all)
{
    rib->auditing = false;
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        if (bitset_has(&rib->settled, destination))
            topology_release_destination(&rib->decision->topology, destination);
        else if (saw_all)
            record(rib, destination, 0);
    }
    bitset_clear(&rib->settled);
}

void rib_forget(struct rib *rib)
{
    rib_end_audit(rib, false);
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        record(rib, destination, 0);
        if (bitset_has(&rib->yielded, destination))
            topology_release_destination(&rib->decision->topology, destination);
    }
    bitset_clear(&rib->yielded);
    bitset_clear(&rib->changed);
}

/* The caller releases it. */
static uint32_t hold(struct rib *rib, const struct prefix *prefix)
{
    uint32_t destination = topology_hold_destination(&rib->decision->topology, prefix);
    if (destination == NO_INDEX || make_room(rib))
        return destination;
    topology_release_destination(&rib->decision->topology, destination);
    return NO_INDEX;
}

bool rib_expects(struct rib *rib, const struct route_change *route)
{
    struct route_change wanted = {.prefix = route->prefix};
    uint32_t destination = hold(rib, &route->prefix);
    if (destination == NO_INDEX)
        return false;
    if (rib->decision->table_is_valid)
        fill_hops(rib, destination, &wanted);
    uint64_t digest = digest_of_route(route);
    bool is_expected = bitset_has(&rib->settled, destination) ||
                       (digest && (digest == rib->installed.at[destination] ||
                                   digest == digest_of_route(&wanted)));
    topology_release_destination(&rib->decision->topology, destination);
    return is_expected;
}

bool rib_found(struct rib *rib, const struct route_change *route)
{
    uint32_t destination = hold(rib, &route->prefix);
    if (destination == NO_INDEX)
        return false;
    /* A blackhole, for one, has no next hops. */
    if (!bitset_has(&rib->settled, destination))
        record(rib, destination, route->hop_count ? digest_of_route(route) : MATCHES_NOTHING);
    topology_release_destination(&rib->decision->topology, destination);
    return true;
}

bool rib_compare_touched(struct rib *rib)
{
    if (!make_room(rib))
        return false;
    bool came_or_went = false;
    BITSET_EACH (destination, &rib->decision->table.touched) {
        came_or_went |= classify(rib, destination, first_hop_of(rib, destination) != NO_INDEX);
        reconsider(rib, destination);
    }
    if (came_or_went)
        reconsider_stranded(rib);
    return true;
}

bool rib_lose(struct rib *rib, const struct prefix *prefix)
{
    struct topology *topology = &rib->decision->topology;
    uint32_t destination = topology_find_destination(topology, prefix);
    if (destination >= rib->installed.count || !rib->installed.at[destination])
        return false;
    topology->destinations.at[destination].references++;
    record(rib, destination, 0);
    reconsider(rib, destination);
    topology_release_destination(topology, destination);
    return true;
}

static bool leaves_by(const struct rib *rib, uint32_t destination, const u32_vec *interfaces)
{
    const struct route_table *table = &rib->decision->table;
    for (uint32_t hop = first_hop_of(rib, destination); hop != NO_INDEX;
         hop = route_next_hop(table, destination, hop + 1))
        if (u32_set_has(interfaces, table->hops.at[hop].ifindex))
            return true;
    return false;
}

void rib_rewrite(struct rib *rib, const u32_vec *interfaces)
{
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        if (rib->installed.at[destination] &&
            (!rib->decision->table_is_valid || leaves_by(rib, destination, interfaces))) {
            record(rib, destination, MATCHES_NOTHING);
            bitset_add(&rib->changed, destination);
        }
    }
}

static void reclaim(struct rib *rib, uint32_t destination)
{
    bitset_remove(&rib->yielded, destination);
    reconsider(rib, destination);
    topology_release_destination(&rib->decision->topology, destination);
}

void rib_reclaim(struct rib *rib, const struct prefix *prefix)
{
    if (prefix) {
        uint32_t destination = topology_find_destination(&rib->decision->topology, prefix);
        if (destination < rib->installed.count && bitset_has(&rib->yielded, destination))
            reclaim(rib, destination);
        return;
    }
    for (uint32_t destination = 0; rib->yielded.count;) {
        destination = bitset_next(&rib->yielded, destination);
        reclaim(rib, destination);
    }
}

bool rib_found_rival(struct rib *rib, const struct prefix *prefix)
{
    uint32_t destination = hold(rib, prefix);
    if (destination == NO_INDEX)
        return false;
    if (bitset_has(&rib->yielded, destination))
        topology_release_destination(&rib->decision->topology, destination);
    bitset_add(&rib->yielded, destination);
    reconsider(rib, destination);
    return true;
}

void rib_free(struct rib *rib)
{
    VEC_FREE(&rib->installed);
    bitset_free(&rib->changed);
    bitset_free(&rib->yielded);
    bitset_free(&rib->settled);
    bitset_free(&rib->routed);
    bitset_free(&rib->stranded);
}
