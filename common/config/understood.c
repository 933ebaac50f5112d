/* From the settings back to keys and values: the inverse of the readers in this folder. */
#include "common/config/print.h"
#include "common/config/sections.h"

#include <string.h>

/* Running out of memory sets `failed`, so that only the end tests for it. */
struct printer {
    const struct config *config;
    bool failed;
};

/* A group or a list that is being filled. */
struct branch {
    struct printer *printer;
    json_t *json;
};

/* In a list, `key` is NULL. */
static struct branch add(struct branch parent, const char *key, json_t *value)
{
    bool added = (key ? json_object_set_new(parent.json, key, value)
                      : json_array_append_new(parent.json, value)) == 0;
    parent.printer->failed |= !added;
    return (struct branch){parent.printer, added ? value : NULL};
}

static void add_text(struct branch parent, const char *key, const char *text)
{
    size_t size = 4 * strlen(text) + 1;
    char *safe = malloc(size);
    if (safe)
        text_make_safe(safe, size, text, strlen(text));
    add(parent, key, safe ? json_string(safe) : NULL);
    free(safe);
}

static void add_number(struct branch parent, const char *key, uint32_t number)
{
    add(parent, key, json_integer(number));
}

static void add_bool(struct branch parent, const char *key, bool value)
{
    add(parent, key, json_boolean(value));
}

static void add_quantity(struct branch parent, const char *key, enum quantity quantity,
                         double value)
{
    add_text(parent, key, quantity_exact_text(quantity, value).text);
}

static void add_time(struct branch parent, const char *key, usec time)
{
    add_quantity(parent, key, QUANTITY_SECONDS, (double)time);
}

static void add_set(struct branch parent, const char *key, const u32_vec *set)
{
    struct branch list = add(parent, key, json_array());
    VEC_EACH (const uint32_t, number, set)
        add_number(list, NULL, *number);
}

static void add_groups(struct branch parent, const char *key, const struct admin_groups *groups)
{
    struct branch list = add(parent, key, json_array());
    for (unsigned group = 0, end = 32 * (unsigned)admin_groups_words(groups); group < end;
         group++) {
        if (!admin_groups_has(groups, group))
            continue;
        const char *name = NULL;
        VEC_EACH (const struct admin_group_name, named, &parent.printer->config->admin_group_names)
            name = !name && named->group == group ? named->name : name;
        add(list, NULL, name ? json_string(name) : json_integer(group));
    }
}

static struct branch add_applications(struct branch parent, struct app_set apps)
{
    struct branch list = add(parent, "applications", json_array());
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            add_text(list, NULL, app_name(app).text);
    return list;
}

static void add_keys(struct branch parent, const char *name, const keychain *chain)
{
    if (chain->count == 0)
        return;
    struct branch list = add(parent, name, json_array());
    VEC_EACH (const struct auth_key, key, chain) {
        struct branch group = add(list, NULL, json_object());
        const char *path = NULL;
        VEC_EACH (const struct key_file, file, &parent.printer->config->key_files)
            path = file->key == key ? file->path : path;
        add_text(group, "algorithm", auth_algorithm_name(key->algorithm));
        if (key->algorithm >= AUTH_HMAC_SHA_1)
            add_number(group, "key-id", key->id);
        add_text(group, path ? "key-file" : "key", path ? path : KEY_LEFT_OUT);
    }
}

static void add_migration(struct branch parent, const struct migration *migration,
                          enum stage fallback)
{
    if (!fallback && memcmp(migration, &(struct migration){0}, sizeof *migration) == 0)
        return;
    struct branch group = add(parent, "migration", json_object());
    if (migration->stage || fallback)
        add_text(group, "stage", stage_table[migration->stage ? migration->stage : fallback].name);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (migration->app[app])
            add_text(group, app_name(app).text, stage_table[migration->app[app]].name);
}

static void add_attribute(struct branch te, const struct te_profile *profile,
                          enum attribute attribute)
{
    const struct attribute_info *info = &attribute_table[attribute];
    if (attribute == ATTR_ADMIN_GROUP) {
        add_groups(te, info->name, &profile->groups);
    } else if (attribute == ATTR_GENERIC_METRIC) {
        struct branch list = add(te, info->name, json_array());
        VEC_EACH (const uint32_t, metric, &profile->generic_metrics)
            add(list, NULL,
                json_pack("{si si}", "type", *metric >> 24, "value", *metric & 0xffffff));
    } else if (info->unit == UNIT_METRIC) {
        add_number(te, info->name, (uint32_t)profile->numbers[attribute][0]);
    } else {
        struct branch into = info->numbers > 1 ? add(te, info->name, json_array()) : te;
        for (size_t i = 0; i < info->numbers; i++)
            add_quantity(into, info->numbers > 1 ? NULL : info->name, attribute_quantity(attribute),
                         profile->numbers[attribute][i]);
    }
}

static void add_values(struct branch te, const struct te_profile *profile)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (profile->given >> attribute & 1)
            add_attribute(te, profile, attribute);
    if (profile->srlgs_given)
        add_set(te, "srlgs", &profile->srlgs);
    if (!profile->anomalous)
        return;
    struct branch list = add(te, "anomalous", json_array());
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (profile->anomalous >> attribute & 1)
            add_text(list, NULL, attribute_table[attribute].name);
}

static void add_te(struct branch parent, const struct link_te *te, bool has_neighbor)
{
    if (!te->enabled)
        return;
    struct branch group = add(parent, "te", json_object());
    struct branch applications = add_applications(group, te->base.applications);
    if (te->any_application)
        add_text(applications, NULL, "any");
    if (has_neighbor || te->carrier != LINK_NEIGHBOR)
        add_text(group, "carrier", carrier_names[te->carrier]);
    add_values(group, &te->base);
    if (te->overrides.count == 0)
        return;
    struct branch overrides = add(group, "overrides", json_array());
    VEC_EACH (const struct te_profile, override, &te->overrides) {
        struct branch item = add(overrides, NULL, json_object());
        add_applications(item, override->applications);
        add_values(item, override);
    }
}

static void add_addresses(struct branch parent, const char *key,
                          const struct prefix addresses[FAMILY_COUNT])
{
    bool has_both = addresses[FAMILY_IPV4].length && addresses[FAMILY_IPV6].length;
    struct branch into = has_both ? add(parent, key, json_array()) : parent;
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (addresses[family].length)
            add_text(into, has_both ? NULL : key, address_text(&addresses[family]).text);
}

static void add_further_links(struct branch group, const struct interface_settings *interface)
{
    if (interface->inter_as.remote_as) {
        struct branch inter_as = add(group, "inter-as", json_object());
        add_number(inter_as, "remote-as", interface->inter_as.remote_as);
        add_addresses(inter_as, "remote-asbr", interface->inter_as.remote_asbr);
        add_addresses(inter_as, "remote-address", interface->inter_as.remote_address);
    }
    if (interface->members.count == 0)
        return;
    struct branch members = add(group, "members", json_array());
    VEC_EACH (const struct bundle_member, member, &interface->members) {
        struct branch item = add(members, NULL, json_object());
        add_number(item, "id", member->id);
        add_te(item, &member->te, false);
    }
}

static void add_level(struct branch parent, enum levels own)
{
    add_text(parent, "level", levels_text(own ? own : parent.printer->config->router.levels));
}

static void add_interface(struct branch group, const struct interface_settings *interface)
{
    add_text(group, "name", interface->name);
    add_text(group, "network", network_names[interface->network]);
    add_level(group, interface->levels);
    add_bool(group, "passive", interface->passive);
    add_bool(group, "ipv4", interface->ipv4);
    add_bool(group, "ipv6", interface->ipv6);
    add_number(group, "metric", interface->metric);
    add_number(group, "priority", interface->priority);
    add_time(group, "hello-interval", interface->hello_interval);
    add_number(group, "hello-multiplier", interface->hello_multiplier);
    add_bool(group, "hello-padding", interface->hello_padding);
    add_time(group, "csnp-interval", interface->csnp_interval);
    add_keys(group, "authentication", &interface->hello_keys);
    add_migration(group, &interface->migration, STAGE_UNSET);
    add_te(group, &interface->te, !interface->inter_as.remote_as);
    add_further_links(group, interface);
}

static void add_identity(struct branch top, const struct settings *router)
{
    struct branch nets = router->area_count > 1 ? add(top, "net", json_array()) : top;
    for (size_t i = 0; i < router->area_count; i++)
        add(nets, router->area_count > 1 ? NULL : "net",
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
}

static void add_lsp_keys(struct branch top, const struct settings *router)
{
    add_migration(top, &router->migration, STAGE_LEGACY);
    add_text(top, "rules", rules_name(router->rules));
    if (memchr(router->multi_part, true, sizeof router->multi_part)) {
        struct branch types = add(top, "multi-part", json_array());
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
    struct branch backoff = add(top, "spf-delay", json_object());
    add_time(backoff, "initial", router->backoff.initial_delay);
    add_time(backoff, "short", router->backoff.short_delay);
    add_time(backoff, "long", router->backoff.long_delay);
    add_time(backoff, "time-to-learn", router->backoff.time_to_learn);
    add_time(backoff, "holddown", router->backoff.holddown);

    struct branch flooding = add(top, "flooding", json_object());
    if (router->flooding.is_fixed) { /* to give either is to stop the pace from adapting */
        add_number(flooding, "burst", router->flooding.burst);
        add_time(flooding, "lsp-interval", router->flooding.lsp_interval);
    }
    add_number(flooding, "receive-window", router->flooding.receive_window);
    add_time(flooding, "retransmit-interval", router->flooding.retransmit_interval);

    struct branch limits = add(top, "limits", json_object());
    add_number(limits, "lsps", router->limits.lsps);
    add_quantity(limits, "database-size", QUANTITY_SIZE, (double)router->limits.database_size);
    add_number(limits, "lan-neighbors", router->limits.lan_neighbors);
}

static void add_ranges(struct branch top, const char *key, const prefix_vec *ranges)
{
    struct branch list = add(top, key, json_array());
    VEC_EACH (const struct prefix, range, ranges)
        add_text(list, NULL, prefix_text(range).text);
}

static void add_route_keys(struct branch top, const struct config *config)
{
    const struct settings *router = &config->router;
    struct branch prefixes = add(top, "prefixes", json_array());
    VEC_EACH (const struct prefix_settings, entry, &router->prefixes) {
        struct branch item = add(prefixes, NULL, json_object());
        add_text(item, "prefix", prefix_text(&entry->prefix).text);
        add_number(item, "metric", entry->metric);
        add_level(item, entry->levels);
    }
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
        struct branch list = add(group, "bandwidth-thresholds", json_array());
        for (size_t i = 0; i < rule->threshold_count; i++) {
            struct branch step = add(list, NULL, json_object());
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
    struct branch command = add(group, "command", json_array());
    for (size_t i = 0; i + 1 < hook->command.count; i++)
        add_text(command, NULL, hook->command.at[i]);
    add_applications(group, hook->applications);
    add_bool(group, "flex-algos", hook->flex_algos);
    add_text(group, "metric", metric_type_name(hook->metric));
    add_time(group, "timeout", hook->timeout);
}

static void add_path_keys(struct branch top, const struct config *config)
{
    struct branch names = add(top, "admin-group-names", json_object());
    VEC_EACH (const struct admin_group_name, named, &config->admin_group_names)
        add_number(names, named->name, named->group);
    if (config->hook.command.count)
        add_hook(add(top, "spf-hook", json_object()), &config->hook);
    add_affinity(add(top, "lfa", json_object()), &config->lfa, false);
    struct branch flex = add(top, "flex-algo", json_object());
    struct branch definitions = add(flex, "definitions", json_array());
    VEC_EACH (const struct flex_definition_settings, definition, &config->router.flex_definitions)
        add_definition(add(definitions, NULL, json_object()), definition);
    add_set(flex, "lab-participation", &config->router.flex_participation);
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
    struct branch interfaces = add(top, "interfaces", json_array());
    VEC_EACH (const struct interface_settings, interface, &config->router.interfaces)
        add_interface(add(interfaces, NULL, json_object()), interface);
    if (!printer.failed)
        return top.json;
    json_decref(top.json);
    return NULL;
}
