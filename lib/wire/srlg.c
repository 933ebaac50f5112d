#include "lib/wire/srlg.h"

#include "lib/wire/codes.h"

enum {
    FLAG_NUMBERED = 0x01,         /* TLV 138 */
    FLAG_NEIGHBOR_ADDRESS = 0x01, /* TLV 139 */
};

/* A fixed field of zeros says that the identifier is not known, as on a LAN. */
static void read_fixed_id(struct reader *in, struct link_ids *ids, enum link_id_type type)
{
    static const uint8_t zeros[16] = {0};
    struct reader value = read_block(in, link_id_length(type));
    if (!value.failed && memcmp(value.at, zeros, value.left) != 0)
        link_ids_set(ids, type, value.at);
}

static void read_ipv4_header(struct reader *in, struct srlg_tlv *srlg)
{
    if (read_u8(in) & FLAG_NUMBERED) {
        read_fixed_id(in, &srlg->ids, LINK_ID_LOCAL_IPV4);
        read_fixed_id(in, &srlg->ids, LINK_ID_REMOTE_IPV4);
    } else {
        read_fixed_id(in, &srlg->ids, LINK_ID_NUMBERS);
    }
}

static void read_ipv6_header(struct reader *in, struct srlg_tlv *srlg)
{
    uint8_t flags = read_u8(in);
    if (flags & ~FLAG_NEIGHBOR_ADDRESS)
        srlg->flaw = SRLG_UNKNOWN_FLAGS;
    read_fixed_id(in, &srlg->ids, LINK_ID_LOCAL_IPV6);
    if (flags & FLAG_NEIGHBOR_ADDRESS)
        read_fixed_id(in, &srlg->ids, LINK_ID_REMOTE_IPV6);
}

static void read_app_header(struct reader *in, struct srlg_tlv *srlg)
{
    app_mask_read(in, &srlg->mask);
    struct reader sub_tlvs = read_counted(in);
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);) {
        enum link_id_type type;
        if (!link_id_type_from_code(sub.type, &type))
            continue;
        if (sub.value.left != link_id_length(type))
            srlg->has_malformed_sub_tlv = true;
        else if (link_ids_has(&srlg->ids, type))
            srlg->flaw = SRLG_REPEATED_IDENTIFIER;
        else
            link_ids_set(&srlg->ids, type, sub.value.at);
    }
    srlg->has_malformed_sub_tlv |= sub_tlvs.failed;
    if (!srlg->ids.present)
        srlg->flaw = SRLG_NO_IDENTIFIER;
}

bool srlg_tlv_read(const struct tlv *tlv, struct srlg_tlv *srlg)
{
    if (tlv->type != TLV_SRLG && tlv->type != TLV_IPV6_SRLG && tlv->type != TLV_APP_SRLG)
        return false;
    struct reader in = tlv->value;
    *srlg = (struct srlg_tlv){.type = tlv->type, .neighbor = read_number(&in, NODE_ID_LENGTH)};
    if (tlv->type == TLV_SRLG)
        read_ipv4_header(&in, srlg);
    else if (tlv->type == TLV_IPV6_SRLG)
        read_ipv6_header(&in, srlg);
    else
        read_app_header(&in, srlg);
    srlg->values = in;
    if (srlg->flaw != SRLG_UNKNOWN_FLAGS && (in.failed || in.left % 4))
        srlg->flaw = SRLG_MALFORMED;
    return true;
}

static void write_fixed_id(struct writer *out, const struct link_ids *ids, enum link_id_type type)
{
    write_octets(out, link_ids_get(ids, type).at, link_id_length(type));
}

uint8_t srlg_write_legacy_header(struct writer *out, node_id neighbor, const struct link_ids *ids)
{
    write_number(out, neighbor, NODE_ID_LENGTH);
    if (link_ids_has(ids, LINK_ID_LOCAL_IPV4)) {
        write_number(out, FLAG_NUMBERED, 1);
        write_fixed_id(out, ids, LINK_ID_LOCAL_IPV4);
        write_fixed_id(out, ids, LINK_ID_REMOTE_IPV4);
        return TLV_SRLG;
    }
    if (link_ids_has(ids, LINK_ID_NUMBERS)) {
        write_number(out, 0, 1);
        write_fixed_id(out, ids, LINK_ID_NUMBERS);
        return TLV_SRLG;
    }
    bool has_remote = link_ids_has(ids, LINK_ID_REMOTE_IPV6);
    write_number(out, has_remote ? FLAG_NEIGHBOR_ADDRESS : 0, 1);
    write_fixed_id(out, ids, LINK_ID_LOCAL_IPV6);
    if (has_remote)
        write_fixed_id(out, ids, LINK_ID_REMOTE_IPV6);
    return TLV_IPV6_SRLG;
}

/* One set of identifiers is enough (RFC 9479 4.3), so the shortest that the link has is sent. */
static struct link_ids shortest_set(const struct link_ids *ids)
{
    static const unsigned sets[] = {1U << LINK_ID_LOCAL_IPV4 | 1U << LINK_ID_REMOTE_IPV4,
                                    1U << LINK_ID_NUMBERS};
    struct link_ids shortest = *ids;
    for (size_t i = 0; i < sizeof sets / sizeof sets[0]; i++)
        if (shortest.present & sets[i])
            shortest.present &= (uint8_t)sets[i];
    return shortest;
}

void srlg_write_app_header(struct writer *out, node_id neighbor, const struct link_ids *ids,
                           struct app_set apps, bool legacy_flag)
{
    struct link_ids shortest = shortest_set(ids);
    write_number(out, neighbor, NODE_ID_LENGTH);
    app_mask_write(out, apps, legacy_flag);
    size_t mark = write_length_begin(out);
    link_ids_write(out, &shortest);
    write_length_end(out, mark);
}
