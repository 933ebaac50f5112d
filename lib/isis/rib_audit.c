/* What the RIB learns of the forwarding table: by an audit, by its refusals, and by its news. */
#include "lib/isis/rib.h"

#include "lib/isis/router.h"

static struct destination destination_of(const struct rib *rib, const struct route_key *key)
{
    struct destination wanted = {key->prefix, .labelled = key->table != 0};
    VEC_EACH (const struct table_settings, table, &rib->forwarding.router->settings->tables)
        if (table->table == key->table)
            wanted.algorithm = table->algorithm;
    return wanted;
}

static uint32_t find(const struct rib *rib, const struct route_key *key)
{
    struct destination wanted = destination_of(rib, key);
    uint32_t destination = topology_find_key(&rib->decision->topology, &wanted);
    return destination < rib->installed.count ? destination : NO_INDEX;
}

/* The caller releases it. */
static uint32_t hold(struct rib *rib, const struct route_key *key)
{
    struct destination wanted = destination_of(rib, key);
    uint32_t destination = topology_hold_key(&rib->decision->topology, &wanted);
    if (destination == NO_INDEX || rib_make_room(rib))
        return destination;
    topology_release_destination(&rib->decision->topology, destination);
    return NO_INDEX;
}

void rib_begin_audit(struct rib *rib)
{
    rib->auditing = true;
}

static void forget_labels(struct label_table *labels)
{
    for (uint32_t label = 0; (label = next_bit(labels->installed.words.at,
                                               labels->installed.words.count, label)) != NO_INDEX;
         label++)
        if (!bitset_has(&labels->settled, label))
            label_table_record(labels, label, 0);
}

void rib_end_audit(struct rib *rib, bool saw_all)
{
    rib->auditing = false;
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        if (bitset_has(&rib->settled, destination))
            topology_release_destination(&rib->decision->topology, destination);
        else if (saw_all)
            rib_record(rib, destination, 0);
    }
    if (saw_all)
        forget_labels(&rib->labels);
    bitset_clear(&rib->settled);
    bitset_clear(&rib->labels.settled);
}

void rib_forget(struct rib *rib)
{
    rib_end_audit(rib, false);
    rib_end_audit(rib, true);
    BITSET_EACH (destination, &rib->yielded)
        topology_release_destination(&rib->decision->topology, destination);
    bitset_clear(&rib->yielded);
    bitset_clear(&rib->changed);
    bitset_clear(&rib->labels.yielded);
    bitset_clear(&rib->labels.changed);
}

/* A blackhole, for one, has no next hops. */
static uint64_t digest_as_found(const struct rib *rib, const struct route_change *route)
{
    uint32_t group = route->group ? groups_find(&rib->groups, route->group) : NO_INDEX;
    if (group != NO_INDEX)
        return IN_GROUP | group;
    return route->hop_count && !route->group ? route_digest(route) : MATCHES_NOTHING;
}

bool rib_expects(struct rib *rib, const struct route_change *route)
{
    uint32_t destination = hold(rib, &route->key);
    if (destination == NO_INDEX)
        return false;
    uint64_t digest = digest_as_found(rib, route);
    bool is_expected = bitset_has(&rib->settled, destination) ||
                       (digest != MATCHES_NOTHING && (digest == rib->installed.at[destination] ||
                                                      digest == rib_wanted(rib, destination)));
    topology_release_destination(&rib->decision->topology, destination);
    return is_expected;
}

static bool found_label(struct rib *rib, const struct route_change *route)
{
    if (!label_table_reserve(&rib->labels, route->key.label))
        return false;
    if (!bitset_has(&rib->labels.settled, route->key.label) ||
        bitset_has(&rib->labels.yielded, route->key.label))
        rib_record_label(rib, route->key.label, digest_as_found(rib, route));
    bitset_remove(&rib->labels.yielded, route->key.label);
    return true;
}

bool rib_found(struct rib *rib, const struct route_change *route)
{
    if (route->key.label)
        return found_label(rib, route);
    uint32_t destination = hold(rib, &route->key);
    if (destination == NO_INDEX)
        return false;
    if (!bitset_has(&rib->settled, destination))
        rib_record(rib, destination, digest_as_found(rib, route));
    topology_release_destination(&rib->decision->topology, destination);
    return true;
}

bool rib_lose(struct rib *rib, const struct route_key *key)
{
    struct topology *topology = &rib->decision->topology;
    if (key->label && label_table_digest(&rib->labels, key->label)) {
        rib_record_label(rib, key->label, 0);
        return rib_reconsider_label(rib, key->label);
    }
    uint32_t destination = key->label ? NO_INDEX : find(rib, key);
    if (destination == NO_INDEX || !rib->installed.at[destination])
        return false;
    topology->destinations.at[destination].references++;
    rib_record(rib, destination, 0);
    rib_reconsider(rib, destination);
    topology_release_destination(topology, destination);
    return true;
}

static bool is_on_interfaces(const void *interfaces, const struct next_hop *hop)
{
    return u32_set_has(interfaces, hop->ifindex);
}

static bool leaves_by(const struct rib *rib, uint32_t destination, const u32_vec *interfaces)
{
    const struct route_table *table = &rib->decision->table;
    const struct own_route *own = own_routes_find(&rib->forwarding.own, 0, destination);
    if (own)
        return is_on_interfaces(interfaces, &own->hop);
    for (uint32_t hop = 0; destination < table->routes.count &&
                           (hop = route_next_hop(table, destination, hop)) != NO_INDEX;
         hop++)
        if (u32_set_has(interfaces, table->hops.at[hop].ifindex))
            return true;
    return false;
}

/* A label's entry stays when its interface is down, and comes back with it. */
void rib_rewrite(struct rib *rib, const u32_vec *interfaces)
{
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        uint64_t installed = rib->installed.at[destination];
        if (installed && !(installed & IN_GROUP) &&
            (!rib->decision->table_is_valid || leaves_by(rib, destination, interfaces))) {
            rib_record(rib, destination, MATCHES_NOTHING);
            bitset_add(&rib->changed, destination);
        }
    }
    if (groups_lose(&rib->groups, is_on_interfaces, interfaces))
        rib_compare(rib); /* it needs no more room than the last one had */
}

static void reclaim(struct rib *rib, uint32_t destination)
{
    bitset_remove(&rib->yielded, destination);
    rib_reconsider(rib, destination);
    topology_release_destination(&rib->decision->topology, destination);
}

static void reclaim_label(struct rib *rib, uint32_t label)
{
    bitset_remove(&rib->labels.yielded, label);
    rib_reconsider_label(rib, label); /* it has had its room */
}

void rib_reclaim(struct rib *rib, const struct route_key *key)
{
    if (key && key->label && bitset_has(&rib->labels.yielded, key->label))
        reclaim_label(rib, key->label);
    if (key && !key->label && bitset_has(&rib->yielded, find(rib, key)))
        reclaim(rib, find(rib, key));
    for (uint32_t destination = 0; !key && rib->yielded.count;) {
        destination = bitset_next(&rib->yielded, destination);
        reclaim(rib, destination);
    }
    while (!key && rib->labels.yielded.count)
        reclaim_label(rib, bitset_next(&rib->labels.yielded, 0));
}

bool rib_found_rival(struct rib *rib, const struct route_key *key)
{
    if (key->label) {
        if (!label_table_reserve(&rib->labels, key->label))
            return false;
        bitset_add(&rib->labels.yielded, key->label);
        return rib_reconsider_label(rib, key->label);
    }
    uint32_t destination = hold(rib, key);
    if (destination == NO_INDEX)
        return false;
    if (bitset_has(&rib->yielded, destination))
        topology_release_destination(&rib->decision->topology, destination);
    bitset_add(&rib->yielded, destination);
    rib_reconsider(rib, destination);
    return true;
}
