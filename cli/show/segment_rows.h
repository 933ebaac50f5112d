/* What the rows of routers and links show of segment routing. */
#ifndef CLI_SHOW_SEGMENT_ROWS_H
#define CLI_SHOW_SEGMENT_ROWS_H

#include "lib/te/node_read.h"

#include <jansson.h>

/* "adjacency-sids" and "srv6-sids", the valid ones of all its parts; each only if there are any. */
void put_link_segments(json_t *row, const struct link *link, const struct node_reading *router);
/* "srgb" and "srlb"; each only if it is advertised. */
void put_label_blocks(json_t *row, const struct node_reading *router);

#endif
