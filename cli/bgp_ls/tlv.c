#include "cli/bgp_ls/tlv.h"

size_t ls_tlv_begin(struct writer *out, unsigned type)
{
    write_number(out, type, 2);
    write_zeros(out, 2);
    return out->used;
}

void ls_tlv_end(struct writer *out, size_t mark)
{
    if (!out->failed)
        patch_number(out, mark - 2, out->used - mark, 2);
}

void ls_tlv_end_unless_empty(struct writer *out, size_t mark)
{
    if (!out->failed && out->used == mark)
        out->used -= LS_HEADER_LENGTH;
    else
        ls_tlv_end(out, mark);
}

void ls_write_tlv(struct writer *out, unsigned type, struct reader value)
{
    size_t mark = ls_tlv_begin(out, type);
    write_octets(out, value.at, value.left);
    ls_tlv_end(out, mark);
}

void ls_write_number(struct writer *out, unsigned type, uint64_t number, size_t length)
{
    size_t mark = ls_tlv_begin(out, type);
    write_number(out, number, length);
    ls_tlv_end(out, mark);
}

void ls_write_words(struct writer *out, unsigned type, const u32_vec *words)
{
    size_t mark = ls_tlv_begin(out, type);
    VEC_EACH (const uint32_t, word, words)
        write_number(out, *word, 4);
    ls_tlv_end(out, mark);
}

void ls_write_address(struct writer *out, unsigned type, const struct prefix *address)
{
    if (address->length)
        ls_write_tlv(out, type, reader_of(address->octets, family_octets(address->family)));
}

/* Copies the TLVs of one type, and returns the next higher type that there is, or 0. */
static unsigned copy_of_type(struct writer *out, struct reader in, unsigned wanted)
{
    unsigned next = 0;
    while (in.left) {
        unsigned type = read_u16(&in);
        struct reader value = read_block(&in, read_u16(&in));
        if (type == wanted)
            ls_write_tlv(out, type, value);
        else if (type > wanted && (next == 0 || type < next))
            next = type;
    }
    return next;
}

void ls_sort_tlvs(struct writer *out, size_t from)
{
    if (out->failed)
        return;
    uint8_t unsorted[LS_MAX_LENGTH];
    size_t length = out->used - from;
    memcpy(unsorted, out->start + from, length);
    out->used = from;
    for (unsigned type = 0; (type = copy_of_type(out, reader_of(unsorted, length), type));)
        continue;
}
