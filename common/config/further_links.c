/* What an interface can stand for beside its adjacency: `inter-as` and `members`. */
#include "common/config/sections.h"

#include <string.h>

enum {
    MAX_MEMBERS_IN_ALL = 8192,
};

static void add_address(struct source *source, const config_setting_t *setting,
                        struct prefix addresses[FAMILY_COUNT])
{
    static const uint8_t unspecified[16];
    const char *text = config_setting_get_string(setting);
    struct prefix address;
    if (!text || strchr(text, '/') || !prefix_parse(text, &address) ||
        memcmp(address.octets, unspecified, sizeof unspecified) == 0 ||
        (address.family == FAMILY_IPV6 && prefix_is_link_local(&address)))
        value_refuse(source, setting, "an IPv4 or global IPv6 address such as \"192.0.2.9\"");
    else if (addresses[address.family].length)
        source_error(source, setting, "%s takes one IPv4 and one IPv6 address at most",
                     value_key(setting));
    else
        addresses[address.family] = address;
}

static void read_addresses(struct source *source, const config_setting_t *setting,
                           struct prefix addresses[FAMILY_COUNT])
{
    if (setting && config_setting_is_aggregate(setting) && config_setting_length(setting) > 0)
        VALUE_EACH (item, setting)
            add_address(source, item, addresses);
    else if (setting)
        add_address(source, setting, addresses);
}

void read_inter_as(struct source *source, const config_setting_t *group, struct inter_as *inter_as)
{
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    value_u32(source, keys_require(&keys, "remote-as", "64500"), 1, UINT32_MAX,
              &inter_as->remote_as);
    read_addresses(source, keys_require(&keys, "remote-asbr", "\"192.0.2.9\""),
                   inter_as->remote_asbr);
    read_addresses(source, keys_get(&keys, "remote-address"), inter_as->remote_address);
    keys_finish(&keys);
}

static void read_member(struct reading *reading, const config_setting_t *group, member_vec *members)
{
    struct bundle_member *member = &members->at[members->count - 1];
    struct keys keys;
    if (!keys_open(&keys, reading->source, group))
        return;
    const config_setting_t *id = keys_require(&keys, "id", "1");
    if (value_u32(reading->source, id, 1, UINT32_MAX, &member->id))
        for (const struct bundle_member *earlier = members->at; earlier < member; earlier++)
            if (earlier->id == member->id)
                source_error(reading->source, id, "duplicate member %u", member->id);
    const config_setting_t *name = keys_get(&keys, "name");
    read_interface_name(reading->source, name, member->name);
    for (const struct bundle_member *earlier = members->at; earlier < member; earlier++)
        if (member->name[0] && strcmp(earlier->name, member->name) == 0)
            source_error(reading->source, name, "duplicate port \"%s\": member %u has it too",
                         member->name, earlier->id);
    const config_setting_t *te = keys_get(&keys, "te");
    read_link_te(reading, te, &member->te);
    if (member->te.measure.role || member->te.follows_speed)
        source_error(reading->source, te,
                     "a member's values cannot come from the link; put measure and max-bandwidth = "
                     "\"auto\" in the bundle's own te");
    keys_finish(&keys);
}

void read_members(struct reading *reading, const config_setting_t *list, member_vec *members)
{
    if (!value_is_list(reading->source, list))
        return;
    VALUE_EACH (item, list) {
        if (item_index == MAX_MEMBERS || ++reading->members > MAX_MEMBERS_IN_ALL) {
            source_error(reading->source, item,
                         "too many members: the limit is %d a link, %d in all", MAX_MEMBERS,
                         MAX_MEMBERS_IN_ALL);
            return;
        }
        if (!allocated(reading->source, item, VEC_RESIZE(members, item_index + 1)))
            return;
        read_member(reading, item, members);
    }
}
