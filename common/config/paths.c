/* The groups that steer computation: `spf-hook`, `lfa`, `fast-reroute` and `flex-algo`. */
#include "common/config/sections.h"

#include <linux/rtnetlink.h>
#include <string.h>

enum {
    DEFAULT_FLEX_PRIORITY = 128
};

/* A definition has no code for the average delay, nor for types that are not yet assigned. */
static void read_metric_type(struct source *source, const config_setting_t *setting,
                             bool for_definition, enum metric_type *metric)
{
    static const char *const words[] = {"igp",       "te",          "min-delay",
                                        "bandwidth", "generic-128", "delay"};
    if (!setting)
        return;
    char number[24];
    snprintf(number, sizeof number, "%lld", config_setting_get_int64(setting));
    const char *text = config_setting_get_string(setting);
    enum metric_type named;
    enum metric_type sent;
    if (metric_type_parse(text ? text : number, &named) &&
        (!for_definition ||
         (named != METRIC_DELAY && metric_type_from_code(metric_type_code(named), &sent))))
        *metric = named;
    else
        value_refuse_word(
            source, setting,
            for_definition
                ? "\"igp\", \"te\", \"min-delay\", \"bandwidth\" or \"generic-128\" to "
                  "\"generic-255\""
                : "\"igp\", \"te\", \"delay\", \"min-delay\", \"bandwidth\" or \"generic-N\"",
            words, COUNT_OF(words) - for_definition);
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
    else if (count == 1 && program && strchr(program, ' '))
        source_warning(source, list,
                       "command is read as one program with a space in its name; write its "
                       "arguments as [\"PROGRAM\", \"ARGUMENT\"]");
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
    struct source *source = reading->source;
    struct hook_config *hook = &reading->config->hook;
    *hook = (struct hook_config){
        .applications = default_applications(), .metric = METRIC_TE, .timeout = 10 * SECOND};
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    read_command(source, keys_require(&keys, "command", "[\"/usr/local/bin/on-spf\"]"), hook);
    const config_setting_t *applications = keys_get(&keys, "applications");
    read_applications(source, applications, &hook->applications, NULL);
    hook->flex_algos = !applications || app_set_has(hook->applications, APP_FLEX_ALGO);
    value_bool(source, keys_get(&keys, "flex-algos"), &hook->flex_algos);
    read_metric_type(source, keys_get(&keys, "metric"), false, &hook->metric);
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
    read_affinity(reading, &keys, false, &reading->config->router.lfa);
    keys_finish(&keys);
}

void read_fast_reroute(struct keys *top, struct settings *router)
{
    const config_setting_t *setting = keys_get(top, "fast-reroute");
    unsigned choice;
    bool is_on;
    if (setting && value_try_bool(setting, &is_on))
        router->fast_reroute = is_on ? FAST_REROUTE_LFA : FAST_REROUTE_OFF;
    else if (value_keyword(top->source, setting, fast_reroute_names, FAST_REROUTE_COUNT, &choice))
        router->fast_reroute = choice;
    value_time(top->source, keys_get(top, "microloop-delay"), QUANTITY_MILLISECONDS, 0, 60 * SECOND,
               &router->microloop_delay);
}

static bool read_rate(struct source *source, const config_setting_t *setting, double least,
                      double *rate)
{
    return value_number(source, setting, QUANTITY_RATE, least,
                        attribute_maximum(ATTR_MAX_BANDWIDTH), rate);
}

static void read_constraints(struct reading *reading, struct keys *keys,
                             struct constraints *constraints)
{
    struct source *source = reading->source;
    read_affinity(reading, keys, false, &constraints->forward);
    read_affinity(reading, keys, true, &constraints->reverse);
    read_srlgs(source, keys_get(keys, "exclude-srlgs"), &constraints->exclude_srlgs);
    read_rate(source, keys_get(keys, "min-bandwidth"), 0, &constraints->min_bandwidth);
    double delay = 0;
    constraints->has_max_delay =
        value_number(source, keys_get(keys, "max-delay"), QUANTITY_MICROSECONDS, 0,
                     attribute_maximum(ATTR_DELAY), &delay);
    constraints->max_delay = (uint32_t)delay;
}

static void read_threshold(struct source *source, const config_setting_t *group,
                           struct bandwidth_rule *rule)
{
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    struct bandwidth_threshold step = {0};
    bool valid = read_rate(source, keys_require(&keys, "bandwidth", "\"10G\""), 0, &step.bandwidth);
    valid &= value_u32(source, keys_require(&keys, "metric", "100"), 1,
                       (uint32_t)attribute_maximum(ATTR_GENERIC_METRIC), &step.metric);
    keys_finish(&keys);
    size_t count = rule->threshold_count;
    if (valid && count == MAX_BANDWIDTH_THRESHOLDS)
        source_error(source, group, "too many thresholds: the limit is %d",
                     MAX_BANDWIDTH_THRESHOLDS);
    else if (valid && count && step.bandwidth <= rule->thresholds[count - 1].bandwidth)
        source_error(source, group, "bandwidth-thresholds must rise; list the lowest first");
    else if (valid)
        rule->thresholds[rule->threshold_count++] = step;
}

/* RFC 9843 4.1.3. */
static void read_bandwidth_rule(struct keys *keys, enum metric_type metric,
                                struct bandwidth_rule *rule)
{
    struct source *source = keys->source;
    const config_setting_t *reference = keys_get(keys, "reference-bandwidth");
    const config_setting_t *granularity = keys_get(keys, "granularity");
    const config_setting_t *thresholds = keys_get(keys, "bandwidth-thresholds");
    const config_setting_t *group = keys_get(keys, "interface-group");
    const config_setting_t *method = reference ? reference : thresholds;
    read_rate(source, reference, 1, &rule->reference);
    read_rate(source, granularity, 0, &rule->granularity);
    value_bool(source, group, &rule->interface_group);
    if (value_is_list(source, thresholds))
        VALUE_EACH (item, thresholds)
            read_threshold(source, item, rule);
    if (reference && thresholds)
        source_error(source, thresholds,
                     "a definition with both reference-bandwidth and bandwidth-thresholds is "
                     "ignored (RFC 9843 4.1.3.2); keep one of them");
    else if (granularity && !reference)
        source_error(source, granularity, "granularity needs reference-bandwidth");
    else if (rule->interface_group && !method)
        source_error(source, group,
                     "interface-group needs reference-bandwidth or bandwidth-thresholds");
    else if (method && metric != METRIC_BANDWIDTH)
        source_error(source, method, "%s needs metric = \"bandwidth\"", value_key(method));
}

/* `defined` holds, by algorithm, the definitions so far. */
static void read_definition(struct reading *reading, const config_setting_t *group,
                            const config_setting_t *defined[UINT8_MAX + 1])
{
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
    read_metric_type(source, keys_get(&keys, "metric"), true, &definition.metric);
    value_bool(source, keys_get(&keys, "prefix-metric"), &definition.prefix_metric);
    read_constraints(reading, &keys, &definition.constraints);
    read_bandwidth_rule(&keys, definition.metric, &definition.constraints.bandwidth_rule);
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

static void read_table(struct source *source, const config_setting_t *group, struct config *config)
{
    struct settings *router = &config->router;
    struct table_settings entry = {0};
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    read_flex_number(source, keys_require(&keys, "algorithm", "128"), &router->sr_participation,
                     "participation", &entry.algorithm);
    const config_setting_t *table = keys_require(&keys, "table", "128");
    bool valid = value_u32(source, table, 1, UINT32_MAX, &entry.table);
    keys_finish(&keys);
    if (valid && (entry.table == config->kernel.table || entry.table == RT_TABLE_LOCAL))
        valid =
            value_refuse(source, table, "a table of its own; that is the %s",
                         entry.table == RT_TABLE_LOCAL ? "kernel's local table" : "route-table");
    VEC_EACH (const struct table_settings, other, &router->tables)
        if (valid && (other->algorithm == entry.algorithm || other->table == entry.table))
            source_error(
                source, group,
                "algorithm %u already has table %u; give each algorithm one table of its own",
                other->algorithm, other->table);
    if (valid)
        allocated(source, group, VEC_ADD(&router->tables, entry));
}

void read_flex_algo(struct reading *reading, const config_setting_t *group)
{
    struct source *source = reading->source;
    struct settings *router = &reading->config->router;
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    const config_setting_t *defined[UINT8_MAX + 1] = {0};
    const config_setting_t *definitions = keys_get(&keys, "definitions");
    if (value_is_list(source, definitions))
        VALUE_EACH (item, definitions)
            read_definition(reading, item, defined);
    read_number_set(source, keys_get(&keys, "lab-participation"), FIRST_FLEX_ALGORITHM, UINT8_MAX,
                    &router->flex_participation);
    const config_setting_t *by_segments = keys_get(&keys, "participation");
    read_number_set(source, by_segments, FIRST_FLEX_ALGORITHM, UINT8_MAX,
                    &router->sr_participation);
    if (router->sr_participation.count &&
        !config_setting_get_member(reading->root, "segment-routing"))
        source_warning(source, by_segments,
                       "participation has no effect without segment-routing; add that, or use "
                       "ip-participation");
    read_number_set(source, keys_get(&keys, "ip-participation"), FIRST_FLEX_ALGORITHM, UINT8_MAX,
                    &router->ip_participation);
    const config_setting_t *tables = keys_get(&keys, "tables");
    if (value_is_list(source, tables))
        VALUE_EACH (item, tables)
            read_table(source, item, reading->config);
    keys_finish(&keys);
}
