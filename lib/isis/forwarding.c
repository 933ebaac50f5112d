#include "lib/isis/forwarding.h"

#include "lib/isis/router.h"

static const struct backup_hop no_backup;

static uint64_t digest_of_hop(const struct first_hop *hop, enum family family)
{
    struct next_hop next = next_hop_of(hop, family);
    return hop->families >> family & 1 ? next_hop_digest(&next) : 0;
}

bool next_hop_is_live(const struct forwarding *forwarding, const struct next_hop *hop)
{
    return VEC_FIND(&forwarding->live, &(uint64_t){next_hop_digest(hop)}, compare_u64) != NULL;
}

static void review_backups(struct forwarding *forwarding)
{
    VEC_EACH (struct ready_backup, backup, &forwarding->backups) {
        const struct repair_list *repair = &backup->way.repair;
        bool can_push = !repair->count ||
                        (repair->form == REPAIR_LABELS ? forwarding->has_labels
                                                       : installs_srv6_sids(forwarding->router));
        backup->digest = can_push && next_hop_is_live(forwarding, &backup->way.hop)
                             ? backup_digest(&backup->way)
                             : 0;
    }
}

/* Two adjacencies can have one address, as when a router is replaced. Linux refuses it twice. */
static bool list_live(struct forwarding *forwarding, const first_hop_vec *hops)
{
    u64_vec *live = &forwarding->live;
    if (!VEC_RESERVE(live, hops->count * FAMILY_COUNT))
        return false;
    live->count = 0;
    VEC_EACH (const struct first_hop, hop, hops)
        for (enum family family = 0; family < FAMILY_COUNT; family++)
            if (hop->families >> family & 1)
                live->at[live->count++] = digest_of_hop(hop, family) << 2 | hop->level;
    size_t count = live->count;
    forwarding->has_twins |= VEC_SORT_UNIQUE(live, compare_u64) != count;
    VEC_EACH (uint64_t, digest, live)
        *digest >>= 2;
    return true;
}

bool forwarding_follow_hops(struct forwarding *forwarding, const first_hop_vec *hops)
{
    const first_hop_vec *all = &forwarding->table->hops;
    forwarding->has_twins &= hops != all;
    if (!VEC_RESIZE(&forwarding->hop_digests, all->count * FAMILY_COUNT) ||
        !list_live(forwarding, hops))
        return false;
    for (size_t i = 0; i < forwarding->hop_digests.count; i++) {
        uint64_t digest = digest_of_hop(&all->at[i / FAMILY_COUNT], i % FAMILY_COUNT);
        forwarding->hop_digests.at[i] =
            hops == all || VEC_FIND(&forwarding->live, &digest, compare_u64) ? digest : 0;
    }
    forwarding->has_labels = installs_labels(forwarding->router);
    review_backups(forwarding);
    return true;
}

static uint32_t first_hop_of(const struct forwarding *forwarding, uint32_t destination)
{
    const struct route_table *table = forwarding->table;
    const struct prefix *prefix = &forwarding->topology->destinations.at[destination].prefix;
    if (destination >= table->routes.count ||
        (forwarding->loopbacks_only && table->routes.at[destination].kind == OFFER_PLAIN &&
         prefix->length < 8 * family_octets(prefix->family)))
        return NO_INDEX;
    return route_next_hop(table, destination, 0);
}

bool forwarding_has_route(const struct forwarding *forwarding, uint32_t destination)
{
    return first_hop_of(forwarding, destination) != NO_INDEX;
}

/* Failed ones count too. A label's meaning changes with its SID. */
static uint32_t guard_of(const struct forwarding *forwarding, uint32_t destination)
{
    const struct route_table *table = forwarding->table;
    const struct route *route = &table->routes.at[destination];
    uint64_t digest = (uint64_t)sid_index(table, destination) << 8 | route->algorithm;
    for (uint32_t hop = 0; (hop = route_next_hop(table, destination, hop)) != NO_INDEX; hop++)
        digest += hash_number(table->hops.at[hop].ifindex, table->hops.at[hop].neighbor);
    return (uint32_t)(digest ^ digest >> 32);
}

static const struct ready_backup *backup_of(const struct forwarding *forwarding,
                                            uint32_t destination)
{
    const struct kept_backup *kept =
        destination < forwarding->backup_of.count ? &forwarding->backup_of.at[destination] : NULL;
    const struct ready_backup *backup =
        kept && kept->backup ? &forwarding->backups.at[kept->backup - 1] : NULL;
    return backup && backup->digest && kept->guard == guard_of(forwarding, destination) ? backup
                                                                                        : NULL;
}

void forwarding_drop_backups(struct forwarding *forwarding)
{
    VEC_FREE(&forwarding->backups);
    VEC_FREE(&forwarding->backup_of);
}

bool forwarding_take_backups(struct forwarding *forwarding, const struct backup_table *backups)
{
    if (!VEC_RESERVE(&forwarding->backups, backups->list.count) ||
        !VEC_RESIZE(&forwarding->backup_of, backups->of_route.count))
        return false;
    forwarding->backups.count = 0;
    VEC_EACH (const struct backup, backup, &backups->list) {
        struct backup_hop way = {
            next_hop_of(&forwarding->table->hops.at[backup->hop], backup->family), backup->repair};
        forwarding->backups.at[forwarding->backups.count++] = (struct ready_backup){.way = way};
    }
    for (uint32_t i = 0; i < backups->of_route.count; i++) {
        const struct route_backup *route = usable_backup(backups, i, forwarding->has_labels,
                                                         installs_srv6_sids(forwarding->router));
        forwarding->backup_of.at[i] =
            (struct kept_backup){route->backup + 1, route->label, guard_of(forwarding, i)};
    }
    review_backups(forwarding);
    return true;
}

void forwarding_free(struct forwarding *forwarding)
{
    own_routes_release(&forwarding->own, &forwarding->router->decision.topology);
    forwarding_drop_backups(forwarding);
    VEC_FREE(&forwarding->hop_digests);
    VEC_FREE(&forwarding->live);
}

/* The sum of the digests of its first hops that have not failed. */
static uint64_t sum_live_hops(const struct forwarding *forwarding, uint32_t destination)
{
    size_t family = forwarding->topology->destinations.at[destination].prefix.family;
    uint64_t sum = 0;
    size_t count = 0;
    for (uint32_t hop = first_hop_of(forwarding, destination);
         hop != NO_INDEX && count < MAX_NEXT_HOPS;
         hop = route_next_hop(forwarding->table, destination, hop + 1)) {
        uint64_t digest = forwarding->hop_digests.at[(size_t)hop * FAMILY_COUNT + family];
        sum += digest;
        count += digest != 0;
    }
    return sum;
}

bool forwarding_is_repaired(const struct forwarding *forwarding, uint32_t destination)
{
    return forwarding_has_route(forwarding, destination) &&
           !sum_live_hops(forwarding, destination) && backup_of(forwarding, destination);
}

static void add_hop_once(struct route_change *change, struct next_hop hop)
{
    for (size_t i = 0; i < change->hop_count; i++)
        if (change->hops[i].ifindex == hop.ifindex &&
            prefix_compare(&change->hops[i].gateway, &hop.gateway) == 0)
            return;
    change->hops[change->hop_count++] = hop;
}

static void add_live_hops(const struct forwarding *forwarding, uint32_t destination,
                          struct route_change *change)
{
    const struct route_table *table = forwarding->table;
    const struct destination *wanted = &forwarding->topology->destinations.at[destination];
    for (uint32_t hop = first_hop_of(forwarding, destination);
         hop != NO_INDEX && change->hop_count < MAX_NEXT_HOPS;
         hop = route_next_hop(table, destination, hop + 1)) {
        struct next_hop next = next_hop_of(&table->hops.at[hop], wanted->prefix.family);
        next.label = wanted->labelled ? label_for_hop(table, forwarding->topology, destination, hop)
                                      : LABEL_IMPLICIT_NULL;
        next.has_label = next.label != LABEL_IMPLICIT_NULL;
        if (forwarding->hop_digests.at[(size_t)hop * FAMILY_COUNT + wanted->prefix.family])
            add_hop_once(change, next);
    }
}

/* Returns the backup if it is still in reserve. */
static const struct ready_backup *add_hops(const struct forwarding *forwarding,
                                           uint32_t destination, struct route_change *change)
{
    add_live_hops(forwarding, destination, change);
    const struct ready_backup *backup =
        forwarding_has_route(forwarding, destination) ? backup_of(forwarding, destination) : NULL;
    if (change->hop_count || !backup)
        return backup;
    struct repair_list *repair = &change->repair;
    uint32_t label = forwarding->backup_of.at[destination].label;
    change->hops[change->hop_count++] = backup->way.hop;
    *repair = backup->way.repair;
    if (label != LABEL_IMPLICIT_NULL)
        repair->labels[repair->count++] = label;
    return NULL;
}

struct route_key destination_key(const struct forwarding *forwarding, uint32_t destination)
{
    const struct destination *wanted = &forwarding->topology->destinations.at[destination];
    struct route_key key = {.prefix = wanted->prefix};
    for (size_t i = 0; wanted->labelled && i < forwarding->router->settings->tables.count; i++)
        if (forwarding->router->settings->tables.at[i].algorithm == wanted->algorithm)
            key.table = forwarding->router->settings->tables.at[i].table;
    return key;
}

static void add_own(const struct own_route *own, struct route_change *change)
{
    change->behavior = own->behavior;
    change->hops[change->hop_count++] = own->hop;
}

uint64_t wanted_route(const struct forwarding *forwarding, uint32_t destination,
                      struct route_change *change, const struct backup_hop **backup)
{
    const struct route_table *table = forwarding->table;
    const struct own_route *own = own_routes_find(&forwarding->own, 0, destination);
    bool is_labelled = forwarding->topology->destinations.at[destination].labelled;
    if (own)
        add_own(own, change);
    if (own || (is_labelled && (!change->key.table || !forwarding->has_labels ||
                                destination >= table->routes.count)))
        return route_digest(change);
    const struct ready_backup *spare = add_hops(forwarding, destination, change);
    /* RFC 9350 14.1: the next rule would send it by another algorithm. */
    if (is_labelled && !change->hop_count &&
        (table->routes.at[destination].stranded || forwarding_has_route(forwarding, destination)))
        change->hops[change->hop_count++] = (struct next_hop){0};
    if (is_labelled || !forwarding->has_groups || !change->hop_count)
        return route_digest(change);
    *backup = spare ? &spare->way : &no_backup;
    return group_digest(route_digest(change), spare ? spare->digest : 0);
}

uint64_t wanted_digest(const struct forwarding *forwarding, uint32_t destination)
{
    bool is_labelled = forwarding->topology->destinations.at[destination].labelled;
    uint64_t sum =
        is_labelled || forwarding->has_twins || own_routes_find(&forwarding->own, 0, destination)
            ? 0
            : sum_live_hops(forwarding, destination);
    if (sum && forwarding->has_groups) {
        const struct ready_backup *backup = backup_of(forwarding, destination);
        return group_digest(sum, backup ? backup->digest : 0);
    }
    if (sum)
        return sum;
    struct route_change change;
    route_change_begin(&change, destination_key(forwarding, destination));
    return wanted_route(forwarding, destination, &change, &(const struct backup_hop *){NULL});
}

uint32_t label_destination(const struct forwarding *forwarding, uint32_t label)
{
    return sid_owner(forwarding->table, index_of_own_label(forwarding->table, label));
}

void wanted_label(const struct forwarding *forwarding, struct route_change *change)
{
    const struct own_route *own = own_routes_find(&forwarding->own, change->key.label, 0);
    uint32_t destination = label_destination(forwarding, change->key.label);
    if (own)
        add_own(own, change);
    if (own || destination == NO_INDEX || !forwarding->has_labels)
        return;
    if (forwarding->table->routes.at[destination].own)
        change->hops[change->hop_count++] = (struct next_hop){.ifindex = LOOPBACK_IFINDEX};
    else
        add_hops(forwarding, destination, change);
    for (size_t i = 0; i < change->hop_count; i++)
        change->hops[i].onlink = false;
}
