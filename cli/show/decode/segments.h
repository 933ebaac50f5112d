/* Segment routing: its decoders, and what links and nodes show of it. */
#ifndef CLI_SHOW_DECODE_SEGMENTS_H
#define CLI_SHOW_DECODE_SEGMENTS_H

#include "cli/show/decode/item.h"
#include "cli/show/decode/locators.h"
#include "lib/te/view.h"
#include "lib/wire/segments.h"

/* "adjacency-sids" and "srv6-sids", the valid ones of all its parts; each only if there are any. */
void put_link_segments(json_t *row, const struct link *link, const locator_vec *locators);
/* "srgb" and "srlb"; each only if it is advertised. */
void put_node_segments(json_t *row, const struct node *node);

/* Adds "ignored" to the SRv6 items among an LSP's `tlvs` that its router's locators make void. */
void mark_void_srv6(json_t *tlvs, const locator_vec *locators);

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
