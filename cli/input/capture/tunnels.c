/* What IP and UDP carry. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"

#include <netinet/in.h>
#include <pcap/dlt.h>

enum {
    GRE_CHECKSUM = 0x8000,
    GRE_ROUTING = 0x4000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGMENT = 0x0080, /* in version 1 */
    GRE_VERSION_BITS = 0x0007,
    GRE_WCCP = 0x883e,
    GRE_FIRST_ARUBA = 0x8200, /* and every sixteenth, for an access point's networks */
    GRE_LAST_ARUBA = 0x8370,
    UDP_HEADER_LENGTH = 8,
    GTP_USER_DATA = 0x30ff, /* version 1, and a G-PDU */
    GTP_KIND_BITS = 0xf0ff,
    GTP_OPTIONAL_FIELDS = 0x0700,
    GTP_EXTENDED = 0x0400,
    WIREGUARD_DATA = 0x04000000,
    GPE_HAS_PROTOCOL = 0x04,
    L2TP_CONTROL = 0x8000,
    L2TP_LENGTH = 0x4000,
    L2TP_SEQUENCE = 0x0800,
    L2TP_OFFSET = 0x0200,
    L2TP_VERSION_BITS = 0x000f,
    L2TP_MAX_UNANNOUNCED = 12,
    TZSP_PADDING = 0,
    TZSP_END = 1,
    ICMP_HEADER_LENGTH = 8,
};

layer layer_of_next_protocol(uint64_t number)
{
    static const layer layers[] = {LAYER_OTHER,    LAYER_IPV4, LAYER_IPV6,
                                   LAYER_ETHERNET, LAYER_NSH,  LAYER_MPLS};
    return number < COUNT_OF(layers) ? layers[number] : LAYER_OTHER;
}

/* RFC 1701: each entry has a family, an offset and a length. The last is empty. */
static void pass_source_route(struct reader *in)
{
    do
        read_u24(in);
    while (read_counted(in).left);
}

/* RFC 2890 2, and RFC 2637 4.1 for version 1. */
static layer read_gre(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    unsigned flags = read_u16(in);
    layer next = read_ethertype(frame);
    unsigned optional = GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE;
    if (flags & GRE_VERSION_BITS)
        optional |= GRE_ACKNOWLEDGMENT;
    if (flags & GRE_ROUTING) /* its offset shares a word with the checksum */
        flags |= GRE_CHECKSUM;
    read_block(in, 4 * (size_t)__builtin_popcount(flags & optional));
    if (flags & GRE_ROUTING)
        pass_source_route(in);
    if (next == GRE_WCCP) { /* version 2 has a header of its own */
        read_block(in, look_ahead(in, 0, 1) >> 4 == 4 ? 0 : 4);
        return LAYER_IP_OR_OSI;
    }
    if (next >= GRE_FIRST_ARUBA && next <= GRE_LAST_ARUBA && next % 16 == 0)
        return LAYER_WIRELESS;
    return next == LAYER_ERSPAN && !(flags & GRE_SEQUENCE) ? LAYER_ETHERNET : next;
}

static layer read_udp(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, UDP_HEADER_LENGTH);
    layer source = UDP_PORT + (layer)read_u16(&header);
    layer destination = UDP_PORT + (layer)read_u16(&header);
    size_t length = read_u16(&header);
    if (length >= UDP_HEADER_LENGTH) /* sFlow and CAPWAP must know where they end */
        frame->rest.left = MIN_OF(frame->rest.left, length - UDP_HEADER_LENGTH);
    return wrapping_find(destination) ? destination : source;
}

static layer read_ipv6_options(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 8 + 8 * look_ahead(&frame->rest, 1, 1));
    return IP_PROTOCOL + (layer)read_u8(&header);
}

/* RFC 4302 2. */
static layer read_authentication(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 8 + 4 * look_ahead(&frame->rest, 1, 1));
    return IP_PROTOCOL + (layer)read_u8(&header);
}

static layer quoted_packet(struct unwrapped *frame, bool is_error)
{
    if (!is_error)
        return LAYER_OTHER;
    read_block(&frame->rest, ICMP_HEADER_LENGTH);
    frame->is_quoted = true;
    return LAYER_IP_OR_OSI;
}

/* A collector that has no tunnel configured answers each mirrored frame with an error. */
static layer read_icmp(struct unwrapped *frame)
{
    uint64_t type = look_ahead(&frame->rest, 0, 1);
    return quoted_packet(frame, type == 3 || type == 5 || type == 11 || type == 12);
}

static layer read_icmpv6(struct unwrapped *frame)
{
    uint64_t type = look_ahead(&frame->rest, 0, 1);
    return quoted_packet(frame, type >= 1 && type <= 4);
}

static layer read_vxlan_gpe(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 8);
    return peek(header, 0, 1) & GPE_HAS_PROTOCOL ? layer_of_next_protocol(peek(header, 3, 1))
                                                 : LAYER_ETHERNET;
}

/* RFC 8926 3.1. */
static layer read_geneve(struct unwrapped *frame)
{
    struct reader header =
        read_block(&frame->rest, 8 + 4 * (look_ahead(&frame->rest, 0, 1) & 0x3f));
    return (layer)peek(header, 2, 2);
}

/* RFC 3931 4.1: only the two ends know the lengths of the cookie and the sublayer. */
static layer read_l2tp_session(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    bool is_data = read_u32(in) != 0;
    for (size_t passed = 0; is_data && passed <= L2TP_MAX_UNANNOUNCED; passed += 4) {
        if (is_isis_mac(look_ahead(in, 0, MAC_LENGTH)))
            return LAYER_ETHERNET;
        read_u32(in);
    }
    return LAYER_OTHER;
}

/* RFC 2661 3.1. */
static layer read_l2tp(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    unsigned flags = read_u16(in);
    if (flags & L2TP_CONTROL)
        return LAYER_OTHER;
    read_u16(in);
    if ((flags & L2TP_VERSION_BITS) == 3)
        return read_l2tp_session(frame);
    read_block(in, 2U + (flags & L2TP_LENGTH ? 2U : 0U) + (flags & L2TP_SEQUENCE ? 4U : 0U));
    if (flags & L2TP_OFFSET)
        read_block(in, read_u16(in));
    return LAYER_PPP;
}

/* 3GPP TS 29.281 5. Only the two ends know whether the session carries IP or Ethernet. */
static layer read_gtp(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    uint64_t flags = peek(read_block(in, 8), 0, 2);
    if ((flags & GTP_KIND_BITS) != GTP_USER_DATA)
        return LAYER_OTHER;
    uint8_t extension = flags & GTP_OPTIONAL_FIELDS ? (uint8_t)read_u32(in) : 0;
    while (flags & GTP_EXTENDED && extension) {
        read_block(in, MAX_OF(4 * look_ahead(in, 0, 1), 4) - 1);
        extension = read_u8(in);
    }
    uint64_t version = look_ahead(in, 0, 1) >> 4;
    bool is_ppp = look_ahead(in, 0, 2) == 0xff03;
    return version == 4 || version == 6 || is_ppp ? LAYER_IP_OR_OSI : LAYER_ETHERNET;
}

/* How MikroTik's sniffer streams frames. */
static layer read_tzsp(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    uint16_t medium = (uint16_t)read_u32(in);
    layer next = medium == 1                      ? LAYER_ETHERNET
                 : medium == 18                   ? LAYER_WIRELESS
                 : medium == 119 || medium == 127 ? LINK_TYPE + DLT_PRISM_HEADER
                                                  : LAYER_OTHER;
    for (uint8_t tag; next != LAYER_OTHER && (tag = read_u8(in)) != TZSP_END && !in->failed;)
        if (tag != TZSP_PADDING)
            read_counted(in);
    return next;
}

/* RFC 3948 2: IKE starts with zeros, and a keep-alive has one octet. */
static layer read_esp_in_udp(struct unwrapped *frame)
{
    return look_ahead(&frame->rest, 0, 4) ? LAYER_OPAQUE_TUNNEL : LAYER_OTHER;
}

static layer read_wireguard(struct unwrapped *frame)
{
    return look_ahead(&frame->rest, 0, 4) == WIREGUARD_DATA ? LAYER_OPAQUE_TUNNEL : LAYER_OTHER;
}

const struct wrapping tunnel_wrappings[] = {
    {IP_PROTOCOL + IPPROTO_GRE, .read = read_gre},
    {IP_PROTOCOL + IPPROTO_UDP, .read = read_udp},
    {IP_PROTOCOL + IPPROTO_IPIP, .next = LAYER_IPV4},
    {IP_PROTOCOL + IPPROTO_IPV6, .next = LAYER_IPV6},
    {IP_PROTOCOL + IPPROTO_DSTOPTS, .read = read_ipv6_options},
    {IP_PROTOCOL + IPPROTO_ROUTING, .read = read_ipv6_options},
    {IP_PROTOCOL + IPPROTO_ESP, .next = LAYER_OPAQUE_TUNNEL},
    {IP_PROTOCOL + IPPROTO_COMP, .next = LAYER_OPAQUE_TUNNEL},
    {IP_PROTOCOL + IPPROTO_AH, .read = read_authentication},
    {IP_PROTOCOL + IPPROTO_ICMP, .read = read_icmp},
    {IP_PROTOCOL + IPPROTO_ICMPV6, .read = read_icmpv6},
    {IP_PROTOCOL + IPPROTO_MPLS, .next = LAYER_MPLS},
    {IP_PROTOCOL + 80, .next = LAYER_OSI},
    {IP_PROTOCOL + 124, .next = LAYER_OSI},
    {IP_PROTOCOL + 97, 2, .next = LAYER_ETHERNET}, /* EtherIP */
    {IP_PROTOCOL + 143, .next = LAYER_ETHERNET},   /* in SRv6 */
    {IP_PROTOCOL + 115, .read = read_l2tp_session},
    {UDP_PORT + 4789, 8, .next = LAYER_ETHERNET}, /* VXLAN, */
    {UDP_PORT + 8472, 8, .next = LAYER_ETHERNET}, /* and on Linux's default port */
    {UDP_PORT + 4790, .read = read_vxlan_gpe},
    {UDP_PORT + 6081, .read = read_geneve},
    {UDP_PORT + 4754, .read = read_gre},
    {UDP_PORT + 6635, .next = LAYER_MPLS},
    {UDP_PORT + 1701, .read = read_l2tp},
    {UDP_PORT + 2152, .read = read_gtp},
    {UDP_PORT + 4341, 8, .next = LAYER_IP_OR_OSI},  /* LISP */
    {UDP_PORT + 3544, .next = LAYER_IPV6},          /* Teredo */
    {UDP_PORT + 30030, 8, .next = LAYER_IP_OR_OSI}, /* Juniper's packet mirror */
    {UDP_PORT + 6343, .read = read_sflow},
    {UDP_PORT + 5247, .read = read_capwap},
    {UDP_PORT + 12222, .read = read_lwapp},
    {UDP_PORT + 5000, .read = read_peek_remote},
    {UDP_PORT + 4500, .read = read_esp_in_udp},
    {UDP_PORT + 51820, .read = read_wireguard},
    {LAYER_TZSP, .read = read_tzsp},
    {.announced_by = LAYER_OTHER},
};
