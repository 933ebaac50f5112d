#include "lib/te/describe.h"

#include <stdio.h>

static void append(struct phrase *phrase, const char *separator, const char *item)
{
    static const char ellipsis[] = "...";
    size_t used = strlen(phrase->text);
    if (used && phrase->text[used - 1] == '.')
        return;
    bool fits =
        used + strlen(item) + 2 * strlen(separator) + sizeof ellipsis <= sizeof phrase->text;
    const char *pieces[] = {used ? separator : "", fits ? item : ellipsis};
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        memcpy(phrase->text + used, pieces[i], strlen(pieces[i]) + 1);
        used += strlen(pieces[i]);
    }
}

static struct phrase or_none(struct phrase phrase)
{
    return phrase.text[0] ? phrase : (struct phrase){"none"};
}

struct phrase describe_number(enum attribute_unit unit, double number)
{
    static const char *const names[][6] = {
        [UNIT_GROUPS] = {""},
        [UNIT_BITS_PER_SECOND] = {" b/s", " kb/s", " Mb/s", " Gb/s", " Tb/s"},
        [UNIT_METRIC] = {""},
        [UNIT_MICROSECONDS] = {" us", " ms", " s"},
        [UNIT_PERCENT] = {" %"},
    };
    size_t scale = 0;
    for (; number >= 1000 && names[unit][scale + 1]; scale++)
        number /= 1000;
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.8g%s", number, names[unit][scale]);
    return phrase;
}

static struct phrase describe_groups(const struct admin_groups *groups)
{
    struct phrase phrase = {{0}};
    size_t bits = 32 * admin_groups_words(groups);
    for (unsigned group = 0; group < bits; group++)
        if (admin_groups_has(groups, group))
            append(&phrase, ",", describe_number(UNIT_GROUPS, group).text);
    return or_none(phrase);
}

struct phrase describe_path_cost(enum metric_type metric, uint64_t cost)
{
    struct phrase phrase;
    if (metric == METRIC_DELAY || metric == METRIC_MIN_DELAY)
        return describe_number(UNIT_MICROSECONDS, (double)cost);
    snprintf(phrase.text, sizeof phrase.text, "%llu", (unsigned long long)cost);
    return phrase;
}

struct phrase describe_generic_metric(struct generic_metric metric)
{
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%u:%u", metric.type, metric.value);
    return phrase;
}

static struct phrase describe_generic_metrics(const struct link_values *values)
{
    struct phrase phrase = {{0}};
    VEC_EACH (const struct reader, metric, &values->generic_metrics)
        append(&phrase, ",", describe_generic_metric(generic_metric_read(*metric)).text);
    return phrase;
}

struct phrase describe_value(enum attribute attribute, struct reader value)
{
    const struct attribute_info *info = &attribute_table[attribute];
    if (info->unit == UNIT_GROUPS) {
        struct admin_groups groups = {0};
        admin_groups_read(value, &groups);
        return describe_groups(&groups);
    }
    if (attribute == ATTR_GENERIC_METRIC)
        return describe_generic_metric(generic_metric_read(value));
    struct phrase phrase = {{0}};
    double numbers[ATTRIBUTE_MAX_NUMBERS];
    attribute_decode(attribute, value, numbers);
    for (size_t i = 0; i < info->numbers; i++)
        append(&phrase, ", ", describe_number(info->unit, numbers[i]).text);
    if (attribute_is_anomalous(attribute, value))
        append(&phrase, " ", "(anomalous)");
    return phrase;
}

struct phrase describe_attribute(const struct link_values *values, enum attribute attribute)
{
    struct admin_groups groups;
    if (!link_values_has(values, attribute))
        return (struct phrase){"none"};
    if (attribute == ATTR_GENERIC_METRIC)
        return describe_generic_metrics(values);
    if (attribute != ATTR_ADMIN_GROUP)
        return describe_value(attribute, values->value[attribute]);
    link_values_groups(values, &groups);
    return describe_groups(&groups);
}

struct phrase describe_numbers(const u32_vec *set)
{
    struct phrase phrase = {{0}};
    VEC_EACH (const uint32_t, number, set) {
        char digits[12];
        snprintf(digits, sizeof digits, "%u", *number);
        append(&phrase, ",", digits);
    }
    return or_none(phrase);
}

struct phrase describe_apps(struct app_set apps)
{
    struct phrase phrase = {{0}};
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            append(&phrase, ", ", app_name(app).text);
    return or_none(phrase);
}
