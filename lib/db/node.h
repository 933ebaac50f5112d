/* Reading a node's fragments as the one logical LSP that they are. */
#ifndef LIB_DB_NODE_H
#define LIB_DB_NODE_H

#include "lib/db/lsdb.h"

/* By LSP number, then position. Purged fragments are passed over. */
struct tlv_walk {
    const struct lsp *lsp; /* that holds `tlv` */
    const struct lsp *following;
    struct reader rest;
    struct tlv tlv; /* `value.failed` is set, and it is empty, if it overran its LSP */
};

struct tlv_walk node_tlvs(const struct node *node);
bool tlv_walk_next(struct tlv_walk *walk);
bool node_find_tlv(const struct node *node, uint8_t type, struct reader *value);

/* The sub-TLVs of all capability TLVs of this level's scope, joined (RFC 7981 3). */
struct capability_walk {
    struct tlv_walk tlvs;
    struct reader rest;
    struct tlv sub;
};

struct capability_walk node_capabilities(const struct node *node);
bool capability_walk_next(struct capability_walk *walk);
bool node_find_capability(const struct node *node, uint8_t type, struct reader *value);
/* Whether it is a live router that does not announce that it joins parts (RFC 9885 7). */
bool node_lacks_multi_part(const struct node *node);

/* A node's part in one topology (RFC 5120 4 and 7.1). All false unless it is alive. */
struct node_role {
    bool member;
    bool overloaded;
    bool attached;
};

struct node_role node_role(const struct node *node, uint16_t topology);
/* Whether level 1 routers send by default to it. */
bool node_is_attached(const struct node *node, uint16_t topology);
bool node_speaks(const struct node *node, uint8_t nlpid);

/* The next area in the value of a TLV 1. False at its end, or where it is malformed. */
bool area_read(struct reader *in, struct area *area);
/* Whether any area that `tlvs` lists is one of these. */
bool areas_shared(struct reader tlvs, const struct area *areas, size_t count);

#endif
