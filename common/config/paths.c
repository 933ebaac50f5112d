/* The groups that steer computation: `spf-hook`, `lfa` and `flex-algo`. */
#include "common/config/sections.h"

#include <string.h>

enum {
    DEFAULT_FLEX_PRIORITY = 128
};

static void read_metric_type(struct source *source, const config_setting_t *setting,
                             const enum metric_type *allowed, size_t count,
                             enum metric_type *metric)
{
    const char *names[METRIC_TYPE_COUNT];
    for (size_t i = 0; i < count; i++)
        names[i] = metric_type_name(allowed[i]);
    unsigned index;
    if (value_keyword(source, setting, names, count, &index))
        *metric = allowed[index];
}

static void read_command(struct source *source, const config_setting_t *list,
                         struct hook_config *hook)
{
    if (!list)
        return;
    if (config_setting_is_scalar(list) || config_setting_is_group(list)) {
        value_refuse(source, list,
                     "a list; no shell is used, so write [\"PROGRAM\", \"ARGUMENT\"]");
        return;
    }
    const char *program = config_setting_get_string_elem(list, 0);
    size_t count = (size_t)config_setting_length(list);
    if (count == 0 || (program && !program[0]))
        source_error(source, list, "command must start with a program");
    if (!allocated(source, list, VEC_RESIZE(&hook->command, count + 1)))
        return;
    VALUE_EACH (item, list) {
        const char *word;
        if (!value_string(source, item, &word))
            continue;
        hook->command.at[item_index] = strdup(word);
        allocated(source, item, hook->command.at[item_index] != NULL);
    }
}

void read_hook(struct reading *reading, const config_setting_t *group)
{
    static const enum metric_type metrics[] = {METRIC_IGP, METRIC_TE, METRIC_DELAY,
                                               METRIC_MIN_DELAY};
    struct source *source = reading->source;
    struct hook_config *hook = &reading->config->hook;
    *hook = (struct hook_config){
        .applications = default_applications(), .metric = METRIC_TE, .timeout = 10 * SECOND};
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    read_command(source, keys_require(&keys, "command", "[\"/usr/local/bin/on-spf\"]"), hook);
    read_applications(source, keys_get(&keys, "applications"), &hook->applications, NULL);
    read_metric_type(source, keys_get(&keys, "metric"), metrics, COUNT_OF(metrics), &hook->metric);
    value_time(source, keys_get(&keys, "timeout"), QUANTITY_SECONDS, 10 * MILLISECOND,
               3600 * SECOND, &hook->timeout);
    keys_finish(&keys);
}

static void read_affinity(struct reading *reading, struct keys *keys, bool reverse,
                          struct affinity *affinity)
{
    read_admin_groups(reading, keys_get(keys, reverse ? "exclude-reverse" : "exclude-any"),
                      &affinity->exclude_any);
    read_admin_groups(reading, keys_get(keys, reverse ? "include-any-reverse" : "include-any"),
                      &affinity->include_any);
    read_admin_groups(reading, keys_get(keys, reverse ? "include-all-reverse" : "include-all"),
                      &affinity->include_all);
}

void read_lfa(struct reading *reading, const config_setting_t *group)
{
    struct keys keys;
    if (!keys_open(&keys, reading->source, group))
        return;
    read_affinity(reading, &keys, false, &reading->config->lfa);
    keys_finish(&keys);
}

static void read_constraints(struct reading *reading, struct keys *keys,
                             struct constraints *constraints)
{
    struct source *source = reading->source;
    read_affinity(reading, keys, false, &constraints->forward);
    read_affinity(reading, keys, true, &constraints->reverse);
    read_srlgs(source, keys_get(keys, "exclude-srlgs"), &constraints->exclude_srlgs);
    value_number(source, keys_get(keys, "min-bandwidth"), QUANTITY_RATE, 0,
                 attribute_maximum(ATTR_MAX_BANDWIDTH), &constraints->min_bandwidth);
    double delay = 0;
    constraints->has_max_delay =
        value_number(source, keys_get(keys, "max-delay"), QUANTITY_MICROSECONDS, 0,
                     attribute_maximum(ATTR_DELAY), &delay);
    constraints->max_delay = (uint32_t)delay;
}

/* `defined` holds, by algorithm, the definitions so far. */
static void read_definition(struct reading *reading, const config_setting_t *group,
                            const config_setting_t *defined[UINT8_MAX + 1])
{
    static const enum metric_type metrics[] = {METRIC_IGP, METRIC_TE, METRIC_MIN_DELAY};
    struct source *source = reading->source;
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    uint32_t algorithm = 0;
    uint32_t priority = DEFAULT_FLEX_PRIORITY;
    const config_setting_t *number = keys_require(&keys, "algorithm", "128");
    bool valid = value_u32(source, number, FIRST_FLEX_ALGORITHM, UINT8_MAX, &algorithm);
    value_u32(source, keys_get(&keys, "priority"), 0, UINT8_MAX, &priority);
    struct flex_definition_settings definition = {
        .algorithm = (uint8_t)algorithm, .priority = (uint8_t)priority, .metric = METRIC_IGP};
    read_metric_type(source, keys_get(&keys, "metric"), metrics, COUNT_OF(metrics),
                     &definition.metric);
    read_constraints(reading, &keys, &definition.constraints);
    keys_finish(&keys);

    if (valid && defined[algorithm]) {
        source_error(source, number, "duplicate algorithm %u: it is also defined at %s", algorithm,
                     source_place(defined[algorithm], number).text);
        valid = false;
    }
    if (valid &&
        allocated(source, group, VEC_ADD(&reading->config->router.flex_definitions, definition)))
        defined[algorithm] = number;
    else
        constraints_free(&definition.constraints);
}

void read_flex_algo(struct reading *reading, const config_setting_t *group)
{
    struct keys keys;
    if (!keys_open(&keys, reading->source, group))
        return;
    const config_setting_t *defined[UINT8_MAX + 1] = {0};
    const config_setting_t *definitions = keys_get(&keys, "definitions");
    if (value_is_list(reading->source, definitions))
        VALUE_EACH (item, definitions)
            read_definition(reading, item, defined);
    read_number_set(reading->source, keys_get(&keys, "lab-participation"), FIRST_FLEX_ALGORITHM,
                    UINT8_MAX, &reading->config->router.flex_participation);
    keys_finish(&keys);
}
