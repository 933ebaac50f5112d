/*
 * What a router says of itself, as typed values: the one answer for every command, the twin and
 * BGP-LS. Its links and plain prefixes are in its view (view.h), and its flex-algo definitions are
 * joined by flex_definition_read. A reading points into the LSPs, and lasts only as long as they
 * do.
 */
#ifndef LIB_TE_NODE_READ_H
#define LIB_TE_NODE_READ_H

#include "lib/te/prefix_read.h"
#include "lib/te/view.h"
#include "lib/wire/capability.h"

/* RFC 8491. Of each type, the first that is sent. */
struct sid_depth {
    uint8_t type;
    uint8_t value;
};

typedef VEC(struct sid_depth) sid_depth_vec;

/* An SRGB or SRLB. Without ranges it is absent, or malformed. */
struct label_block {
    uint8_t flags;
    VEC(struct label_range) ranges;
};

/* A sub-TLV of a capability TLV, with that TLV's header. */
struct capability_item {
    uint32_t router_id;
    uint8_t flags;
    struct tlv sub;
};

/* Zeroed at first, then reused from node to node. Each list is in the order of sending. */
struct node_reading {
    node_id id;
    struct reader hostname; /* as sent: pass it through text_make_safe */
    /* TLV 134 or 140, else one of the next two. All zeros is no ID; the length is then 0. */
    struct prefix router_id[FAMILY_COUNT];
    struct prefix capability_id[FAMILY_COUNT]; /* RFC 9346 3.5 */
    struct prefix header_id;                   /* of its own TLV 242 (RFC 7981 2) */
    VEC(struct prefix) addresses;              /* of its interfaces: TLVs 132 and 232 */
    VEC(struct area) areas;                    /* these two count in fragment 0 alone */
    u32_vec topologies;                        /* entries of TLV 229, with their flags */
    u8_vec protocols;
    bool joins_parts; /* RFC 9885 7 */

    /* Of each of these, the first counts (RFC 8667 3, RFC 9352 2, RFC 9502 5.1). */
    struct reader algorithms; /* an octet each */
    struct reader ip_algorithms;
    struct label_block srgb;
    struct label_block srlb;
    bool has_mapping_preference;
    uint8_t mapping_preference;
    bool has_srv6;
    uint16_t srv6_flags;
    sid_depth_vec depths;

    struct prefix_list locators;
    struct prefix_list algorithm_prefixes;
    VEC(struct sid_binding) bindings;

    /* What is unknown, malformed or ignored; and capabilities that may be another router's. */
    VEC(struct tlv) other_tlvs;
    VEC(struct capability_item) other_capabilities;
};

/* False when memory ran out. A node that is not alive says nothing. */
bool node_read(struct node_reading *reading, const struct lsdb *db, uint32_t index);
void node_reading_free(struct node_reading *reading);

/* The IPv4 router ID, or else the IPv6 one; NULL if it has neither. */
const struct prefix *node_router_id(const struct node_reading *reading);

enum {
    ANY_TOPOLOGY = UINT16_MAX /* for a link whose TLV names none */
};

/* RFC 9352 8: whether a locator of the SID's algorithm holds it. */
bool node_has_locator_for(const struct node_reading *reading, uint16_t topology,
                          const struct srv6_sid *sid);

/* What is left of a link's sub-TLVs beside identifiers and attributes. Zeroed at first. */
struct link_sids {
    VEC(struct adjacency_sid) labels;
    VEC(struct srv6_sid) end_x;
    sid_depth_vec depths;
    VEC(struct tlv) others; /* unknown, malformed, or to be ignored; and further addresses */
};

/* `node` is the reading of the link's own router. False when memory ran out. */
bool link_read_sids(const struct node_reading *node, const struct link *link,
                    struct link_sids *sids);
void link_sids_free(struct link_sids *sids);

#endif
