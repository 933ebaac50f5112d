#include "cli/show/decode/item.h"

json_t *octets_json(struct reader octets)
{
    json_t *list = json_array();
    while (octets.left)
        json_array_append_new(list, json_integer(read_u8(&octets)));
    return list;
}

void put_hex(json_t *item, const char *key, struct reader value)
{
    static const char digits[] = "0123456789abcdef";
    char text[2 * TLV_MAX_LENGTH + 1];
    size_t used = 0;
    while (value.left && used + 2 < sizeof text) {
        uint8_t octet = read_u8(&value);
        text[used++] = digits[octet >> 4];
        text[used++] = digits[octet & 15];
    }
    text[used] = '\0';
    put_text(item, key, text);
}

void put_flag(json_t *item, const char *key, bool is_set)
{
    if (is_set)
        put(item, key, json_true());
}

static json_t *address_json(enum family family, const uint8_t *octets)
{
    struct prefix address = address_of(family, octets);
    return json_string_nocheck(address_text(&address).text);
}

void put_ipv4(json_t *item, const char *key, uint32_t address)
{
    uint8_t octets[4];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, address, sizeof octets);
    put(item, key, address_json(FAMILY_IPV4, octets));
}

static json_t *new_item(uint8_t type, const struct tlv_kind **kind)
{
    json_t *item = json_object();
    while ((*kind)->name && (*kind)->type != type)
        ++*kind;
    put_number(item, "type", type);
    put_text(item, "name", (*kind)->name ? (*kind)->name : "unknown");
    return item;
}

json_t *decode_list(struct reader in, const struct tlv_kind *kinds)
{
    json_t *list = json_array();
    while (in.left) {
        struct tlv tlv;
        bool fits = read_tlv(&in, &tlv);
        const struct tlv_kind *kind = kinds;
        json_t *item = new_item(tlv.type, &kind);
        json_array_append_new(list, item);
        if (fits && kind->decode(item, tlv))
            continue;
        put_flag(item, "malformed", true);
        /* What overran is not shown, since a password may be anywhere in it. */
        if (fits)
            put_hex(item, "hex", tlv.value);
        else
            put_flag(item, "overruns", true);
    }
    return list;
}

void put_sub_tlvs(json_t *item, struct reader in, const struct tlv_kind *kinds)
{
    if (in.left)
        put(item, "sub-tlvs", decode_list(in, kinds));
}

bool decode_unknown(json_t *item, struct tlv tlv)
{
    put_hex(item, "hex", tlv.value);
    return true;
}

bool decode_empty(json_t *item, struct tlv tlv)
{
    (void)item;
    return tlv.value.left == 0;
}

static bool put_sized_number(json_t *item, struct reader value, size_t length)
{
    if (value.left != length)
        return false;
    put_number(item, "value", read_number(&value, length));
    return true;
}

bool decode_u16(json_t *item, struct tlv tlv)
{
    return put_sized_number(item, tlv.value, 2);
}

bool decode_u32(json_t *item, struct tlv tlv)
{
    return put_sized_number(item, tlv.value, 4);
}

static bool put_address(json_t *item, struct reader value, enum family family)
{
    if (value.left != family_octets(family))
        return false;
    put(item, "value", address_json(family, value.at));
    return true;
}

bool decode_ipv4(json_t *item, struct tlv tlv)
{
    return put_address(item, tlv.value, FAMILY_IPV4);
}

bool decode_ipv6(json_t *item, struct tlv tlv)
{
    return put_address(item, tlv.value, FAMILY_IPV6);
}

static bool put_addresses(json_t *item, struct reader in, enum family family)
{
    json_t *list = json_array();
    while (in.left >= family_octets(family))
        json_array_append_new(list,
                              address_json(family, read_block(&in, family_octets(family)).at));
    put(item, "value", list);
    return in.left == 0;
}

bool decode_ipv4_list(json_t *item, struct tlv tlv)
{
    return put_addresses(item, tlv.value, FAMILY_IPV4);
}

bool decode_ipv6_list(json_t *item, struct tlv tlv)
{
    return put_addresses(item, tlv.value, FAMILY_IPV6);
}
