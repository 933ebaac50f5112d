/* The entries of every TLV that advertises neighbours: 2, 22, 23, 25, 141, 222 and 223. */
#ifndef LIB_WIRE_NEIGHBOR_H
#define LIB_WIRE_NEIGHBOR_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

/* Only the first kind takes part in SPF. */
enum link_kind {
    LINK_NEIGHBOR,
    LINK_NEIGHBOR_ATTRIBUTES, /* RFC 5311 */
    LINK_INTER_AS,            /* RFC 9346 */
    LINK_BUNDLE_MEMBER,       /* RFC 8668 */
};

/* "neighbor", "neighbor-attributes", "inter-as", "bundle-member". */
const char *link_kind_name(enum link_kind kind);
/* The wide TLV that carries it. */
uint8_t neighbor_tlv_type(enum link_kind kind, uint16_t topology);

enum {
    NEIGHBOR_FIXED_LENGTH = NODE_ID_LENGTH + 3 + 1,
    BUNDLE_HAS_PARENT_IDENTIFIER = 0x80,
};

struct neighbor_entry {
    enum link_kind kind;
    uint16_t topology;
    node_id neighbor; /* 0 between autonomous systems */
    uint32_t metric;  /* 0 for a bundle member */
    struct reader sub_tlvs;
    struct reader identifiers; /* the sub-TLVs that identify it; of a member, its parent's */
    uint32_t router_id;        /* inter-AS: of the originator */
    uint32_t member;           /* bundle: the member's link local identifier */
    bool shared;               /* bundle: other members have the same sub-TLVs */
};

/* After the last entry, `in.failed` tells whether the TLV was malformed. */
struct neighbor_walk {
    uint8_t type;
    struct reader in;
    struct reader members;
    struct neighbor_entry entry;
};

/* False for a TLV of any other type. */
bool neighbor_walk_begin(struct neighbor_walk *walk, const struct tlv *tlv);
bool neighbor_walk_next(struct neighbor_walk *walk);
/* RFC 9346 3.4.4: a TLV 141 that names its sender in neither family is ignored. */
bool inter_as_lacks_origin(const struct neighbor_entry *entry);

void neighbor_write(struct writer *out, node_id neighbor, uint32_t metric, struct reader sub_tlvs);

#endif
