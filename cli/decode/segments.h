/* Segment routing: its decoders, and what links and nodes show of it. */
#ifndef CLI_DECODE_SEGMENTS_H
#define CLI_DECODE_SEGMENTS_H

#include "cli/decode/item.h"
#include "lib/te/view.h"
#include "lib/wire/segments.h"

/* "adjacency-sids" and "srv6-sids", from all its parts; each only if there are any. */
void put_link_segments(json_t *row, const struct link *link);
/* "srgb" and "srlb"; each only if it is advertised. */
void put_node_segments(json_t *row, const struct node *node);

/* Of prefixes and locators. */
extern const struct tlv_kind prefix_sub_tlvs[];

decoder decode_binding;
decoder decode_locators;

decoder decode_adjacency_sid;
decoder decode_end_x_sid;
decoder decode_depths;

decoder decode_global_block;
decoder decode_local_block;
decoder decode_mapping_preference;
decoder decode_srv6_capability;

#endif
