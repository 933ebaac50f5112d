#include "cli/bgp_ls/sids.h"

#include "cli/bgp_ls/tlv.h"

static void write_sid(struct writer *out, struct sid sid)
{
    write_number(out, sid.number, sid.is_label ? SID_LABEL_LENGTH : SID_INDEX_LENGTH);
}

/* RFC 9085 2.1.2 and 2.1.4. */
static void write_block(struct writer *out, enum ls_type type, const struct label_block *block)
{
    if (block->ranges.count == 0)
        return;
    size_t mark = ls_tlv_begin(out, type);
    write_number(out, (unsigned)block->flags << 8, 2);
    VEC_EACH (const struct label_range, range, &block->ranges) {
        write_number(out, range->size, 3);
        ls_write_number(out, LS_SID_LABEL, range->first, SID_LABEL_LENGTH);
    }
    ls_tlv_end(out, mark);
}

static void write_depths(struct writer *out, enum ls_type type, const sid_depth_vec *depths)
{
    size_t mark = ls_tlv_begin(out, type);
    VEC_EACH (const struct sid_depth, depth, depths)
        write_number(out, (unsigned)depth->type << 8 | depth->value, 2);
    ls_tlv_end_unless_empty(out, mark);
}

void sids_write_node(struct writer *out, const struct node_reading *node)
{
    write_block(out, LS_SR_CAPABILITIES, &node->srgb);
    write_block(out, LS_SR_LOCAL_BLOCK, &node->srlb);
    if (node->algorithms.left)
        ls_write_tlv(out, LS_SR_ALGORITHMS, node->algorithms);
    if (node->has_mapping_preference)
        ls_write_number(out, LS_SR_MAPPING_PREFERENCE, node->mapping_preference, 1);
    if (node->has_srv6) /* RFC 9514 3.1 */
        ls_write_number(out, LS_SRV6_CAPABILITIES, (uint32_t)node->srv6_flags << 16, 4);
    write_depths(out, LS_NODE_MSD, &node->depths);
}

/* RFC 9085 2.2.1 and 2.2.2. */
static void write_adjacency_sid(struct writer *out, const struct adjacency_sid *sid)
{
    size_t mark = ls_tlv_begin(out, sid->is_on_lan ? LS_LAN_ADJACENCY_SID : LS_ADJACENCY_SID);
    write_number(out, sid->flags, 1);
    write_number(out, sid->weight, 1);
    write_zeros(out, 2);
    if (sid->is_on_lan)
        write_number(out, sid->neighbor, SYSTEM_ID_LENGTH);
    write_sid(out, sid->sid);
    ls_tlv_end(out, mark);
}

/* RFC 9514 8. */
static void write_structure(struct writer *out, const struct srv6_sid *sid)
{
    struct reader lengths;
    if (find_tlv(sid->sub_tlvs, SRV6_STRUCTURE_SUB_TLV, &lengths) && lengths.left == 4)
        ls_write_tlv(out, LS_SRV6_STRUCTURE, lengths);
}

static uint32_t behavior_word(const struct srv6_sid *sid)
{
    return (uint32_t)sid->behavior << 16 | (uint32_t)sid->flags << 8 | sid->algorithm;
}

/* RFC 9514 7.1. */
void sids_write_end(struct writer *out, const struct srv6_sid *sid)
{
    ls_write_number(out, LS_SRV6_BEHAVIOR, behavior_word(sid), 4);
    write_structure(out, sid);
}

void sids_write_link(struct writer *out, const struct link_sids *sids)
{
    write_depths(out, LS_LINK_MSD, &sids->depths);
    VEC_EACH (const struct adjacency_sid, sid, &sids->labels)
        write_adjacency_sid(out, sid);
    VEC_EACH (const struct srv6_sid, sid, &sids->end_x) { /* RFC 9514 4.1 and 4.2 */
        size_t mark = ls_tlv_begin(out, sid->is_on_lan ? LS_SRV6_LAN_END_X : LS_SRV6_END_X);
        write_number(out, behavior_word(sid), 4);
        write_number(out, (unsigned)sid->weight << 8, 2);
        if (sid->is_on_lan)
            write_number(out, sid->neighbor, SYSTEM_ID_LENGTH);
        write_octets(out, sid->address.octets, sizeof sid->address.octets);
        write_structure(out, sid);
        ls_tlv_end(out, mark);
    }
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
    if (sid_read(read_block(in, length), &sid.sid) && adjacency_sid_is_valid(&sid))
        write_adjacency_sid(out, &sid);
}

void sids_write_member(struct writer *out, struct reader sub_tlvs, size_t later)
{
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);)
        if (sub.type == SUB_MEMBER_SIDS || sub.type == SUB_LAN_MEMBER_SIDS)
            write_member_sid(out, sub, later);
}

/* RFC 9085 2.3.1. */
void sids_write_prefix(struct writer *out, const struct prefix_sid *sid)
{
    size_t mark = ls_tlv_begin(out, LS_PREFIX_SID);
    write_number(out, sid->flags, 1);
    write_number(out, sid->algorithm, 1);
    write_zeros(out, 2);
    write_sid(out, sid->sid);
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
        struct prefix_sid sid;
        if (sub.type == PREFIX_SID && prefix_sid_read(sub.value, &sid) && prefix_sid_is_valid(&sid))
            sids_write_prefix(out, &sid);
        else if (sub.type == SID_LABEL_SUB_TLV && sid_read(sub.value, &sid.sid))
            ls_write_number(out, LS_SID_LABEL, sid.sid.number, sub.value.left);
    }
    ls_tlv_end(out, mark);
}
