/* A twin's flex-algos and segment routing, as the daemon's own settings. */
#include "cli/export/twin/model.h"
#include "cli/export/twin/te_settings.h"
#include "common/config/print.h"
#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/path/flex.h"
#include "lib/wire/codes.h"

#include <linux/rtnetlink.h>

static bool fits(const struct affinity *affinity)
{
    size_t words = MAX_OF(admin_groups_words(&affinity->exclude_any),
                          admin_groups_words(&affinity->include_any));
    return 32 * MAX_OF(words, admin_groups_words(&affinity->include_all)) <=
           CONFIGURED_ADMIN_GROUP_MAX + 1;
}

static void add_definition(struct twin *twin, struct twin_router *router, const struct node *node,
                           uint8_t algorithm)
{
    struct flex_definition read;
    need_memory(flex_definition_read(node, algorithm, &read));
    struct bandwidth_rule *rule = &read.constraints.bandwidth_rule;
    if (read.unsupported[0] || !fits(&read.constraints.forward) ||
        !fits(&read.constraints.reverse)) {
        twin_note(twin, router->name, "the definition of flex-algo %u is left out for its %s",
                  algorithm, read.unsupported[0] ? read.unsupported : "admin groups");
        flex_definition_free(&read);
        return;
    }
    if (read.metric != METRIC_BANDWIDTH)
        *rule = (struct bandwidth_rule){0};
    read.constraints.min_bandwidth = roundest_rate(read.constraints.min_bandwidth);
    rule->reference = roundest_rate(rule->reference);
    rule->granularity = roundest_rate(rule->granularity);
    for (size_t i = 0; i < rule->threshold_count; i++)
        rule->thresholds[i].bandwidth = roundest_rate(rule->thresholds[i].bandwidth);
    need_memory(
        VEC_ADD(&router->config.router.flex_definitions,
                (struct flex_definition_settings){algorithm, read.priority, read.prefix_metric_flag,
                                                  read.metric, read.constraints}));
}

/* aslad has one set for both levels. Where they differ, level 2's definition stands. */
static void add_definitions(struct twin *twin, struct twin_router *router)
{
    uint64_t digests[LEVEL_COUNT] = {0}, added[(UINT8_MAX + 1) / 64] = {0};
    for (size_t at = LEVEL_COUNT; at-- > 0;) {
        if (!router->nodes[at])
            continue;
        struct capability_walk walk = node_capabilities(router->nodes[at]);
        for (struct flex_tlv part; flex_next_part(&walk, &part);) {
            digests[at] += hash_octets(0, walk.sub.value.at, walk.sub.value.left);
            if (!bit_is_set(added, part.algorithm))
                add_definition(twin, router, router->nodes[at], part.algorithm);
            set_bit(added, part.algorithm);
        }
    }
    if (router->levels == LEVEL_1_2 &&
        (digests[0] != digests[1] ||
         !readers_equal(router->readings[0].algorithms, router->readings[1].algorithms)))
        twin_note(twin, router->name, "flex-algos are the same at both levels");
}

static void join(struct twin *twin, const char *name, u32_vec *joined, struct reader algorithms,
                 const struct flex_election *election)
{
    while (algorithms.left) {
        uint8_t algorithm = read_u8(&algorithms);
        need_memory(algorithm < FLEX_FIRST || VEC_ADD(joined, algorithm));
        if (algorithm && algorithm < FLEX_FIRST)
            twin_note(twin, name, "algorithm %u is not announced", algorithm);
        else if (algorithm && election->winner[algorithm - FLEX_FIRST] == NO_INDEX)
            twin_note(twin, name, "a flex-algo is not announced while it has no definition");
    }
    u32_set_normalise(joined);
}

/* aslad always has a local block, for its adjacency SIDs. */
static void add_blocks(struct twin *twin, struct twin_router *router)
{
    const struct node_reading *reading = twin_router_reading(router);
    struct segment_settings *segments = &router->config.router.segments;
    const struct label_range spare[] = {
        {15000, 1000}, {FIRST_UNRESERVED_LABEL, 1000}, {SID_LABEL_BITS - 999, 1000}};
    size_t global = reading->srgb.ranges.count;
    label_range_vec *all = &segments->srgb;
    VEC_EACH (const struct label_range, range, &reading->srgb.ranges)
        need_memory(VEC_ADD(all, *range));
    VEC_EACH (const struct label_range, range, &reading->srlb.ranges)
        need_memory(VEC_ADD(all, *range));
    for (size_t i = 0; global && global <= MAX_LABEL_RANGES && i <= COUNT_OF(spare); i++) {
        segments->has_mpls = all->count > global && all->count - global <= MAX_LABEL_RANGES &&
                             label_ranges_are_sound(all->at, all->count);
        if (segments->has_mpls || i == COUNT_OF(spare))
            break;
        all->count = global;
        need_memory(VEC_ADD(all, spare[i]));
        twin_note(twin, router->name, "the SRLB is aslad's own");
    }
    for (size_t i = global; i < all->count; i++)
        need_memory(VEC_ADD(&segments->srlb, all->at[i]));
    all->count = global;
    if (global && !segments->has_mpls)
        twin_note(twin, router->name, "SR-MPLS is left out for its unsound SRGB");
}

static bool overlaps_locator(const struct settings *settings, const struct prefix *prefix)
{
    VEC_EACH (const struct locator_settings, other, &settings->segments.locators)
        if (prefix_contains(&other->prefix, prefix) || prefix_contains(prefix, &other->prefix))
            return true;
    return false;
}

static bool takes_part(const u32_vec *joined, uint8_t algorithm)
{
    return algorithm == 0 || u32_set_has(joined, algorithm);
}

static void add_locator(struct twin *twin, struct twin_router *router,
                        const struct prefix_advert *advert)
{
    struct settings *settings = &router->config.router;
    const struct prefix *prefix = &advert->entry.prefix;
    struct twin_place place = twin_prefix_place(router, prefix);
    VEC_EACH (const struct locator_settings, other, &settings->segments.locators)
        if (prefix_compare(&other->prefix, prefix) == 0 && other->algorithm == advert->algorithm)
            return; /* it is listed in a second topology */
    if (advert->is_void || prefix->length > LONGEST_LOCATOR || !prefix_is_routable(prefix) ||
        advert->entry.metric > MAX_PATH_METRIC || overlaps_locator(settings, prefix) ||
        !takes_part(&settings->sr_participation, advert->algorithm)) {
        twin_note(twin, place.text, "a locator that aslad would not advertise is left out");
        return;
    }
    need_memory(
        VEC_ADD(&settings->segments.locators,
                (struct locator_settings){*prefix, advert->algorithm, advert->entry.metric}));
    if (advert->entry.topology != (router->multi_topology ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD))
        twin_note(twin, place.text, "a locator moves to the topology of its router's IPv6");
}

/* A host goes on the loopback too, so that it answers. */
static void add_algorithm_prefix(struct twin *twin, struct twin_router *router,
                                 const struct prefix_advert *advert, enum levels levels)
{
    struct settings *settings = &router->config.router;
    struct prefix_settings entry = {advert->entry.prefix, advert->algorithm,
                                    .metric = advert->entry.metric, .levels = levels};
    if (!takes_part(&settings->ip_participation, entry.algorithm) ||
        !prefix_is_routable(&entry.prefix) || entry.metric > MAX_PATH_METRIC ||
        !router->speaks[entry.prefix.family] || overlaps_locator(settings, &entry.prefix) ||
        twin_find_prefix(&router->prefixes[0], &entry.prefix) ||
        twin_find_prefix(&router->prefixes[1], &entry.prefix)) {
        twin_note(twin, twin_prefix_place(router, &entry.prefix).text,
                  "a flex-algo's prefix that aslad would not advertise is left out");
        return;
    }
    need_memory(prefix_read(advert, &twin->values));
    VEC_EACH (const uint32_t, tag, &twin->values.tags)
        need_memory(VEC_ADD(&entry.tags, *tag));
    need_memory(VEC_ADD(&settings->prefixes, entry));
    if (entry.prefix.length == 8 * family_octets(entry.prefix.family) &&
        !address_is_listed(&router->loopback, &entry.prefix))
        append_text(json_object_get(router->settings, "loopback"),
                    address_text(&entry.prefix).text);
}

static const struct prefix_list *list_of(const struct twin_router *router, size_t at,
                                         bool of_locators)
{
    return of_locators ? &router->readings[at].locators : &router->readings[at].algorithm_prefixes;
}

/* What a border router has at level 2 is its own unless some router has it at level 1. */
static void add_own(struct twin *twin, struct twin_router *router,
                    const twin_prefix_set *at_level_1, bool of_locators)
{
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_EACH (const struct prefix_advert, advert, list_of(router, at, of_locators)) {
            if (at ? router->nodes[0] && twin_find_prefix(at_level_1, &advert->entry.prefix)
                   : advert->entry.down)
                continue;
            if (of_locators)
                add_locator(twin, router, advert);
            else
                add_algorithm_prefix(twin, router, advert, at ? LEVEL_2 : router->levels);
        }
    }
}

void twin_add_algorithms(struct twin *twin)
{
    struct flex_election elections[LEVEL_COUNT];
    twin_prefix_set at_level_1 = {0};
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        need_memory(flex_elect_for(&twin->database->levels[at], NO_VIEWER, &elections[at]));
    VEC_EACH (const struct twin_router, router, &twin->routers)
        for (int of_locators = 0; of_locators < 2; of_locators++)
            VEC_EACH (const struct prefix_advert, advert, list_of(router, 0, of_locators))
                need_memory(
                    advert->entry.down ||
                    VEC_ADD(&at_level_1, (struct twin_prefix){.prefix = advert->entry.prefix}));
    twin_prefixes_normalise(&at_level_1);
    VEC_EACH (struct twin_router, router, &twin->routers) {
        struct settings *settings = &router->config.router;
        add_definitions(twin, router);
        for (size_t at = 0; at < LEVEL_COUNT; at++) {
            join(twin, router->name, &settings->sr_participation, router->readings[at].algorithms,
                 &elections[at]);
            join(twin, router->name, &settings->ip_participation,
                 router->readings[at].ip_algorithms, &elections[at]);
        }
        add_blocks(twin, router);
        add_own(twin, router, &at_level_1, true);
        add_own(twin, router, &at_level_1, false);
    }
    VEC_FREE(&at_level_1);
}

static void add_sid(struct twin *twin, struct twin_router *router, const struct prefix *prefix,
                    const struct prefix_sid *sid)
{
    const struct settings *settings = &router->config.router;
    struct segment_settings *segments = &router->config.router.segments;
    bool is_host = prefix->length == 8 * family_octets(prefix->family);
    bool suits = segments->has_mpls && !sid->sid.is_label &&
                 takes_part(&settings->sr_participation, sid->algorithm) &&
                 label_at(segments->srgb.at, segments->srgb.count, sid->sid.number);
    size_t of_prefix = 0;
    VEC_EACH (const struct sid_settings, other, &segments->sids) {
        bool is_same = prefix_compare(&other->prefix, prefix) == 0;
        if (is_same && other->algorithm == sid->algorithm && other->index == sid->sid.number)
            return;
        of_prefix += is_same;
        suits &=
            other->index != sid->sid.number && !(is_same && other->algorithm == sid->algorithm);
    }
    if (suits && of_prefix < MAX_SIDS_OF_PREFIX)
        need_memory(VEC_ADD(&segments->sids,
                            (struct sid_settings){*prefix, sid->algorithm,
                                                  is_host && !(sid->flags & PREFIX_SID_NODE),
                                                  sid->sid.number, prefix_sid_last_hop(sid)}));
    else
        twin_note(twin, twin_prefix_place(router, prefix).text,
                  "a SID that is no free index of the SRGB, or whose algorithm its router does not "
                  "announce, is left out");
}

/* Takes out empty lists, and the values that are the defaults. */
static void shorten(json_t *value)
{
    const char *key;
    json_t *member;
    void *next;
    for (size_t i = 0; i < json_array_size(value); i++)
        shorten(json_array_get(value, i));
    json_object_foreach_safe(value, next, key, member)
    {
        bool is_zero = json_is_integer(member) && !json_integer_value(member) &&
                       (!strcmp(key, "algorithm") ||
                        (!strcmp(key, "metric") && json_object_get(value, "prefix")));
        shorten(member);
        if (is_zero || (json_is_array(member) && !json_array_size(member)) ||
            (!strcmp(key, "last-hop") && !strcmp(json_string_value(member), "pop")))
            json_object_del(value, key);
    }
}

static void print_algorithms(struct twin *twin, struct twin_router *router)
{
    struct settings *settings = &router->config.router;
    if (settings->segments.has_mpls || settings->segments.locators.count) {
        twin_note(twin, router->name, OWN_SIDS_NOTE);
    } else {
        settings->flex_participation = settings->sr_participation;
        settings->sr_participation = (u32_vec){0};
        if (!settings->flex_definitions.count && !settings->flex_participation.count &&
            !settings->ip_participation.count)
            return;
    }
    /* Tables are not advertised. These are the ones that a lab's `data-planes` would fill in. */
    VEC_EACH (const uint32_t, algorithm, &settings->sr_participation) {
        uint32_t table = *algorithm < RT_TABLE_DEFAULT ? *algorithm : 1000 + *algorithm;
        need_memory(
            !settings->segments.has_mpls ||
            VEC_ADD(&settings->tables, (struct table_settings){(uint8_t)*algorithm, table}));
    }
    json_t *printed = config_json(&router->config);
    json_t *flex = json_object_get(printed, "flex-algo");
    json_t *segments = json_object_get(printed, "segment-routing");
    shorten(flex);
    shorten(segments);
    put_text(segments, "install", "where-possible");
    json_object_set_nocheck(router->settings, "flex-algo", json_object_size(flex) ? flex : NULL);
    json_object_set_nocheck(router->settings, "segment-routing", segments);
    json_decref(printed);
}

/* A border router carries the SIDs of the prefixes that it carries. */
void twin_add_sids(struct twin *twin)
{
    VEC_EACH (struct twin_router, router, &twin->routers) {
        for (size_t at = 0; at < LEVEL_COUNT; at++) {
            VEC_EACH (const struct twin_prefix, entry, &router->prefixes[at]) {
                need_memory(prefix_read(entry->advert, &twin->values));
                for (size_t i = 0; !entry->is_carried && i < twin->values.sids.count; i++)
                    add_sid(twin, router, &entry->prefix, &twin->values.sids.at[i]);
            }
        }
        print_algorithms(twin, router);
    }
}
