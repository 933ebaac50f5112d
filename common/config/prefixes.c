/* The keys that list prefixes: those to advertise, and those that cross between the levels. */
#include "common/config/sections.h"

#include "lib/wire/codes.h"

#define EXAMPLE_PREFIX "\"192.0.2.0/24\""

bool read_prefix(struct source *source, const config_setting_t *setting, struct prefix *prefix)
{
    if (!setting)
        return false;
    const char *text = config_setting_get_string(setting);
    if (!text || !prefix_parse(text, prefix))
        return value_refuse(source, setting, "a prefix such as " EXAMPLE_PREFIX);
    struct prefix masked = prefix_masked(*prefix);
    return prefix_compare(prefix, &masked) == 0 ||
           value_refuse(source, setting, "a prefix without host bits; did you mean \"%s\"?",
                        prefix_text(&masked).text);
}

void read_ranges(struct source *source, const config_setting_t *list, prefix_vec *ranges)
{
    struct prefix prefix;
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (item, list)
        if (read_prefix(source, item, &prefix))
            allocated(source, item, VEC_ADD(ranges, prefix));
}

/* Their order counts: a router may keep only the first (RFC 5130 3.1). */
static void read_tags(struct source *source, const config_setting_t *list, u32_vec *tags)
{
    uint32_t tag;
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (item, list)
        if (value_u32(source, item, 0, UINT32_MAX, &tag))
            allocated(source, item, VEC_ADD(tags, tag));
    if (tags->count > MAX_TAGS)
        source_error(source, list, "too many tags: the limit is %d", MAX_TAGS);
}

static bool read_entry(struct source *source, const config_setting_t *item,
                       const struct settings *router, struct prefix_settings *entry)
{
    struct keys keys;
    if (!config_setting_is_group(item) || !keys_open(&keys, source, item))
        return read_prefix(source, item, &entry->prefix);
    bool has_prefix =
        read_prefix(source, keys_require(&keys, "prefix", EXAMPLE_PREFIX), &entry->prefix);
    value_u32(source, keys_get(&keys, "metric"), 0, MAX_PATH_METRIC, &entry->metric);
    read_levels(source, keys_get(&keys, "level"), &entry->levels);
    read_flex_number(source, keys_get(&keys, "algorithm"), &router->ip_participation,
                     "ip-participation", &entry->algorithm);
    value_bool(source, keys_get(&keys, "summary"), &entry->is_summary);
    read_tags(source, keys_get(&keys, "tags"), &entry->tags);
    keys_finish(&keys);
    return has_prefix;
}

/* RFC 9502 6: receivers would ignore one of the two, or both. */
static void check_single_algorithm(struct source *source, const config_setting_t *list,
                                   const struct settings *router)
{
    VEC_EACH (const struct prefix_settings, entry, &router->prefixes) {
        bool has_another = false;
        for (size_t i = 0; entry->algorithm && i < router->prefixes.count; i++)
            has_another |= router->prefixes.at[i].algorithm != entry->algorithm &&
                           !prefix_compare(&router->prefixes.at[i].prefix, &entry->prefix);
        VEC_EACH (const struct locator_settings, locator, &router->segments.locators)
            has_another |=
                entry->algorithm != 0 && !prefix_compare(&locator->prefix, &entry->prefix);
        if (has_another)
            source_error(source, list,
                         "%s has algorithm %u, so it cannot also be a locator or have another",
                         prefix_text(&entry->prefix).text, entry->algorithm);
    }
}

static void check_entry(struct source *source, const config_setting_t *item,
                        const struct prefix_settings *entry, const struct settings *router)
{
    struct id_text name = prefix_text(&entry->prefix);
    if (entry->levels & ~router->levels)
        source_error(
            source, item,
            "the level of %s is %s, but the router's is %s; set level = \"1-2\" at the top",
            name.text, levels_text(entry->levels), levels_text(router->levels));
    else if (!prefix_is_routable(&entry->prefix))
        source_error(source, item, "%s is loopback, link-local or multicast: nobody would route it",
                     name.text);
    else if (entry->prefix.family == FAMILY_IPV6 && !router->ipv6)
        source_warning(source, item, "%s is not advertised while ipv6 is off", name.text);
}

void read_prefixes(struct source *source, const config_setting_t *list, struct settings *router)
{
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (item, list) {
        struct prefix_settings entry = {.metric = DEFAULT_METRIC};
        bool valid = read_entry(source, item, router, &entry);
        if (valid)
            check_entry(source, item, &entry, router);
        if (!valid || !allocated(source, item, VEC_ADD(&router->prefixes, entry)))
            VEC_FREE(&entry.tags);
    }
    check_single_algorithm(source, list, router);
    if (router->prefixes.count && router->listen_only)
        source_warning(source, list, "prefixes has no effect: a listener advertises none");
}

static void read_rule(struct keys *keys, const struct settings *router,
                      struct redistribution_settings *rule)
{
    struct source *source = keys->source;
    *rule = (struct redistribution_settings){.external = true, .metric = DEFAULT_METRIC};
    read_route_protocol(source, keys_require(keys, "protocol", "\"static\""), &rule->protocol);
    const config_setting_t *within = keys_get(keys, "within");
    read_ranges(source, within, &rule->within);
    if (within && config_setting_is_aggregate(within) && !config_setting_length(within))
        source_error(source, within, "within is empty; leave it out to take every prefix");
    value_u32(source, keys_get(keys, "metric"), 0, MAX_PATH_METRIC, &rule->metric);
    read_levels(source, keys_get(keys, "level"), &rule->levels);
    value_bool(source, keys_get(keys, "external"), &rule->external);
    read_tags(source, keys_get(keys, "tags"), &rule->tags);
    keys_finish(keys);
    if (rule->levels & ~router->levels)
        source_error(source, keys->group,
                     "this level is %s, but the router's is %s; set level = \"1-2\" at the top",
                     levels_text(rule->levels), levels_text(router->levels));
}

void read_redistribution(struct source *source, const config_setting_t *list,
                         struct settings *router)
{
    struct keys keys;
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (item, list)
        if (keys_open(&keys, source, item) &&
            allocated(source, item,
                      VEC_ADD(&router->redistribute, (struct redistribution_settings){0})))
            read_rule(&keys, router, &router->redistribute.at[router->redistribute.count - 1]);
    if (router->redistribute.count && router->listen_only)
        source_warning(source, list, "redistribute has no effect: a listener advertises no prefix");
}
