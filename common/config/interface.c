/* The `interfaces` list. */
#include "common/config/sections.h"

#include <string.h>

enum {
    MAX_METRIC = 0xffffff,
    MAX_DIS_PRIORITY = 127,
};

const char *const network_names[] = {
    [NETWORK_BROADCAST] = "broadcast", [NETWORK_POINT_TO_POINT] = "point-to-point"};

/* What Linux takes as the name, or an alternative name, of a device. */
static bool is_interface_name(const char *name)
{
    return name[0] && strlen(name) < INTERFACE_ALTNAME_SIZE && !strpbrk(name, "/: \t\n\v\f\r") &&
           strcmp(name, ".") != 0 && strcmp(name, "..") != 0;
}

void read_interface_name(struct source *source, const config_setting_t *setting,
                         char name[INTERFACE_ALTNAME_SIZE])
{
    const char *text;
    if (!value_string(source, setting, &text))
        return;
    if (is_interface_name(text))
        memcpy(name, text, strlen(text) + 1);
    else
        value_refuse(source, setting,
                     "an interface name of 1 to %d characters without spaces, / or :",
                     INTERFACE_ALTNAME_SIZE - 1);
}

/* It looks at the text, as an earlier interface with errors is not among the settings. */
static void refuse_duplicate(struct source *source, const config_setting_t *list, unsigned index,
                             const char *name)
{
    const config_setting_t *own =
        config_setting_get_member(config_setting_get_elem(list, index), "name");
    for (unsigned i = 0; i < index; i++) {
        const config_setting_t *other =
            config_setting_get_member(config_setting_get_elem(list, i), "name");
        const char *text = other ? config_setting_get_string(other) : NULL;
        if (text && strcmp(text, name) == 0) {
            source_error(source, own, "duplicate interface \"%s\": it is also at %s", name,
                         source_place(other, own).text);
            return;
        }
    }
}

static void read_hello_keys(struct keys *keys, struct interface_settings *interface)
{
    struct source *source = keys->source;
    uint32_t priority;
    if (value_u32(source, keys_get(keys, "priority"), 0, MAX_DIS_PRIORITY, &priority))
        interface->priority = (uint8_t)priority;
    value_time(source, keys_get(keys, "hello-interval"), QUANTITY_SECONDS, 50 * MILLISECOND,
               600 * SECOND, &interface->hello_interval);
    value_u32(source, keys_get(keys, "hello-multiplier"), 2, 100, &interface->hello_multiplier);
    value_bool(source, keys_get(keys, "hello-padding"), &interface->hello_padding);
}

/* It begins as the router's, and keeps what it does not give. */
static void read_bfd(struct source *source, const config_setting_t *setting,
                     struct bfd_settings *bfd)
{
    bool is_on = true;
    struct keys keys;
    if (!setting)
        return;
    if (!config_setting_is_group(setting) && !value_try_bool(setting, &is_on))
        value_refuse(
            source, setting,
            "true, false or a group; for example, { interval = \"50ms\"; multiplier = 3; }");
    if (!is_on || !bfd->interval)
        *bfd = is_on ? (struct bfd_settings){100 * MILLISECOND, 3} : (struct bfd_settings){0};
    if (!config_setting_is_group(setting) || !keys_open(&keys, source, setting))
        return;
    value_time(source, keys_get(&keys, "interval"), QUANTITY_MILLISECONDS, MILLISECOND, 60 * SECOND,
               &bfd->interval);
    value_u32(source, keys_get(&keys, "multiplier"), 1, UINT8_MAX, &bfd->multiplier);
    keys_finish(&keys);
}

static void read_interface(struct reading *reading, const config_setting_t *group,
                           struct interface_settings *interface)
{
    struct source *source = reading->source;
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    read_interface_name(source, keys_require(&keys, "name", "\"eth0\""), interface->name);
    unsigned network;
    if (value_keyword(source, keys_get(&keys, "network"), network_names, COUNT_OF(network_names),
                      &network))
        interface->network = network;
    read_levels(source, keys_get(&keys, "level"), &interface->levels);
    value_bool(source, keys_get(&keys, "passive"), &interface->passive);
    value_bool(source, keys_get(&keys, "ipv4"), &interface->ipv4);
    value_bool(source, keys_get(&keys, "ipv6"), &interface->ipv6);
    value_bool(source, keys_get(&keys, "advertise-prefixes"), &interface->advertise_prefixes);
    value_u32(source, keys_get(&keys, "metric"), interface->passive ? 0 : 1, MAX_METRIC,
              &interface->metric);
    read_hello_keys(&keys, interface);
    read_bfd(source, keys_get(&keys, "bfd"), &interface->bfd);
    read_keychain(reading, keys_get(&keys, "authentication"), &interface->hello_keys);
    value_time(source, keys_get(&keys, "csnp-interval"), QUANTITY_SECONDS, SECOND, 600 * SECOND,
               &interface->csnp_interval);
    read_migration(source, keys_get(&keys, "migration"), &interface->migration);
    read_link_te(reading, keys_get(&keys, "te"), &interface->te);
    read_inter_as(source, keys_get(&keys, "inter-as"), &interface->inter_as);
    read_members(reading, keys_get(&keys, "members"), &interface->members);
    keys_finish(&keys);
}

void read_interfaces(struct reading *reading, const config_setting_t *list)
{
    struct source *source = reading->source;
    struct bfd_settings bfd = {0};
    read_bfd(source, reading->bfd, &bfd);
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (group, list) {
        if (group_index == MAX_INTERFACES) {
            source_error(source, group, "too many interfaces: the limit is %d", MAX_INTERFACES);
            return;
        }
        size_t errors = source_errors(source);
        struct interface_settings interface;
        interface_settings_init(&interface);
        interface.bfd = bfd;
        read_interface(reading, group, &interface);
        if (interface.name[0])
            refuse_duplicate(source, list, group_index, interface.name);
        /* One with errors is left out, or settings_check would judge its stand-in defaults. */
        if (source_errors(source) != errors ||
            !allocated(source, group,
                       VEC_ADD(&reading->interfaces, group) &&
                           VEC_ADD(&reading->config->router.interfaces, interface)))
            interface_settings_free(&interface);
    }
}
