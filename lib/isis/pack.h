/* Sharing entries out among fragments, so that one change sends one fragment again. */
#ifndef LIB_ISIS_PACK_H
#define LIB_ISIS_PACK_H

#include "lib/wire/entries.h"

enum {
    MAX_FRAGMENTS = 256
};

/* Where an entry went last time. */
struct home {
    uint64_t key;
    uint8_t fragment;
};

typedef VEC(struct home) home_vec;

struct packing {
    u8_vec octets; /* `room` for each fragment in use */
    size_t room;   /* for TLVs in one fragment */
    size_t count;  /* at least 1; those before the last may be empty */
    uint16_t used[MAX_FRAGMENTS];
    size_t left_out; /* entries for which no fragment had room */
};

/*
 * `packing` starts zeroed but for `room`; the caller frees its octets. An entry stays in its home
 * while it fits, and `homes` is brought up to date. False when memory ran out.
 */
bool pack_entries(const struct entries *entries, home_vec *homes, struct packing *packing);

static inline struct reader packed_fragment(const struct packing *packing, size_t number)
{
    if (number >= packing->count)
        return reader_of(NULL, 0);
    return reader_of(packing->octets.at + number * packing->room, packing->used[number]);
}

#endif
