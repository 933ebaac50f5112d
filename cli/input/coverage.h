/* What a source says of its own gaps. A daemon's has only the LSPs that it awaits. */
#ifndef CLI_INPUT_COVERAGE_H
#define CLI_INPUT_COVERAGE_H

#include "lib/base/vec.h"
#include "lib/db/missing.h"
#include "lib/wire/pdu.h"

#include <jansson.h>

/*
 * What the form of a source cannot show, so that no verdict may rest on its absence. What has no
 * bit, every form shows: an LSP's flags, and its links and prefixes with their metrics.
 */
enum blind_spot {
    BLIND_MULTI_PART_CAPABILITY = 1 << 0, /* the absence of capability 30 proves nothing */
    BLIND_EXACT_BANDWIDTH = 1 << 1,       /* bandwidths are rounded */
    BLIND_SYSTEM_IDS = 1 << 2,            /* some system IDs are made up */
    BLIND_LINK_ATTRIBUTES = 1 << 3,       /* sub-TLVs are left out: no TE proves nothing */
    BLIND_END = 1 << 4,                   /* it seems to be cut short */
    /* Of a router. */
    BLIND_HOSTNAME = 1 << 5, /* TLV 137; the name may still be known, as an alias */
    BLIND_AREAS = 1 << 6,
    BLIND_PROTOCOLS = 1 << 7,
    BLIND_TOPOLOGIES = 1 << 8,           /* TLV 229, with its overload and attached bits */
    BLIND_IPV4_ROUTER_ID = 1 << 9,       /* TLV 134 */
    BLIND_IPV6_ROUTER_ID = 1 << 10,      /* TLV 140 */
    BLIND_INTERFACE_ADDRESSES = 1 << 11, /* TLVs 132 and 232 */
    BLIND_SRGB = 1 << 12,                /* with the I and V flags */
    BLIND_SRLB = 1 << 13,
    BLIND_ALGORITHMS = 1 << 14,
    BLIND_DEFINITIONS = 1 << 15,
    BLIND_NODE_MSD = 1 << 16,
    BLIND_SRV6_CAPABILITY = 1 << 17,
    BLIND_LOCATORS = 1 << 18,
    BLIND_END_SIDS = 1 << 19,
    BLIND_BINDINGS = 1 << 20,
    /* Of a prefix or a locator. */
    BLIND_PREFIX_SIDS = 1 << 21,
    BLIND_TAGS = 1 << 22,
    BLIND_PREFIX_FLAGS = 1 << 23,   /* RFC 7794 2.1 */
    BLIND_PREFIX_SOURCES = 1 << 24, /* RFC 7794 2.2 */
    BLIND_FLEX_PREFIX_METRICS = 1 << 25,
    /* Of a link. */
    BLIND_ADJACENCY_SIDS = 1 << 26,
    BLIND_END_X_SIDS = 1 << 27,
    BLIND_LINK_MSD = 1 << 28,
    BLIND_SRLGS = 1 << 29,
    /* Any TLV or sub-TLV that is not named above, and the fixed fields of TLV 242. */
    BLIND_OTHER_TLVS = 1 << 30,
};

/* The spots that stand for a kind of content. */
#define BLIND_CONTENTS ((2U * BLIND_OTHER_TLVS - BLIND_HOSTNAME) | BLIND_LINK_ATTRIBUTES)

/* What a comparison must leave out: nothing, if the two sources are of one form. */
static inline unsigned contents_not_comparable(unsigned a, unsigned b)
{
    return (a ^ b) & BLIND_CONTENTS ? (a | b) & BLIND_CONTENTS : 0;
}

/* A made-up system ID is fe, then 40 bits of the name's hash. */
#define MADE_UP_MARK (UINT64_C(0xfe) << 40)

static inline bool system_is_made_up(system_id system)
{
    return system >> 40 << 40 == MADE_UP_MARK;
}

struct coverage {
    listed_lsp_vec listed; /* the newest entry for each LSP, in order of level and ID */
    size_t unread;         /* frames that may hold IS-IS, and lines, that were not understood */
    unsigned blind_spots;  /* of enum blind_spot */
    /* What printouts call admin groups: {"RED": 2}, with null for a name of two groups. Or NULL. */
    json_t *group_names;
};

static inline void coverage_free(struct coverage *coverage)
{
    VEC_FREE(&coverage->listed);
    json_decref(coverage->group_names);
}

#endif
