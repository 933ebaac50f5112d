/* Making one BGP-LS object, an NLRI and its attribute (RFC 9552): what all their kinds share. */
#ifndef CLI_BGP_LS_OBJECT_H
#define CLI_BGP_LS_OBJECT_H

#include "cli/bgp_ls/asla.h"
#include "cli/bgp_ls/tlv.h"
#include "lib/te/node_read.h"

enum {
    SUB_PROTECTION = 20, /* RFC 5307 1.2 */
    LS_MAX_NLRI = 256,   /* about twice a link with every descriptor */
    TYPE_SET_WORDS = (UINT8_MAX + 1) / 64,
    OPAQUE_NOTICE_SIZE = 400,
};

/* What the controller does not want. */
enum ls_unwanted {
    OMIT_DEFAULT_ROUTES = 1,
    OMIT_PREFIXES = 2,
    OMIT_SRV6_SIDS = 4,
};

/* Where the type of an IS-IS TLV has its meaning. */
enum opaque_scope {
    SCOPE_NODE,
    SCOPE_CAPABILITY,
    SCOPE_DOMAIN_WIDE,
    SCOPE_LINK,
    SCOPE_PREFIX,
    SCOPE_COUNT,
};

/* What an object or an omission is about. With neither a link nor a prefix, it is the node. */
struct ls_subject {
    const struct link *link;
    struct prefix prefix;
    bool is_prefix;
};

struct ls_object {
    struct ls_subject subject;
    size_t offset; /* in `octets`, of the NLRI; the attribute follows */
    size_t nlri_length;
    size_t attribute_length;
};

/* Something that the controller does not get. */
struct ls_omission {
    struct ls_subject subject;
    const char *reason;
};

/* To start, set the first five and zero the rest. */
struct ls_encoder {
    uint32_t autonomous_system;
    uint64_t identifier; /* of the routing instance (RFC 9552 5.2) */
    enum rules rules;
    unsigned unwanted;
    size_t room; /* for an NLRI and its attribute together */

    /* The result, which lasts until the next node or a change of the database. */
    VEC(struct ls_object) objects; /* in the order of ls_compare_nlris; no two have one NLRI */
    VEC(struct ls_omission) omissions;
    u8_vec octets;

    const struct lsdb *db;
    const struct node *node;
    struct node_view view;
    struct node_reading reading;
    struct node_reading neighbor;
    struct link_sids sids;
    struct prefix_values values;
    struct asla_workspace asla;
    u8_vec buffer; /* behind the three writers */
    struct writer nlri;
    struct writer attribute;
    struct writer opaque; /* IS-IS TLVs, for the end of the attribute if they fit */
    enum ls_type opaque_type;
    uint64_t opaque_types[SCOPE_COUNT][TYPE_SET_WORDS]; /* in all the node's objects */
    char opaque_notice[OPAQUE_NOTICE_SIZE];
};

/* Starts the writers, and takes the NLRI as far as the local node's descriptors. */
void object_begin(struct ls_encoder *encoder, enum ls_nlri_type type);
void object_describe_node(struct ls_encoder *encoder, enum ls_type type, node_id node);
/* The standard topology has no descriptor. */
void object_describe_topology(struct ls_encoder *encoder, uint16_t topology);
/* Adds what was written to the objects or, if it is too large, to the omissions. */
void object_end(struct ls_encoder *encoder, struct ls_subject subject);
void object_omit(struct ls_encoder *encoder, struct ls_subject subject, const char *reason);

/* `type` is that for IPv4. */
void write_router_ids(struct writer *out, enum ls_type type, const struct node_reading *node);

/* A file to each. They add the objects of `encoder->node`. */
void encode_node(struct ls_encoder *encoder);
void encode_links(struct ls_encoder *encoder);
void encode_prefixes(struct ls_encoder *encoder);

#endif
