/*
 * A frame is unwrapped one layer at a time. Each wrapping is a row of a table: the number that
 * announces it, the octets to pass over, and what follows or a function that reads it.
 */
#ifndef CLI_INPUT_CAPTURE_LAYERS_H
#define CLI_INPUT_CAPTURE_LAYERS_H

#include "cli/input/capture/framing.h"

/* An ethertype, a number of another registry added to that registry's base, or a name below. */
typedef uint32_t layer;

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

    LAYER_TZSP = UDP_PORT + 37008,

    LAYER_OTHER = 0x40000,
    LAYER_OSI,
    LAYER_IP_OR_OSI, /* nothing names the protocol but its first octet */
    LAYER_FRAGMENT,
    LAYER_ENCRYPTED,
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

layer_reader read_ethertype;
layer_reader read_hdlc;
/* By the numbers that NSH and VXLAN-GPE share. */
layer layer_of_next_protocol(uint64_t number);
/* Whether it starts with a multicast address that IS-IS is sent to. */
bool begins_with_isis_mac(struct reader in);

/* Zero past the end. */
static inline uint64_t peek(struct reader in, size_t offset, size_t length)
{
    read_block(&in, offset);
    return read_number(&in, length);
}

#endif
