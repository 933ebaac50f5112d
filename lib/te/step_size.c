/* The room that a link takes after a step, at a router that shares an ASLA where it plainly can. */
#include "lib/te/step.h"

#include "lib/te/send_frame.h"
#include "lib/wire/codes.h"

enum {
    /* With a mask of standard applications alone. */
    EMPTY_ASLA_SIZE = TLV_HEADER_LENGTH + 2 + 1
};

/* Leaves the values in `sub`. */
static bool open_asla(struct tlv *sub, struct app_mask *mask)
{
    return sub->type == SUB_ASLA && app_mask_read(&sub->value, mask);
}

static bool is_added_by_name(struct reader additions, struct tlv wanted)
{
    struct app_mask mask;
    struct reader value;
    for (struct tlv sub; read_tlv(&additions, &sub);)
        if (open_asla(&sub, &mask) && !app_mask_is_zero_length(&mask) &&
            find_tlv(sub.value, wanted.type, &value) && readers_equal(value, wanted.value))
            return true;
    return false;
}

/* What is saved by one more bit on an ASLA that has only values which the step adds. */
static size_t saving_by_joining(struct tlv sub, struct reader additions)
{
    struct app_mask mask;
    size_t shared = 0;
    size_t cost = 1; /* the standard mask may be empty so far */
    if (!open_asla(&sub, &mask) || mask.legacy_flag || app_mask_is_zero_length(&mask))
        return 0;
    for (struct tlv value; read_tlv(&sub.value, &value);) {
        enum attribute attribute;
        if (attribute_from_code(value.type, &attribute) && attribute_table[attribute].rsvp_only)
            cost = EMPTY_ASLA_SIZE; /* RFC 9479 4.2.2: it moves to an ASLA of its own */
        else if (is_added_by_name(additions, value))
            shared += TLV_HEADER_LENGTH + value.value.left;
        else
            return 0;
    }
    return shared > cost ? shared - cost : 0;
}

/* They come as an empty ASLA and then one for each value, where a router would fill the first. */
static size_t size_of_additions(struct reader additions)
{
    size_t size = 0;
    for (struct tlv sub; read_tlv(&additions, &sub);) {
        struct app_mask mask;
        size_t whole = TLV_HEADER_LENGTH + sub.value.left;
        size += open_asla(&sub, &mask) && sub.value.left ? sub.value.left : whole;
    }
    return size;
}

static size_t room_for_sub_tlvs(const struct link *link)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct sent_link sent = {
        .kind = link->kind, .ids = link->ids, .inter_as = &(struct inter_as){0}};
    struct writer identifiers = frame_begin(octets, &sent, link->topology);
    return identifiers.used + writer_room(&identifiers);
}

bool step_outgrows_tlv(const struct stepped_link *stepped)
{
    const struct link *old = stepped->old_link;
    struct reader kept = stepped->link.parts[old->part_count - 1].sub_tlvs;
    struct reader additions = stepped->link.parts[old->part_count].sub_tlvs;
    size_t size = kept.left + size_of_additions(additions);
    size_t saving = 0;
    for (struct tlv sub; read_tlv(&kept, &sub);)
        saving = MAX_OF(saving, saving_by_joining(sub, additions));
    return additions.left && size > room_for_sub_tlvs(old) + saving;
}
