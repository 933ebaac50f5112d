/*
 * The prefixes and locators that one node advertises, with their parts joined (RFC 9885 5), and
 * what their sub-TLVs say. All of it points into the node's LSPs, and lasts only as long as they
 * do.
 */
#ifndef LIB_TE_PREFIX_READ_H
#define LIB_TE_PREFIX_READ_H

#include "lib/base/vec.h"
#include "lib/db/lsdb.h"
#include "lib/wire/reach.h"
#include "lib/wire/segments.h"

enum prefix_kind {
    PREFIXES_PLAIN,
    PREFIXES_OF_ALGORITHMS, /* RFC 9502 6 */
    PREFIXES_LOCATORS,      /* RFC 9352 7.1 */
};

struct prefix_advert {
    struct reach_entry entry; /* the first of `parts` */
    /* Every entry that lists it: the wide ones by LSP number and position, then the narrow. */
    const struct reach_entry *entries;
    const struct reach_entry *parts; /* those of them that are read */
    lsp_id lsp;
    uint32_t position;
    uint32_t entry_count;
    uint32_t part_count;
    uint32_t other_metric; /* of a part that disagrees */
    uint8_t tlv_type;
    uint8_t algorithm;
    bool has_sub_tlvs; /* in any part */
    bool parts_disagree;
    bool is_void; /* a locator that is listed with two algorithms (RFC 9352 7.2) */
};

/* A vector, by topology and then prefix. Zeroed at first; it keeps its memory from node to node. */
struct prefix_list {
    struct prefix_advert *at;
    size_t count;
    size_t capacity;
    VEC(struct reach_entry) entries;
};

/* False when memory ran out. A node that is not alive advertises nothing. */
bool prefixes_read(struct prefix_list *list, const struct node *node, enum prefix_kind kind,
                   enum which_parts parts);
void prefixes_free(struct prefix_list *list);
/* NULL if it is not listed. */
const struct prefix_advert *prefixes_find(const struct prefix_list *list, uint16_t topology,
                                          const struct prefix *prefix);

/* Parts exist to carry sub-TLVs. Without any, the prefix is merely repeated. */
static inline bool prefix_is_multi_part(const struct prefix_advert *advert)
{
    return advert->part_count > 1 && advert->has_sub_tlvs;
}

struct flex_metric {
    uint8_t algorithm;
    uint32_t metric;
};

/* Zeroed at first, then reused from prefix to prefix. Each list is in the order of sending. */
struct prefix_values {
    struct reader flags;                /* RFC 7794 2.1; empty where absent */
    struct prefix source[FAMILY_COUNT]; /* RFC 7794 2.2; length 0 where absent */
    u32_vec tags;
    u64_vec long_tags;
    VEC(struct prefix_sid) sids;
    VEC(struct flex_metric) flex_metrics; /* the first of each algorithm (RFC 9350 8) */
    VEC(struct srv6_sid) end_sids;        /* of a locator, with its algorithm */
    VEC(struct tlv) others;               /* unknown, malformed, or to be ignored */
};

/* False when memory ran out. */
bool prefix_read(const struct prefix_advert *advert, struct prefix_values *values);
void prefix_values_free(struct prefix_values *values);

/* RFC 9352 9: a SID with two structures, or one of more than 128 bits, is ignored. */
bool srv6_structure_voids(const struct srv6_sid *sid);

#endif
