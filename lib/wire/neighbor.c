#include "lib/wire/neighbor.h"

#include "lib/wire/codes.h"

enum {
    NARROW_METRIC_BITS = 0x3f
};

const char *link_kind_name(enum link_kind kind)
{
    static const char *const names[] = {"neighbor", "neighbor-attributes", "inter-as",
                                        "bundle-member"};
    return names[kind];
}

uint8_t neighbor_tlv_type(enum link_kind kind, uint16_t topology)
{
    static const uint8_t types[][2] = {
        [LINK_NEIGHBOR] = {TLV_NEIGHBORS, TLV_MT_NEIGHBORS},
        [LINK_NEIGHBOR_ATTRIBUTES] = {TLV_NEIGHBOR_ATTRIBUTES, TLV_MT_NEIGHBOR_ATTRIBUTES},
        [LINK_INTER_AS] = {TLV_INTER_AS, TLV_INTER_AS},
        [LINK_BUNDLE_MEMBER] = {TLV_BUNDLE_MEMBERS, TLV_BUNDLE_MEMBERS},
    };
    return types[kind][topology != TOPOLOGY_STANDARD];
}

static void read_bundle_parent(struct neighbor_walk *walk)
{
    walk->entry.kind = LINK_BUNDLE_MEMBER;
    walk->entry.neighbor = read_number(&walk->in, NODE_ID_LENGTH);
    if (!(read_u8(&walk->in) & BUNDLE_HAS_PARENT_IDENTIFIER))
        return;
    struct reader start = walk->in;
    read_u8(&walk->in);
    read_counted(&walk->in);
    walk->entry.identifiers = read_block(&start, start.left - walk->in.left);
}

bool neighbor_walk_begin(struct neighbor_walk *walk, const struct tlv *tlv)
{
    *walk = (struct neighbor_walk){.type = tlv->type, .in = tlv->value};
    if (tlv->type == TLV_NEIGHBOR_ATTRIBUTES || tlv->type == TLV_MT_NEIGHBOR_ATTRIBUTES)
        walk->entry.kind = LINK_NEIGHBOR_ATTRIBUTES;
    switch (tlv->type) {
    case TLV_NEIGHBORS:
    case TLV_NEIGHBOR_ATTRIBUTES:
        return true;
    case TLV_MT_NEIGHBORS:
    case TLV_MT_NEIGHBOR_ATTRIBUTES:
        walk->entry.topology = read_u16(&walk->in) & TOPOLOGY_ID_MASK;
        if (walk->entry.topology == TOPOLOGY_STANDARD) /* RFC 5120 7.2: ignored */
            walk->in.left = 0;
        return true;
    case TLV_NARROW_NEIGHBORS:
        read_u8(&walk->in); /* the virtual flag */
        return true;
    case TLV_INTER_AS:
        walk->entry.kind = LINK_INTER_AS;
        return true;
    case TLV_BUNDLE_MEMBERS:
        read_bundle_parent(walk);
        return true;
    default:
        return false;
    }
}

/* A descriptor that is malformed inside is skipped by its length. */
static bool next_bundle_member(struct neighbor_walk *walk)
{
    while (walk->members.left == 0) {
        if (walk->in.left == 0)
            return false;
        struct reader descriptor = read_counted(&walk->in);
        size_t count = read_u8(&descriptor);
        walk->members = read_block(&descriptor, 4 * count);
        walk->in.failed |= descriptor.failed;
        walk->entry.sub_tlvs = descriptor;
        walk->entry.shared = count > 1;
    }
    walk->entry.member = read_u32(&walk->members);
    return true;
}

bool neighbor_walk_next(struct neighbor_walk *walk)
{
    struct neighbor_entry *entry = &walk->entry;
    struct reader *in = &walk->in;
    if (walk->type == TLV_BUNDLE_MEMBERS)
        return next_bundle_member(walk);
    if (in->left == 0)
        return false;
    if (walk->type == TLV_NARROW_NEIGHBORS) {
        entry->metric = read_u32(in) >> 24 & NARROW_METRIC_BITS;
        entry->neighbor = read_number(in, NODE_ID_LENGTH);
        return !in->failed;
    }
    if (walk->type == TLV_INTER_AS) {
        entry->router_id = read_u32(in);
        entry->metric = read_u24(in);
        read_u8(in); /* the flooding scope */
    } else {
        entry->neighbor = read_number(in, NODE_ID_LENGTH);
        entry->metric = read_u24(in);
    }
    entry->identifiers = entry->sub_tlvs = read_counted(in);
    return !in->failed;
}

bool inter_as_lacks_origin(const struct neighbor_entry *entry)
{
    struct reader origin;
    return entry->kind == LINK_INTER_AS && entry->router_id == 0 &&
           !find_tlv(entry->sub_tlvs, SUB_LOCAL_ASBR_IPV6, &origin);
}

void neighbor_write(struct writer *out, node_id neighbor, uint32_t metric, struct reader sub_tlvs)
{
    write_number(out, neighbor, NODE_ID_LENGTH);
    write_number(out, metric, 3);
    size_t mark = write_length_begin(out);
    write_octets(out, sub_tlvs.at, sub_tlvs.left);
    write_length_end(out, mark);
}
