/* The table of an LSP's TLVs, and the decoders of those about the router and its prefixes. */
#include "cli/show/decode/item.h"
#include "cli/show/decode/segments.h"
#include "lib/db/node.h"
#include "lib/wire/auth.h"
#include "lib/wire/codes.h"
#include "lib/wire/reach.h"

static bool decode_areas(json_t *item, struct tlv tlv)
{
    json_t *list = json_array();
    for (struct area area; area_read(&tlv.value, &area);)
        append_text(list, area_text(&area).text);
    put(item, "value", list);
    return !tlv.value.failed;
}

/* RFC 8202 3.1. */
static bool decode_instance(json_t *item, struct tlv tlv)
{
    json_t *list = json_array();
    put_number(item, "value", read_u16(&tlv.value));
    while (tlv.value.left >= 2)
        json_array_append_new(list, json_integer(read_u16(&tlv.value)));
    put(item, "topologies", list);
    return !tlv.value.failed && !tlv.value.left;
}

static bool decode_padding(json_t *item, struct tlv tlv)
{
    put_number(item, "length", tlv.value.left);
    return true;
}

/* Never false, so never in hex: only what is known to be a digest is shown. */
static bool decode_authentication(json_t *item, struct tlv tlv)
{
    uint8_t type = read_u8(&tlv.value);
    if (type == AUTH_TYPE_CRYPTO) {
        put_text(item, "value", "hmac-sha");
        put_number(item, "key-id", read_u16(&tlv.value));
    } else if (type == AUTH_TYPE_HMAC_MD5 || type == AUTH_TYPE_CLEAR_TEXT) {
        put_text(item, "value",
                 auth_algorithm_name(type == AUTH_TYPE_HMAC_MD5 ? AUTH_HMAC_MD5 : AUTH_CLEAR_TEXT));
    } else {
        put_number(item, "authentication-type", type);
    }
    if (type == AUTH_TYPE_CRYPTO || type == AUTH_TYPE_HMAC_MD5)
        put_hex(item, "digest", tlv.value);
    put_flag(item, "malformed", tlv.value.failed);
    return true;
}

/* RFC 6232 3. */
static bool decode_purge_origin(json_t *item, struct tlv tlv)
{
    uint8_t count = read_u8(&tlv.value);
    if (count < 1 || count > 2 || tlv.value.left != count * (size_t)SYSTEM_ID_LENGTH)
        return false;
    put_text(item, "router", system_id_text(read_number(&tlv.value, SYSTEM_ID_LENGTH)).text);
    if (count == 2)
        put_text(item, "received-from",
                 system_id_text(read_number(&tlv.value, SYSTEM_ID_LENGTH)).text);
    return true;
}

static bool decode_protocols(json_t *item, struct tlv tlv)
{
    json_t *list = json_array();
    while (tlv.value.left) {
        uint8_t nlpid = read_u8(&tlv.value);
        char number[8];
        snprintf(number, sizeof number, "0x%02x", nlpid);
        append_text(list, nlpid == NLPID_IPV4 ? "ipv4" : nlpid == NLPID_IPV6 ? "ipv6" : number);
    }
    put(item, "value", list);
    return true;
}

static bool decode_hostname(json_t *item, struct tlv tlv)
{
    char name[SAFE_TEXT_SIZE];
    text_make_safe(name, sizeof name, tlv.value.at, tlv.value.left);
    put_text(item, "value", name);
    return true;
}

static bool decode_topologies(json_t *item, struct tlv tlv)
{
    json_t *entries = json_array();
    while (tlv.value.left >= 2) {
        uint16_t bits = read_u16(&tlv.value);
        json_t *entry = json_object();
        put_number(entry, "topology", bits & TOPOLOGY_ID_MASK);
        put_flag(entry, "overload", bits & TOPOLOGY_OVERLOAD);
        put_flag(entry, "attached", bits & TOPOLOGY_ATTACHED);
        json_array_append_new(entries, entry);
    }
    put(item, "entries", entries);
    return tlv.value.left == 0;
}

static bool decode_prefixes(json_t *item, struct tlv tlv)
{
    struct reach_walk walk;
    json_t *entries = json_array();
    reach_walk_begin(&walk, &tlv);
    if (tlv.type == TLV_MT_IPV4_PREFIXES || tlv.type == TLV_MT_IPV6_PREFIXES) {
        put_number(item, "topology", walk.entry.topology);
        if (walk.entry.topology == TOPOLOGY_STANDARD) /* RFC 5120 7.3: ignored */
            put_hex(item, "hex", tlv.value);
    }
    while (reach_walk_next(&walk)) {
        json_t *entry = json_object();
        put_text(entry, "prefix", prefix_text(&walk.entry.prefix).text);
        put_number(entry, "metric", walk.entry.metric);
        put_flag(entry, "down", walk.entry.down);
        put_flag(entry, "external", walk.entry.external);
        put_flag(entry, "external-metric", walk.entry.external_metric);
        put_sub_tlvs(entry, walk.entry.sub_tlvs, prefix_sub_tlvs);
        json_array_append_new(entries, entry);
    }
    put(item, "entries", entries);
    return !walk.in.failed;
}

json_t *decode_tlvs(struct reader tlvs)
{
    static const struct tlv_kind kinds[] = {
        {TLV_AREAS, "areas", decode_areas},
        {TLV_NARROW_NEIGHBORS, "narrow-neighbors", decode_neighbors},
        {TLV_INSTANCE, "instance", decode_instance},
        {TLV_PADDING, "padding", decode_padding},
        {TLV_AUTHENTICATION, "authentication", decode_authentication},
        {TLV_PURGE_ORIGIN, "purge-origin", decode_purge_origin},
        {TLV_BUFFER_SIZE, "lsp-buffer-size", decode_u16},
        {TLV_FINGERPRINT, "fingerprint", decode_unknown},
        {TLV_NEIGHBORS, "neighbors", decode_neighbors},
        {TLV_NEIGHBOR_ATTRIBUTES, "neighbor-attributes", decode_neighbors},
        {TLV_BUNDLE_MEMBERS, "bundle-members", decode_neighbors},
        {TLV_IPV4_ALGORITHM_PREFIXES, "ipv4-algorithm-prefixes", decode_locators},
        {TLV_IPV6_ALGORITHM_PREFIXES, "ipv6-algorithm-prefixes", decode_locators},
        {TLV_SRV6_LOCATORS, "srv6-locators", decode_locators},
        {TLV_NARROW_PREFIXES, "narrow-prefixes", decode_prefixes},
        {TLV_PROTOCOLS, "protocols", decode_protocols},
        {TLV_NARROW_EXTERNAL_PREFIXES, "narrow-external-prefixes", decode_prefixes},
        {TLV_IPV4_ADDRESSES, "ipv4-addresses", decode_ipv4_list},
        {TLV_ROUTER_ID, "router-id", decode_ipv4},
        {TLV_IPV4_PREFIXES, "ipv4-prefixes", decode_prefixes},
        {TLV_HOSTNAME, "hostname", decode_hostname},
        {TLV_SRLG, "srlgs", decode_srlgs},
        {TLV_IPV6_SRLG, "ipv6-srlgs", decode_srlgs},
        {TLV_IPV6_ROUTER_ID, "ipv6-router-id", decode_ipv6},
        {TLV_INTER_AS, "inter-as", decode_neighbors},
        {TLV_SID_BINDING, "sid-binding", decode_binding},
        {TLV_MT_SID_BINDING, "mt-sid-binding", decode_binding},
        {TLV_MT_NEIGHBORS, "mt-neighbors", decode_neighbors},
        {TLV_MT_NEIGHBOR_ATTRIBUTES, "mt-neighbor-attributes", decode_neighbors},
        {TLV_TOPOLOGIES, "topologies", decode_topologies},
        {TLV_IPV6_ADDRESSES, "ipv6-addresses", decode_ipv6_list},
        {TLV_IPV6_GLOBAL_ADDRESSES, "ipv6-global-addresses", decode_ipv6_list},
        {TLV_MT_IPV4_PREFIXES, "mt-ipv4-prefixes", decode_prefixes},
        {TLV_IPV6_PREFIXES, "ipv6-prefixes", decode_prefixes},
        {TLV_MT_IPV6_PREFIXES, "mt-ipv6-prefixes", decode_prefixes},
        {TLV_APP_SRLG, "application-srlgs", decode_srlgs},
        {TLV_CAPABILITY, "capability", decode_capability},
        {.decode = decode_unknown},
    };
    return decode_list(tlvs, kinds);
}
