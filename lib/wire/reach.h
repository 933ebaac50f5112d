/* The entries of every TLV that advertises prefixes: 128, 130, 135, 235, 236 and 237. */
#ifndef LIB_WIRE_REACH_H
#define LIB_WIRE_REACH_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

struct reach_entry {
    struct prefix prefix;
    uint16_t topology;
    uint32_t metric;
    bool down; /* the up/down bit */
    bool external;
    bool external_metric; /* narrow only */
    bool narrow;
    struct reader sub_tlvs;
};

/* After the last entry, `in.failed` tells whether the TLV was malformed. */
struct reach_walk {
    struct reader in;
    struct reach_entry entry;
};

/* False for a TLV of any other type. */
bool reach_walk_begin(struct reach_walk *walk, const struct tlv *tlv);
bool reach_walk_next(struct reach_walk *walk);

/* A wide entry. */
void reach_write(struct writer *out, const struct reach_entry *entry);

#endif
