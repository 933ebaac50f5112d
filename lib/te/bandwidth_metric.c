#include "lib/te/bandwidth_metric.h"

#include "lib/wire/attribute.h"
#include "lib/wire/capability.h"

#include <math.h>

#define METRIC_BELOW_THRESHOLDS 4261412864U

enum {
    INTERFACE_GROUP_FLAG = 0x80,
    MAX_DERIVED_METRIC = 0xffffff,
};

/* RFC 9843 4.1.3.1. */
static uint32_t by_reference(const struct bandwidth_rule *rule, double bandwidth)
{
    if (rule->granularity > 0 && rule->granularity <= bandwidth)
        bandwidth -= fmod(bandwidth, rule->granularity);
    if (bandwidth == 0)
        return MAX_DERIVED_METRIC;
    return (uint32_t)fmax(1, fmin(rule->reference / bandwidth, MAX_DERIVED_METRIC));
}

/* RFC 9843 4.1.3.2. */
static uint32_t by_thresholds(const struct bandwidth_rule *rule, double bandwidth)
{
    uint32_t metric = METRIC_BELOW_THRESHOLDS;
    for (size_t i = 0; i < rule->threshold_count && rule->thresholds[i].bandwidth <= bandwidth; i++)
        metric = rule->thresholds[i].metric;
    return metric;
}

uint32_t bandwidth_rule_metric(const struct bandwidth_rule *rule, double bandwidth)
{
    return rule->threshold_count ? by_thresholds(rule, bandwidth) : by_reference(rule, bandwidth);
}

static bool read_thresholds(struct reader *in, struct bandwidth_rule *rule)
{
    while (in->left && rule->threshold_count < MAX_BANDWIDTH_THRESHOLDS) {
        struct bandwidth_threshold *step = &rule->thresholds[rule->threshold_count++];
        step->bandwidth = bandwidth_read(in);
        step->metric = read_u24(in);
        if (isnan(step->bandwidth) || step->metric == 0)
            return false;
    }
    return rule->threshold_count > 0;
}

static bool read_reference(struct reader *in, struct bandwidth_rule *rule)
{
    rule->reference = bandwidth_read(in);
    rule->granularity = bandwidth_read(in);
    return !isnan(rule->reference) && !isnan(rule->granularity);
}

bool bandwidth_rule_read(struct tlv sub, struct bandwidth_rule *rule)
{
    struct reader *in = &sub.value;
    *rule = (struct bandwidth_rule){.interface_group = read_u8(in) & INTERFACE_GROUP_FLAG};
    bool valid =
        sub.type == FLEX_REFERENCE_BANDWIDTH ? read_reference(in, rule) : read_thresholds(in, rule);
    return valid && !in->failed && in->left == 0;
}

void bandwidth_rule_write(struct writer *out, const struct bandwidth_rule *rule)
{
    if (!bandwidth_rule_is_set(rule))
        return;
    size_t mark = write_tlv_begin(out, rule->threshold_count ? FLEX_BANDWIDTH_THRESHOLDS
                                                             : FLEX_REFERENCE_BANDWIDTH);
    write_number(out, rule->interface_group ? INTERFACE_GROUP_FLAG : 0, 1);
    if (rule->threshold_count == 0) {
        bandwidth_write(out, rule->reference);
        bandwidth_write(out, rule->granularity);
    }
    for (size_t i = 0; i < rule->threshold_count; i++) {
        bandwidth_write(out, rule->thresholds[i].bandwidth);
        write_number(out, rule->thresholds[i].metric, 3);
    }
    write_length_end(out, mark);
}
