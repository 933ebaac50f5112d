/* Making one object: what the files for nodes, links and prefixes share. */
#ifndef CLI_BGP_LS_OBJECT_H
#define CLI_BGP_LS_OBJECT_H

#include "cli/bgp_ls/encoder.h"

enum {
    SUB_PROTECTION = 20,            /* RFC 5307 1.2 */
    CAPABILITY_IPV4_ROUTER_ID = 11, /* RFC 9346 3.5.1 */
};

/* Starts the writers, and takes the NLRI as far as the local node's descriptors. */
void object_begin(struct ls_encoder *encoder, enum ls_nlri_type type);
void object_describe_node(struct ls_encoder *encoder, enum ls_type type, node_id node);
/* The standard topology has no descriptor. */
void object_describe_topology(struct ls_encoder *encoder, uint16_t topology);
/* Adds what was written to the objects or, if it is too large, to the omissions. */
void object_end(struct ls_encoder *encoder, struct ls_subject subject);
void object_omit(struct ls_encoder *encoder, struct ls_subject subject, const char *reason);

/* The first of that type, in any part. */
bool find_link_sub_tlv(const struct link *link, uint8_t type, struct reader *value);
/* That of TLV 134 or 140, else of TLV 242. Empty if there is none, or the node is not alive. */
struct reader te_router_id(const struct node *node, enum family family);
/* `type` is that for IPv4. */
void write_router_ids(struct writer *out, enum ls_type type, const struct node *node);

#endif
