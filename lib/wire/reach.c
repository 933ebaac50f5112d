#include "lib/wire/reach.h"

#include "lib/wire/codes.h"

enum {
    FLAG_DOWN = 0x80,
    NARROW_EXTERNAL_METRIC = 0x40,
    NARROW_METRIC_BITS = 0x3f,
    IPV4_HAS_SUB_TLVS = 0x40,
    IPV4_LENGTH_BITS = 0x3f,
    IPV6_EXTERNAL = 0x40,
    IPV6_HAS_SUB_TLVS = 0x20,
};

bool reach_walk_begin(struct reach_walk *walk, const struct tlv *tlv)
{
    bool ipv6 = tlv->type == TLV_IPV6_PREFIXES || tlv->type == TLV_MT_IPV6_PREFIXES;
    *walk = (struct reach_walk){.in = tlv->value,
                                .entry.prefix.family = ipv6 ? FAMILY_IPV6 : FAMILY_IPV4};
    switch (tlv->type) {
    case TLV_NARROW_PREFIXES:
    case TLV_NARROW_EXTERNAL_PREFIXES:
        walk->entry.narrow = true;
        walk->entry.external = tlv->type == TLV_NARROW_EXTERNAL_PREFIXES;
        return true;
    case TLV_MT_IPV4_PREFIXES:
    case TLV_MT_IPV6_PREFIXES:
        walk->entry.topology = read_u16(&walk->in) & TOPOLOGY_ID_MASK;
        if (walk->entry.topology == TOPOLOGY_STANDARD) /* RFC 5120 7.3: ignored */
            walk->in.left = 0;
        return true;
    default:
        return tlv->type == TLV_IPV4_PREFIXES || tlv->type == TLV_IPV6_PREFIXES;
    }
}

/* RFC 1195 5.3.4. False for a mask with holes, or an internal route with an external metric
 * (RFC 5302 3.3). */
static bool read_narrow(struct reader *in, struct reach_entry *entry)
{
    uint8_t first = (uint8_t)(read_u32(in) >> 24);
    entry->metric = first & NARROW_METRIC_BITS;
    entry->down = first & FLAG_DOWN;
    entry->external_metric = first & NARROW_EXTERNAL_METRIC;
    read_octets(in, entry->prefix.octets, 4);
    uint32_t host_bits = ~read_u32(in);
    entry->prefix.length = (uint8_t)__builtin_popcount(~host_bits);
    return (host_bits & (host_bits + 1)) == 0 && (entry->external || !entry->external_metric);
}

/* RFC 5305 4 and RFC 5308 2. */
static bool read_wide(struct reader *in, struct reach_entry *entry)
{
    bool ipv4 = entry->prefix.family == FAMILY_IPV4;
    entry->metric = read_u32(in);
    uint8_t flags = read_u8(in);
    entry->down = flags & FLAG_DOWN;
    entry->external = !ipv4 && (flags & IPV6_EXTERNAL);
    entry->prefix.length = ipv4 ? flags & IPV4_LENGTH_BITS : read_u8(in);
    struct reader octets = read_block(in, (entry->prefix.length + 7U) / 8);
    bool has_sub_tlvs = flags & (ipv4 ? IPV4_HAS_SUB_TLVS : IPV6_HAS_SUB_TLVS);
    entry->sub_tlvs = has_sub_tlvs ? read_counted(in) : reader_of(NULL, 0);
    if (octets.left > family_octets(entry->prefix.family))
        return false;
    read_octets(&octets, entry->prefix.octets, octets.left);
    return true;
}

bool reach_walk_next(struct reach_walk *walk)
{
    struct reach_entry *entry = &walk->entry;
    while (walk->in.left) {
        struct reader rest = reader_of(walk->in.at, walk->in.left);
        bool valid = entry->narrow ? read_narrow(&rest, entry) : read_wide(&rest, entry);
        valid &= !rest.failed;
        rest.failed = walk->in.failed || !valid;
        walk->in = rest;
        if (valid) {
            entry->prefix = prefix_masked(entry->prefix);
            return true;
        }
    }
    return false;
}

void reach_write(struct writer *out, const struct reach_entry *entry)
{
    unsigned flags = entry->down ? FLAG_DOWN : 0;
    write_number(out, entry->metric, 4);
    if (entry->sub_tlvs.left)
        flags |= entry->prefix.family == FAMILY_IPV4 ? IPV4_HAS_SUB_TLVS : IPV6_HAS_SUB_TLVS;
    if (entry->prefix.family == FAMILY_IPV4) {
        write_number(out, flags | entry->prefix.length, 1);
    } else {
        write_number(out, flags | (entry->external ? IPV6_EXTERNAL : 0), 1);
        write_number(out, entry->prefix.length, 1);
    }
    write_octets(out, entry->prefix.octets, (entry->prefix.length + 7U) / 8);
    if (entry->sub_tlvs.left) {
        size_t mark = write_length_begin(out);
        write_octets(out, entry->sub_tlvs.at, entry->sub_tlvs.left);
        write_length_end(out, mark);
    }
}
