/*
 * What has no type of its own in BGP-LS, as IP flex-algo and generic metrics, goes as IS-IS encodes
 * it into the opaque attribute (RFC 9552 5.3.1.5, 5.3.2.6 and 5.3.3.6). Few controllers read that,
 * so it is reported too.
 */
#ifndef CLI_BGP_LS_OPAQUE_H
#define CLI_BGP_LS_OPAQUE_H

#include "cli/bgp_ls/object.h"

/* These three add to the object that has been begun; the last, from `encoder->values`. */
void opaque_add_node(struct ls_encoder *encoder);
void opaque_add_link(struct ls_encoder *encoder, const struct link *link);
void opaque_add_prefix(struct ls_encoder *encoder);
/* After the node's last object: one omission for them all. */
void opaque_report(struct ls_encoder *encoder);

#endif
