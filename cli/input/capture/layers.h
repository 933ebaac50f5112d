/*
 * A frame is unwrapped one layer at a time. Each wrapping is a row of a table: the number that
 * announces it, the octets to pass over, and what follows or a function that reads it.
 */
#ifndef CLI_INPUT_CAPTURE_LAYERS_H
#define CLI_INPUT_CAPTURE_LAYERS_H

#include "cli/input/capture/framing.h"
#include "lib/wire/ids.h"

enum {
    LAYER_GRE_OSI = 0x00fe, /* RFC 1701; among Ethernet's lengths, so the LLC header is optional */
    LEAST_ETHERTYPE = 0x0600,
    LAYER_IPV4 = 0x0800,
    LAYER_ETHERNET = 0x6558,
    LAYER_FRAME_RELAY = 0x6559,
    LAYER_IPV6 = 0x86dd,
    LAYER_PPP = 0x880b,
    LAYER_MPLS = 0x8847,
    LAYER_LLC = 0x8870,
    LAYER_ERSPAN = 0x88be,
    LAYER_NSH = 0x894f,

    LINK_TYPE = 0x10000,
    IP_PROTOCOL = 0x20000,
    UDP_PORT = 0x30000,

    LAYER_WIRELESS = LINK_TYPE + 105, /* IEEE 802.11 */
    LAYER_TZSP = UDP_PORT + 37008,

    LAYER_OTHER = 0x40000,
    LAYER_OSI,
    LAYER_IP_OR_OSI, /* nothing names the protocol but its first octet */
    LAYER_FRAGMENT,
    LAYER_BUNDLED, /* several frames, each of which went to unwrap_part */
    LAYER_ENCRYPTED_LINK,
    LAYER_OPAQUE_TUNNEL,
};

typedef layer layer_reader(struct unwrapped *frame);

struct wrapping {
    layer announced_by;
    uint8_t skip;
    layer next; /* unless there is a reader */
    layer_reader *read;
};

/* Each table ends with a row for LAYER_OTHER. */
extern const struct wrapping link_type_wrappings[];
extern const struct wrapping link_layer_wrappings[];
extern const struct wrapping tunnel_wrappings[];

/* NULL if there is none. */
const struct wrapping *wrapping_find(layer announced_by);

/* Takes one of the frames that `frame` bundles to its end, and to the handler. */
void unwrap_part(struct unwrapped frame, layer first, struct reader part);
/* Once `frame->fragment` is filled in. */
layer fragment_or_whole(const struct unwrapped *frame);

layer_reader read_ethertype;
layer_reader read_hdlc;
layer_reader read_sflow;
/* In wireless.c. */
layer_reader read_wireless;
layer_reader read_radiotap;
layer_reader read_prism_or_avs;
layer_reader read_peek_remote;
layer_reader read_capwap;
layer_reader read_lwapp;

/* By the numbers that NSH and VXLAN-GPE share. */
layer layer_of_next_protocol(uint64_t number);
/* Whether it is a multicast address that IS-IS is sent to. */
bool is_isis_mac(uint64_t mac);

/* Zero past the end. */
static inline uint64_t peek(struct reader in, size_t offset, size_t length)
{
    read_block(&in, offset);
    return read_number(&in, length);
}

/* As peek, but past the end `in` fails: a frame that was cut must not pass for another protocol. */
static inline uint64_t look_ahead(struct reader *in, size_t offset, size_t length)
{
    if (offset + length > in->left)
        read_block(in, offset + length);
    return peek(*in, offset, length);
}

static inline uint16_t read_little_u16(struct reader *in)
{
    return __builtin_bswap16(read_u16(in));
}

#endif
