/* From the settings of one interface back to its keys and values. */
#include "common/config/branch.h"
#include "common/config/measure.h"
#include "common/config/sections.h"

static void add_attribute(struct branch te, const struct te_profile *profile,
                          enum attribute attribute)
{
    const struct attribute_info *info = &attribute_table[attribute];
    if (attribute == ATTR_ADMIN_GROUP) {
        add_groups(te, info->name, &profile->groups);
    } else if (attribute == ATTR_GENERIC_METRIC) {
        struct branch list = add_json(te, info->name, json_array());
        VEC_EACH (const uint32_t, metric, &profile->generic_metrics)
            add_json(list, NULL,
                     json_pack("{si si}", "type", *metric >> 24, "value", *metric & 0xffffff));
    } else if (info->unit == UNIT_METRIC) {
        add_number(te, info->name, (uint32_t)profile->numbers[attribute][0]);
    } else {
        struct branch into = info->numbers > 1 ? add_json(te, info->name, json_array()) : te;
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
    struct branch list = add_json(te, "anomalous", json_array());
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (profile->anomalous >> attribute & 1)
            add_text(list, NULL, attribute_table[attribute].name);
}

static void add_te(struct branch parent, const struct link_te *te, bool has_neighbor)
{
    if (!te->enabled)
        return;
    struct branch group = add_json(parent, "te", json_object());
    struct branch applications = add_applications(group, te->base.applications);
    if (te->any_application)
        add_text(applications, NULL, "any");
    if (has_neighbor || te->carrier != LINK_NEIGHBOR)
        add_text(group, "carrier", carrier_names[te->carrier]);
    add_values(group, &te->base);
    if (te->follows_speed)
        add_text(group, attribute_table[ATTR_MAX_BANDWIDTH].name, "auto");
    add_measure(group, &te->measure);
    if (!app_set_empty(te->max_bandwidth_except)) {
        struct branch list = add_json(group, "max-bandwidth-except", json_array());
        for (enum app app = 0; app < APP_COUNT; app++)
            if (app_set_has(te->max_bandwidth_except, app))
                add_text(list, NULL, app_name(app).text);
    }
    if (te->overrides.count == 0)
        return;
    struct branch overrides = add_json(group, "overrides", json_array());
    VEC_EACH (const struct te_profile, override, &te->overrides) {
        struct branch item = add_json(overrides, NULL, json_object());
        add_applications(item, override->applications);
        add_values(item, override);
    }
}

static void add_addresses(struct branch parent, const char *key,
                          const struct prefix addresses[FAMILY_COUNT])
{
    bool has_both = addresses[FAMILY_IPV4].length && addresses[FAMILY_IPV6].length;
    struct branch into = has_both ? add_json(parent, key, json_array()) : parent;
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (addresses[family].length)
            add_text(into, has_both ? NULL : key, address_text(&addresses[family]).text);
}

static void add_further_links(struct branch group, const struct interface_settings *interface)
{
    if (interface->inter_as.remote_as) {
        struct branch inter_as = add_json(group, "inter-as", json_object());
        add_number(inter_as, "remote-as", interface->inter_as.remote_as);
        add_addresses(inter_as, "remote-asbr", interface->inter_as.remote_asbr);
        add_addresses(inter_as, "remote-address", interface->inter_as.remote_address);
    }
    if (interface->members.count == 0)
        return;
    struct branch members = add_json(group, "members", json_array());
    VEC_EACH (const struct bundle_member, member, &interface->members) {
        struct branch item = add_json(members, NULL, json_object());
        add_number(item, "id", member->id);
        if (member->name[0])
            add_text(item, "name", member->name);
        add_te(item, &member->te, false);
    }
}

void add_interface(struct branch group, const struct interface_settings *interface)
{
    add_text(group, "name", interface->name);
    add_text(group, "network", network_names[interface->network]);
    add_level(group, interface->levels);
    add_bool(group, "passive", interface->passive);
    add_bool(group, "ipv4", interface->ipv4);
    add_bool(group, "ipv6", interface->ipv6);
    if (!interface->advertise_prefixes)
        add_bool(group, "advertise-prefixes", false);
    add_number(group, "metric", interface->metric);
    add_number(group, "priority", interface->priority);
    add_time(group, "hello-interval", interface->hello_interval);
    add_number(group, "hello-multiplier", interface->hello_multiplier);
    add_bool(group, "hello-padding", interface->hello_padding);
    add_time(group, "csnp-interval", interface->csnp_interval);
    if (interface->bfd.interval) {
        struct branch bfd = add_json(group, "bfd", json_object());
        add_time(bfd, "interval", interface->bfd.interval);
        add_number(bfd, "multiplier", interface->bfd.multiplier);
    }
    add_keys(group, "authentication", &interface->hello_keys);
    add_migration(group, &interface->migration, STAGE_UNSET);
    add_te(group, &interface->te, !interface->inter_as.remote_as);
    add_further_links(group, interface);
}
