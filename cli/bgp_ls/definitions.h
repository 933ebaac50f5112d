/* The flex-algo definitions that a router advertises, whether or not they win (RFC 9351 3). */
#ifndef CLI_BGP_LS_DEFINITIONS_H
#define CLI_BGP_LS_DEFINITIONS_H

#include "lib/db/node.h"

void definitions_write(struct writer *out, const struct lsdb *db, const struct node *node);

#endif
