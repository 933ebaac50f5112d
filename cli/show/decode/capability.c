/* The router capability TLV, and the flex-algo definitions in it. */
#include "lib/wire/capability.h"
#include "cli/show/decode/item.h"
#include "cli/show/decode/segments.h"
#include "lib/te/constraints.h"
#include "lib/te/describe.h"
#include "lib/wire/codes.h"

#include <math.h>

static bool decode_groups(json_t *item, struct tlv tlv)
{
    put(item, "value", attribute_json(ATTR_EXTENDED_ADMIN_GROUP, tlv.value));
    return tlv.value.left % 4 == 0;
}

static bool decode_srlg_list(json_t *item, struct tlv tlv)
{
    put(item, "value", srlgs_json(tlv.value));
    return tlv.value.left % 4 == 0;
}

static bool decode_flex_flags(json_t *item, struct tlv tlv)
{
    put_hex(item, "hex", tlv.value);
    put_flag(item, "prefix-metric", read_u8(&tlv.value) & FLEX_FLAG_PREFIX_METRIC);
    return true;
}

static bool decode_limit(json_t *item, struct tlv tlv)
{
    bool is_delay = tlv.type == FLEX_MAX_DELAY;
    double limit = is_delay ? read_u24(&tlv.value) : bandwidth_read(&tlv.value);
    if (tlv.value.failed || tlv.value.left || isnan(limit))
        return false;
    put(item, "value", number_json(limit));
    put_text(item, "text",
             describe_number(is_delay ? UNIT_MICROSECONDS : UNIT_BITS_PER_SECOND, limit).text);
    return true;
}

/* The last step of a staircase is enough to know it by. */
static struct phrase describe_bandwidth_rule(const struct bandwidth_rule *rule)
{
    struct phrase phrase;
    const char *group = rule->interface_group ? ", interface group" : "";
    if (rule->threshold_count) {
        const struct bandwidth_threshold *last = &rule->thresholds[rule->threshold_count - 1];
        snprintf(phrase.text, sizeof phrase.text, "%zu steps, to metric %u from %.30s%s",
                 rule->threshold_count, last->metric,
                 describe_number(UNIT_BITS_PER_SECOND, last->bandwidth).text, group);
    } else {
        snprintf(phrase.text, sizeof phrase.text, "%.30s, granularity %.30s%s",
                 describe_number(UNIT_BITS_PER_SECOND, rule->reference).text,
                 describe_number(UNIT_BITS_PER_SECOND, rule->granularity).text, group);
    }
    return phrase;
}

static bool decode_bandwidth_rule(json_t *item, struct tlv tlv)
{
    struct bandwidth_rule rule;
    put_hex(item, "hex", tlv.value);
    if (!bandwidth_rule_read(tlv, &rule))
        return false;
    json_t *value = json_object();
    put_bandwidth_rule(value, &rule);
    put(item, "value", value);
    put_text(item, "text", describe_bandwidth_rule(&rule).text);
    return true;
}

static bool decode_definition(json_t *item, struct tlv tlv)
{
    static const struct tlv_kind kinds[] = {
        {FLEX_EXCLUDE_ANY, "exclude-any", decode_groups},
        {FLEX_INCLUDE_ANY, "include-any", decode_groups},
        {FLEX_INCLUDE_ALL, "include-all", decode_groups},
        {FLEX_FLAGS, "flags", decode_flex_flags},
        {FLEX_EXCLUDE_SRLGS, "exclude-srlg", decode_srlg_list},
        {FLEX_MIN_BANDWIDTH, "min-bandwidth", decode_limit},
        {FLEX_MAX_DELAY, "max-delay", decode_limit},
        {FLEX_REFERENCE_BANDWIDTH, "reference-bandwidth", decode_bandwidth_rule},
        {FLEX_BANDWIDTH_THRESHOLDS, "bandwidth-thresholds", decode_bandwidth_rule},
        {FLEX_EXCLUDE_REVERSE, "exclude-reverse", decode_groups},
        {FLEX_INCLUDE_ANY_REVERSE, "include-any-reverse", decode_groups},
        {FLEX_INCLUDE_ALL_REVERSE, "include-all-reverse", decode_groups},
        {.decode = decode_unknown},
    };
    struct flex_tlv flex;
    if (!flex_tlv_read(tlv.value, &flex))
        return false;
    put_number(item, "algorithm", flex.algorithm);
    put_number(item, "metric-type", flex.metric_code);
    enum metric_type metric;
    if (metric_type_from_code(flex.metric_code, &metric))
        put_text(item, "metric", metric_type_name(metric));
    put_number(item, "calculation-type", flex.calculation);
    put_number(item, "priority", flex.priority);
    put_sub_tlvs(item, flex.sub_tlvs, kinds);
    return true;
}

static bool decode_algorithms(json_t *item, struct tlv tlv)
{
    put(item, "value", octets_json(tlv.value));
    return true;
}

bool decode_capability(json_t *item, struct tlv tlv)
{
    static const struct tlv_kind kinds[] = {
        {CAPABILITY_SEGMENT_ROUTING, "segment-routing", decode_global_block},
        {CAPABILITY_IPV6_ROUTER_ID, "ipv6-router-id", decode_ipv6},
        {CAPABILITY_ALGORITHMS, "algorithms", decode_algorithms},
        {CAPABILITY_LOCAL_BLOCK, "sr-local-block", decode_local_block},
        {CAPABILITY_NODE_MSD, "node-msd", decode_depths},
        {CAPABILITY_MAPPING_PREFERENCE, "mapping-server-preference", decode_mapping_preference},
        {CAPABILITY_SRV6, "srv6", decode_srv6_capability},
        {CAPABILITY_FLEX_DEFINITION, "flex-algo-definition", decode_definition},
        {CAPABILITY_IP_ALGORITHMS, "ip-algorithms", decode_algorithms},
        {CAPABILITY_MULTI_PART, "multi-part-support", decode_empty},
        {.decode = decode_unknown},
    };
    struct capability_tlv capability;
    if (!capability_read(tlv.value, &capability))
        return false;
    put_ipv4(item, "router-id", capability.router_id);
    put_flag(item, "domain-wide", capability.flags & CAPABILITY_DOMAIN_WIDE);
    put_flag(item, "leaked-down", capability.flags & CAPABILITY_LEAKED_DOWN);
    put_sub_tlvs(item, capability.sub_tlvs, kinds);
    return true;
}
