/* The TLVs of segment routing: SR-MPLS (RFC 9085), SRv6 (RFC 9514) and SID depths (RFC 8814). */
#ifndef CLI_BGP_LS_SIDS_H
#define CLI_BGP_LS_SIDS_H

#include "lib/te/node_read.h"

enum {
    SUB_MEMBER_SIDS = 41, /* RFC 8668 4 */
    SUB_LAN_MEMBER_SIDS = 42,
};

void sids_write_node(struct writer *out, const struct node_reading *node);
void sids_write_link(struct writer *out, const struct link_sids *sids);
/* Of a bundle's descriptor, in which `later` members follow this one. */
void sids_write_member(struct writer *out, struct reader sub_tlvs, size_t later);
void sids_write_prefix(struct writer *out, const struct prefix_sid *sid);
void sids_write_range(struct writer *out, const struct sid_binding *binding);
void sids_write_end(struct writer *out, const struct srv6_sid *sid);

#endif
