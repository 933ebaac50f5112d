#include "cli/bgp_ls/sids.h"

#include "cli/bgp_ls/tlv.h"
#include "lib/wire/codes.h"

static void write_sid(struct writer *out, struct sid sid)
{
    write_number(out, sid.number, sid.is_label ? SID_LABEL_LENGTH : SID_INDEX_LENGTH);
}

/* RFC 9085 2.1.2 and 2.1.4. */
static void write_block(struct writer *out, enum ls_type type, struct reader in)
{
    size_t start = out->used;
    size_t mark = ls_tlv_begin(out, type);
    write_number(out, read_u8(&in), 1);
    write_zeros(out, 1);
    size_t ranges = 0;
    for (struct label_range range; label_range_read(&in, &range); ranges++) {
        write_number(out, range.size, 3);
        ls_write_number(out, LS_SID_LABEL, range.first, SID_LABEL_LENGTH);
    }
    ls_tlv_end(out, mark);
    if (in.failed || ranges == 0)
        out->used = start;
}

/* RFC 8491 2 and 3: the types may come in several sub-TLVs. The first of each stands. */
static void add_depths(struct writer *out, uint64_t *types, struct reader in)
{
    while (in.left && in.left % 2 == 0) {
        uint8_t type = in.at[0];
        uint16_t pair = read_u16(&in);
        if (!bit_is_set(types, type))
            write_number(out, pair, 2);
        set_bit(types, type);
    }
}

static void write_node_depths(struct writer *out, const struct node *node)
{
    uint64_t types[(UINT8_MAX + 1) / 64] = {0};
    size_t mark = ls_tlv_begin(out, LS_NODE_MSD);
    for (struct capability_walk walk = node_capabilities(node); capability_walk_next(&walk);)
        if (walk.sub.type == CAPABILITY_NODE_MSD)
            add_depths(out, types, walk.sub.value);
    ls_tlv_end_unless_empty(out, mark);
}

void sids_write_link_depths(struct writer *out, const struct link *link)
{
    uint64_t types[(UINT8_MAX + 1) / 64] = {0};
    size_t mark = ls_tlv_begin(out, LS_LINK_MSD);
    for (size_t i = 0; i < link->part_count; i++) {
        struct reader in = link->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);)
            if (sub.type == SUB_LINK_MSD)
                add_depths(out, types, sub.value);
    }
    ls_tlv_end_unless_empty(out, mark);
}

/* RFC 8667 3: the first of each stands. */
void sids_write_capabilities(struct writer *out, const struct node *node)
{
    struct reader value;
    if (node_find_capability(node, CAPABILITY_SEGMENT_ROUTING, &value))
        write_block(out, LS_SR_CAPABILITIES, value);
    if (node_find_capability(node, CAPABILITY_LOCAL_BLOCK, &value))
        write_block(out, LS_SR_LOCAL_BLOCK, value);
    if (node_find_capability(node, CAPABILITY_ALGORITHMS, &value) && value.left)
        ls_write_tlv(out, LS_SR_ALGORITHMS, value);
    if (node_find_capability(node, CAPABILITY_MAPPING_PREFERENCE, &value) && value.left == 1)
        ls_write_tlv(out, LS_SR_MAPPING_PREFERENCE, value);
    write_node_depths(out, node);
}

/* RFC 9085 2.2.1 and 2.2.2. */
static void write_adjacency_sid(struct writer *out, const struct adjacency_sid *sid)
{
    if (!adjacency_sid_is_valid(sid))
        return;
    size_t mark = ls_tlv_begin(out, sid->is_on_lan ? LS_LAN_ADJACENCY_SID : LS_ADJACENCY_SID);
    write_number(out, sid->flags, 1);
    write_number(out, sid->weight, 1);
    write_zeros(out, 2);
    if (sid->is_on_lan)
        write_number(out, sid->neighbor, SYSTEM_ID_LENGTH);
    write_sid(out, sid->sid);
    ls_tlv_end(out, mark);
}

void sids_write_adjacency(struct writer *out, struct reader sub_tlvs)
{
    struct adjacency_sid sid;
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);)
        if (adjacency_sid_read(&sub, &sid))
            write_adjacency_sid(out, &sid);
}

static void write_member_sid(struct writer *out, struct tlv sub, size_t later)
{
    struct reader *in = &sub.value;
    struct adjacency_sid sid = {.is_on_lan = sub.type == SUB_LAN_MEMBER_SIDS};
    sid.neighbor = read_number(in, sid.is_on_lan ? SYSTEM_ID_LENGTH : 0);
    sid.flags = read_u8(in);
    sid.weight = read_u8(in);
    size_t length = sid.flags & ADJACENCY_SID_VALUE ? SID_LABEL_LENGTH : SID_INDEX_LENGTH;
    if (in->left % length || in->left / length <= later)
        return;
    read_block(in, in->left - (later + 1) * length);
    if (sid_read(read_block(in, length), &sid.sid))
        write_adjacency_sid(out, &sid);
}

void sids_write_member(struct writer *out, struct reader sub_tlvs, size_t later)
{
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);)
        if (sub.type == SUB_MEMBER_SIDS || sub.type == SUB_LAN_MEMBER_SIDS)
            write_member_sid(out, sub, later);
}

/* RFC 9085 2.3.1. */
void sids_write_prefix(struct writer *out, struct reader value)
{
    struct prefix_sid sid;
    if (!prefix_sid_read(value, &sid) || !prefix_sid_is_valid(&sid))
        return;
    size_t mark = ls_tlv_begin(out, LS_PREFIX_SID);
    write_number(out, sid.flags, 1);
    write_number(out, sid.algorithm, 1);
    write_zeros(out, 2);
    write_sid(out, sid.sid);
    ls_tlv_end(out, mark);
}

/* RFC 9085 2.3.5. */
void sids_write_range(struct writer *out, const struct sid_binding *binding)
{
    size_t mark = ls_tlv_begin(out, LS_RANGE);
    write_number(out, binding->flags, 1);
    write_zeros(out, 1);
    write_number(out, binding->range, 2);
    struct reader in = binding->sub_tlvs;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        struct sid sid;
        if (sub.type == PREFIX_SID)
            sids_write_prefix(out, sub.value);
        else if (sub.type == SID_LABEL_SUB_TLV && sid_read(sub.value, &sid))
            ls_write_number(out, LS_SID_LABEL, sid.number, sub.value.left);
    }
    ls_tlv_end(out, mark);
}
