/* How a flex-algo definition derives a link's metric from its bandwidth (RFC 9843 4.1). */
#ifndef LIB_TE_BANDWIDTH_METRIC_H
#define LIB_TE_BANDWIDTH_METRIC_H

#include "lib/wire/octets.h"

enum {
    /* As many as one capability TLV can hold. */
    MAX_BANDWIDTH_THRESHOLDS = 34
};

struct bandwidth_threshold {
    double bandwidth;
    uint32_t metric;
};

/* Zeroed, it derives nothing. It has a reference or thresholds, never both. Rates are in bit/s. */
struct bandwidth_rule {
    bool interface_group; /* parallel links count as one */
    double reference;
    double granularity;
    size_t threshold_count;
    struct bandwidth_threshold thresholds[MAX_BANDWIDTH_THRESHOLDS];
};

static inline bool bandwidth_rule_is_set(const struct bandwidth_rule *rule)
{
    return rule->reference > 0 || rule->threshold_count > 0;
}

uint32_t bandwidth_rule_metric(const struct bandwidth_rule *rule, double bandwidth);

/* From sub-TLV 8 or 9 of a definition. False if it is malformed. */
bool bandwidth_rule_read(struct tlv sub, struct bandwidth_rule *rule);
/* Writes the whole sub-TLV, if the rule is set. */
void bandwidth_rule_write(struct writer *out, const struct bandwidth_rule *rule);

#endif
