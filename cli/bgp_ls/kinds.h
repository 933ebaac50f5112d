/* The three kinds of object, a file to each. They add those of `encoder->node`. */
#ifndef CLI_BGP_LS_KINDS_H
#define CLI_BGP_LS_KINDS_H

#include "cli/bgp_ls/object.h"

void encode_node(struct ls_encoder *encoder);
void encode_links(struct ls_encoder *encoder);
void encode_prefixes(struct ls_encoder *encoder);

#endif
