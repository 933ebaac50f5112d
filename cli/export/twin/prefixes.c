/*
 * A twin's prefixes. A router advertises its interfaces' subnets, and a border router the routes of
 * one level into the other. Settings make up the difference from what the original advertises, so
 * that whatever can follow a failure in the lab does.
 */
#include "cli/export/twin/model.h"

#include "common/config/branch.h"
#include "lib/db/node.h"
#include "lib/path/routes.h"

/* The routes of a border router. Those of its area that carry nothing across can share them. */
struct routing {
    struct route_table table;
    twin_prefix_set routes[LEVEL_COUNT]; /* by the level that they were learnt at */
};

struct balance {
    struct twin *twin;
    struct twin_router *router;
    const twin_prefix_set *routes;
    twin_prefix_set own[LEVEL_COUNT];    /* from interfaces */
    twin_prefix_set locators;            /* those of algorithm 0, which are plain prefixes too */
    twin_prefix_set ranges[LEVEL_COUNT]; /* of `leak-to-level-1`, and of `keep-in-area` */
    twin_prefix_set listed[LEVEL_COUNT]; /* in `prefixes` */
};

static void add_entry(twin_prefix_set *set, struct prefix prefix, uint32_t metric)
{
    need_memory(VEC_ADD(set, (struct twin_prefix){prefix, .metric = metric}));
}

/* What lies in a locator, or in a prefix with an algorithm, is not advertised again. */
static bool is_reserved(const struct settings *router, const struct prefix *subnet)
{
    VEC_EACH (const struct locator_settings, locator, &router->segments.locators)
        if (prefix_contains(&locator->prefix, subnet))
            return true;
    VEC_EACH (const struct prefix_settings, entry, &router->prefixes)
        if (prefix_contains(&entry->prefix, subnet))
            return true;
    return false;
}

static void add_subnets(struct balance *balance, const address_list *addresses, enum levels levels,
                        uint32_t metric)
{
    VEC_EACH (const struct prefix, address, addresses)
        for (size_t at = 0; at < LEVEL_COUNT; at++)
            if ((at ? balance->router->levels & LEVEL_2 : levels & LEVEL_1) &&
                !is_reserved(&balance->router->config.router, address))
                add_entry(&balance->own[at], prefix_masked(*address), metric);
}

static bool advertises_any(const struct twin_router *router, const address_list *addresses)
{
    VEC_EACH (const struct prefix, address, addresses) {
        struct prefix subnet = prefix_masked(*address);
        if (twin_find_prefix(&router->prefixes[0], &subnet) ||
            twin_find_prefix(&router->prefixes[1], &subnet))
            return true;
    }
    return false;
}

static bool is_wanted(const twin_prefix_set *wanted, const struct twin_prefix *entry)
{
    const struct twin_prefix *found = twin_find_prefix(wanted, &entry->prefix);
    return found && found->metric == entry->metric;
}

static void put_unless_empty(json_t *settings, const char *key, json_t *list)
{
    if (json_array_size(list))
        json_object_set_nocheck(settings, key, list);
    json_decref(list);
}

/* Whether the range holds one of the set that is not among the `ignored`, which may be NULL. */
static bool holds(const struct prefix *range, const twin_prefix_set *set,
                  const twin_prefix_set *ignored)
{
    for (size_t i = twin_seek_prefix(set, range);
         i < set->count && prefix_contains(range, &set->at[i].prefix); i++)
        if (!ignored || !twin_find_prefix(ignored, &set->at[i].prefix))
            return true;
    return false;
}

/* The ranges do not overlap. */
static bool is_in_ranges(const twin_prefix_set *ranges, const struct prefix *prefix)
{
    size_t next = twin_seek_prefix(ranges, prefix);
    return twin_find_prefix(ranges, prefix) ||
           (next && prefix_contains(&ranges->at[next - 1].prefix, prefix));
}

static struct prefix half_of(struct prefix range, unsigned which)
{
    range.octets[range.length / 8] |= (uint8_t)(which << (7 - range.length % 8));
    range.length++;
    return range;
}

static bool is_host(const struct prefix *range)
{
    return range->length == 8 * family_octets(range->family);
}

/* At level 1, that router's own are not its routes. */
static bool is_carried_up(const struct balance *balance, const struct twin_prefix *wanted)
{
    const struct twin_prefix *own =
        twin_find_prefix(&balance->router->prefixes[0], &wanted->prefix);
    return is_wanted(&balance->routes[0], wanted) && (!own || own->down) &&
           !twin_find_prefix(&balance->own[1], &wanted->prefix);
}

/* Adds the widest ranges that hold what must not rise, and where possible none of the `spared`. */
static void keep_within(struct balance *balance, struct prefix range, const twin_prefix_set *spared,
                        const twin_prefix_set *harmless)
{
    if (!holds(&range, &balance->routes[0], harmless) && !holds(&range, &balance->own[0], spared))
        return;
    bool is_itself_kept =
        (twin_find_prefix(&balance->routes[0], &range) && !twin_find_prefix(harmless, &range)) ||
        (twin_find_prefix(&balance->own[0], &range) && !twin_find_prefix(spared, &range));
    if (is_itself_kept || !holds(&range, spared, NULL))
        add_entry(&balance->ranges[1], range, 0);
    else
        for (unsigned which = 0; which < 2; which++)
            keep_within(balance, half_of(range, which), spared, harmless);
}

/* Keeps from level 2 what the original does not carry up, or carries at another metric. */
static void choose_kept(struct balance *balance)
{
    const twin_prefix_set *prefixes = balance->router->prefixes;
    twin_prefix_set spared = {0}, harmless = {0};
    VEC_EACH (const struct twin_prefix, wanted, &prefixes[1])
        if (is_wanted(&balance->own[0], wanted) || is_carried_up(balance, wanted))
            add_entry(&spared, wanted->prefix, 0);
    const twin_prefix_set *never_wrong[] = {&spared, &balance->own[1], &prefixes[0]};
    for (size_t i = 0; i < COUNT_OF(never_wrong); i++)
        VEC_EACH (const struct twin_prefix, entry, never_wrong[i])
            need_memory(entry->down || VEC_ADD(&harmless, *entry));
    twin_prefixes_normalise(&harmless);
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        keep_within(balance, (struct prefix){.family = family}, &spared, &harmless);
    size_t kept = 0;
    VEC_EACH (const struct twin_prefix, subnet, &balance->own[1])
        if (!twin_find_prefix(&balance->own[0], &subnet->prefix) ||
            !is_in_ranges(&balance->ranges[1], &subnet->prefix))
            balance->own[1].at[kept++] = *subnet;
    balance->own[1].count = kept;
    VEC_FREE(&spared);
    VEC_FREE(&harmless);
}

/* Adds the fewest ranges, each as narrow as can be, that leak these and nothing that is not wanted.
 */
static void leak_within(struct balance *balance, struct prefix range, const twin_prefix_set *leaked)
{
    bool is_needed = twin_find_prefix(leaked, &range);
    if (!holds(&range, leaked, NULL))
        return;
    if (!is_needed) {
        struct prefix halves[] = {half_of(range, 0), half_of(range, 1)};
        is_needed = holds(&halves[0], leaked, NULL) && holds(&halves[1], leaked, NULL);
    }
    if (is_needed && !holds(&range, &balance->routes[1], &balance->router->prefixes[0]))
        add_entry(&balance->ranges[0], range, 0);
    else
        for (unsigned which = 0; !is_host(&range) && which < 2; which++)
            leak_within(balance, half_of(range, which), leaked);
}

static void choose_leaked(struct balance *balance)
{
    twin_prefix_set leaked = {0};
    VEC_EACH (const struct twin_prefix, entry, &balance->router->prefixes[0])
        need_memory(!entry->down || !is_wanted(&balance->routes[1], entry) ||
                    VEC_ADD(&leaked, *entry));
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        leak_within(balance, (struct prefix){.family = family}, &leaked);
    VEC_FREE(&leaked);
}

static bool is_carried(const struct balance *balance, size_t at, const struct twin_prefix *wanted)
{
    bool is_in_range = is_in_ranges(&balance->ranges[at], &wanted->prefix);
    return at ? !is_in_range && is_carried_up(balance, wanted)
              : is_in_range && wanted->down && is_wanted(&balance->routes[1], wanted);
}

static const u32_vec *tags_of(struct twin *twin, const struct prefix_advert *advert)
{
    need_memory(prefix_read(advert, &twin->values));
    return &twin->values.tags;
}

static void make_up_difference(struct balance *balance, size_t at)
{
    const struct twin_router *router = balance->router;
    json_t *ranges = json_array();
    VEC_EACH (const struct twin_prefix, range, &balance->ranges[at])
        append_text(ranges, prefix_text(&range->prefix).text);
    put_unless_empty(router->settings, at ? "keep-in-area" : "leak-to-level-1", ranges);
    VEC_EACH (struct twin_prefix, wanted, &router->prefixes[at]) {
        const struct twin_prefix *own = twin_find_prefix(&balance->own[at], &wanted->prefix);
        const struct twin_prefix *locator = twin_find_prefix(&balance->locators, &wanted->prefix);
        own = own ? own : locator;
        wanted->is_carried = !own && is_carried(balance, at, wanted);
        if (own && own->metric < wanted->metric)
            twin_note(balance->twin, twin_prefix_place(router, &wanted->prefix).text,
                      "a subnet has its link's or locator's metric, which is lower");
        bool is_there = own && own->metric <= wanted->metric;
        if (wanted->is_carried || (is_there && !tags_of(balance->twin, wanted->advert)->count))
            continue;
        need_memory(VEC_ADD(&balance->listed[at], *wanted));
        if (is_there && !locator && !is_host(&wanted->prefix))
            twin_note(balance->twin, twin_prefix_place(router, &wanted->prefix).text,
                      "a subnet that has tags stays when its link fails");
        if (wanted->down)
            twin_note(balance->twin, twin_prefix_place(router, &wanted->prefix).text,
                      "a prefix from level 2 is advertised without the up/down bit");
    }
    VEC_EACH (const struct twin_prefix, own, &balance->own[at])
        if (!twin_find_prefix(&router->prefixes[at], &own->prefix))
            twin_note(balance->twin, twin_prefix_place(router, &own->prefix).text,
                      "an interface's subnet is advertised too");
}

static json_t *prefix_setting(const struct twin_router *router, struct prefix_settings entry,
                              const u32_vec *tags)
{
    json_t *setting = json_pack("{ss sI ss*}", "prefix", prefix_text(&entry.prefix).text, "metric",
                                (json_int_t)entry.metric, "level",
                                entry.levels == router->levels ? NULL : levels_text(entry.levels));
    if (entry.algorithm)
        put_number(setting, "algorithm", entry.algorithm);
    if (tags->count)
        add_set((struct branch){&(struct printer){0}, setting}, "tags",
                &(u32_vec){tags->at, .count = MIN_OF(tags->count, MAX_TAGS)});
    return setting;
}

/* Bare prefixes, if that says all for each of them. */
static json_t *prefixes_setting(const struct balance *balance)
{
    json_t *list = json_array();
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_EACH (const struct twin_prefix, entry, &balance->listed[at]) {
            bool at_both = is_wanted(&balance->listed[!at], entry);
            struct prefix_settings typed = {entry->prefix, .metric = entry->metric,
                                            .levels = at_both ? LEVEL_1_2 : at + 1};
            if (!at_both || at == 0)
                json_array_append_new(list, prefix_setting(balance->router, typed,
                                                           tags_of(balance->twin, entry->advert)));
        }
    }
    VEC_EACH (const struct prefix_settings, entry, &balance->router->config.router.prefixes)
        json_array_append_new(list, prefix_setting(balance->router, *entry, &entry->tags));
    bool all_bare = true;
    for (size_t i = 0; i < json_array_size(list); i++)
        all_bare &= json_object_size(json_array_get(list, i)) == 2 &&
                    number_at(json_array_get(list, i), "metric") == DEFAULT_METRIC;
    for (size_t i = 0; all_bare && i < json_array_size(list); i++)
        json_array_set(list, i, json_object_get(json_array_get(list, i), "prefix"));
    return list;
}

static void compare_attached(struct twin *twin, const struct twin_router *router,
                             const struct route_table *table)
{
    for (enum plane plane = 0; router->nodes[0] && plane < PLANE_COUNT; plane++) {
        struct node_role role = node_role(router->nodes[0], plane_topology(plane));
        bool will_be = table->attached[plane];
        if (role.member && role.attached && !will_be)
            twin_note(twin, router->name,
                      "the attached bit is not set, as no other area is in the lab");
        else if (role.member && !role.attached && will_be)
            twin_note(twin, router->name,
                      "the attached bit is set, as another area can be reached");
    }
}

/* The routing is empty unless the router carries routes between the levels. */
static void add_prefixes(struct twin *twin, struct twin_router *router,
                         const struct routing *routing)
{
    struct balance balance = {twin, router, .routes = routing->routes};
    add_subnets(&balance, &router->loopback, router->loopback_levels, router->loopback_metric);
    VEC_EACH (const struct port, port, &router->ports) {
        const struct twin_end *end = twin_end_at(twin, port);
        if (advertises_any(router, &end->addresses))
            add_subnets(&balance, &end->addresses, end->levels, end->metric);
        else if (end->addresses.count)
            put(end->settings, "advertise-prefixes", json_false());
    }
    VEC_EACH (const struct locator_settings, locator, &router->config.router.segments.locators)
        if (!locator->algorithm)
            add_entry(&balance.locators, locator->prefix, locator->metric);
    twin_prefixes_normalise(&balance.locators);
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        twin_prefixes_normalise(&balance.own[at]);
    if (router->levels == LEVEL_1_2) {
        choose_kept(&balance);
        choose_leaked(&balance);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        make_up_difference(&balance, at);
    put_unless_empty(router->settings, "prefixes", prefixes_setting(&balance));
    compare_attached(twin, router, &routing->table);
    VEC_FREE(&balance.locators);
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_FREE(&balance.own[at]);
        VEC_FREE(&balance.ranges[at]);
        VEC_FREE(&balance.listed[at]);
    }
}

static void compute_routes(struct routing *routing, const struct topology *topology, system_id root)
{
    need_memory(first_hops_from_lsps(&routing->table.hops, topology, root) &&
                routes_compute(&routing->table, topology, root));
    for (size_t i = 0; i < routing->table.routes.count; i++) {
        const struct route *route = &routing->table.routes.at[i];
        struct prefix prefix = topology->destinations.at[i].prefix;
        if (route->rank == RANK_LEVEL_2 || (route->rank == RANK_LEVEL_1 && prefix.length))
            add_entry(&routing->routes[route->rank == RANK_LEVEL_2], prefix, route->metric);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        twin_prefixes_normalise(&routing->routes[at]);
}

static bool is_border(const struct twin_router *router)
{
    return router->levels == LEVEL_1_2 && !router->overloaded;
}

/* Whether it reaches what the root does, and advertises no route, so that metrics do not matter. */
static bool can_share(const struct twin *twin, const struct routing *routing,
                      const struct twin_router *router)
{
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        size_t at = slot_level(slot) - 1, plane = slot % PLANE_COUNT;
        const struct tree *tree = &routing->table.trees[at][plane];
        if ((tree->families || plane == PLANE_STANDARD || router->multi_topology) &&
            !tree_reaches(tree, (size_t)(router->nodes[at] - twin->database->levels[at].nodes.at)))
            return false;
    }
    VEC_EACH (const struct twin_prefix, entry, &router->prefixes[0])
        if (entry->down)
            return false;
    VEC_EACH (const struct twin_prefix, entry, &router->prefixes[1])
        if (twin_find_prefix(&routing->routes[0], &entry->prefix) &&
            !twin_find_prefix(&router->prefixes[0], &entry->prefix))
            return false;
    return true;
}

void twin_add_prefixes(struct twin *twin)
{
    struct bitset done = {0};
    need_memory(bitset_reserve(&done, twin->routers.count));
    for (uint32_t i = 0; i < twin->routers.count; i++) {
        struct twin_router *routers = twin->routers.at;
        struct routing routing = {0};
        if (bitset_has(&done, i))
            continue;
        if (is_border(&routers[i]))
            compute_routes(&routing, &twin->topology, routers[i].system);
        add_prefixes(twin, &routers[i], &routing);
        for (uint32_t j = i + 1; is_border(&routers[i]) && j < twin->routers.count; j++) {
            if (!bitset_has(&done, j) && is_border(&routers[j]) &&
                can_share(twin, &routing, &routers[j])) {
                add_prefixes(twin, &routers[j], &routing);
                bitset_add(&done, j);
            }
        }
        routes_free(&routing.table);
        VEC_FREE(&routing.routes[0]);
        VEC_FREE(&routing.routes[1]);
    }
    bitset_free(&done);
}
