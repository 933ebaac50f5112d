/*
 * What one IS-IS node advertises, as BGP-LS objects. It does no I/O and remembers nothing; feed.c
 * finds what has changed.
 */
#ifndef CLI_BGP_LS_ENCODER_H
#define CLI_BGP_LS_ENCODER_H

#include "cli/bgp_ls/object.h"

/* A node that is not alive has no objects, and neither has NO_INDEX. */
void ls_encode(struct ls_encoder *encoder, const struct lsdb *db, uint32_t node);
void ls_encoder_free(struct ls_encoder *encoder);

struct reader ls_object_nlri(const struct ls_encoder *encoder, const struct ls_object *object);
struct reader ls_object_attribute(const struct ls_encoder *encoder, const struct ls_object *object);
/* Nodes come before links, and links before prefixes. */
int ls_compare_nlris(struct reader a, struct reader b);

#endif
