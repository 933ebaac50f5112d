/* Segment routing: its decoders. */
#ifndef CLI_SHOW_DECODE_SEGMENTS_H
#define CLI_SHOW_DECODE_SEGMENTS_H

#include "cli/show/decode/item.h"
#include "lib/te/node_read.h"
#include "lib/te/view.h"
#include "lib/wire/segments.h"

void put_adjacency_sid(json_t *item, const struct adjacency_sid *sid);
void put_end_x_sid(json_t *item, const struct srv6_sid *sid);
void put_label_range(json_t *item, const struct label_range *range);

/* Adds "ignored" to the SRv6 items among an LSP's `tlvs` that its router's locators make void. */
void mark_void_srv6(json_t *tlvs, const struct node_reading *router);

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
