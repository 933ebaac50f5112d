/* Whatever an ethertype announces: link layers, tags, mirrored frames, MPLS and IP's own header. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"
#include "lib/wire/frame.h"
#include "lib/wire/pdu.h"

#include <netinet/in.h>

enum {
    ETHERTYPE_HDLC_OSI = 0xfefe,
    ISL_HEADER_LENGTH = 26,
    LLC_SNAP = 0xaaaa03,
    OUI_IEEE_802_1 = 0x0080c2,
    OUI_BRIDGE_TUNNEL = 0x0000f8, /* IEEE 802.1H */
    SAP_IP = 0x06,
    UNNUMBERED_INFORMATION = 0x03,
    HDLC_UNICAST = 0x0f,
    HDLC_MULTICAST = 0x8f,
    PPP_ADDRESS_AND_CONTROL = 0xff03,
    MULTILINK_BEGINS = 0x80,
    BATMAN_BROADCAST = 0x010f, /* a type, and version 15 */
    BATMAN_UNICAST = 0x400f,
    MACSEC_HAS_CHANNEL = 0x20,
    MACSEC_ENCRYPTED = 0x08,
    MPLS_BOTTOM_OF_STACK = 0x100,
    IPV4_MORE_FRAGMENTS = 0x2000,
    IPV4_OFFSET_BITS = 0x1fff,
};

#define ISL_DESTINATION UINT64_C(0x01000c0000)

layer read_ethertype(struct unwrapped *frame)
{
    return read_u16(&frame->rest);
}

static bool is_mac_of_instances(uint64_t mac)
{
    return mac == MAC_ALL_LEVEL_1_INSTANCES || mac == MAC_ALL_LEVEL_2_INSTANCES;
}

/* ISO 10589 8.4.8, and ISO 9542's for all intermediate systems. */
bool is_isis_mac(uint64_t mac)
{
    return mac == MAC_ALL_LEVEL_1 || mac == MAC_ALL_LEVEL_2 || mac == MAC_ALL_ROUTERS ||
           is_mac_of_instances(mac);
}

static layer read_ethernet(struct unwrapped *frame)
{
    if (look_ahead(&frame->rest, 0, 5) == ISL_DESTINATION)
        read_block(&frame->rest, ISL_HEADER_LENGTH);
    frame->is_to_instances = is_mac_of_instances(read_number(&frame->rest, MAC_LENGTH));
    read_block(&frame->rest, MAC_LENGTH);
    return read_ethertype(frame);
}

/* RFC 2684 5.2 and RFC 2427 4.2: a bridged frame has type 1 or 7; only ATM pads it. */
static layer after_snap(struct reader *in, size_t padding)
{
    uint32_t organisation = read_u24(in);
    uint16_t type = read_u16(in);
    if (organisation != OUI_IEEE_802_1 || (type != 1 && type != 7))
        return organisation == 0 || organisation == OUI_BRIDGE_TUNNEL ? type : LAYER_OTHER;
    read_block(in, padding);
    return LAYER_ETHERNET;
}

static layer read_llc(struct unwrapped *frame)
{
    static const uint8_t osi_saps[] = {LLC_OSI >> 16, 0x14, 0x20, 0x34, 0x54};
    uint32_t header = read_u24(&frame->rest);
    if (header == LLC_SNAP)
        return after_snap(&frame->rest, 2);
    uint8_t sap = (uint8_t)(header >> 16);
    if ((uint8_t)header != UNNUMBERED_INFORMATION)
        return LAYER_OTHER;
    return memchr(osi_saps, sap, sizeof osi_saps) ? LAYER_OSI
           : sap == SAP_IP                        ? LAYER_IPV4
                                                  : LAYER_OTHER;
}

static layer read_optional_llc(struct unwrapped *frame)
{
    uint64_t first = look_ahead(&frame->rest, 0, 1);
    return first == LLC_OSI >> 16 || first == LLC_SNAP >> 16 ? LAYER_LLC : LAYER_OSI;
}

/* Cisco puts an octet of any value first. No PDU has a header length of 0x83. */
static layer read_padded_osi(struct unwrapped *frame)
{
    read_block(&frame->rest,
               frame->rest.left < 2 || look_ahead(&frame->rest, 1, 1) == ISIS_DISCRIMINATOR);
    return LAYER_OSI;
}

layer read_hdlc(struct unwrapped *frame)
{
    read_u16(&frame->rest);
    return read_ethertype(frame);
}

/* RFC 1661 2 and 6.5; OSI is in RFC 1377, and bridging in RFC 3518. */
static layer read_ppp(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    if (look_ahead(in, 0, 1) == HDLC_UNICAST || look_ahead(in, 0, 1) == HDLC_MULTICAST)
        return read_hdlc(frame);
    if (look_ahead(in, 0, 2) == PPP_ADDRESS_AND_CONTROL)
        read_u16(in);
    switch (read_number(in, look_ahead(in, 0, 1) & 1 ? 1 : 2)) {
    case 0x0021:
        return LAYER_IPV4;
    case 0x0023:
        return read_padded_osi(frame);
    case 0x0031:
        read_u16(in);
        return LAYER_ETHERNET;
    case 0x003d: /* RFC 1990 3. A PDU that is split shows as truncated. */
        return read_u32(in) >> 24 & MULTILINK_BEGINS ? LAYER_PPP : LAYER_OTHER;
    case 0x004b:
        return LAYER_LLC;
    case 0x0053: /* RFC 1968 */
    case 0x00fd: /* RFC 1962 */
        return LAYER_OPAQUE_TUNNEL;
    case 0x0057:
        return LAYER_IPV6;
    case 0x0281:
    case 0x0283:
        return LAYER_MPLS;
    default:
        return LAYER_OTHER;
    }
}

/* RFC 2427 3, where a PDU's first octet is also the protocol's number; or Cisco's ethertype. */
static layer read_frame_relay(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    while (!(read_u8(in) & 1) && !in->failed)
        continue;
    if (look_ahead(in, 0, 1) != UNNUMBERED_INFORMATION)
        return read_ethertype(frame);
    read_block(in, look_ahead(in, 1, 1) == 0 ? 2 : 1);
    if (look_ahead(in, 0, 1) == ISIS_DISCRIMINATOR)
        return read_padded_osi(frame);
    uint8_t protocol = read_u8(in);
    if (protocol == 0x80)
        return after_snap(in, 0);
    return protocol == 0xcc   ? LAYER_IPV4
           : protocol == 0x8e ? LAYER_IPV6
           : protocol == 0xcf ? LAYER_PPP
                              : LAYER_OTHER;
}

/* IEEE 802.1AE 9.3. */
static layer read_macsec(struct unwrapped *frame)
{
    uint8_t flags = read_u8(&frame->rest);
    read_block(&frame->rest, flags & MACSEC_HAS_CHANNEL ? 13 : 5);
    return flags & MACSEC_ENCRYPTED ? LAYER_ENCRYPTED_LINK : read_ethertype(frame);
}

/* A time stamp of 64 bits, or in later versions of 48. */
static layer read_arista_tag(struct unwrapped *frame)
{
    read_block(&frame->rest, (read_u32(&frame->rest) & 0xf0) == 0x20 ? 6 : 8);
    return read_ethertype(frame);
}

/* What a Gigamon tap says of the frame's source. The length counts its own octet. */
static layer read_gigamon_tag(struct unwrapped *frame)
{
    read_block(&frame->rest, MAX_OF(look_ahead(&frame->rest, 0, 1), 1));
    return read_ethertype(frame);
}

static layer read_batman(struct unwrapped *frame)
{
    uint64_t kind = look_ahead(&frame->rest, 0, 2);
    if (kind != BATMAN_BROADCAST && kind != BATMAN_UNICAST)
        return LAYER_OTHER;
    read_block(&frame->rest, kind == BATMAN_BROADCAST ? 14 : 10);
    return LAYER_ETHERNET;
}

/* RFC 6325 3.1. */
static layer read_trill(struct unwrapped *frame)
{
    read_block(&frame->rest, 6 + 4 * (look_ahead(&frame->rest, 0, 2) >> 6 & 0x1f));
    return LAYER_ETHERNET;
}

/* Types II and III, of draft-foschiano-erspan. Type I has no header, and GRE tells it apart. */
static layer read_erspan(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    if (read_number(in, 8) >> 60 != 2)
        return LAYER_ETHERNET;
    uint32_t flags = read_u32(in);
    read_block(in, flags & 1 ? 8 : 0);
    return (flags >> 10 & 0x1f) == 2 ? LAYER_IP_OR_OSI : LAYER_ETHERNET;
}

/* RFC 4928 2: nothing names what follows the labels. A control word starts with zeros. */
static layer read_mpls(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    while (!(read_u32(in) & MPLS_BOTTOM_OF_STACK) && !in->failed)
        continue;
    uint64_t first = look_ahead(in, 0, 1);
    if (first >> 4 == 4 || first >> 4 == 6 || first == ISIS_DISCRIMINATOR)
        return LAYER_IP_OR_OSI;
    if (first >> 4 == 0 && !is_isis_mac(look_ahead(in, 0, MAC_LENGTH)))
        read_u32(in);
    return LAYER_ETHERNET;
}

/* RFC 8300 2.2. */
static layer read_nsh(struct unwrapped *frame)
{
    uint64_t words = look_ahead(&frame->rest, 1, 1) & 0x3f;
    return layer_of_next_protocol(peek(read_block(&frame->rest, 4 * words), 3, 1));
}

/* A fragment matters only if its datagram can wrap something. */
layer fragment_or_whole(const struct unwrapped *frame)
{
    const struct fragment *fragment = &frame->fragment;
    bool is_all_there_is = fragment->offset == 0 && (fragment->is_last || frame->is_quoted);
    return is_all_there_is || !wrapping_find(fragment->key.carried) ? fragment->key.carried
                                                                    : LAYER_FRAGMENT;
}

/* RFC 791 3.1. */
static layer read_ipv4(struct unwrapped *frame)
{
    size_t length = MAX_OF(4 * (look_ahead(&frame->rest, 0, 1) & 0x0f), 20);
    struct reader header = read_block(&frame->rest, length);
    uint64_t place = peek(header, 6, 2);
    frame->fragment = (struct fragment){
        .key = {.id = (uint32_t)peek(header, 4, 2),
                .carried = IP_PROTOCOL + (layer)peek(header, 9, 1)},
        .offset = 8 * (place & IPV4_OFFSET_BITS),
        .length = MAX_OF(peek(header, 2, 2), length) - length,
        .is_last = !(place & IPV4_MORE_FRAGMENTS),
    };
    read_block(&header, 12);
    read_octets(&header, frame->fragment.key.addresses, 8);
    return fragment_or_whole(frame);
}

/* RFC 8200 3 and 4. */
static layer read_ipv6(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    struct reader header = read_block(in, 40);
    size_t payload_start = in->left;
    struct fragment *fragment = &frame->fragment;
    read_u32(&header);
    size_t length = read_u16(&header);
    uint64_t next = read_u8(&header);
    read_u8(&header);
    read_octets(&header, fragment->key.addresses, sizeof fragment->key.addresses);
    while (!in->failed &&
           (next == IPPROTO_HOPOPTS || next == IPPROTO_ROUTING || next == IPPROTO_DSTOPTS))
        next = peek(read_block(in, 8 + 8 * look_ahead(in, 1, 1)), 0, 1);
    if (next != IPPROTO_FRAGMENT)
        return IP_PROTOCOL + (layer)next;
    struct reader extension = read_block(in, 8);
    size_t extensions = payload_start - in->left;
    fragment->key.id = (uint32_t)peek(extension, 4, 4);
    fragment->key.carried = IP_PROTOCOL + (layer)peek(extension, 0, 1);
    fragment->offset = peek(extension, 2, 2) & 0xfff8;
    fragment->length = MAX_OF(length, extensions) - extensions;
    fragment->is_last = !(peek(extension, 3, 1) & 1);
    return fragment_or_whole(frame);
}

const struct wrapping link_layer_wrappings[] = {
    {LAYER_ETHERNET, .read = read_ethernet},
    {LAYER_LLC, .read = read_llc},
    {LAYER_IPV4, .read = read_ipv4},
    {LAYER_IPV6, .read = read_ipv6},
    {LAYER_GRE_OSI, .read = read_optional_llc},
    {ETHERTYPE_HDLC_OSI, .read = read_padded_osi},
    {0x22f4, .next = LAYER_OSI},         /* IS-IS of layer 2 */
    {0x8100, 2, .read = read_ethertype}, /* VLAN */
    {0x88a8, 2, .read = read_ethertype}, /* a provider's VLAN, */
    {0x9100, 2, .read = read_ethertype}, /* and before it had a number */
    {0x9200, 2, .read = read_ethertype},
    {0x8926, 4, .read = read_ethertype},  /* VN-Tag */
    {0x893f, 6, .read = read_ethertype},  /* E-Tag */
    {0x8909, 6, .read = read_ethertype},  /* Cisco's security group */
    {0x892f, 4, .read = read_ethertype},  /* HSR */
    {0xf1c1, 4, .read = read_ethertype},  /* R-Tag */
    {0x88de, 22, .read = read_ethertype}, /* VMware Lab Manager */
    {0xdada, 6, .read = read_ethertype},  /* a Marvell switch's port */
    {0x22e5, .read = read_gigamon_tag},
    {0xd28b, .read = read_arista_tag},
    {0x88e5, .read = read_macsec},
    {0x88e7, 4, .next = LAYER_ETHERNET}, /* a provider's backbone */
    {0x8903, 2, .next = LAYER_ETHERNET}, /* FabricPath */
    {0x6400, .next = LAYER_ETHERNET},    /* MikroTik's EoIP */
    {0x2452, .next = LAYER_WIRELESS},    /* Centrino's monitor mode */
    {0x88bb, .read = read_lwapp},
    {0x4305, .read = read_batman},
    {0x22f3, .read = read_trill},
    {LAYER_ERSPAN, .read = read_erspan},
    {0x22eb, .read = read_erspan},
    {LAYER_MPLS, .read = read_mpls},
    {0x8848, .read = read_mpls},
    {LAYER_NSH, .read = read_nsh},
    {LAYER_PPP, .read = read_ppp},
    {0x8864, 6, .read = read_ppp}, /* PPPoE */
    {LAYER_FRAME_RELAY, .read = read_frame_relay},
    {.announced_by = LAYER_OTHER},
};
