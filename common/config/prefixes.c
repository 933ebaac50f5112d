/* The keys that list prefixes: those to advertise, and those that cross between the levels. */
#include "common/config/sections.h"

#include "lib/wire/codes.h"

#define EXAMPLE_PREFIX "\"192.0.2.0/24\""

static bool read_prefix(struct source *source, const config_setting_t *setting,
                        struct prefix *prefix)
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

static bool read_entry(struct source *source, const config_setting_t *item,
                       struct prefix_settings *entry)
{
    struct keys keys;
    if (!config_setting_is_group(item) || !keys_open(&keys, source, item))
        return read_prefix(source, item, &entry->prefix);
    bool has_prefix =
        read_prefix(source, keys_require(&keys, "prefix", EXAMPLE_PREFIX), &entry->prefix);
    value_u32(source, keys_get(&keys, "metric"), 0, MAX_PATH_METRIC, &entry->metric);
    read_levels(source, keys_get(&keys, "level"), &entry->levels);
    keys_finish(&keys);
    return has_prefix;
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
        if (!read_entry(source, item, &entry))
            continue;
        check_entry(source, item, &entry, router);
        allocated(source, item, VEC_ADD(&router->prefixes, entry));
    }
    if (router->prefixes.count && router->listen_only)
        source_warning(source, list, "prefixes has no effect: a listener advertises none");
}
