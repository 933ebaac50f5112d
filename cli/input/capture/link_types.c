/* The header that a capturing device puts first, by the registry of link types at tcpdump.org. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"
#include "lib/wire/frame.h"

#include <pcap/dlt.h>

/* In a file these have other numbers than libpcap gives them. */
enum {
    LINKTYPE_ATM_RFC1483 = 100,
    LINKTYPE_RAW = 101,
    LINKTYPE_ATM_CLIP = 106,
    LINKTYPE_NETBSD_HDLC = 112,
    LINKTYPE_OPENBSD_RAW = 14,
    LINKTYPE_BSD_CLIP = 16,
    LINKTYPE_PKTAP = 258,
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
    PREAMBLE = 0x55,
    DOCSIS_EXTENDED = 0x01,
    DOCSIS_ENCRYPTED = 0x80,
    REDBACK_IP = 1,
    REDBACK_OSI = 2,
};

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

/* Some interfaces put a cookie before the link layer. Of others, only its absence is understood. */
static layer after_juniper(struct reader *in, uint16_t link_type)
{
    switch (link_type) {
    case DLT_JUNIPER_ETHER:
    case DLT_JUNIPER_PPPOE:
        return LAYER_ETHERNET;
    case DLT_JUNIPER_PPP:
    case DLT_JUNIPER_MLPPP:
        return LAYER_PPP;
    case DLT_JUNIPER_FRELAY:
        return LAYER_FRAME_RELAY;
    case DLT_JUNIPER_MLFR:
        return look_ahead(in, 0, 3) == LLC_OSI ? LAYER_LLC : LAYER_FRAME_RELAY;
    case DLT_JUNIPER_CHDLC:
        return LINK_TYPE + DLT_C_HDLC;
    case DLT_JUNIPER_ATM1:
    case DLT_JUNIPER_ATM2:
        read_block(in, link_type == DLT_JUNIPER_ATM1 ? 4 : 8);
        return LAYER_IP_OR_OSI;
    default:
        return LAYER_OTHER;
    }
}

static layer read_juniper(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    uint32_t flags = look_ahead(in, 0, 3) == JUNIPER_MAGIC ? read_u32(in) : 0;
    if (flags & JUNIPER_EXTENSIONS)
        read_block(in, read_u16(in));
    if (!(flags & JUNIPER_NO_LAYER_2))
        return after_juniper(in, frame->link_type);
    read_u32(in);
    return LAYER_IP_OR_OSI;
}

/* A SmartEdge says where its link layer and its network layer start. */
static layer read_redback(struct unwrapped *frame)
{
    uint64_t protocol = look_ahead(&frame->rest, 18, 2);
    read_block(&frame->rest, MAX_OF(look_ahead(&frame->rest, 22, 2), 24));
    return protocol == REDBACK_IP || protocol == REDBACK_OSI ? LAYER_IP_OR_OSI : LAYER_OTHER;
}

/* IEEE 802.3 99.3: the preamble may have shrunk. */
static layer read_preamble(struct unwrapped *frame)
{
    while (read_u8(&frame->rest) == PREAMBLE)
        continue;
    return LAYER_ETHERNET;
}

/* IEEE 802.3 65.1.3.2: the end of the preamble names the logical link. */
static layer read_epon(struct unwrapped *frame)
{
    read_preamble(frame);
    read_block(&frame->rest, 5);
    return LAYER_ETHERNET;
}

/* ITU-T G.7041 6.1: a length below four is a control frame, and the rest is by table 6-3. */
static layer read_gfp(struct unwrapped *frame)
{
    static const layer layers[] = {
        [0x01] = LAYER_ETHERNET, [0x02] = LAYER_PPP,  [0x0d] = LAYER_MPLS, [0x0e] = LAYER_MPLS,
        [0x0f] = LAYER_OSI,      [0x10] = LAYER_IPV4, [0x11] = LAYER_IPV6,
    };
    if (read_u32(&frame->rest) >> 16 < 4)
        return LAYER_OTHER;
    uint32_t type = read_u32(&frame->rest) >> 16;
    uint8_t payload = (uint8_t)type;
    read_block(&frame->rest, type & 0x0f00 ? 4 : 0);
    bool is_known = type >> 13 == 0 && payload < COUNT_OF(layers) && layers[payload];
    return is_known ? layers[payload] : LAYER_OTHER;
}

/* A cable modem's packet. Elements 3 and 4 of its extended header say whether it is encrypted. */
static layer read_docsis(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    uint32_t header = read_u32(in);
    struct reader elements =
        read_block(in, header >> 24 & DOCSIS_EXTENDED ? header >> 16 & 0xff : 0);
    read_u16(in);
    while (elements.left) {
        uint8_t kind = read_u8(&elements);
        struct reader value = read_block(&elements, kind & 0x0f);
        if ((kind >> 4 == 3 || kind >> 4 == 4) && peek(value, 1, 1) & DOCSIS_ENCRYPTED)
            return LAYER_ENCRYPTED_LINK;
    }
    return header >> 30 == 0 ? LAYER_ETHERNET : LAYER_OTHER;
}

static layer read_infiniband(struct unwrapped *frame)
{
    return read_u32(&frame->rest) >> 16;
}

static layer read_pflog(struct unwrapped *frame)
{
    read_block(&frame->rest, (look_ahead(&frame->rest, 0, 1) + 3) / 4 * 4);
    return LAYER_IP_OR_OSI;
}

/* macOS's header names another link type. */
static layer read_pktap(struct unwrapped *frame)
{
    size_t length = __builtin_bswap32((uint32_t)look_ahead(&frame->rest, 0, 4));
    struct reader header = read_block(&frame->rest, length);
    read_block(&header, 8);
    return LINK_TYPE + (layer)read_little_u16(&header);
}

static layer read_token_ring(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 14);
    if (peek(header, 8, 1) & TOKEN_RING_ROUTED)
        read_block(&frame->rest, look_ahead(&frame->rest, 0, 1) & 0x1f);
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
    while (!in->failed) {
        /* In the byte order of whoever captured; no type is above 255. */
        bool is_big_endian = look_ahead(in, 2, 1) == 0;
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
        {"isis", LAYER_OSI},
        {"osi", LAYER_OSI},
        {"llc", LAYER_LLC},
        {"ip", LAYER_IP_OR_OSI},
        {"ipv6", LAYER_IPV6},
        {"eth_withoutfcs", LAYER_ETHERNET},
        {"eth", LAYER_ETHERNET},
        {"eth_maybefcs", LAYER_ETHERNET},
        {"eth_withfcs", LAYER_ETHERNET},
        {"ppp", LAYER_PPP},
        {"chdlc", LINK_TYPE + DLT_C_HDLC},
        {"mpls", LAYER_MPLS},
        {"wlan", LAYER_WIRELESS},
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

/* Endace's record, with packet over SONET, channels of it, ATM, bare IP or Ethernet. */
static layer read_erf(struct unwrapped *frame)
{
    uint64_t type = peek(read_block(&frame->rest, 16), 8, 1);
    for (bool more = type & ERF_EXTENSION; more;)
        more = peek(read_block(&frame->rest, 8), 0, 1) & ERF_EXTENSION;
    type &= ~(uint64_t)ERF_EXTENSION;
    if (type == 1 || type == 10 || type == 15 || type == 19)
        return LAYER_PPP;
    if (type == 22 || type == 23)
        return LAYER_IP_OR_OSI;
    if (type == 4 || type == 5 || type == 17) {
        read_u32(&frame->rest);
        return type == 4 ? LAYER_IP_OR_OSI : LAYER_PPP;
    }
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
    {LINK_TYPE + DLT_PFLOG, .read = read_pflog},
    {LINK_TYPE + DLT_IPNET, 24, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + LINKTYPE_PKTAP, .read = read_pktap},
    {LAYER_WIRELESS, .read = read_wireless},
    {LINK_TYPE + DLT_IEEE802_11_RADIO, .read = read_radiotap},
    {LINK_TYPE + DLT_PRISM_HEADER, .read = read_prism_or_avs},
    {LINK_TYPE + DLT_IEEE802_11_RADIO_AVS, .read = read_prism_or_avs},
    {LINK_TYPE + DLT_C_HDLC, .read = read_hdlc},
    {LINK_TYPE + LINKTYPE_NETBSD_HDLC, .read = read_hdlc},
    {LINK_TYPE + DLT_C_HDLC_WITH_DIR, 1, .read = read_hdlc},
    {LINK_TYPE + DLT_PPP, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_SERIAL, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_PPPD, 2, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_WITH_DIR, 1, .next = LAYER_PPP},
    {LINK_TYPE + DLT_PPP_ETHER, 6, .next = LAYER_PPP},
    {LINK_TYPE + DLT_FRELAY, .next = LAYER_FRAME_RELAY},
    {LINK_TYPE + DLT_FRELAY_WITH_DIR, 1, .next = LAYER_FRAME_RELAY},
    {LINK_TYPE + DLT_JUNIPER_ETHER, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_PPP, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_FRELAY, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_CHDLC, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_MLPPP, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_MLFR, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_ATM1, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_ATM2, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_PPPOE, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_GGSN, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_SERVICES, .read = read_juniper},
    {LINK_TYPE + DLT_JUNIPER_VP, .read = read_juniper},
    {LINK_TYPE + DLT_REDBACK_SMARTEDGE, .read = read_redback},
    {LINK_TYPE + DLT_ATM_RFC1483, .next = LAYER_LLC},
    {LINK_TYPE + LINKTYPE_ATM_RFC1483, .next = LAYER_LLC},
    {LINK_TYPE + DLT_ATM_CLIP, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + LINKTYPE_ATM_CLIP, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + LINKTYPE_BSD_CLIP, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + DLT_SUNATM, 4, .next = LAYER_IP_OR_OSI},
    {LINK_TYPE + DLT_FDDI, 13, .next = LAYER_LLC},
    {LINK_TYPE + DLT_IEEE802, .read = read_token_ring},
    {LINK_TYPE + DLT_MPLS, .next = LAYER_MPLS},
    {LINK_TYPE + DLT_TZSP, .next = LAYER_TZSP},
    {LINK_TYPE + DLT_PPI, .read = read_ppi},
    {LINK_TYPE + DLT_ERF, .read = read_erf},
    {LINK_TYPE + DLT_NETANALYZER, 4, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_NETANALYZER_TRANSPARENT, 12, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_ETHERNET_MPACKET, .read = read_preamble},
    {LINK_TYPE + DLT_EPON, .read = read_epon},
    {LINK_TYPE + DLT_DOCSIS, .read = read_docsis},
    {LINK_TYPE + DLT_GPF_T, .read = read_gfp},
    {LINK_TYPE + DLT_GPF_F, .read = read_gfp},
    {LINK_TYPE + DLT_IPOIB, 40, .read = read_infiniband},
    {LINK_TYPE + DLT_IP_OVER_FC, 16, .next = LAYER_LLC},
    {LINK_TYPE + DLT_APPLE_IP_OVER_IEEE1394, 16, .read = read_ethertype},
    {LINK_TYPE + DLT_DSA_TAG_BRCM, 16, .read = read_ethertype},
    {LINK_TYPE + DLT_DSA_TAG_BRCM_PREPEND, 4, .next = LAYER_ETHERNET},
    {LINK_TYPE + DLT_DSA_TAG_DSA, 16, .read = read_ethertype},
    {LINK_TYPE + DLT_DSA_TAG_EDSA, 20, .read = read_ethertype},
    {LINK_TYPE + DLT_WIRESHARK_UPPER_PDU, .read = read_exported},
    {.announced_by = LAYER_OTHER},
};
