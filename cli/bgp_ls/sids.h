/* The TLVs of segment routing (RFC 9085). What is malformed in IS-IS is passed over, as there. */
#ifndef CLI_BGP_LS_SIDS_H
#define CLI_BGP_LS_SIDS_H

#include "lib/db/node.h"
#include "lib/te/view.h"
#include "lib/wire/segments.h"

/* RFC 8668 4. */
enum {
    SUB_MEMBER_SIDS = 41,
    SUB_LAN_MEMBER_SIDS = 42,
};

void sids_write_capabilities(struct writer *out, const struct node *node);
void sids_write_link_depths(struct writer *out, const struct link *link);
void sids_write_adjacency(struct writer *out, struct reader sub_tlvs);
/* `later` is how many members follow this one in its descriptor. */
void sids_write_member(struct writer *out, struct reader sub_tlvs, size_t later);
void sids_write_prefix(struct writer *out, struct reader value);
void sids_write_range(struct writer *out, const struct sid_binding *binding);

#endif
