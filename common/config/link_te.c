/* The `te` group of an interface. Its attribute keys come from attribute_table. */
#include "common/config/measure.h"
#include "common/config/sections.h"

#include <strings.h>

/* An override takes over a kilobyte, and few words to write. */
enum {
    MAX_OVERRIDES = 256,
    MAX_OVERRIDES_IN_ALL = 16384,
};

const char *const carrier_names[] = {
    [LINK_NEIGHBOR] = "neighbors", [LINK_NEIGHBOR_ATTRIBUTES] = "neighbor-attributes"};

enum quantity attribute_quantity(enum attribute attribute)
{
    static const enum quantity quantities[] = {
        [UNIT_BITS_PER_SECOND] = QUANTITY_RATE,
        [UNIT_METRIC] = QUANTITY_COUNT,
        [UNIT_MICROSECONDS] = QUANTITY_MICROSECONDS,
        [UNIT_PERCENT] = QUANTITY_PERCENT,
    };
    return quantities[attribute_table[attribute].unit];
}

static bool read_one_number(struct source *source, const config_setting_t *setting,
                            enum attribute attribute, double *number)
{
    return value_number(source, setting, attribute_quantity(attribute), 0,
                        attribute_maximum(attribute), number);
}

static bool read_generic_metric_type(struct source *source, const config_setting_t *setting,
                                     uint32_t *type)
{
    const char *text = setting ? config_setting_get_string(setting) : NULL;
    if (text && strcasecmp(text, "bandwidth") == 0) {
        *type = GENERIC_METRIC_BANDWIDTH;
        return true;
    }
    if (!value_u32(source, setting, 0, UINT8_MAX, type))
        return false;
    if (*type < GENERIC_METRIC_FIRST)
        return value_refuse(source, setting,
                            "3 (\"bandwidth\") or your own, 128 to 255; types 0 to 2 are set by "
                            "metric, min-max-delay and te-metric (RFC 9843 2.1)");
    if (*type != GENERIC_METRIC_BANDWIDTH && *type < GENERIC_METRIC_FIRST_USER)
        source_warning(
            source, setting,
            "metric type %u is IANA's to assign; your own are 128 to 255 (RFC 9843 10.1)", *type);
    return true;
}

static void read_numbers(struct source *source, const config_setting_t *setting,
                         enum attribute attribute, double *numbers)
{
    const struct attribute_info *info = &attribute_table[attribute];
    bool is_range = attribute == ATTR_MIN_MAX_DELAY;
    bool is_list = config_setting_is_list(setting) || config_setting_is_array(setting);
    if (info->numbers == 1 || (!is_list && !is_range)) {
        read_one_number(source, setting, attribute, &numbers[0]);
        for (size_t i = 1; i < info->numbers; i++)
            numbers[i] = numbers[0];
        return;
    }
    int count = is_list ? config_setting_length(setting) : 0;
    if (count != info->numbers && (is_range || count != 1)) {
        source_error(source, setting, "%s must be %s", info->name,
                     is_range ? "a list of two delays, as in [\"1ms\", \"2ms\"]"
                              : "a list of eight rates, by priority, or one rate for all");
        return;
    }
    bool valid = true;
    for (unsigned i = 0; i < info->numbers; i++)
        valid &= read_one_number(source, config_setting_get_elem(setting, count == 1 ? 0 : i),
                                 attribute, &numbers[i]);
    if (valid && is_range && numbers[0] > numbers[1])
        source_error(source, setting, "%s has its minimum, %s, above its maximum, %s; swap them",
                     info->name, quantity_text(QUANTITY_MICROSECONDS, numbers[0]).text,
                     quantity_text(QUANTITY_MICROSECONDS, numbers[1]).text);
}

static void read_generic_metric(struct source *source, const config_setting_t *group,
                                u32_vec *metrics)
{
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    uint32_t type = 0;
    uint32_t value = 0;
    const config_setting_t *type_setting = keys_require(&keys, "type", "128");
    bool valid = read_generic_metric_type(source, type_setting, &type);
    valid &= value_u32(source, keys_require(&keys, "value", "10"), 0,
                       (uint32_t)attribute_maximum(ATTR_GENERIC_METRIC), &value);
    keys_finish(&keys);
    if (!valid)
        return;
    VEC_EACH (const uint32_t, earlier, metrics) {
        if (*earlier >> 24 == type) {
            source_error(
                source, type_setting,
                "duplicate generic metric type %u: a link has one value of each (RFC 9843 2.1)",
                type);
            return;
        }
    }
    allocated(source, group, VEC_ADD(metrics, type << 24 | value));
}

static void read_generic_metrics(struct source *source, const config_setting_t *list,
                                 u32_vec *metrics)
{
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (item, list)
        read_generic_metric(source, item, metrics);
    u32_set_normalise(metrics);
}

static void read_anomalous(struct source *source, const config_setting_t *list,
                           struct te_profile *profile)
{
    if (!value_is_list(source, list))
        return;
    const char *names[ATTR_COUNT];
    enum attribute attributes[ATTR_COUNT];
    size_t count = 0;
    for (enum attribute each = 0; each < ATTR_COUNT; each++) {
        if (attribute_table[each].has_anomalous_flag) {
            names[count] = attribute_table[each].name;
            attributes[count++] = each;
        }
    }
    VALUE_EACH (item, list) {
        unsigned index;
        if (!value_keyword(source, item, names, count, &index))
            continue;
        unsigned bit = 1U << attributes[index];
        profile->anomalous |= bit;
        if (!(profile->given & bit) && source_is_whole(source))
            source_error(source, item, "%s is marked anomalous but has no value in the same group",
                         names[index]);
    }
}

/* max-bandwidth may be "auto" only where `follows_speed` is not NULL. */
static void read_values(struct reading *reading, struct keys *keys, struct te_profile *profile,
                        bool *follows_speed)
{
    for (enum attribute each = 0; each < ATTR_COUNT; each++) {
        if (each == ATTR_EXTENDED_ADMIN_GROUP)
            continue;
        const config_setting_t *setting = keys_get(keys, attribute_table[each].name);
        if (!setting)
            continue;
        const char *word = config_setting_get_string(setting);
        if (each == ATTR_MAX_BANDWIDTH && follows_speed && word && strcasecmp(word, "auto") == 0) {
            *follows_speed = true;
            continue;
        }
        profile->given |= 1U << each;
        if (each == ATTR_ADMIN_GROUP)
            read_admin_groups(reading, setting, &profile->groups);
        else if (each == ATTR_GENERIC_METRIC)
            read_generic_metrics(reading->source, setting, &profile->generic_metrics);
        else
            read_numbers(reading->source, setting, each, profile->numbers[each]);
    }
    const config_setting_t *srlgs = keys_get(keys, "srlgs");
    profile->srlgs_given = srlgs != NULL;
    read_srlgs(reading->source, srlgs, &profile->srlgs);
    read_anomalous(reading->source, keys_get(keys, "anomalous"), profile);
}

static void read_override(struct reading *reading, const config_setting_t *group,
                          struct te_profile *override)
{
    struct keys keys;
    if (!keys_open(&keys, reading->source, group))
        return;
    const config_setting_t *list = keys_require(&keys, "applications", "[\"lfa\"]");
    read_applications(reading->source, list, &override->applications, NULL);
    read_values(reading, &keys, override, NULL);
    keys_finish(&keys);
}

void read_link_te(struct reading *reading, const config_setting_t *group, struct link_te *te)
{
    struct source *source = reading->source;
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    te->enabled = true;
    te->base.applications = default_applications();
    read_applications(source, keys_get(&keys, "applications"), &te->base.applications,
                      &te->any_application);
    read_values(reading, &keys, &te->base, &te->follows_speed);
    read_measure(source, keys_get(&keys, "measure"), &te->measure);
    const config_setting_t *except = keys_get(&keys, "max-bandwidth-except");
    if (value_is_list(source, except) && config_setting_length(except))
        read_applications(source, except, &te->max_bandwidth_except, NULL);
    unsigned carrier;
    if (value_keyword(source, keys_get(&keys, "carrier"), carrier_names, COUNT_OF(carrier_names),
                      &carrier))
        te->carrier = carrier;
    const config_setting_t *overrides = keys_get(&keys, "overrides");
    keys_finish(&keys);
    if (!value_is_list(source, overrides))
        return;
    VALUE_EACH (item, overrides) {
        if (item_index == MAX_OVERRIDES || ++reading->overrides > MAX_OVERRIDES_IN_ALL) {
            source_error(source, item, "too many overrides: the limit is %d a link, %d in all",
                         MAX_OVERRIDES, MAX_OVERRIDES_IN_ALL);
            return;
        }
        if (!allocated(source, item, VEC_RESIZE(&te->overrides, item_index + 1)))
            return;
        read_override(reading, item, &te->overrides.at[item_index]);
    }
}
