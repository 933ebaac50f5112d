/* The group `segment-routing`: blocks of labels, prefix SIDs and locators. */
#include "common/config/sections.h"

#include "lib/wire/codes.h"

#include <strings.h>

void read_flex_number(struct source *source, const config_setting_t *setting, const u32_vec *joined,
                      const char *list, uint8_t *algorithm)
{
    uint32_t number = 0;
    if (!value_u32(source, setting, 0, UINT8_MAX, &number) || number == 0)
        return;
    *algorithm = (uint8_t)number;
    if (number < FIRST_FLEX_ALGORITHM)
        value_refuse(source, setting, "0, or a flex-algo from 128 to 255");
    else if (!u32_set_has(joined, number))
        source_warning(source, setting, "this has no effect while %u is not in flex-algo.%s",
                       number, list);
}

static void read_range(struct source *source, const config_setting_t *pair, label_range_vec *block)
{
    uint32_t first = FIRST_UNRESERVED_LABEL;
    uint32_t last;
    if (config_setting_is_group(pair) || config_setting_length(pair) != 2)
        value_refuse(source, pair, "a first and a last label, such as [16000, 23999]");
    else if (value_u32(source, config_setting_get_elem(pair, 0), first, SID_LABEL_BITS, &first) &&
             value_u32(source, config_setting_get_elem(pair, 1), first, SID_LABEL_BITS, &last))
        allocated(source, pair, VEC_ADD(block, (struct label_range){first, last - first + 1}));
}

/* One range, or a list of them. */
static void read_block_of_labels(struct source *source, const config_setting_t *setting,
                                 struct label_range otherwise, label_range_vec *block)
{
    const config_setting_t *first = setting ? config_setting_get_elem(setting, 0) : NULL;
    if (!setting)
        allocated(source, source_root(source), VEC_ADD(block, otherwise));
    else if (!first || !config_setting_is_aggregate(first))
        read_range(source, setting, block);
    else if (config_setting_length(setting) > MAX_LABEL_RANGES)
        source_error(source, setting, "too many ranges: the limit is %d", MAX_LABEL_RANGES);
    else
        VALUE_EACH (pair, setting)
            read_range(source, pair, block);
}

static void check_blocks(struct source *source, const config_setting_t *at,
                         const struct segment_settings *segments)
{
    struct label_range all[2 * MAX_LABEL_RANGES];
    size_t count = 0;
    VEC_EACH (const struct label_range, range, &segments->srgb)
        all[count++] = *range;
    VEC_EACH (const struct label_range, range, &segments->srlb)
        all[count++] = *range;
    if (!label_ranges_are_sound(all, count))
        source_error(source, at,
                     "the ranges of srgb and srlb overlap; unless they are given, they are [16000, "
                     "23999] and [15000, 15999]");
}

static void check_sid(struct source *source, const config_setting_t *at,
                      const struct segment_settings *segments, const struct sid_settings *sid)
{
    size_t of_prefix = 0;
    VEC_EACH (const struct sid_settings, other, &segments->sids) {
        bool has_same_prefix = prefix_compare(&other->prefix, &sid->prefix) == 0;
        of_prefix += has_same_prefix;
        if (other->index == sid->index || (has_same_prefix && other->algorithm == sid->algorithm)) {
            source_error(source, at, "duplicate SID: %s already has index %u for algorithm %u",
                         prefix_text(&other->prefix).text, other->index, other->algorithm);
            return;
        }
    }
    if (of_prefix == MAX_SIDS_OF_PREFIX)
        source_error(source, at, "too many SIDs for one prefix: the limit is %d",
                     MAX_SIDS_OF_PREFIX);
    if (segments->srgb.count && !label_at(segments->srgb.at, segments->srgb.count, sid->index))
        source_error(source, at, "index %u lies outside the srgb; it counts from 0, at label %u",
                     sid->index, segments->srgb.at[0].first);
}

static void read_sid(struct source *source, const config_setting_t *group, struct settings *router)
{
    struct sid_settings sid = {0};
    struct keys keys;
    unsigned choice;
    if (!keys_open(&keys, source, group))
        return;
    bool valid =
        read_prefix(source, keys_require(&keys, "prefix", "\"192.0.2.1/32\""), &sid.prefix);
    valid &= value_u32(source, keys_require(&keys, "index", "1"), 0, SID_LABEL_BITS, &sid.index);
    read_flex_number(source, keys_get(&keys, "algorithm"), &router->sr_participation,
                     "participation", &sid.algorithm);
    if (value_keyword(source, keys_get(&keys, "last-hop"), last_hop_names, COUNT_OF(last_hop_names),
                      &choice))
        sid.last_hop = choice;
    value_bool(source, keys_get(&keys, "anycast"), &sid.is_anycast);
    keys_finish(&keys);
    if (!valid)
        return;
    check_sid(source, group, &router->segments, &sid);
    allocated(source, group, VEC_ADD(&router->segments.sids, sid));
}

static void read_locator(struct source *source, const config_setting_t *group,
                         struct settings *router)
{
    struct locator_settings locator = {0};
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    const config_setting_t *prefix = keys_require(&keys, "prefix", "\"2001:db8:1::/48\"");
    bool valid = read_prefix(source, prefix, &locator.prefix);
    read_flex_number(source, keys_get(&keys, "algorithm"), &router->sr_participation,
                     "participation", &locator.algorithm);
    value_u32(source, keys_get(&keys, "metric"), 0, MAX_PATH_METRIC, &locator.metric);
    keys_finish(&keys);
    if (valid && (locator.prefix.family != FAMILY_IPV6 || !locator.prefix.length ||
                  locator.prefix.length > LONGEST_LOCATOR || !prefix_is_routable(&locator.prefix)))
        valid =
            value_refuse(source, prefix, "a global IPv6 prefix of 1 to %d bits", LONGEST_LOCATOR);
    VEC_EACH (const struct locator_settings, other, &router->segments.locators)
        if (valid && (prefix_contains(&other->prefix, &locator.prefix) ||
                      prefix_contains(&locator.prefix, &other->prefix)))
            valid = value_refuse(source, prefix, "apart from the locator %s",
                                 prefix_text(&other->prefix).text);
    if (valid && !router->ipv6)
        source_error(source, group, "a locator needs ipv6, which is off");
    else if (valid)
        allocated(source, group, VEC_ADD(&router->segments.locators, locator));
}

static void read_install(struct source *source, const config_setting_t *setting,
                         struct segment_settings *segments)
{
    const char *text = setting ? config_setting_get_string(setting) : NULL;
    bool where_possible = text && strcasecmp(text, "where-possible") == 0;
    if (setting && !where_possible && !value_try_bool(setting, &segments->install))
        value_refuse(source, setting, "true or false, or \"where-possible\"");
    segments->advertises_regardless = where_possible || !segments->install;
}

static int compare_sids(const void *left, const void *right)
{
    const struct sid_settings *a = left;
    const struct sid_settings *b = right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    return order ? order : ORDER_OF(a->algorithm, b->algorithm);
}

void read_segment_routing(struct source *source, const config_setting_t *group,
                          struct settings *router)
{
    struct segment_settings *segments = &router->segments;
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    const config_setting_t *srgb = keys_get(&keys, "srgb");
    const config_setting_t *srlb = keys_get(&keys, "srlb");
    const config_setting_t *sids = keys_get(&keys, "sids");
    const config_setting_t *locators = keys_get(&keys, "locators");
    if (value_is_list(source, locators))
        VALUE_EACH (item, locators)
            read_locator(source, item, router);
    segments->has_mpls =
        srgb || srlb || (sids && config_setting_length(sids)) || !segments->locators.count;
    if (segments->has_mpls) {
        read_block_of_labels(source, srgb, (struct label_range){16000, 8000}, &segments->srgb);
        read_block_of_labels(source, srlb, (struct label_range){15000, 1000}, &segments->srlb);
        check_blocks(source, srgb ? srgb : group, segments);
    }
    if (value_is_list(source, sids))
        VALUE_EACH (item, sids)
            read_sid(source, item, router);
    VEC_SORT(&segments->sids, compare_sids);
    read_install(source, keys_get(&keys, "install"), segments);
    keys_finish(&keys);
    if (router->listen_only)
        source_warning(source, group, "segment-routing has no effect: a listener forwards nothing");
}
