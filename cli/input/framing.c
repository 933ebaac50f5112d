#include "cli/input/framing.h"

#include "lib/wire/frame.h"
#include "lib/wire/pdu.h"

#include <pcap/dlt.h>

/* What comes next in a frame: an ethertype, or one of the last three. */
enum layer {
    LAYER_GRE_OSI = 0x00fe, /* RFC 1701; among Ethernet's lengths, so the LLC header is optional */
    LAYER_LEAST_ETHERTYPE = 0x0600,
    LAYER_IPV4 = 0x0800,
    LAYER_ETHERNET = 0x6558,
    LAYER_VLAN = 0x8100,
    LAYER_IPV6 = 0x86dd,
    LAYER_PROVIDER_VLAN = 0x88a8,
    LAYER_OLD_PROVIDER_VLAN = 0x9100,
    LAYER_HDLC_OSI = 0xfefe,
    LAYER_OTHER = 0x10000,
    LAYER_FRAGMENT,
    LAYER_UNKNOWN_LINK,
};

enum {
    IP_PROTOCOL_GRE = 47,
    IPV4_FRAGMENT_BITS = 0x3fff,
    IPV6_HOP_BY_HOP = 0,
    IPV6_ROUTING = 43,
    IPV6_FRAGMENT = 44,
    IPV6_DESTINATION = 60,
    GRE_OPTIONAL_WORDS = 0xb000, /* checksum, key and sequence number (RFC 2890) */
    GRE_UNSUPPORTED = 0x4007,    /* source routing, or a version other than 0 */
    JUNIPER_MAGIC = 0x4d4743,
    JUNIPER_NO_LAYER_2 = 0x02,
    JUNIPER_EXTENSIONS = 0x80,
};

static uint8_t peek(struct reader in, size_t offset)
{
    read_block(&in, offset);
    return read_u8(&in);
}

static enum layer after_gre(struct reader *in)
{
    unsigned flags = read_u16(in);
    enum layer next = read_u16(in);
    read_block(in, 4 * (size_t)__builtin_popcount(flags & GRE_OPTIONAL_WORDS));
    return flags & GRE_UNSUPPORTED ? LAYER_OTHER : next;
}

static enum layer after_ipv4(struct reader *in)
{
    struct reader header = read_block(in, 4 * (size_t)(peek(*in, 0) & 0x0f));
    if (header.left < 20 || peek(header, 9) != IP_PROTOCOL_GRE)
        return LAYER_OTHER;
    read_block(&header, 6);
    return read_u16(&header) & IPV4_FRAGMENT_BITS ? LAYER_FRAGMENT : after_gre(in);
}

static enum layer after_ipv6(struct reader *in)
{
    uint8_t next = peek(read_block(in, 40), 6);
    while (!in->failed &&
           (next == IPV6_HOP_BY_HOP || next == IPV6_ROUTING || next == IPV6_DESTINATION))
        next = peek(read_block(in, 8 + 8 * (size_t)peek(*in, 1)), 0);
    if (next == IPV6_FRAGMENT && peek(*in, 0) == IP_PROTOCOL_GRE)
        return LAYER_FRAGMENT;
    return next == IP_PROTOCOL_GRE ? after_gre(in) : LAYER_OTHER;
}

/* Where nothing names the protocol, its first octet does. */
static enum layer guess_layer(struct reader in)
{
    uint8_t version = peek(in, 0) >> 4;
    return version == 4 ? LAYER_IPV4 : version == 6 ? LAYER_IPV6 : LAYER_GRE_OSI;
}

static enum layer after_juniper(struct reader *in)
{
    if (read_u24(in) != JUNIPER_MAGIC)
        return LAYER_OTHER;
    uint8_t flags = read_u8(in);
    if (flags & JUNIPER_EXTENSIONS)
        read_block(in, read_u16(in));
    if (!(flags & JUNIPER_NO_LAYER_2))
        return LAYER_ETHERNET;
    read_u32(in);
    return guess_layer(*in);
}

static enum layer type_after(struct reader *in, size_t length)
{
    read_block(in, length);
    return read_u16(in);
}

static enum layer after_link_header(int link_type, struct reader *in)
{
    switch (link_type) {
    case DLT_EN10MB:
        return LAYER_ETHERNET;
    case DLT_LINUX_SLL:
        return type_after(in, 14);
    case DLT_LINUX_SLL2: {
        struct reader header = read_block(in, 20);
        return read_u16(&header);
    }
    case DLT_C_HDLC:
        return type_after(in, 2);
    case DLT_JUNIPER_ETHER:
        return after_juniper(in);
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return guess_layer(*in);
    default:
        return LAYER_UNKNOWN_LINK;
    }
}

static enum framing take_osi(enum layer layer, struct reader in, struct reader *pdu)
{
    struct reader after_llc = in;
    if (layer == LAYER_HDLC_OSI) {
        /* Cisco puts an octet of any value first. No PDU has a header length of 0x83. */
        read_block(&in, peek(in, 1) == ISIS_DISCRIMINATOR);
    } else if (read_u24(&after_llc) == LLC_OSI) {
        in = after_llc;
    } else if (layer != LAYER_GRE_OSI) {
        return FRAMING_OTHER;
    }
    *pdu = in;
    return peek(in, 0) == ISIS_DISCRIMINATOR ? FRAMING_ISIS : FRAMING_OTHER;
}

enum framing framing_find_pdu(int link_type, struct reader frame, struct reader *pdu)
{
    /* Each turn takes octets from the frame, so tunnels in tunnels come to an end. */
    for (enum layer layer = after_link_header(link_type, &frame); !frame.failed;) {
        switch (layer) {
        case LAYER_ETHERNET:
            layer = type_after(&frame, 2 * (size_t)MAC_LENGTH);
            break;
        case LAYER_VLAN:
        case LAYER_PROVIDER_VLAN:
        case LAYER_OLD_PROVIDER_VLAN:
            layer = type_after(&frame, 2);
            break;
        case LAYER_IPV4:
            layer = after_ipv4(&frame);
            break;
        case LAYER_IPV6:
            layer = after_ipv6(&frame);
            break;
        case LAYER_FRAGMENT:
            return FRAMING_IP_FRAGMENT;
        case LAYER_UNKNOWN_LINK:
            return FRAMING_UNKNOWN_LINK_TYPE;
        default:
            if (layer < LAYER_LEAST_ETHERTYPE || layer == LAYER_HDLC_OSI ||
                (unsigned)layer == ETHERTYPE_JUMBO_LLC)
                return take_osi(layer, frame, pdu);
            return FRAMING_OTHER;
        }
    }
    return FRAMING_OTHER;
}
