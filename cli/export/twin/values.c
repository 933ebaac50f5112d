#include "cli/export/twin/values.h"

#include "cli/base/complain.h"
#include "common/config/units.h"
#include "lib/te/link_settings.h"

#include <math.h>
#include <stdio.h>

/* The roundest rate that is the same on the wire. */
static json_t *rate_setting(double rate)
{
    enum {
        MOST_DIGITS = 9
    };
    double round_rate = rate;
    for (int digits = 1; digits <= MOST_DIGITS; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, rate);
        round_rate = round(strtod(text, NULL));
        if (bandwidth_rounded(round_rate) == bandwidth_rounded(rate))
            break;
    }
    return json_string(quantity_exact_text(QUANTITY_RATE, round_rate).text);
}

json_t *number_setting(enum attribute_unit unit, double number)
{
    switch (unit) {
    case UNIT_BITS_PER_SECOND:
        return rate_setting(number);
    case UNIT_MICROSECONDS:
        return json_string(quantity_text(QUANTITY_MICROSECONDS, number).text);
    case UNIT_PERCENT:
        return json_sprintf("%.6f%%", number);
    default:
        return json_integer((json_int_t)number);
    }
}

json_t *groups_setting(const struct admin_groups *groups)
{
    json_t *list = json_array();
    for (unsigned group = 0, end = 32 * (unsigned)admin_groups_words(groups); group < end; group++)
        if (admin_groups_has(groups, group))
            json_array_append_new(list, json_integer(group));
    return list;
}

json_t *set_setting(const u32_vec *set)
{
    json_t *list = json_array();
    VEC_EACH (const uint32_t, number, set)
        json_array_append_new(list, json_integer(*number));
    return list;
}

static json_t *generic_metrics_setting(const struct link_values *values)
{
    json_t *list = json_array();
    VEC_EACH (const struct reader, value, &values->generic_metrics) {
        struct generic_metric metric = generic_metric_read(*value);
        json_array_append_new(
            list, json_pack("{si si}", "type", metric.type, "value", (int)metric.value));
    }
    return list;
}

static json_t *numbers_setting(enum attribute attribute, struct reader value)
{
    const struct attribute_info *info = &attribute_table[attribute];
    double numbers[ATTRIBUTE_MAX_NUMBERS];
    attribute_decode(attribute, value, numbers);
    bool one_will_do = attribute != ATTR_MIN_MAX_DELAY;
    for (size_t i = 1; i < info->numbers; i++)
        one_will_do &= numbers[i] == numbers[0];
    if (one_will_do)
        return number_setting(info->unit, numbers[0]);
    json_t *list = json_array();
    for (size_t i = 0; i < info->numbers; i++)
        json_array_append_new(list, number_setting(info->unit, numbers[i]));
    return list;
}

static json_t *attribute_setting(const struct link_values *values, enum attribute attribute)
{
    struct admin_groups groups;
    if (attribute == ATTR_ADMIN_GROUP && link_values_groups(values, &groups))
        return groups_setting(&groups);
    if (attribute == ATTR_GENERIC_METRIC)
        return generic_metrics_setting(values);
    json_t *setting = numbers_setting(attribute, values->value[attribute]);
    return attribute_is_anomalous(attribute, values->value[attribute])
               ? json_pack("{so}", "anomalous", setting)
               : setting;
}

struct app_reading app_reading_of(const struct node_view *view, const struct link *link,
                                  enum app app, enum stage stage)
{
    struct link_values read = {0};
    need_memory(link_read(view, link, (struct viewpoint){app, stage, RULES_RFC9479}, &read, NULL));
    struct app_reading reading = {json_object(), read.source, read.srlg_source, read.rsvp};
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (attribute != ATTR_EXTENDED_ADMIN_GROUP && link_values_has(&read, attribute))
            put(reading.values, attribute_table[attribute].name,
                attribute_setting(&read, attribute));
    if (read.srlgs.count)
        put(reading.values, "srlgs", set_setting(&read.srlgs));
    link_values_free(&read);
    return reading;
}

static json_t *without_flag(json_t *value)
{
    return json_is_object(value) ? json_object_get(value, "anomalous") : value;
}

/* 0 for none. */
static double quantity_of(const json_t *setting, enum quantity quantity)
{
    double number = 0;
    return json_is_string(setting) && quantity_parse(quantity, json_string_value(setting), &number)
               ? number
               : 0;
}

void values_keep_sendable(json_t *values)
{
    json_t *groups = json_object_get(values, "admin-groups");
    const json_t *range = without_flag(json_object_get(values, "min-max-delay"));
    if (json_integer_value(json_array_get(groups, json_array_size(groups) - 1)) >
        CONFIGURED_ADMIN_GROUP_MAX)
        json_object_del(values, "admin-groups");
    if (quantity_of(json_array_get(range, 0), QUANTITY_MICROSECONDS) >
        quantity_of(json_array_get(range, 1), QUANTITY_MICROSECONDS))
        json_object_del(values, "min-max-delay");
    if (quantity_of(without_flag(json_object_get(values, "loss")), QUANTITY_PERCENT) >
        attribute_maximum(ATTR_LOSS))
        json_object_del(values, "loss");
    if (json_array_size(json_object_get(values, "srlgs")) > MAX_SRLGS_PER_LINK)
        json_object_del(values, "srlgs");
}

void values_put(json_t *group, json_t *values)
{
    json_t *anomalous = json_array(), *value;
    const char *key;
    json_object_foreach(values, key, value)
    {
        put(group, key, json_incref(without_flag(value)));
        if (json_is_object(value))
            append_text(anomalous, key);
    }
    if (json_array_size(anomalous))
        json_object_set_nocheck(group, "anomalous", anomalous);
    json_decref(anomalous);
}
