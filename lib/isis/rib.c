#include "lib/isis/rib.h"

#include "lib/isis/router.h"

enum {
    /* To change a group, the kernel walks its whole table. Fewer routes are sooner written anew. */
    LEAST_WORTH_MOVING = 256
};

bool rib_make_room(struct rib *rib)
{
    size_t count = rib->decision->topology.destinations.count;
    return bitset_reserve(&rib->changed, count) && bitset_reserve(&rib->yielded, count) &&
           bitset_reserve(&rib->settled, count) && bitset_reserve(&rib->routed, count) &&
           bitset_reserve(&rib->stranded, count) && VEC_RESIZE(&rib->installed, count);
}

static bool may_install(const struct rib *rib, uint32_t destination)
{
    return rib->enabled && rib->decision->table_is_valid &&
           !(rib->yielded.count && bitset_has(&rib->yielded, destination));
}

/* Others send it to us, and a shorter route of ours could send it back. */
static bool must_refuse(const struct rib *rib, uint32_t destination)
{
    struct prefix prefix = rib->decision->topology.destinations.at[destination].prefix;
    while (bitset_has(&rib->stranded, destination) && prefix.length-- > 0) {
        if (!bit_is_set(rib->routed_lengths[prefix.family], prefix.length))
            continue;
        prefix = prefix_masked(prefix);
        uint32_t found = topology_find_destination(&rib->decision->topology, &prefix);
        if (found < rib->installed.count && bitset_has(&rib->routed, found))
            return true;
    }
    return false;
}

uint64_t rib_wanted(const struct rib *rib, uint32_t destination)
{
    if (!may_install(rib, destination))
        return 0;
    uint64_t digest = wanted_digest(&rib->forwarding, destination);
    return !digest && must_refuse(rib, destination) ? next_hop_digest(&(struct next_hop){0})
                                                    : digest;
}

static bool is_kept(const struct rib *rib, uint32_t destination)
{
    return rib->kept.count && rib->enabled && bitset_has(&rib->kept, destination) &&
           forwarding_has_route(&rib->forwarding, destination);
}

void rib_reconsider(struct rib *rib, uint32_t destination)
{
    uint64_t installed = rib->installed.at[destination];
    uint64_t wanted = rib_wanted(rib, destination);
    bool is_right = installed & IN_GROUP
                        ? wanted && wanted == rib->groups.digests.at[(uint32_t)installed]
                        : wanted == installed;
    if (!is_right && wanted && installed && installed != MATCHES_NOTHING &&
        is_kept(rib, destination))
        is_right = !(installed & IN_GROUP) || !rib->groups.objects.at[(uint32_t)installed].is_gone;
    (is_right ? bitset_remove : bitset_add)(&rib->changed, destination);
}

static uint64_t fill_label(const struct rib *rib, uint32_t label, struct route_change *change)
{
    route_change_begin(change, (struct route_key){.label = label});
    if (rib->enabled && rib->decision->table_is_valid && !bitset_has(&rib->labels.yielded, label))
        wanted_label(&rib->forwarding, change);
    return route_digest(change);
}

bool rib_reconsider_label(struct rib *rib, uint32_t label)
{
    struct route_change change;
    if (label == NO_LABEL)
        return true;
    uint64_t wanted = fill_label(rib, label, &change);
    uint64_t installed = label_table_digest(&rib->labels, label);
    if (wanted == installed ||
        (wanted && installed && is_kept(rib, label_destination(&rib->forwarding, label))))
        bitset_remove(&rib->labels.changed, label);
    else if (label_table_reserve(&rib->labels, label))
        bitset_add(&rib->labels.changed, label);
    else
        return false;
    return true;
}

static bool reconsider_own_routes(struct rib *rib, const own_route_vec *routes)
{
    VEC_EACH (const struct own_route, route, routes) {
        if (!route->label)
            rib_reconsider(rib, route->destination);
        else if (!rib_reconsider_label(rib, route->label))
            return false;
    }
    return true;
}

static bool compare_labels(struct rib *rib)
{
    const struct route_table *table = &rib->decision->table;
    bool done = true;
    bitset_clear(&rib->labels.changed);
    for (uint32_t index = 0; rib->forwarding.has_labels && index < table->labels.owners.count;
         index++)
        done &= sid_owner(table, index) == NO_INDEX ||
                rib_reconsider_label(rib, own_label(table, index));
    BITSET_EACH (label, &rib->labels.installed)
        if (!rib->forwarding.has_labels || label_destination(&rib->forwarding, label) == NO_INDEX)
            done &= rib_reconsider_label(rib, label);
    return done && reconsider_own_routes(rib, &rib->forwarding.own);
}

/* Returns whether it has gained a route, or lost it. */
static bool classify(struct rib *rib, uint32_t destination)
{
    const struct route_table *table = &rib->decision->table;
    const struct destination *wanted = &rib->decision->topology.destinations.at[destination];
    bool is_routed = !wanted->labelled && forwarding_has_route(&rib->forwarding, destination);
    bool was_routed = bit_is_set(rib->routed.words.at, destination);
    bool is_stranded = !wanted->labelled && destination < table->routes.count &&
                       table->routes.at[destination].stranded;
    if (is_routed != was_routed)
        (is_routed ? bitset_add : bitset_remove)(&rib->routed, destination);
    if (is_stranded || rib->stranded.count)
        (is_stranded ? bitset_add : bitset_remove)(&rib->stranded, destination);
    if (is_routed)
        set_bit(rib->routed_lengths[wanted->prefix.family], wanted->prefix.length);
    return is_routed != was_routed;
}

static void reconsider_stranded(struct rib *rib)
{
    BITSET_EACH (destination, &rib->stranded)
        rib_reconsider(rib, destination);
}

/* What most of a group's routes want now, by Boyer and Moore's majority vote. */
struct vote {
    uint64_t digest;
    uint32_t lead;
    uint32_t count;
    uint32_t sample;
    bool has_moved;
};

static void count_votes(const struct rib *rib, struct vote *votes, bool is_recount)
{
    BITSET_EACH (destination, &rib->changed) {
        uint64_t installed = rib->installed.at[destination];
        uint64_t wanted = installed & IN_GROUP ? rib_wanted(rib, destination) : 0;
        if (!(wanted & IN_GROUP))
            continue;
        struct vote *vote = &votes[(uint32_t)installed];
        if (!is_recount && vote->lead == 0)
            *vote = (struct vote){wanted, .sample = destination};
        if (is_recount)
            vote->count += wanted == vote->digest;
        else
            vote->lead += wanted == vote->digest ? 1 : UINT32_MAX;
    }
}

/* A group follows most of its routes, so that only the others are written. Without memory, all are.
 */
static void move_groups(struct rib *rib)
{
    size_t count = rib->groups.objects.count;
    struct vote *votes =
        count && rib->changed.count >= LEAST_WORTH_MOVING ? calloc(count, sizeof *votes) : NULL;
    bool has_moved = false;
    if (!votes)
        return;
    count_votes(rib, votes, false);
    count_votes(rib, votes, true);
    for (uint32_t number = 0; number < count; number++) {
        const struct shared_object *group = &rib->groups.objects.at[number];
        const struct backup_hop *backup = NULL;
        struct route_change change;
        if (votes[number].count < LEAST_WORTH_MOVING || 2 * votes[number].count <= group->users ||
            group->is_gone)
            continue;
        route_change_begin(&change, destination_key(&rib->forwarding, votes[number].sample));
        wanted_route(&rib->forwarding, votes[number].sample, &change, &backup);
        groups_move(&rib->groups, number, &change, backup);
        has_moved = votes[number].has_moved = true;
    }
    for (uint32_t destination = 0; has_moved && destination < rib->installed.count; destination++)
        if ((rib->installed.at[destination] & IN_GROUP) &&
            votes[(uint32_t)rib->installed.at[destination]].has_moved)
            rib_reconsider(rib, destination);
    free(votes);
}

bool rib_compare(struct rib *rib)
{
    rib->forwarding.has_groups = rib->groups.is_possible && rib->groups.epoch &&
                                 rib->forwarding.router->settings->fast_reroute;
    if (!rib_make_room(rib))
        return false;
    for (uint32_t destination = 0; destination < rib->installed.count; destination++) {
        if (rib->decision->table_is_valid)
            classify(rib, destination);
        rib_reconsider(rib, destination);
    }
    reconsider_stranded(rib);
    move_groups(rib);
    return compare_labels(rib);
}

bool rib_compare_touched(struct rib *rib)
{
    const struct route_table *table = &rib->decision->table;
    bool came_or_went = false;
    if (!rib_make_room(rib))
        return false;
    BITSET_EACH (destination, &table->touched) {
        came_or_went |= classify(rib, destination);
        rib_reconsider(rib, destination);
    }
    if (came_or_went)
        reconsider_stranded(rib);
    move_groups(rib);
    BITSET_EACH (index, &table->labels.touched)
        if (!rib_reconsider_label(rib, own_label(table, index)))
            return false;
    return true;
}

bool rib_renew_own_routes(struct rib *rib)
{
    own_route_vec other = {0};
    bool done = own_routes_list(rib->forwarding.router, &other) && rib_make_room(rib);
    if (done) {
        own_route_vec fresh = other;
        other = rib->forwarding.own;
        rib->forwarding.own = fresh;
        done = reconsider_own_routes(rib, &other) && reconsider_own_routes(rib, &fresh);
    }
    own_routes_release(&other, &rib->decision->topology);
    return done;
}

bool rib_repair(struct rib *rib, bool keeps)
{
    bitset_clear(&rib->kept);
    for (uint32_t destination = 0; destination < rib->installed.count; destination++)
        if (!(rib->installed.at[destination] & IN_GROUP))
            rib_reconsider(rib, destination);
    if (!compare_labels(rib) || !bitset_reserve(&rib->kept, rib->installed.count))
        return false;
    for (uint32_t destination = 0; keeps && destination < rib->installed.count; destination++)
        if (forwarding_is_repaired(&rib->forwarding, destination))
            bitset_add(&rib->kept, destination);
    return true;
}

void rib_enable(struct rib *rib, bool enabled)
{
    rib->enabled = enabled;
}

/* Removing routes needs no table, so it works even when memory has run out. */
bool rib_has_changes(const struct rib *rib)
{
    return (rib->changed.count || rib->labels.changed.count) &&
           (rib->decision->table_is_valid || !rib->enabled);
}

void rib_record(struct rib *rib, uint32_t destination, uint64_t installed)
{
    struct topology *topology = &rib->decision->topology;
    uint64_t before = rib->installed.at[destination];
    if (rib->auditing && !bitset_has(&rib->settled, destination)) {
        topology->destinations.at[destination].references++;
        bitset_add(&rib->settled, destination);
    }
    if (installed)
        topology->destinations.at[destination].references++;
    if (installed & IN_GROUP)
        groups_hold(&rib->groups, (uint32_t)installed);
    if (before & IN_GROUP)
        groups_release(&rib->groups, (uint32_t)before);
    if (before)
        topology_release_destination(topology, destination);
    rib->installed.at[destination] = installed;
}

void rib_record_label(struct rib *rib, uint32_t label, uint64_t digest)
{
    if (rib->auditing)
        bitset_add(&rib->labels.settled, label);
    label_table_record(&rib->labels, label, digest);
}

static void take_label_change(struct rib *rib, struct route_change *change)
{
    uint32_t label = bitset_next(&rib->labels.changed, 0);
    uint64_t digest = fill_label(rib, label, change);
    bitset_remove(&rib->labels.changed, label);
    change->replaces = label_table_digest(&rib->labels, label) != 0;
    rib_record_label(rib, label, digest);
}

/* Without room for a group, a route holds its hops itself. */
static void take_route_change(struct rib *rib, uint32_t destination, struct route_change *change)
{
    const struct backup_hop *backup = NULL;
    route_change_begin(change, destination_key(&rib->forwarding, destination));
    change->replaces = rib->installed.at[destination] != 0;
    if (may_install(rib, destination) &&
        !wanted_route(&rib->forwarding, destination, change, &backup) &&
        must_refuse(rib, destination))
        change->hops[change->hop_count++] = (struct next_hop){0};
    uint32_t group = backup ? groups_take(&rib->groups, change, backup) : NO_INDEX;
    if (group != NO_INDEX)
        change->group = object_id(&rib->groups, group);
    if (!change->hop_count && destination < rib->forwarding.backup_of.count)
        rib->forwarding.backup_of.at[destination].backup =
            0; /* the index may go to another prefix */
    rib_record(rib, destination, group != NO_INDEX ? IN_GROUP | group : route_digest(change));
}

/* Labels go first: routes that push them, here or elsewhere, depend on them. */
bool rib_next_change(struct rib *rib, struct route_change *change)
{
    while (rib_has_changes(rib)) {
        if (rib->labels.changed.count) {
            take_label_change(rib, change);
            return true;
        }
        uint32_t destination = rib->cursor = bitset_next(&rib->changed, rib->cursor);
        bool is_labelled = rib->decision->topology.destinations.at[destination].labelled;
        bitset_remove(&rib->changed, destination);
        take_route_change(rib, destination, change);
        if (!is_labelled ||
            change->key.table) /* else its table is no longer ours, and an audit empties it */
            return true;
    }
    return false;
}

static bool may_tidy(const struct rib *rib)
{
    return !rib->changed.count && !rib->auditing;
}

bool rib_next_object(struct rib *rib, bool tidies, struct object_change *change)
{
    return groups_next_change(&rib->groups, tidies && may_tidy(rib), change);
}

bool rib_has_objects(const struct rib *rib)
{
    return rib->groups.urgent.count || (rib->groups.needs_tidying && may_tidy(rib));
}

bool rib_is_settled(const struct rib *rib)
{
    return !rib->changed.count && !rib->labels.changed.count && !rib_has_objects(rib) &&
           reroute_is_idle(&rib->decision->reroute);
}

void rib_free(struct rib *rib)
{
    forwarding_free(&rib->forwarding);
    label_table_free(&rib->labels);
    groups_free(&rib->groups);
    VEC_FREE(&rib->installed);
    bitset_free(&rib->changed);
    bitset_free(&rib->yielded);
    bitset_free(&rib->settled);
    bitset_free(&rib->routed);
    bitset_free(&rib->stranded);
    bitset_free(&rib->kept);
}
