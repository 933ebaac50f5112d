/*
 * Bounded reading and writing of big-endian data.
 *
 * A read past the end gives zeros and sets `failed`, so a decoder reads all its fields and tests
 * once. A nested TLV gets a reader of its own, so a bad inner length cannot move the outer one.
 */
#ifndef LIB_WIRE_OCTETS_H
#define LIB_WIRE_OCTETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    TLV_MAX_LENGTH = 255,
    TLV_HEADER_LENGTH = 2,
};

struct reader {
    const uint8_t *at;
    size_t left;
    bool failed;
};

struct tlv {
    uint8_t type;
    struct reader value;
};

static inline struct reader reader_of(const void *octets, size_t length)
{
    return (struct reader){.at = octets, .left = length};
}

static inline struct reader read_block(struct reader *in, size_t length)
{
    if (length > in->left) {
        in->left = 0;
        in->failed = true;
        return (struct reader){.at = in->at, .failed = true};
    }
    struct reader block = reader_of(in->at, length);
    if (length) {
        in->at += length;
        in->left -= length;
    }
    return block;
}

static inline uint64_t read_number(struct reader *in, size_t length)
{
    struct reader block = read_block(in, length);
    uint64_t number = 0;
    for (size_t i = 0; i < block.left; i++)
        number = number << 8 | block.at[i];
    return number;
}

static inline uint8_t read_u8(struct reader *in)
{
    return (uint8_t)read_number(in, 1);
}

static inline uint16_t read_u16(struct reader *in)
{
    return (uint16_t)read_number(in, 2);
}

static inline uint32_t read_u24(struct reader *in)
{
    return (uint32_t)read_number(in, 3);
}

static inline uint32_t read_u32(struct reader *in)
{
    return (uint32_t)read_number(in, 4);
}

/* Leaves `out` alone when the input is short. */
static inline void read_octets(struct reader *in, void *out, size_t length)
{
    struct reader block = read_block(in, length);
    if (block.left)
        memcpy(out, block.at, block.left);
}

/* A block that follows its one-octet length. */
static inline struct reader read_counted(struct reader *in)
{
    return read_block(in, read_u8(in));
}

/* False at the end; `in->failed` then tells whether the last TLV (`tlv->type`) overran. */
static inline bool read_tlv(struct reader *in, struct tlv *tlv)
{
    if (in->left == 0)
        return false;
    tlv->type = read_u8(in);
    /* By member: a whole copy goes through the stack, and stalls on the padding. */
    struct reader value = read_counted(in);
    tlv->value.at = value.at;
    tlv->value.left = value.left;
    tlv->value.failed = value.failed;
    return !in->failed;
}

static inline bool find_tlv(struct reader in, uint8_t type, struct reader *value)
{
    for (struct tlv tlv; read_tlv(&in, &tlv);) {
        if (tlv.type == type) {
            *value = tlv.value;
            return true;
        }
    }
    return false;
}

static inline bool readers_equal(struct reader a, struct reader b)
{
    return a.left == b.left && (a.left == 0 || memcmp(a.at, b.at, a.left) == 0);
}

/* A write that does not fit writes nothing and sets `failed`. */
struct writer {
    uint8_t *start;
    size_t used;
    size_t size;
    bool failed;
};

static inline struct writer writer_of(void *buffer, size_t size)
{
    return (struct writer){.start = buffer, .size = size};
}

static inline size_t writer_room(const struct writer *out)
{
    return out->size - out->used;
}

static inline struct reader writer_contents(const struct writer *out)
{
    return reader_of(out->start, out->used);
}

void write_octets(struct writer *out, const void *octets, size_t length);
void write_zeros(struct writer *out, size_t length);
void write_number(struct writer *out, uint64_t number, size_t length);
void patch_number(struct writer *out, size_t offset, uint64_t number, size_t length);

/* Each returns a mark for write_length_end, which fills in the one-octet length. */
size_t write_length_begin(struct writer *out);
size_t write_tlv_begin(struct writer *out, uint8_t type);
void write_length_end(struct writer *out, size_t mark);

void write_tlv(struct writer *out, uint8_t type, const void *value, size_t length);
void write_number_tlv(struct writer *out, uint8_t type, uint64_t number, size_t length);

#endif
