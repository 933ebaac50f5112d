/* The header that a capturing device puts first, by the registry of link types at tcpdump.org. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"

#include <pcap/dlt.h>

/* In a file these have other numbers than libpcap gives them. */
enum {
    LINKTYPE_ATM_RFC1483 = 100,
    LINKTYPE_RAW = 101,
    LINKTYPE_ATM_CLIP = 106,
    LINKTYPE_NETBSD_HDLC = 112,
    LINKTYPE_OPENBSD_RAW = 14,
};

enum {
    HARDWARE_FRAME_RELAY = 770,
    HARDWARE_NETLINK = 824,
    COOKED_ETHERNET = 3,
    COOKED_PPP = 7,
    BSD_FAMILY_ISO = 7,
    JUNIPER_MAGIC = 0x4d4743,
    JUNIPER_NO_LAYER_2 = 0x02,
    JUNIPER_EXTENSIONS = 0x80,
    TOKEN_RING_ROUTED = 0x80,
    NFLOG_PAYLOAD = 9,
    EXPORTED_END = 0,
    EXPORTED_PROTOCOL = 12,
    ERF_EXTENSION = 0x80,
};

static uint16_t read_little_u16(struct reader *in)
{
    return __builtin_bswap16(read_u16(in));
}

static layer cooked_layer(uint64_t hardware, uint64_t protocol)
{
    if (hardware == HARDWARE_NETLINK)
        return LAYER_OTHER;
    if (hardware == HARDWARE_FRAME_RELAY)
        return LAYER_FRAME_RELAY;
    return protocol == COOKED_ETHERNET ? LAYER_ETHERNET
           : protocol == COOKED_PPP    ? LAYER_PPP
                                       : (layer)protocol;
}

static layer read_cooked(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 16);
    return cooked_layer(peek(header, 2, 2), peek(header, 14, 2));
}

static layer read_cooked_2(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 20);
    return cooked_layer(peek(header, 8, 2), peek(header, 0, 2));
}

/* An address family, in the byte order of whoever captured. Systems disagree on IPv6's. */
static layer read_loopback(struct unwrapped *frame)
{
    uint32_t family = read_u32(&frame->rest);
    bool is_iso = family == BSD_FAMILY_ISO || __builtin_bswap32(family) == BSD_FAMILY_ISO;
    return is_iso ? LAYER_OSI : LAYER_IP_OR_OSI;
}

static layer after_juniper(struct reader *in, layer link)
{
    if (read_u24(in) != JUNIPER_MAGIC)
        return LAYER_OTHER;
    uint8_t flags = read_u8(in);
    if (flags & JUNIPER_EXTENSIONS)
        read_block(in, read_u16(in));
    if (!(flags & JUNIPER_NO_LAYER_2))
        return link;
    read_u32(in);
    return LAYER_IP_OR_OSI;
}

static layer read_juniper_ethernet(struct unwrapped *frame)
{
    return after_juniper(&frame->rest, LAYER_ETHERNET);
}

static layer read_juniper_ppp(struct unwrapped *frame)
{
    return after_juniper(&frame->rest, LAYER_PPP);
}

static layer read_juniper_frame_relay(struct unwrapped *frame)
{
    return after_juniper(&frame->rest, LAYER_FRAME_RELAY);
}

static layer read_juniper_hdlc(struct unwrapped *frame)
{
    return after_juniper(&frame->rest, LINK_TYPE + DLT_C_HDLC);
}

static layer read_token_ring(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 14);
    if (peek(header, 8, 1) & TOKEN_RING_ROUTED)
        read_block(&frame->rest, peek(frame->rest, 0, 1) & 0x1f);
    return LAYER_LLC;
}

/* It names another link type, which may be one that is not read. */
static layer read_ppi(struct unwrapped *frame)
{
    struct reader header = frame->rest;
    read_u16(&header);
    read_block(&frame->rest, read_little_u16(&header));
    return LINK_TYPE + (layer)read_little_u16(&header);
}

static layer read_nflog(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    while (in->left) {
        /* In the byte order of whoever captured; no type is above 255. */
        bool is_big_endian = peek(*in, 2, 1) == 0;
        size_t length = is_big_endian ? read_u16(in) : read_little_u16(in);
        if ((is_big_endian ? read_u16(in) : read_little_u16(in)) == NFLOG_PAYLOAD)
            return LAYER_IP_OR_OSI;
        read_block(in, (MAX_OF(length, 4) - 1) / 4 * 4);
    }
    return LAYER_OTHER;
}

/* Wireshark's "Export PDUs" names the dissector. */
static layer read_exported(struct unwrapped *frame)
{
    static const struct {
        const char *name;
        layer next;
    } protocols[] = {
        {"isis", LAYER_OSI},     {"osi", LAYER_OSI},
        {"llc", LAYER_LLC},      {"ip", LAYER_IP_OR_OSI},
        {"ipv6", LAYER_IPV6},    {"eth_withoutfcs", LAYER_ETHERNET},
        {"eth", LAYER_ETHERNET}, {"eth_maybefcs", LAYER_ETHERNET},
    };
    layer next = LAYER_OTHER;
    uint16_t tag;
    do {
        tag = read_u16(&frame->rest);
        struct reader value = read_block(&frame->rest, read_u16(&frame->rest));
        value.left = value.left ? strnlen((const char *)value.at, value.left) : 0;
        for (size_t i = 0; tag == EXPORTED_PROTOCOL && i < COUNT_OF(protocols); i++)
            if (readers_equal(value, reader_of(protocols[i].name, strlen(protocols[i].name))))
                next = protocols[i].next;
    } while (tag != EXPORTED_END);
    return next;
}

/* Endace's record, with packet over SONET or Ethernet. */
static layer read_erf(struct unwrapped *frame)
{
    uint64_t type = peek(read_block(&frame->rest, 16), 8, 1);
    for (bool more = type & ERF_EXTENSION; more;)
        more = peek(read_block(&frame->rest, 8), 0, 1) & ERF_EXTENSION;
    type &= ~(uint64_t)ERF_EXTENSION;
    if (type == 1 || type == 10 || type == 15 || type == 19)
        return LAYER_PPP;
    read_u16(&frame->rest);
    return type == 2 || type == 11 || type == 16 || type == 20 ? LAYER_ETHERNET : LAYER_OTHER;
}

const struct wrapping link_type_wrappings[] = {
    {LINK_TYPE + DLT_EN10MB, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_LINUX_SLL, .read = read_cooked},
    {LINK_TYPE + DLT_LINUX_SLL2, .read = read_cooked_2},
    {LINK_TYPE + DLT_RAW, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + LINKTYPE_RAW, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + LINKTYPE_OPENBSD_RAW, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + DLT_IPV4, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + DLT_IPV6, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + DLT_NULL, .read = read_loopback},
    {LINK_TYPE + DLT_LOOP, .read = read_loopback},
    {LINK_TYPE + DLT_ENC, 12, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + DLT_NFLOG, 4, .read = read_nflog},
    {LINK_TYPE + DLT_C_HDLC, .read = read_hdlc},
    {LINK_TYPE + LINKTYPE_NETBSD_HDLC, .read = read_hdlc},
    {LINK_TYPE + DLT_C_HDLC_WITH_DIR, 1, .read = read_hdlc},
    {LINK_TYPE + DLT_PPP, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_SERIAL, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_WITH_DIR, 1, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_ETHER, 6, .next = LAYER_PPP},
    {LINK_TYPE + DLT_FRELAY, .next = LAYER_FRAME_RELAY},
    {LINK_TYPE + DLT_FRELAY_WITH_DIR, 1, .next = LAYER_FRAME_RELAY},
    {LINK_TYPE + DLT_JUNIPER_ETHER, .read = read_juniper_ethernet},
    {LINK_TYPE + DLT_JUNIPER_PPP, .read = read_juniper_ppp},
    {LINK_TYPE + DLT_JUNIPER_FRELAY, .read = read_juniper_frame_relay},
    {LINK_TYPE + DLT_JUNIPER_CHDLC, .read = read_juniper_hdlc},
    {LINK_TYPE + DLT_ATM_RFC1483, .next = LAYER_LLC},
    {LINK_TYPE + LINKTYPE_ATM_RFC1483, .next = LAYER_LLC},
    {LINK_TYPE + DLT_ATM_CLIP, .next = LAYER_LLC},
    {LINK_TYPE + LINKTYPE_ATM_CLIP, .next = LAYER_LLC},
    {LINK_TYPE + DLT_SUNATM, 4, .next = LAYER_LLC},
    {LINK_TYPE + DLT_FDDI, 13, .next = LAYER_LLC},
    {LINK_TYPE + DLT_IEEE802, .read = read_token_ring},
    {LINK_TYPE + DLT_MPLS, .next = LAYER_MPLS},
    {LINK_TYPE + DLT_TZSP, .next = LAYER_TZSP},
    {LINK_TYPE + DLT_PPI, .read = read_ppi},
    {LINK_TYPE + DLT_ERF, .read = read_erf},
    {LINK_TYPE + DLT_NETANALYZER, 4, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_NETANALYZER_TRANSPARENT, 12, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_ETHERNET_MPACKET, 8, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_WIRESHARK_UPPER_PDU, .read = read_exported},
    {.announced_by = LAYER_OTHER},
};
