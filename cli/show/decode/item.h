/* What the decoders share: one walk over TLVs at any depth, and the simple kinds of value. */
#ifndef CLI_SHOW_DECODE_ITEM_H
#define CLI_SHOW_DECODE_ITEM_H

#include "cli/base/values.h"
#include "cli/show/decode/decode.h"
#include "common/report/cell.h"
#include "common/report/nodes.h"

/* Adds a TLV's fields to its item. False if the TLV is malformed. */
typedef bool decoder(json_t *item, struct tlv tlv);

/* A table of these ends with a row that has no name. That row's decoder takes any other type. */
struct tlv_kind {
    uint8_t type;
    const char *name;
    decoder *decode;
};

json_t *decode_list(struct reader in, const struct tlv_kind *kinds);
/* Under "sub-tlvs", unless there are none. */
void put_sub_tlvs(json_t *item, struct reader in, const struct tlv_kind *kinds);
/* A list of numbers, such as algorithms. */
json_t *octets_json(struct reader octets);
void put_hex(json_t *item, const char *key, struct reader value);
void put_ipv4(json_t *item, const char *key, uint32_t address);
/* Only if it is set. */
void put_flag(json_t *item, const char *key, bool is_set);

decoder decode_unknown;
decoder decode_empty;
decoder decode_u16;
decoder decode_u32;
decoder decode_ipv4;
decoder decode_ipv6;
decoder decode_ipv4_list;
decoder decode_ipv6_list;

/* In links.c. */
decoder decode_neighbors;
decoder decode_srlgs;
/* In capability.c. */
decoder decode_capability;

#endif
