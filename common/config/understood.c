/* From the router's settings back to keys and values: the inverse of the readers here. */
#include "common/config/branch.h"
#include "common/config/print.h"
#include "common/config/sections.h"

#include <string.h>

static void add_identity(struct branch top, const struct settings *router)
{
    struct branch nets = router->area_count > 1 ? add_json(top, "net", json_array()) : top;
    for (size_t i = 0; i < router->area_count; i++)
        add_json(nets, router->area_count > 1 ? NULL : "net",
                 json_sprintf("%s.%s.00", area_text(&router->areas[i]).text,
                              system_id_text(router->system).text));
    if (router->hostname[0])
        add_text(top, "hostname", router->hostname);
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (router->router_id[family].length)
            add_text(top, family == FAMILY_IPV4 ? "router-id" : "ipv6-router-id",
                     address_text(&router->router_id[family]).text);
    add_level(top, router->levels);
    add_bool(top, "listen-only", router->listen_only);
    add_bool(top, "ipv6", router->ipv6);
    add_bool(top, "multi-topology", router->multi_topology);
    add_bool(top, "overload", router->overload);
    add_time(top, "overload-on-startup", router->overload_on_startup);
    add_time(top, "startup-wait", router->startup_wait);
    add_bool(top, "graceful-restart", router->graceful_restart);
}

static void add_lsp_keys(struct branch top, const struct settings *router)
{
    add_migration(top, &router->migration, STAGE_LEGACY);
    add_text(top, "rules", rules_name(router->rules));
    if (memchr(router->multi_part, true, sizeof router->multi_part)) {
        struct branch types = add_json(top, "multi-part", json_array());
        for (uint32_t type = 0; type < COUNT_OF(router->multi_part); type++)
            if (router->multi_part[type])
                add_number(types, NULL, type);
    } else {
        add_bool(top, "multi-part", false);
    }
    if (router->levels & LEVEL_1)
        add_keys(top, "level-1-authentication", &router->keys[0]);
    if (router->levels & LEVEL_2)
        add_keys(top, "level-2-authentication", &router->keys[1]);
    add_bool(top, "accept-unsigned-snps", router->accept_unsigned_snps);
    add_bool(top, "purge-origin", router->purge_origin);
    add_number(top, "lsp-size", router->lsp_size);
    add_time(top, "lsp-lifetime", router->lsp_lifetime);
    add_time(top, "lsp-refresh", router->lsp_refresh);
    add_time(top, "lsp-generation-interval", router->lsp_generation_interval);
}

static void add_pace(struct branch top, const struct settings *router)
{
    struct branch backoff = add_json(top, "spf-delay", json_object());
    add_time(backoff, "initial", router->backoff.initial_delay);
    add_time(backoff, "short", router->backoff.short_delay);
    add_time(backoff, "long", router->backoff.long_delay);
    add_time(backoff, "time-to-learn", router->backoff.time_to_learn);
    add_time(backoff, "holddown", router->backoff.holddown);

    struct branch flooding = add_json(top, "flooding", json_object());
    if (router->flooding.is_fixed) { /* to give either is to stop the pace from adapting */
        add_number(flooding, "burst", router->flooding.burst);
        add_time(flooding, "lsp-interval", router->flooding.lsp_interval);
    }
    add_number(flooding, "receive-window", router->flooding.receive_window);
    add_time(flooding, "retransmit-interval", router->flooding.retransmit_interval);

    struct branch limits = add_json(top, "limits", json_object());
    add_number(limits, "lsps", router->limits.lsps);
    add_quantity(limits, "database-size", QUANTITY_SIZE, (double)router->limits.database_size);
    add_number(limits, "lan-neighbors", router->limits.lan_neighbors);
    add_number(limits, "redistributed", router->limits.redistributed);
}

static void add_ranges(struct branch top, const char *key, const prefix_vec *ranges)
{
    struct branch list = add_json(top, key, json_array());
    VEC_EACH (const struct prefix, range, ranges)
        add_text(list, NULL, prefix_text(range).text);
}

static void add_redistribution(struct branch item, const struct redistribution_settings *rule)
{
    if (route_protocol_name(rule->protocol))
        add_text(item, "protocol", route_protocol_name(rule->protocol));
    else
        add_number(item, "protocol", rule->protocol);
    if (rule->within.count)
        add_ranges(item, "within", &rule->within);
    add_number(item, "metric", rule->metric);
    add_level(item, rule->levels);
    add_bool(item, "external", rule->external);
    add_set(item, "tags", &rule->tags);
}

static void add_route_keys(struct branch top, const struct config *config)
{
    const struct settings *router = &config->router;
    struct branch prefixes = add_json(top, "prefixes", json_array());
    VEC_EACH (const struct prefix_settings, entry, &router->prefixes) {
        struct branch item = add_json(prefixes, NULL, json_object());
        add_text(item, "prefix", prefix_text(&entry->prefix).text);
        add_number(item, "metric", entry->metric);
        if (entry->levels || !entry->is_summary) /* a summary's level has no plain default */
            add_level(item, entry->levels);
        if (entry->algorithm)
            add_number(item, "algorithm", entry->algorithm);
        if (entry->is_summary)
            add_bool(item, "summary", true);
        if (entry->tags.count)
            add_set(item, "tags", &entry->tags);
    }
    struct branch rules = add_json(top, "redistribute", json_array());
    VEC_EACH (const struct redistribution_settings, rule, &router->redistribute)
        add_redistribution(add_json(rules, NULL, json_object()), rule);
    add_ranges(top, "leak-to-level-1", &router->leak_to_level_1);
    add_ranges(top, "keep-in-area", &router->keep_in_area);
    add_bool(top, "ignore-attached", router->ignore_attached);
    add_text(top, "repeated-metric", router->repeated_metric == REPEATED_FIRST ? "first" : "least");
    if (config->kernel.loopbacks_only)
        add_text(top, "install-routes", "loopbacks");
    else
        add_bool(top, "install-routes", config->kernel.install_routes);
    add_number(top, "route-table", config->kernel.table);
    add_number(top, "route-priority", config->kernel.priority);
}

static void add_affinity(struct branch group, const struct affinity *affinity, bool reverse)
{
    const struct admin_groups *rules[] = {&affinity->exclude_any, &affinity->include_any,
                                          &affinity->include_all};
    static const enum cut keys[][3] = {
        {CUT_EXCLUDE_ANY, CUT_INCLUDE_ANY, CUT_INCLUDE_ALL},
        {CUT_REVERSE_EXCLUDE_ANY, CUT_REVERSE_INCLUDE_ANY, CUT_REVERSE_INCLUDE_ALL}};
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (admin_groups_words(rules[i]))
            add_groups(group, cut_name(keys[reverse][i]), rules[i]);
}

static void add_bandwidth_rule(struct branch group, const struct bandwidth_rule *rule)
{
    if (rule->threshold_count) {
        struct branch list = add_json(group, "bandwidth-thresholds", json_array());
        for (size_t i = 0; i < rule->threshold_count; i++) {
            struct branch step = add_json(list, NULL, json_object());
            add_quantity(step, "bandwidth", QUANTITY_RATE, rule->thresholds[i].bandwidth);
            add_number(step, "metric", rule->thresholds[i].metric);
        }
    } else {
        add_quantity(group, "reference-bandwidth", QUANTITY_RATE, rule->reference);
        add_quantity(group, "granularity", QUANTITY_RATE, rule->granularity);
    }
    add_bool(group, "interface-group", rule->interface_group);
}

static void add_definition(struct branch group, const struct flex_definition_settings *definition)
{
    const struct constraints *constraints = &definition->constraints;
    add_number(group, "algorithm", definition->algorithm);
    add_number(group, "priority", definition->priority);
    add_text(group, "metric", metric_type_name(definition->metric));
    if (definition->prefix_metric)
        add_bool(group, "prefix-metric", true);
    add_affinity(group, &constraints->forward, false);
    add_affinity(group, &constraints->reverse, true);
    if (constraints->exclude_srlgs.count)
        add_set(group, "exclude-srlgs", &constraints->exclude_srlgs);
    if (constraints->min_bandwidth > 0)
        add_quantity(group, "min-bandwidth", QUANTITY_RATE, constraints->min_bandwidth);
    if (constraints->has_max_delay)
        add_time(group, "max-delay", constraints->max_delay);
    if (bandwidth_rule_is_set(&constraints->bandwidth_rule))
        add_bandwidth_rule(group, &constraints->bandwidth_rule);
}

static void add_hook(struct branch group, const struct hook_config *hook)
{
    struct branch command = add_json(group, "command", json_array());
    for (size_t i = 0; i + 1 < hook->command.count; i++)
        add_text(command, NULL, hook->command.at[i]);
    add_applications(group, hook->applications);
    add_bool(group, "flex-algos", hook->flex_algos);
    add_text(group, "metric", metric_type_name(hook->metric));
    add_time(group, "timeout", hook->timeout);
}

static void add_path_keys(struct branch top, const struct config *config)
{
    struct branch names = add_json(top, "admin-group-names", json_object());
    VEC_EACH (const struct admin_group_name, named, &config->admin_group_names)
        add_number(names, named->name, named->group);
    if (config->hook.command.count)
        add_hook(add_json(top, "spf-hook", json_object()), &config->hook);
    add_affinity(add_json(top, "lfa", json_object()), &config->router.lfa, false);
    add_text(top, "fast-reroute", fast_reroute_names[config->router.fast_reroute]);
    add_time(top, "microloop-delay", config->router.microloop_delay);
    struct branch flex = add_json(top, "flex-algo", json_object());
    struct branch definitions = add_json(flex, "definitions", json_array());
    VEC_EACH (const struct flex_definition_settings, definition, &config->router.flex_definitions)
        add_definition(add_json(definitions, NULL, json_object()), definition);
    add_set(flex, "lab-participation", &config->router.flex_participation);
    add_set(flex, "participation", &config->router.sr_participation);
    add_set(flex, "ip-participation", &config->router.ip_participation);
    struct branch tables = add_json(flex, "tables", json_array());
    VEC_EACH (const struct table_settings, entry, &config->router.tables) {
        struct branch item = add_json(tables, NULL, json_object());
        add_number(item, "algorithm", entry->algorithm);
        add_number(item, "table", entry->table);
    }
}

static void add_block(struct branch group, const char *key, const label_range_vec *block)
{
    struct branch list = add_json(group, key, json_array());
    VEC_EACH (const struct label_range, range, block) {
        struct branch pair = block->count > 1 ? add_json(list, NULL, json_array()) : list;
        add_number(pair, NULL, range->first);
        add_number(pair, NULL, range->first + range->size - 1);
    }
}

static void add_segment_routing(struct branch group, const struct segment_settings *segments)
{
    if (segments->has_mpls) {
        add_block(group, "srgb", &segments->srgb);
        add_block(group, "srlb", &segments->srlb);
    }
    struct branch list = add_json(group, "sids", json_array());
    VEC_EACH (const struct sid_settings, sid, &segments->sids) {
        struct branch item = add_json(list, NULL, json_object());
        add_text(item, "prefix", prefix_text(&sid->prefix).text);
        add_number(item, "index", sid->index);
        add_number(item, "algorithm", sid->algorithm);
        add_text(item, "last-hop", last_hop_names[sid->last_hop]);
        if (sid->is_anycast)
            add_bool(item, "anycast", true);
    }
    list = add_json(group, "locators", json_array());
    VEC_EACH (const struct locator_settings, locator, &segments->locators) {
        struct branch item = add_json(list, NULL, json_object());
        add_text(item, "prefix", prefix_text(&locator->prefix).text);
        add_number(item, "algorithm", locator->algorithm);
        add_number(item, "metric", locator->metric);
    }
    if (segments->install && segments->advertises_regardless)
        add_text(group, "install", "where-possible");
    else
        add_bool(group, "install", segments->install);
}

json_t *config_json(const struct config *config)
{
    struct printer printer = {.config = config};
    struct branch top = {&printer, json_object()};
    add_identity(top, &config->router);
    add_lsp_keys(top, &config->router);
    add_pace(top, &config->router);
    add_route_keys(top, config);
    add_path_keys(top, config);
    if (config->router.segments.has_mpls || config->router.segments.locators.count)
        add_segment_routing(add_json(top, "segment-routing", json_object()),
                            &config->router.segments);
    struct branch interfaces = add_json(top, "interfaces", json_array());
    VEC_EACH (const struct interface_settings, interface, &config->router.interfaces)
        add_interface(add_json(interfaces, NULL, json_object()), interface);
    if (!printer.failed)
        return top.json;
    json_decref(top.json);
    return NULL;
}
