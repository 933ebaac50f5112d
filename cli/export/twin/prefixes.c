/*
 * A twin's prefixes. A router advertises its interfaces' subnets, and a border router the routes of
 * one level into the other. Settings make up the difference from what the original advertises, so
 * that whatever can follow a failure in the lab does.
 */
#include "cli/export/twin/stages.h"

#include "lib/db/node.h"
#include "lib/path/routes.h"
#include "lib/wire/codes.h"

struct balance {
    struct twin *twin;
    struct twin_router *router;
    twin_prefix_set own[LEVEL_COUNT];     /* from interfaces */
    twin_prefix_set carried[LEVEL_COUNT]; /* what could come from the other level */
    twin_prefix_set listed[LEVEL_COUNT];  /* in `prefixes` */
};

static void add_entry(twin_prefix_set *set, struct prefix prefix, uint32_t metric)
{
    need_memory(VEC_ADD(set, (struct twin_prefix){prefix, metric, false}));
}

static void add_subnets(struct balance *balance, const address_list *addresses, enum levels levels,
                        uint32_t metric)
{
    VEC_EACH (const struct prefix, address, addresses) {
        if (levels & LEVEL_1)
            add_entry(&balance->own[0], prefix_masked(*address), metric);
        if (balance->router->levels & LEVEL_2)
            add_entry(&balance->own[1], prefix_masked(*address), metric);
    }
}

static bool is_on_interface(const struct balance *balance, const struct prefix *prefix)
{
    return twin_find_prefix(&balance->own[1], prefix) != NULL;
}

static void find_carried(struct balance *balance, const struct topology *topology,
                         const struct route_table *table)
{
    for (size_t i = 0; i < table->routes.count; i++) {
        const struct route *route = &table->routes.at[i];
        struct prefix prefix = topology->destinations.at[i].prefix;
        if (route->rank == RANK_LEVEL_1 && !route->own && !is_on_interface(balance, &prefix))
            add_entry(&balance->carried[1], prefix, route->metric);
        else if (route->rank == RANK_LEVEL_2)
            add_entry(&balance->carried[0], prefix, route->metric);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        twin_prefixes_normalise(&balance->carried[at]);
}

static bool is_wanted(const twin_prefix_set *wanted, const struct twin_prefix *entry)
{
    const struct twin_prefix *found = twin_find_prefix(wanted, &entry->prefix);
    return found && found->metric == entry->metric;
}

static void remove_range(twin_prefix_set *set, const struct prefix *range)
{
    size_t kept = 0;
    VEC_EACH (const struct twin_prefix, entry, set)
        if (!prefix_contains(range, &entry->prefix))
            set->at[kept++] = *entry;
    set->count = kept;
}

static void put_unless_empty(json_t *settings, const char *key, json_t *list)
{
    if (json_array_size(list))
        json_object_set_nocheck(settings, key, list);
    json_decref(list);
}

/* The widest range around the prefix that holds no other of those `spared`. */
static struct prefix widen(const struct prefix *prefix, const twin_prefix_set *spared)
{
    struct prefix range = {.family = prefix->family};
    VEC_EACH (const struct twin_prefix, entry, spared) {
        while (range.length < prefix->length && prefix_contains(&range, &entry->prefix)) {
            struct prefix longer = *prefix;
            longer.length = (uint8_t)(range.length + 1);
            range = prefix_masked(longer);
        }
    }
    return range;
}

static bool is_in_ranges(const twin_prefix_set *ranges, const struct prefix *prefix)
{
    VEC_EACH (const struct twin_prefix, range, ranges)
        if (prefix_contains(&range->prefix, prefix))
            return true;
    return false;
}

/* Keeps from level 2 what the original does not carry up, or carries at another metric. */
static void choose_kept(struct balance *balance)
{
    const twin_prefix_set *rising[] = {&balance->own[0], &balance->carried[1]};
    twin_prefix_set spared = {0}, unwanted = {0}, ranges = {0};
    for (size_t i = 0; i < COUNT_OF(rising); i++)
        VEC_EACH (const struct twin_prefix, entry, rising[i])
            add_entry(is_wanted(&balance->router->prefixes[1], entry) ? &spared : &unwanted,
                      entry->prefix, 0);
    json_t *list = json_array();
    VEC_EACH (const struct twin_prefix, entry, &unwanted) {
        if (is_in_ranges(&ranges, &entry->prefix))
            continue;
        struct prefix range = widen(&entry->prefix, &spared);
        add_entry(&ranges, range, 0);
        append_text(list, prefix_text(&range).text);
        remove_range(&balance->carried[1], &range);
    }
    VEC_EACH (const struct twin_prefix, subnet, &balance->own[0])
        if (is_in_ranges(&ranges, &subnet->prefix))
            remove_range(&balance->own[1], &subnet->prefix);
    put_unless_empty(balance->router->settings, "keep-in-area", list);
    VEC_FREE(&spared);
    VEC_FREE(&unwanted);
    VEC_FREE(&ranges);
}

/* A range leaks everything inside it, so all of that must be wanted. */
static bool can_leak(const struct balance *balance, const struct twin_prefix *range)
{
    const twin_prefix_set *available = &balance->carried[0];
    const struct twin_prefix *at = twin_find_prefix(available, &range->prefix);
    if (!range->down || !at || at->metric != range->metric)
        return false;
    VEC_EACH (const struct twin_prefix, entry, available)
        if (prefix_contains(&range->prefix, &entry->prefix) &&
            !twin_find_prefix(&balance->router->prefixes[0], &entry->prefix))
            return false;
    return true;
}

static void choose_leaked(struct balance *balance)
{
    twin_prefix_set leaked = {0};
    json_t *list = json_array();
    VEC_EACH (const struct twin_prefix, entry, &balance->router->prefixes[0]) {
        if (!can_leak(balance, entry))
            continue;
        add_entry(&leaked, entry->prefix, entry->metric);
        append_text(list, prefix_text(&entry->prefix).text);
    }
    VEC_FREE(&balance->carried[0]);
    balance->carried[0] = leaked;
    put_unless_empty(balance->router->settings, "leak-to-level-1", list);
}

static void make_up_difference(struct balance *balance, size_t at)
{
    const struct twin_router *router = balance->router;
    VEC_EACH (const struct twin_prefix, wanted, &router->prefixes[at]) {
        const struct twin_prefix *own = twin_find_prefix(&balance->own[at], &wanted->prefix);
        struct twin_place place = twin_prefix_place(router, &wanted->prefix);
        if (own && own->metric < wanted->metric)
            twin_note(balance->twin, place.text, "a subnet has its link's metric, which is lower");
        if (own ? own->metric <= wanted->metric : is_wanted(&balance->carried[at], wanted))
            continue;
        add_entry(&balance->listed[at], wanted->prefix, wanted->metric);
        if (wanted->down)
            twin_note(balance->twin, place.text,
                      "a prefix from level 2 is advertised without the up/down bit");
    }
    VEC_EACH (const struct twin_prefix, own, &balance->own[at])
        if (!twin_find_prefix(&router->prefixes[at], &own->prefix))
            twin_note(balance->twin, twin_prefix_place(router, &own->prefix).text,
                      "an interface's subnet is advertised too");
}

/* Bare prefixes, if that says all for each of them. */
static json_t *prefixes_setting(const struct balance *balance)
{
    json_t *list = json_array();
    bool all_bare = true;
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_EACH (const struct twin_prefix, entry, &balance->listed[at]) {
            bool at_both = is_wanted(&balance->listed[!at], entry);
            bool needs_level = !at_both && balance->router->levels == LEVEL_1_2;
            all_bare &= !needs_level && entry->metric == DEFAULT_METRIC;
            if (!at_both || at == 0)
                json_array_append_new(list, json_pack("{ss sI ss*}", "prefix",
                                                      prefix_text(&entry->prefix).text, "metric",
                                                      (json_int_t)entry->metric, "level",
                                                      needs_level ? levels_text(at + 1) : NULL));
        }
    }
    for (size_t i = 0; all_bare && i < json_array_size(list); i++)
        json_array_set(list, i, json_object_get(json_array_get(list, i), "prefix"));
    return list;
}

static void compare_attached(struct twin *twin, const struct twin_router *router,
                             const struct route_table *table)
{
    for (enum plane plane = 0; router->nodes[0] && plane < PLANE_COUNT; plane++) {
        struct node_role role = node_role(router->nodes[0], plane_topology(plane));
        bool will_be = table && table->attached[plane];
        if (role.member && role.attached && !will_be)
            twin_note(twin, router->name,
                      "the attached bit is not set, as no other area is in the lab");
        else if (role.member && !role.attached && will_be)
            twin_note(twin, router->name,
                      "the attached bit is set, as another area can be reached");
    }
}

/* `table` holds the routes of a router that carries them between the levels, or is NULL. */
static void add_prefixes(struct twin *twin, struct twin_router *router,
                         const struct topology *topology, const struct route_table *table)
{
    struct balance balance = {.twin = twin, .router = router};
    add_subnets(&balance, &router->loopback, router->loopback_levels, router->loopback_metric);
    VEC_EACH (const struct twin_port, port, &router->ports) {
        const struct twin_end *end = twin_end_at(twin, port);
        add_subnets(&balance, &end->addresses, end->levels, end->metric);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        twin_prefixes_normalise(&balance.own[at]);
    if (table)
        find_carried(&balance, topology, table);
    if (router->levels == LEVEL_1_2) {
        choose_kept(&balance);
        choose_leaked(&balance);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        make_up_difference(&balance, at);
    put_unless_empty(router->settings, "prefixes", prefixes_setting(&balance));
    compare_attached(twin, router, table);
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_FREE(&balance.own[at]);
        VEC_FREE(&balance.carried[at]);
        VEC_FREE(&balance.listed[at]);
    }
}

void twin_add_prefixes(struct twin *twin)
{
    const struct topology *topology = &twin->topology;
    VEC_EACH (struct twin_router, router, &twin->routers) {
        struct route_table table = {0};
        bool carries = router->levels == LEVEL_1_2 && !router->overloaded;
        need_memory(!carries || (first_hops_from_lsps(&table.hops, topology, router->system) &&
                                 routes_compute(&table, topology, router->system)));
        add_prefixes(twin, router, topology, carries ? &table : NULL);
        routes_free(&table);
    }
}
