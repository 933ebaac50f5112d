#include "lib/te/send_frame.h"

#include "lib/wire/codes.h"

enum {
    INTER_AS_FIXED_LENGTH = 4 + 3 + 1 + 1,
    ONE_MEMBER_LENGTH = 1 + 1 + 4,
};

/* RFC 8668 3.1: exactly one identifier. */
static void write_parent(struct writer *out, const struct sent_link *link)
{
    struct link_ids id = link->ids;
    id.present &= 1U << LINK_ID_NUMBERS | 1U << LINK_ID_LOCAL_IPV4 | 1U << LINK_ID_LOCAL_IPV6;
    id.present &= (uint8_t)-id.present;
    write_number(out, link->neighbor, NODE_ID_LENGTH);
    write_number(out, id.present ? BUNDLE_HAS_PARENT_IDENTIFIER : 0, 1);
    link_ids_write(out, &id);
}

static void write_address(struct writer *out, uint8_t type, const struct prefix *address)
{
    if (address->length)
        write_tlv(out, type, address->octets, family_octets(address->family));
}

/* RFC 9346 3.4. */
static void write_ends(struct writer *out, const struct sent_link *link)
{
    write_number_tlv(out, SUB_REMOTE_AS, link->inter_as->remote_as, 4);
    write_address(out, SUB_REMOTE_ASBR_IPV4, &link->inter_as->remote_asbr[FAMILY_IPV4]);
    write_address(out, SUB_REMOTE_ASBR_IPV6, &link->inter_as->remote_asbr[FAMILY_IPV6]);
    if (link->local_asbr.family == FAMILY_IPV6)
        write_address(out, SUB_LOCAL_ASBR_IPV6, &link->local_asbr);
}

struct writer frame_begin(uint8_t octets[TLV_MAX_LENGTH], const struct sent_link *link,
                          uint16_t topology)
{
    if (link->kind == LINK_BUNDLE_MEMBER) {
        struct writer parent = writer_of(octets, TLV_MAX_LENGTH);
        write_parent(&parent, link);
        return writer_of(octets, writer_room(&parent) - ONE_MEMBER_LENGTH);
    }
    size_t fixed = link->kind == LINK_INTER_AS ? INTER_AS_FIXED_LENGTH
                                               : NEIGHBOR_FIXED_LENGTH + (topology ? 2U : 0U);
    struct writer out = writer_of(octets, TLV_MAX_LENGTH - fixed);
    link_ids_write(&out, &link->ids);
    if (link->kind == LINK_INTER_AS)
        write_ends(&out, link);
    return out;
}

/* RFC 9346 3.2. No flag is set, so it stays in its level. */
static void write_inter_as(struct writer *out, const struct sent_link *link, struct reader sub_tlvs)
{
    static const uint8_t no_address[4];
    write_octets(out, link->local_asbr.family == FAMILY_IPV4 ? link->local_asbr.octets : no_address,
                 4);
    write_number(out, link->metric, 3);
    write_number(out, 0, 1);
    write_number(out, sub_tlvs.left, 1);
    write_octets(out, sub_tlvs.at, sub_tlvs.left);
}

/* The members of one bundle share a TLV while they fit. False if this one needs a new TLV. */
static bool join_previous_member(struct entries *entries, struct reader parent,
                                 struct reader descriptor)
{
    struct entry *last = entries->list.count ? &entries->list.at[entries->list.count - 1] : NULL;
    if (!last || last->type != TLV_BUNDLE_MEMBERS ||
        last->length + descriptor.left > TLV_MAX_LENGTH ||
        last->offset + last->length != entries->octets.count || last->length < parent.left ||
        memcmp(entries->octets.at + last->offset, parent.at, parent.left) != 0)
        return false;
    if (u8_vec_append(&entries->octets, descriptor.at, descriptor.left))
        last->length += (uint8_t)descriptor.left;
    else
        entries->failed = true;
    return true;
}

/* RFC 8668 3. Each member has a descriptor to itself, since measurements may not be shared. */
static bool write_member(struct writer *out, struct entries *entries, const struct sent_link *link,
                         struct reader sub_tlvs)
{
    write_parent(out, link);
    struct reader parent = writer_contents(out);
    size_t mark = write_length_begin(out);
    write_number(out, 1, 1);
    write_number(out, link->member, 4);
    write_octets(out, sub_tlvs.at, sub_tlvs.left);
    write_length_end(out, mark);
    return !join_previous_member(entries, parent,
                                 reader_of(out->start + parent.left, out->used - parent.left));
}

void frame_add(struct entries *entries, const struct sent_link *link, uint16_t topology,
               uint64_t key, struct reader sub_tlvs)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    struct entry entry = {key, neighbor_tlv_type(link->kind, topology),
                          link->kind <= LINK_NEIGHBOR_ATTRIBUTES, .topology = topology};
    bool stands_alone = true;
    if (link->kind == LINK_BUNDLE_MEMBER)
        stands_alone = write_member(&out, entries, link, sub_tlvs);
    else if (link->kind == LINK_INTER_AS)
        write_inter_as(&out, link, sub_tlvs);
    else
        neighbor_write(&out, link->neighbor, link->metric, sub_tlvs);
    if (stands_alone)
        entries_add(entries, entry, &out);
}
