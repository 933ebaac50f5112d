/*
 * What one IS-IS node advertises, as BGP-LS objects: each an NLRI and its attribute (RFC 9552).
 * It does no I/O and remembers nothing; feed.c finds what has changed.
 */
#ifndef CLI_BGP_LS_ENCODER_H
#define CLI_BGP_LS_ENCODER_H

#include "cli/bgp_ls/asla.h"
#include "cli/bgp_ls/tlv.h"

enum {
    LS_MAX_NLRI = 256, /* about twice a link with every descriptor */
    TYPE_SET_WORDS = (UINT8_MAX + 1) / 64,
    OPAQUE_NOTICE_SIZE = 400,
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

/* To start, set the first four and zero the rest. */
struct ls_encoder {
    uint32_t autonomous_system;
    uint64_t identifier; /* of the routing instance (RFC 9552 5.2) */
    enum rules rules;
    size_t room; /* for an NLRI and its attribute together */

    /* The result, which lasts until the next node or a change of the database. */
    VEC(struct ls_object) objects; /* in the order of ls_compare_nlris; no two have one NLRI */
    VEC(struct ls_omission) omissions;
    u8_vec octets;

    const struct lsdb *db;
    const struct node *node;
    struct node_view view;
    struct asla_workspace asla;
    u8_vec buffer; /* behind the three writers */
    struct writer nlri;
    struct writer attribute;
    struct writer opaque; /* IS-IS TLVs, for the end of the attribute if they fit */
    enum ls_type opaque_type;
    uint64_t opaque_types[SCOPE_COUNT][TYPE_SET_WORDS]; /* in all the node's objects */
    char opaque_notice[OPAQUE_NOTICE_SIZE];
};

/* A node that is not alive has no objects, and neither has NO_INDEX. */
void ls_encode(struct ls_encoder *encoder, const struct lsdb *db, uint32_t node);
void ls_encoder_free(struct ls_encoder *encoder);

struct reader ls_object_nlri(const struct ls_encoder *encoder, const struct ls_object *object);
struct reader ls_object_attribute(const struct ls_encoder *encoder, const struct ls_object *object);
/* Nodes come before links, and links before prefixes. */
int ls_compare_nlris(struct reader a, struct reader b);

#endif
