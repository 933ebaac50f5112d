/* What IP and UDP carry. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"

#include <netinet/in.h>

enum {
    GRE_CHECKSUM = 0x8000,
    GRE_ROUTING = 0x4000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGMENT = 0x0080, /* in version 1 */
    GRE_VERSION_BITS = 0x0007,
    GPE_HAS_PROTOCOL = 0x04,
    L2TP_CONTROL = 0x8000,
    L2TP_LENGTH = 0x4000,
    L2TP_SEQUENCE = 0x0800,
    L2TP_OFFSET = 0x0200,
    L2TP_VERSION_BITS = 0x000f,
    L2TP_MAX_UNANNOUNCED = 12,
    TZSP_ETHERNET = 1,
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

/* RFC 2890 2, and RFC 2637 4.1 for version 1. */
static layer read_gre(struct unwrapped *frame)
{
    unsigned flags = read_u16(&frame->rest);
    layer next = read_ethertype(frame);
    unsigned optional = GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE;
    if (flags & GRE_VERSION_BITS)
        optional |= GRE_ACKNOWLEDGMENT;
    read_block(&frame->rest, 4 * (size_t)__builtin_popcount(flags & optional));
    if (flags & GRE_ROUTING)
        return LAYER_OTHER;
    return next == LAYER_ERSPAN && !(flags & GRE_SEQUENCE) ? LAYER_ETHERNET : next;
}

static layer read_udp(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 8);
    layer source = UDP_PORT + (layer)read_u16(&header);
    layer destination = UDP_PORT + (layer)read_u16(&header);
    return wrapping_find(destination) ? destination : source;
}

static layer read_ipv6_options(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 8 + 8 * peek(frame->rest, 1, 1));
    return IP_PROTOCOL + (layer)read_u8(&header);
}

/* RFC 4302 2. */
static layer read_authentication(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 8 + 4 * peek(frame->rest, 1, 1));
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
    uint64_t type = peek(frame->rest, 0, 1);
    return quoted_packet(frame, type == 3 || type == 5 || type == 11 || type == 12);
}

static layer read_icmpv6(struct unwrapped *frame)
{
    uint64_t type = peek(frame->rest, 0, 1);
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
    struct reader header = read_block(&frame->rest, 8 + 4 * (peek(frame->rest, 0, 1) & 0x3f));
    return (layer)peek(header, 2, 2);
}

/* RFC 3931 4.1: only the two ends know the lengths of the cookie and the sublayer. */
static layer read_l2tp_session(struct unwrapped *frame)
{
    struct reader in = frame->rest;
    bool is_data = read_u32(&in) != 0;
    for (size_t passed = 0; is_data && passed <= L2TP_MAX_UNANNOUNCED; passed += 4) {
        if (begins_with_isis_mac(in)) {
            frame->rest = in;
            return LAYER_ETHERNET;
        }
        read_u32(&in);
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

/* How MikroTik's sniffer streams frames. */
static layer read_tzsp(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    if ((read_u32(in) & 0xffff) != TZSP_ETHERNET)
        return LAYER_OTHER;
    for (uint8_t tag; (tag = read_u8(in)) != TZSP_END && !in->failed;)
        if (tag != TZSP_PADDING)
            read_counted(in);
    return LAYER_ETHERNET;
}

const struct wrapping tunnel_wrappings[] = {
    {IP_PROTOCOL + IPPROTO_GRE, .read = read_gre},
    {IP_PROTOCOL + IPPROTO_UDP, .read = read_udp},
    {IP_PROTOCOL + IPPROTO_IPIP, .next = LAYER_IPV4},
    {IP_PROTOCOL + IPPROTO_IPV6, .next = LAYER_IPV6},
    {IP_PROTOCOL + IPPROTO_DSTOPTS, .read = read_ipv6_options},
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
    {LAYER_TZSP, .read = read_tzsp},
    {.announced_by = LAYER_OTHER},
};
