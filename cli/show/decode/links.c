/* The TLVs that advertise links and their SRLGs. */
#include "cli/show/decode/item.h"
#include "cli/show/decode/segments.h"
#include "lib/te/describe.h"
#include "lib/wire/codes.h"
#include "lib/wire/neighbor.h"
#include "lib/wire/srlg.h"

void put_mask(json_t *item, const struct app_mask *mask)
{
    put(item, "applications", apps_json(mask->apps));
    put_flag(item, "any-application", app_mask_is_zero_length(mask));
    put_flag(item, "legacy-flag", mask->legacy_flag);
    put_flag(item, "unknown-bits", mask->has_unknown_bits);
    put(item, "mask-lengths", json_pack("[ii]", mask->standard_length, mask->user_length));
}

static bool decode_attribute(json_t *item, struct tlv tlv)
{
    enum attribute attribute;
    if (!attribute_from_code(tlv.type, &attribute))
        return decode_unknown(item, tlv);
    put_text(item, "name", attribute_table[attribute].name);
    if (!attribute_accept(attribute, &tlv.value))
        return false;
    put(item, "value", attribute_json(attribute, tlv.value));
    put_flag(item, "anomalous", attribute_is_anomalous(attribute, tlv.value));
    if (attribute_table[attribute].unit != UNIT_GROUPS)
        put_text(item, "text", describe_value(attribute, tlv.value).text);
    if (attribute == ATTR_GENERIC_METRIC) /* scripts read it so before it had a name */
        put_hex(item, "hex", tlv.value);
    return true;
}

static bool decode_asla(json_t *item, struct tlv tlv)
{
    static const struct tlv_kind attributes[] = {{.decode = decode_attribute}};
    struct app_mask mask;
    if (!app_mask_read(&tlv.value, &mask))
        return false;
    put_mask(item, &mask);
    put_sub_tlvs(item, tlv.value, attributes);
    return true;
}

static bool decode_link_numbers(json_t *item, struct tlv tlv)
{
    if (tlv.value.left != link_id_length(LINK_ID_NUMBERS))
        return false;
    put_number(item, "local-id", read_u32(&tlv.value));
    put_number(item, "remote-id", read_u32(&tlv.value));
    return true;
}

static const struct tlv_kind link_sub_tlvs[] = {
    {SUB_LINK_IDS, "link-identifiers", decode_link_numbers},
    {SUB_LOCAL_IPV4, "local-ipv4", decode_ipv4},
    {SUB_REMOTE_IPV4, "remote-ipv4", decode_ipv4},
    {SUB_LOCAL_IPV6, "local-ipv6", decode_ipv6},
    {SUB_REMOTE_IPV6, "remote-ipv6", decode_ipv6},
    {SUB_LINK_MSD, "link-msd", decode_depths},
    {SUB_ASLA, "asla", decode_asla},
    {SUB_REMOTE_AS, "remote-as", decode_u32},
    {SUB_REMOTE_ASBR_IPV4, "remote-asbr", decode_ipv4},
    {SUB_REMOTE_ASBR_IPV6, "remote-asbr", decode_ipv6},
    {SUB_ADJACENCY_SID, "adjacency-sid", decode_adjacency_sid},
    {SUB_LAN_ADJACENCY_SID, "lan-adjacency-sid", decode_adjacency_sid},
    {SUB_SRV6_END_X, "srv6-end-x-sid", decode_end_x_sid},
    {SUB_SRV6_LAN_END_X, "srv6-lan-end-x-sid", decode_end_x_sid},
    {.decode = decode_attribute},
};

static json_t *neighbor_json(const struct neighbor_entry *entry)
{
    json_t *item = json_object();
    if (entry->kind == LINK_BUNDLE_MEMBER) {
        put_number(item, "member", entry->member);
    } else {
        if (entry->kind == LINK_INTER_AS)
            put_ipv4(item, "router-id", entry->router_id);
        else
            put(item, "neighbor", node_json(entry->neighbor));
        put_number(item, "metric", entry->metric);
    }
    put_sub_tlvs(item, entry->sub_tlvs, link_sub_tlvs);
    return item;
}

bool decode_neighbors(json_t *item, struct tlv tlv)
{
    struct neighbor_walk walk;
    neighbor_walk_begin(&walk, &tlv);
    if (tlv.type == TLV_MT_NEIGHBORS || tlv.type == TLV_MT_NEIGHBOR_ATTRIBUTES) {
        put_number(item, "topology", walk.entry.topology);
        if (walk.entry.topology == TOPOLOGY_STANDARD) /* RFC 5120 7.2: ignored */
            put_hex(item, "hex", tlv.value);
    }
    if (tlv.type == TLV_BUNDLE_MEMBERS) {
        put(item, "neighbor", node_json(walk.entry.neighbor));
        put_sub_tlvs(item, walk.entry.identifiers, link_sub_tlvs);
    }
    json_t *entries = json_array();
    while (neighbor_walk_next(&walk))
        json_array_append_new(entries, neighbor_json(&walk.entry));
    put(item, "entries", entries);
    return !walk.in.failed;
}

bool decode_srlgs(json_t *item, struct tlv tlv)
{
    static const char *const flaws[] = {
        [SRLG_UNKNOWN_FLAGS] = "for its unknown flags",
        [SRLG_NO_IDENTIFIER] = "for lack of a link identifier",
        [SRLG_REPEATED_IDENTIFIER] = "for a repeated link identifier",
    };
    struct srlg_tlv srlg;
    srlg_tlv_read(&tlv, &srlg);
    if (srlg.flaw == SRLG_MALFORMED)
        return false;
    put(item, "neighbor", node_json(srlg.neighbor));
    put_link_ids(item, &srlg.ids);
    if (tlv.type == TLV_APP_SRLG)
        put_mask(item, &srlg.mask);
    put(item, "srlgs", srlgs_json(srlg.values));
    if (srlg.flaw != SRLG_VALID)
        put_text(item, "ignored", flaws[srlg.flaw]);
    return !srlg.has_malformed_sub_tlv;
}
