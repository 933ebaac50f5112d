/* The contents of a logical LSP, in units that are never split, before they go into fragments. */
#ifndef LIB_WIRE_ENTRIES_H
#define LIB_WIRE_ENTRIES_H

#include "lib/base/vec.h"
#include "lib/wire/octets.h"

struct entry {
    uint64_t key; /* the same from one generation to the next */
    uint8_t type;
    bool shares_tlv;   /* with neighbouring entries of its type and topology */
    bool is_carried;   /* from the other level: it comes last, and yields its place to any other */
    uint16_t topology; /* if not 0, the TLV begins with it */
    uint8_t length;
    uint32_t offset;
};

/* Zeroed at first. Running out of memory sets `failed`, so that a writer tests only once. */
struct entries {
    VEC(struct entry) list;
    u8_vec octets;
    bool failed;
};

/* `entry.key` need only tell it from others of its type and topology. */
void entries_add(struct entries *entries, struct entry entry, const struct writer *contents);
void entries_free(struct entries *entries);

#endif
