/*
 * The far end of an inter-AS link (RFC 9346). RFC 9552 5.6 leaves its encoding open. Here it is a
 * node of the remote AS whose IGP Router-ID is its IPv4 ASBR identifier.
 */
#ifndef CLI_BGP_LS_INTER_AS_H
#define CLI_BGP_LS_INTER_AS_H

#include "cli/bgp_ls/encoder.h"

/* NULL, or why the link cannot be sent, as the rest of a sentence about it. */
const char *inter_as_obstacle(const struct ls_encoder *encoder, const struct link *link);
/* Its remote node descriptors and router IDs. */
void inter_as_describe(struct ls_encoder *encoder, const struct link *link);

#endif
