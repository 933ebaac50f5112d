/* A twin's flex-algo definitions, and the algorithms that each router takes part in. */
#include "lib/path/flex.h"
#include "cli/export/twin/stages.h"
#include "cli/export/twin/values.h"
#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

/* False if one of the groups is beyond what can be configured. */
static bool put_affinity(json_t *settings, const struct affinity *affinity, bool reverse)
{
    static const char *const keys[][3] = {
        {"exclude-any", "include-any", "include-all"},
        {"exclude-reverse", "include-any-reverse", "include-all-reverse"}};
    const struct admin_groups *rules[] = {&affinity->exclude_any, &affinity->include_any,
                                          &affinity->include_all};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        size_t words = admin_groups_words(rules[i]);
        if (words * 32 > CONFIGURED_ADMIN_GROUP_MAX + 1)
            return false;
        if (words)
            put(settings, keys[reverse][i], groups_setting(rules[i]));
    }
    return true;
}

static void put_rate(json_t *settings, const char *key, double rate)
{
    if (rate > 0)
        put(settings, key, number_setting(UNIT_BITS_PER_SECOND, rate));
}

static void put_bandwidth_rule(json_t *settings, const struct bandwidth_rule *rule)
{
    put_rate(settings, "reference-bandwidth", rule->reference);
    put_rate(settings, "granularity", rule->reference > 0 ? rule->granularity : 0);
    if (rule->threshold_count)
        put(settings, "bandwidth-thresholds", json_array());
    for (size_t i = 0; i < rule->threshold_count; i++)
        json_array_append_new(
            json_object_get(settings, "bandwidth-thresholds"),
            json_pack("{so si}", "bandwidth",
                      number_setting(UNIT_BITS_PER_SECOND, rule->thresholds[i].bandwidth), "metric",
                      (int)rule->thresholds[i].metric));
    if (rule->interface_group && (rule->reference > 0 || rule->threshold_count))
        put(settings, "interface-group", json_true());
}

/* NULL if aslad cannot advertise it. */
static json_t *definition_setting(const struct flex_definition *definition)
{
    const struct constraints *constraints = &definition->constraints;
    json_t *settings =
        json_pack("{si si ss}", "algorithm", definition->algorithm, "priority",
                  definition->priority, "metric", metric_type_name(definition->metric));
    if (definition->unsupported[0] || !put_affinity(settings, &constraints->forward, false) ||
        !put_affinity(settings, &constraints->reverse, true)) {
        json_decref(settings);
        return NULL;
    }
    if (constraints->exclude_srlgs.count)
        put(settings, "exclude-srlgs", set_setting(&constraints->exclude_srlgs));
    put_rate(settings, "min-bandwidth", constraints->min_bandwidth);
    if (constraints->has_max_delay)
        put(settings, "max-delay", number_setting(UNIT_MICROSECONDS, constraints->max_delay));
    if (definition->metric == METRIC_BANDWIDTH)
        put_bandwidth_rule(settings, &constraints->bandwidth_rule);
    return settings;
}

static json_t *definitions_of(struct twin *twin, const char *name, const struct node *node,
                              const u32_vec *algorithms)
{
    json_t *list = json_array();
    VEC_EACH (const uint32_t, algorithm, algorithms) {
        struct flex_definition definition;
        need_memory(flex_definition_read(node, (uint8_t)*algorithm, &definition));
        json_t *setting = definition_setting(&definition);
        if (setting)
            json_array_append_new(list, setting);
        else
            twin_note(twin, name, "the definition of flex-algo %u is left out for its %s",
                      *algorithm,
                      definition.unsupported[0] ? definition.unsupported : "admin groups");
        if (setting && definition.prefix_metric_flag)
            twin_note(twin, name, "the definition of flex-algo %u has no M-flag", *algorithm);
        flex_definition_free(&definition);
    }
    return list;
}

static json_t *flex_setting(struct twin *twin, const char *name, const struct node *node)
{
    u32_vec defined = {0}, joined = {0};
    for (struct capability_walk walk = node_capabilities(node); capability_walk_next(&walk);) {
        struct flex_tlv flex;
        if (walk.sub.type == CAPABILITY_FLEX_DEFINITION && flex_tlv_read(walk.sub.value, &flex) &&
            flex.algorithm >= FLEX_FIRST)
            need_memory(VEC_ADD(&defined, flex.algorithm));
        while (walk.sub.type == CAPABILITY_ALGORITHMS && walk.sub.value.left) {
            uint8_t algorithm = read_u8(&walk.sub.value);
            need_memory(algorithm < FLEX_FIRST || VEC_ADD(&joined, algorithm));
            if (algorithm && algorithm < FLEX_FIRST)
                twin_note(twin, name, "algorithm %u is not announced", algorithm);
        }
    }
    u32_set_normalise(&defined);
    u32_set_normalise(&joined);
    json_t *settings = json_object();
    if (joined.count)
        put(settings, "lab-participation", set_setting(&joined));
    if (defined.count)
        put(settings, "definitions", definitions_of(twin, name, node, &defined));
    VEC_FREE(&defined);
    VEC_FREE(&joined);
    return settings;
}

void twin_add_flex_algos(struct twin *twin, struct twin_router *router)
{
    json_t *settings = flex_setting(twin, router->name, twin_router_node(router));
    if (router->levels == LEVEL_1_2) {
        json_t *lower = flex_setting(twin, router->name, router->nodes[0]);
        if (!json_equal(lower, settings))
            twin_note(twin, router->name, "flex-algos are the same at both levels");
        json_object_update_missing_new(settings, lower);
    }
    if (json_object_size(settings))
        json_object_set_nocheck(router->settings, "flex-algo", settings);
    json_decref(settings);
}
