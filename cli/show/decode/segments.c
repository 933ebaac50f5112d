#include "cli/show/decode/segments.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

#define FLAGS_DISAGREE "for its V-flag and L-flag"
#define NO_LOCATOR "for lack of a locator that holds it"

struct flag_name {
    unsigned bit;
    const char *name;
};

/* The list ends with a row that has no name. */
static void put_flags(json_t *item, unsigned flags, const struct flag_name *names)
{
    for (; names->name; names++)
        put_flag(item, names->name, flags & names->bit);
}

/* Scripts read these TLVs so before they had names. As the last key, it is left out of the text. */
static bool keep_hex(json_t *item, struct tlv tlv)
{
    put_hex(item, "hex", tlv.value);
    return true;
}

static void put_sid(json_t *item, struct sid sid)
{
    put_number(item, sid.is_label ? "label" : "index", sid.number);
}

static void put_lan_neighbor(json_t *item, bool is_on_lan, system_id neighbor)
{
    if (is_on_lan)
        put(item, "neighbor", node_json(node_of(neighbor, 0)));
}

void put_adjacency_sid(json_t *item, const struct adjacency_sid *sid)
{
    static const struct flag_name flags[] = {{ADJACENCY_SID_IPV6, "ipv6"},
                                             {ADJACENCY_SID_BACKUP, "backup"},
                                             {ADJACENCY_SID_SET, "set"},
                                             {ADJACENCY_SID_PERSISTENT, "persistent"},
                                             {0}};
    put_sid(item, sid->sid);
    put_lan_neighbor(item, sid->is_on_lan, sid->neighbor);
    put_number(item, "weight", sid->weight);
    put_flags(item, sid->flags, flags);
}

bool decode_adjacency_sid(json_t *item, struct tlv tlv)
{
    struct adjacency_sid sid;
    if (!adjacency_sid_read(&tlv, &sid))
        return false;
    put_adjacency_sid(item, &sid);
    if (!adjacency_sid_is_valid(&sid))
        put_text(item, "ignored", FLAGS_DISAGREE);
    return keep_hex(item, tlv);
}

static bool decode_prefix_sid(json_t *item, struct tlv tlv)
{
    static const struct flag_name flags[] = {{PREFIX_SID_READVERTISED, "readvertised"},
                                             {PREFIX_SID_NODE, "node"},
                                             {PREFIX_SID_NO_PHP, "no-php"},
                                             {PREFIX_SID_EXPLICIT_NULL, "explicit-null"},
                                             {0}};
    struct prefix_sid sid;
    if (!prefix_sid_read(tlv.value, &sid))
        return false;
    put_sid(item, sid.sid);
    put_number(item, "algorithm", sid.algorithm);
    put_flags(item, sid.flags, flags);
    if (!prefix_sid_is_valid(&sid))
        put_text(item, "ignored", FLAGS_DISAGREE);
    return keep_hex(item, tlv);
}

static bool decode_sid_label(json_t *item, struct tlv tlv)
{
    struct sid sid;
    if (!sid_read(tlv.value, &sid))
        return false;
    put_sid(item, sid);
    return true;
}

bool decode_binding(json_t *item, struct tlv tlv)
{
    static const struct flag_name flags[] = {{BINDING_MIRROR, "mirror"},
                                             {BINDING_DOMAIN_WIDE, "domain-wide"},
                                             {BINDING_LEAKED_DOWN, "leaked-down"},
                                             {BINDING_ATTACHED, "attached"},
                                             {0}};
    static const struct tlv_kind kinds[] = {
        {SID_LABEL_SUB_TLV, "sid-label", decode_sid_label},
        {PREFIX_SID, "prefix-sid", decode_prefix_sid},
        {.decode = decode_unknown},
    };
    struct sid_binding binding;
    if (!sid_binding_read(&tlv, &binding))
        return false;
    if (tlv.type == TLV_MT_SID_BINDING)
        put_number(item, "topology", binding.topology);
    put_text(item, "prefix", prefix_text(&binding.prefix).text);
    put_number(item, "range", binding.range);
    put_flags(item, binding.flags, flags);
    if (tlv.type == TLV_MT_SID_BINDING && binding.topology == TOPOLOGY_STANDARD)
        put_text(item, "ignored", "for its topology"); /* RFC 8667 2.5 */
    put_sub_tlvs(item, binding.sub_tlvs, kinds);
    return keep_hex(item, tlv);
}

void put_label_range(json_t *item, const struct label_range *range)
{
    put_number(item, "first", range->first);
    put_number(item, "last", range->first + range->size - 1);
    put_number(item, "size", range->size);
}

static bool put_label_block(json_t *item, const char *key, struct reader in)
{
    json_t *list = json_array();
    read_u8(&in);
    for (struct label_range range; label_range_read(&in, &range);) {
        json_array_append_new(list, json_object());
        put_label_range(json_array_get(list, json_array_size(list) - 1), &range);
    }
    bool is_valid = !in.failed && json_array_size(list);
    if (is_valid)
        json_object_set(item, key, list);
    json_decref(list);
    return is_valid;
}

bool decode_global_block(json_t *item, struct tlv tlv)
{
    static const struct flag_name flags[] = {
        {SR_CAPABLE_IPV4, "mpls-ipv4"}, {SR_CAPABLE_IPV6, "mpls-ipv6"}, {0}};
    if (!put_label_block(item, "srgb", tlv.value))
        return false;
    put_flags(item, tlv.value.at[0], flags);
    return keep_hex(item, tlv);
}

bool decode_local_block(json_t *item, struct tlv tlv)
{
    return put_label_block(item, "srlb", tlv.value) && keep_hex(item, tlv);
}

/* RFC 8667 3.4. */
bool decode_mapping_preference(json_t *item, struct tlv tlv)
{
    if (tlv.value.left != 1)
        return false;
    put_number(item, "value", tlv.value.at[0]);
    return keep_hex(item, tlv);
}

/* RFC 8491 2 and 3; RFC 9352 4 adds the types of SRv6. */
bool decode_depths(json_t *item, struct tlv tlv)
{
    static const char *const names[] = {[MSD_BASE_MPLS] = "base-mpls-imposition",
                                        [41] = "max-segments-left",
                                        [42] = "max-end-pop",
                                        [44] = "max-h-encaps",
                                        [45] = "max-end-d"};
    if (tlv.value.left == 0 || tlv.value.left % 2)
        return false;
    json_t *entries = json_array();
    for (struct reader in = tlv.value; in.left;) {
        json_t *entry = json_object();
        uint8_t type = read_u8(&in);
        put_number(entry, "type", type);
        put_text(entry, "name", type < COUNT_OF(names) && names[type] ? names[type] : "unknown");
        put_number(entry, "value", read_u8(&in));
        json_array_append_new(entries, entry);
    }
    put(item, "entries", entries);
    return keep_hex(item, tlv);
}

/* RFC 9352 2. */
bool decode_srv6_capability(json_t *item, struct tlv tlv)
{
    static const struct tlv_kind kinds[] = {{.decode = decode_unknown}};
    struct reader in = tlv.value;
    put_flag(item, "oam", read_u16(&in) & SRV6_CAPABLE_OAM);
    put_sub_tlvs(item, in, kinds);
    return !in.failed && keep_hex(item, tlv);
}

/* RFC 9352 9. */
static bool structure_is_valid(struct reader value)
{
    unsigned bits = 0;
    for (size_t i = 0; i < value.left; i++)
        bits += value.at[i];
    return value.left == 4 && bits <= 8 * family_octets(FAMILY_IPV6);
}

static bool decode_structure(json_t *item, struct tlv tlv)
{
    static const char *const parts[] = {"block", "node", "function", "argument"};
    for (size_t i = 0; tlv.value.left == COUNT_OF(parts) && i < COUNT_OF(parts); i++)
        put_number(item, parts[i], tlv.value.at[i]);
    return structure_is_valid(tlv.value);
}

static const struct tlv_kind srv6_sid_sub_tlvs[] = {
    {SRV6_STRUCTURE_SUB_TLV, "sid-structure", decode_structure},
    {.decode = decode_unknown},
};

static void put_srv6_sid(json_t *item, const struct srv6_sid *sid)
{
    put_text(item, "sid", address_text(&sid->address).text);
    put_number(item, "behavior", sid->behavior);
    if (srv6_behavior_name(sid->behavior))
        put_text(item, "endpoint", srv6_behavior_name(sid->behavior));
}

void put_end_x_sid(json_t *item, const struct srv6_sid *sid)
{
    static const struct flag_name flags[] = {
        {END_X_BACKUP, "backup"}, {END_X_SET, "set"}, {END_X_PERSISTENT, "persistent"}, {0}};
    put_srv6_sid(item, sid);
    put_lan_neighbor(item, sid->is_on_lan, sid->neighbor);
    put_number(item, "algorithm", sid->algorithm);
    put_number(item, "weight", sid->weight);
    put_flags(item, sid->flags, flags);
}

static void put_structure(json_t *item, const struct srv6_sid *sid)
{
    if (srv6_structure_voids(sid))
        put_text(item, "ignored", "for its SID structure");
    put_sub_tlvs(item, sid->sub_tlvs, srv6_sid_sub_tlvs);
}

bool decode_end_x_sid(json_t *item, struct tlv tlv)
{
    struct srv6_sid sid;
    if (!srv6_end_x_read(&tlv, &sid))
        return false;
    put_end_x_sid(item, &sid);
    put_structure(item, &sid);
    return keep_hex(item, tlv);
}

static bool decode_end_sid(json_t *item, struct tlv tlv)
{
    struct srv6_sid sid;
    if (!srv6_end_read(tlv.value, &sid))
        return false;
    put_srv6_sid(item, &sid);
    put_structure(item, &sid);
    return keep_hex(item, tlv);
}

bool decode_locators(json_t *item, struct tlv tlv)
{
    bool is_locator = tlv.type == TLV_SRV6_LOCATORS;
    enum family family = tlv.type == TLV_IPV4_ALGORITHM_PREFIXES ? FAMILY_IPV4 : FAMILY_IPV6;
    struct reader in = tlv.value;
    json_t *entries = json_array();
    put_number(item, "topology", read_u16(&in) & TOPOLOGY_ID_MASK);
    for (struct srv6_locator locator; is_locator ? srv6_locator_read(&in, &locator)
                                                 : algorithm_prefix_read(&in, family, &locator);) {
        json_t *entry = json_object();
        put_text(entry, is_locator ? "locator" : "prefix", prefix_text(&locator.prefix).text);
        put_number(entry, "metric", locator.metric);
        put_number(entry, "algorithm", locator.algorithm);
        put_flag(entry, "down", locator.flags & LOCATOR_DOWN);
        put_sub_tlvs(entry, locator.sub_tlvs, prefix_sub_tlvs);
        json_array_append_new(entries, entry);
    }
    put(item, "entries", entries);
    return !in.failed && keep_hex(item, tlv);
}

/* RFC 7794 2.1, where bits that are not sent are zero; RFC 9352 6 adds anycast. */
static bool decode_prefix_flags(json_t *item, struct tlv tlv)
{
    static const struct flag_name flags[] = {{PREFIX_FLAG_EXTERNAL, "external"},
                                             {PREFIX_FLAG_READVERTISED, "readvertised"},
                                             {PREFIX_FLAG_NODE, "node"},
                                             {PREFIX_FLAG_ANYCAST, "anycast"},
                                             {0}};
    put_flags(item, tlv.value.left ? tlv.value.at[0] : 0, flags);
    return keep_hex(item, tlv);
}

/* RFC 7794 2.2. */
static bool decode_source(json_t *item, struct tlv tlv)
{
    return (tlv.type == PREFIX_SOURCE_IPV4 ? decode_ipv4 : decode_ipv6)(item, tlv) &&
           keep_hex(item, tlv);
}

/* RFC 5130 3.1. */
static bool decode_tags(json_t *item, struct tlv tlv)
{
    put(item, "value", srlgs_json(tlv.value));
    return tlv.value.left % 4 == 0 && keep_hex(item, tlv);
}

/* RFC 9350 8. */
static bool decode_flex_metric(json_t *item, struct tlv tlv)
{
    struct reader in = tlv.value;
    if (in.left != 5)
        return false;
    put_number(item, "algorithm", read_u8(&in));
    put_number(item, "metric", read_u32(&in));
    return keep_hex(item, tlv);
}

const struct tlv_kind prefix_sub_tlvs[] = {
    {PREFIX_TAGS, "tags", decode_tags},
    {PREFIX_LONG_TAGS, "long-tags", decode_unknown},
    {PREFIX_SID, "prefix-sid", decode_prefix_sid},
    {PREFIX_ATTRIBUTE_FLAGS, "prefix-flags", decode_prefix_flags},
    {PREFIX_SRV6_END, "srv6-end-sid", decode_end_sid},
    {PREFIX_FLEX_METRIC, "flex-algo-metric", decode_flex_metric},
    {PREFIX_SOURCE_IPV4, "source-router-id", decode_source},
    {PREFIX_SOURCE_IPV6, "source-router-id", decode_source},
    {.decode = decode_unknown},
};

/* RFC 9352 8. A bundle's or inter-AS link's TLV has no form for other topologies. */
static uint16_t inherited_topology(json_int_t tlv_type, uint16_t topology)
{
    return tlv_type == TLV_BUNDLE_MEMBERS || tlv_type == TLV_INTER_AS ? ANY_TOPOLOGY : topology;
}

/* The octets stay the last key; see keep_hex. */
static void mark_void(json_t *item, const char *why)
{
    json_t *hex = json_incref(json_object_get(item, "hex"));
    json_object_del(item, "hex");
    put_text(item, "ignored", why);
    if (hex)
        put(item, "hex", hex);
}

static void mark_void_in_entry(json_t *entry, const json_t *tlv, const struct node_reading *router)
{
    uint16_t topology =
        inherited_topology(number_at(tlv, "type"), (uint16_t)number_at(tlv, "topology"));
    struct prefix parent;
    bool is_locator = prefix_parse(text_at(entry, "locator"), &parent);
    bool is_malformed = json_object_get(tlv, "malformed");
    const struct prefix_advert *locator =
        is_locator ? prefixes_find(&router->locators, topology, &parent) : NULL;
    bool is_valid_locator = locator && !is_malformed && !locator->is_void;
    if (is_locator && !is_valid_locator)
        mark_void(entry, is_malformed ? "with its TLV" : "for its differing algorithms");
    json_t *sub_tlvs = json_object_get(entry, "sub-tlvs");
    for (size_t i = 0; i < json_array_size(sub_tlvs); i++) {
        json_t *item = json_array_get(sub_tlvs, i);
        struct srv6_sid sid = {.algorithm = (uint8_t)number_at(item, "algorithm")};
        if (!prefix_parse(text_at(item, "sid"), &sid.address))
            continue;
        if (number_at(item, "type") == PREFIX_SRV6_END
                ? !is_valid_locator || !prefix_contains(&parent, &sid.address)
                : !node_has_locator_for(router, topology, &sid))
            mark_void(item, NO_LOCATOR);
    }
}

void mark_void_srv6(json_t *tlvs, const struct node_reading *router)
{
    for (size_t i = 0; i < json_array_size(tlvs); i++) {
        const json_t *tlv = json_array_get(tlvs, i);
        json_t *entries = json_object_get(tlv, "entries");
        for (size_t k = 0; k < json_array_size(entries); k++)
            mark_void_in_entry(json_array_get(entries, k), tlv, router);
    }
}
