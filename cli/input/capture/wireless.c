/* IEEE 802.11, the headers that radios put before it, and the tunnels of access points. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"

enum {
    VERSION_BITS = 0x03,
    VERSION_AND_TYPE_BITS = 0x0f,
    TYPE_DATA = 0x08,
    SUBTYPE_NO_DATA = 0x40,
    SUBTYPE_QOS = 0x80,
    FLAG_FROM_DS = 0x02,
    FLAGS_FOUR_ADDRESSES = 0x03,
    FLAG_PROTECTED = 0x40,
    FLAG_HT_CONTROL = 0x80,
    QOS_AGGREGATE = 0x0080,
    QOS_MESH = 0x0100,
    SUBFRAME_HEADER_LENGTH = 14,
};

enum {
    RADIOTAP_TIMER = 0x01,
    RADIOTAP_FLAGS = 0x02,
    RADIOTAP_MORE_PRESENT = 0x80,
    RADIOTAP_PADDED = 0x20,
    PRISM_LENGTH = 144,
    AVS_MAGIC = 0x8021100, /* and four bits of version */
    PEEK_MAGIC = 0x00ffabcd,
    CAPWAP_DTLS = 1,
    CAPWAP_NATIVE = 0x100,
    CAPWAP_FRAGMENT = 0x80,
    CAPWAP_LAST = 0x40,
    CAPWAP_KEEP_ALIVE = 0x08,
    LWAPP_VERSION_AND_CONTROL = 0xc4,
};

/* 802.11 9.2.4.7.3. Its flags are below 3, as no SAP that matters is. */
static void pass_mesh_control(struct reader *in, bool may_be_mesh)
{
    uint64_t addresses = look_ahead(in, 0, 1);
    if (may_be_mesh && addresses < 3)
        read_block(in, 6 + MAC_LENGTH * addresses);
}

/* An A-MSDU (802.11 9.3.2.2). What is left at the end is padding, or the checksum. */
static layer read_subframes(struct unwrapped *frame, bool may_be_mesh)
{
    struct reader *in = &frame->rest;
    while (in->left >= SUBFRAME_HEADER_LENGTH) {
        size_t length = peek(read_block(in, SUBFRAME_HEADER_LENGTH), 12, 2);
        size_t padding = -(SUBFRAME_HEADER_LENGTH + length) % 4;
        struct reader subframe = read_block(in, length);
        if (subframe.failed)
            break;
        pass_mesh_control(&subframe, may_be_mesh);
        unwrap_part(*frame, LAYER_LLC, subframe);
        read_block(in, MIN_OF(padding, in->left));
    }
    return LAYER_BUNDLED;
}

/* 802.11 9.3.2.1. Some radios pad the header to a multiple of four. */
static layer after_wireless_header(struct unwrapped *frame, bool is_padded)
{
    struct reader *in = &frame->rest;
    size_t start = in->left;
    uint16_t control = read_u16(in);
    /* Cisco's access points swap the two octets, which puts the direction in the version. */
    if (control >> 8 & VERSION_BITS)
        control = __builtin_bswap16(control);
    unsigned kind = control >> 8;
    if ((kind & VERSION_AND_TYPE_BITS) != TYPE_DATA || kind & SUBTYPE_NO_DATA)
        return LAYER_OTHER;
    if (control & FLAG_PROTECTED)
        return LAYER_ENCRYPTED_LINK;
    read_block(in, (control & FLAGS_FOUR_ADDRESSES) == FLAGS_FOUR_ADDRESSES ? 28 : 22);
    unsigned qos = kind & SUBTYPE_QOS ? read_little_u16(in) : 0;
    read_block(in, kind & SUBTYPE_QOS && control & FLAG_HT_CONTROL ? 4 : 0);
    read_block(in, is_padded ? -(start - in->left) % 4 : 0);
    bool may_be_mesh = qos & QOS_MESH && control & FLAG_FROM_DS;
    if (qos & QOS_AGGREGATE)
        return read_subframes(frame, may_be_mesh);
    pass_mesh_control(in, may_be_mesh);
    return LAYER_LLC;
}

layer read_wireless(struct unwrapped *frame)
{
    return after_wireless_header(frame, false);
}

/* Words say which fields are present. Only a timer, aligned to eight, can precede the flags. */
layer read_radiotap(struct unwrapped *frame)
{
    size_t length = __builtin_bswap16((uint16_t)look_ahead(&frame->rest, 2, 2));
    struct reader header = read_block(&frame->rest, length);
    uint64_t present = peek(header, 4, 1);
    size_t at = 8;
    while (peek(header, at - 1, 1) & RADIOTAP_MORE_PRESENT)
        at += 4;
    if (present & RADIOTAP_TIMER)
        at += -at % 8 + 8;
    return after_wireless_header(frame,
                                 present & RADIOTAP_FLAGS && peek(header, at, 1) & RADIOTAP_PADDED);
}

/* Drivers send either header, or none, under Prism's link type. */
layer read_prism_or_avs(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    uint64_t code = look_ahead(in, 0, 4);
    if (code >> 4 == AVS_MAGIC)
        read_block(in, look_ahead(in, 4, 4));
    else if (code == 0x41 || code == 0x44 || code == 0x41000000 || code == 0x44000000)
        read_block(in, PRISM_LENGTH);
    return LAYER_WIRELESS;
}

/* How an access point that is set to sniff streams frames. */
layer read_peek_remote(struct unwrapped *frame)
{
    if (look_ahead(&frame->rest, 0, 4) != PEEK_MAGIC)
        return LAYER_OTHER;
    read_block(&frame->rest, look_ahead(&frame->rest, 5, 4));
    return LAYER_WIRELESS;
}

/* RFC 5415 4.3. */
layer read_capwap(struct unwrapped *frame)
{
    uint64_t bits = look_ahead(&frame->rest, 0, 4);
    if (bits >> 24)
        return bits >> 24 == CAPWAP_DTLS ? LAYER_OPAQUE_TUNNEL : LAYER_OTHER;
    struct reader header = read_block(&frame->rest, MAX_OF(4 * (bits >> 19), 8));
    layer carried = bits & CAPWAP_NATIVE ? LAYER_WIRELESS : LAYER_ETHERNET;
    if (bits & CAPWAP_KEEP_ALIVE)
        return LAYER_OTHER;
    if (!(bits & CAPWAP_FRAGMENT))
        return carried;
    struct fragment *fragment = &frame->fragment;
    fragment->key.id = (uint32_t)peek(header, 4, 2);
    fragment->key.carried = carried;
    fragment->offset = peek(header, 6, 2) & 0xfff8;
    fragment->length = frame->rest.left;
    fragment->is_last = bits & CAPWAP_LAST;
    return fragment_or_whole(frame);
}

/* RFC 5412 3.1. */
layer read_lwapp(struct unwrapped *frame)
{
    struct reader header = read_block(&frame->rest, 6);
    return peek(header, 0, 1) & LWAPP_VERSION_AND_CONTROL ? LAYER_OTHER : LAYER_WIRELESS;
}
