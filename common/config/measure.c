#include "common/config/measure.h"

#include "common/config/keys.h"
#include "common/config/value.h"
#include "lib/stamp/announcer.h"

#include <strings.h>

#define SHORTEST_INTERVAL (10 * MILLISECOND)
#define LONGEST_DELAY (16 * SECOND)

enum {
    MOST_PROBES_IN_A_PERIOD = 10000
};

static void read_attributes(struct source *source, const config_setting_t *list, unsigned *set)
{
    static const enum attribute choices[] = {ATTR_DELAY, ATTR_MIN_MAX_DELAY, ATTR_DELAY_VARIATION,
                                             ATTR_LOSS};
    const char *names[COUNT_OF(choices)];
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        names[i] = attribute_table[choices[i]].name;
    if (!value_is_list(source, list))
        return;
    *set = 0;
    VALUE_EACH (item, list) {
        unsigned index;
        if (value_keyword(source, item, names, COUNT_OF(names), &index))
            *set |= 1U << choices[index];
    }
}

/* The defaults of the later ones follow from the period. */
static void read_times(struct keys *keys, struct measure_settings *measure)
{
    struct source *source = keys->source;
    value_time(source, keys_get(keys, "period"), QUANTITY_SECONDS, SECOND, 3600 * SECOND,
               &measure->period);
    measure->interval = MIN_OF(measure->interval, measure->period / 10);
    measure->update_interval = 4 * measure->period;
    const config_setting_t *interval = keys_get(keys, "interval");
    if (value_time(source, interval, QUANTITY_MILLISECONDS, SHORTEST_INTERVAL, 1800 * SECOND,
                   &measure->interval) &&
        (measure->period < 2 * measure->interval ||
         measure->period > MOST_PROBES_IN_A_PERIOD * measure->interval))
        source_error(
            source, interval, "a period of %s must hold 2 to %d probes; change interval or period",
            quantity_text(QUANTITY_SECONDS, (double)measure->period).text, MOST_PROBES_IN_A_PERIOD);
    value_time(source, keys_get(keys, "timeout"), QUANTITY_MILLISECONDS, SHORTEST_INTERVAL,
               2 * LONGEST_DELAY, &measure->timeout);
    value_time(source, keys_get(keys, "update-interval"), QUANTITY_SECONDS, measure->period,
               86400 * SECOND, &measure->update_interval);
}

static void read_thresholds(struct keys *keys, struct measure_settings *measure)
{
    struct source *source = keys->source;
    value_number(source, keys_get(keys, "threshold"), QUANTITY_PERCENT, 0, 1000,
                 &measure->threshold);
    value_number(source, keys_get(keys, "suppress"), QUANTITY_PERCENT, 0, 1000, &measure->suppress);
    value_time(source, keys_get(keys, "resolution"), QUANTITY_MICROSECONDS, 0, LONGEST_DELAY,
               &measure->resolution);
    value_time(source, keys_get(keys, "anomalous-above"), QUANTITY_MICROSECONDS, 1, LONGEST_DELAY,
               &measure->anomalous_above);
    measure->reuse_below = measure->anomalous_above - measure->anomalous_above / 5;
    const config_setting_t *reuse = keys_get(keys, "reuse-below");
    if (reuse && !measure->anomalous_above)
        source_error(source, reuse,
                     "reuse-below clears the flag that anomalous-above sets; give both");
    else
        value_time(source, reuse, QUANTITY_MICROSECONDS, 1, measure->anomalous_above,
                   &measure->reuse_below);
    value_number(source, keys_get(keys, "anomalous-loss"), QUANTITY_PERCENT, 0, 100,
                 &measure->anomalous_loss);
}

void read_measure(struct source *source, const config_setting_t *setting,
                  struct measure_settings *measure)
{
    if (!setting)
        return;
    *measure = (struct measure_settings){MEASURE_PROBE,
                                         STAMP_PORT,
                                         MEASURED_ATTRIBUTES,
                                         .interval = SECOND,
                                         .timeout = SECOND,
                                         .period = 30 * SECOND,
                                         .update_interval = 120 * SECOND,
                                         .threshold = 10,
                                         .suppress = 3,
                                         .resolution = 100};
    const char *word = config_setting_get_string(setting);
    bool probes = true;
    struct keys keys;
    if (config_setting_is_group(setting) && keys_open(&keys, source, setting)) {
        uint32_t port;
        if (value_u32(source, keys_get(&keys, "port"), 1, UINT16_MAX, &port))
            measure->port = (uint16_t)port;
        value_bool(source, keys_get(&keys, "probe"), &probes);
        read_attributes(source, keys_get(&keys, "advertise"), &measure->attributes);
        read_times(&keys, measure);
        read_thresholds(&keys, measure);
        keys_finish(&keys);
        measure->role = probes ? MEASURE_PROBE : MEASURE_REFLECT;
    } else if (word && strcasecmp(word, "reflect") == 0) {
        measure->role = MEASURE_REFLECT;
    } else if (value_try_bool(setting, &probes)) {
        measure->role = probes ? MEASURE_PROBE : MEASURE_OFF;
    } else {
        value_refuse(source, setting,
                     "true, false, \"reflect\" or a group; for example, { period = \"5s\"; }");
    }
}

void add_measure(struct branch te, const struct measure_settings *measure)
{
    if (measure->role == MEASURE_OFF)
        return;
    struct branch group = add_json(te, "measure", json_object());
    add_bool(group, "probe", measure->role == MEASURE_PROBE);
    add_number(group, "port", measure->port);
    if (measure->role != MEASURE_PROBE)
        return;
    struct branch list = add_json(group, "advertise", json_array());
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (measure->attributes >> attribute & 1)
            add_text(list, NULL, attribute_table[attribute].name);
    add_time(group, "interval", measure->interval);
    add_time(group, "timeout", measure->timeout);
    add_time(group, "period", measure->period);
    add_time(group, "update-interval", measure->update_interval);
    add_quantity(group, "threshold", QUANTITY_PERCENT, measure->threshold);
    add_quantity(group, "suppress", QUANTITY_PERCENT, measure->suppress);
    add_time(group, "resolution", measure->resolution);
    if (measure->anomalous_above) {
        add_time(group, "anomalous-above", measure->anomalous_above);
        add_time(group, "reuse-below", measure->reuse_below);
    }
    if (measure->anomalous_loss > 0)
        add_quantity(group, "anomalous-loss", QUANTITY_PERCENT, measure->anomalous_loss);
}
