#include "lib/wire/octets.h"

static bool make_room(struct writer *out, size_t length)
{
    if (length > writer_room(out))
        out->failed = true;
    return !out->failed && length > 0;
}

void write_octets(struct writer *out, const void *octets, size_t length)
{
    if (!make_room(out, length))
        return;
    memcpy(out->start + out->used, octets, length);
    out->used += length;
}

void write_zeros(struct writer *out, size_t length)
{
    if (!make_room(out, length))
        return;
    memset(out->start + out->used, 0, length);
    out->used += length;
}

void patch_number(struct writer *out, size_t offset, uint64_t number, size_t length)
{
    if (offset + length > out->used)
        out->failed = true;
    for (size_t i = length; !out->failed && i-- > 0; number >>= 8)
        out->start[offset + i] = (uint8_t)number;
}

void write_number(struct writer *out, uint64_t number, size_t length)
{
    if (!make_room(out, length))
        return;
    out->used += length;
    patch_number(out, out->used - length, number, length);
}

size_t write_length_begin(struct writer *out)
{
    write_number(out, 0, 1);
    return out->used;
}

size_t write_tlv_begin(struct writer *out, uint8_t type)
{
    write_number(out, type, 1);
    return write_length_begin(out);
}

void write_length_end(struct writer *out, size_t mark)
{
    if (out->used - mark > TLV_MAX_LENGTH)
        out->failed = true;
    if (!out->failed)
        patch_number(out, mark - 1, out->used - mark, 1);
}

void write_tlv(struct writer *out, uint8_t type, const void *value, size_t length)
{
    size_t mark = write_tlv_begin(out, type);
    write_octets(out, value, length);
    write_length_end(out, mark);
}

void write_number_tlv(struct writer *out, uint8_t type, uint64_t number, size_t length)
{
    size_t mark = write_tlv_begin(out, type);
    write_number(out, number, length);
    write_length_end(out, mark);
}
