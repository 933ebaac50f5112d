#include "cli/input/capture/layers.h"
#include "lib/wire/pdu.h"

enum {
    MAX_LAYERS = 64,
    CSNP_HEADER_OCTETS = 33,
    PSNP_HEADER_OCTETS = 17,
};

const struct wrapping *wrapping_find(layer announced_by)
{
    const struct wrapping *row = announced_by < LINK_TYPE     ? link_layer_wrappings
                                 : announced_by < IP_PROTOCOL ? link_type_wrappings
                                                              : tunnel_wrappings;
    for (; row->announced_by != LAYER_OTHER; row++)
        if (row->announced_by == announced_by)
            return row;
    return NULL;
}

/* ISO 10589 9.8 to 9.13: the five octets after the discriminator hardly vary. */
static bool continues_lsp_or_snp(struct reader in)
{
    uint8_t length = read_u8(&in);
    uint8_t extension = read_u8(&in);
    uint8_t id_length = read_u8(&in);
    uint8_t type = read_u8(&in);
    if (extension != 1 || read_u8(&in) != 1 || (id_length != 0 && id_length != SYSTEM_ID_LENGTH))
        return false;
    return (length == LSP_HEADER_LENGTH && (type == 18 || type == 20)) ||
           (length == CSNP_HEADER_OCTETS && (type == 24 || type == 25)) ||
           (length == PSNP_HEADER_OCTETS && (type == 26 || type == 27));
}

static bool hides_lsp_or_snp(struct reader in)
{
    for (const uint8_t *at; in.left && (at = memchr(in.at, ISIS_DISCRIMINATOR, in.left));) {
        read_block(&in, (size_t)(at - in.at) + 1);
        if (continues_lsp_or_snp(in))
            return true;
    }
    return false;
}

static layer by_first_octet(struct reader in)
{
    uint64_t first = peek(in, 0, 1);
    return first >> 4 == 4   ? LAYER_IPV4
           : first >> 4 == 6 ? LAYER_IPV6
           : first == 0xff   ? LAYER_PPP
                             : LAYER_GRE_OSI;
}

static bool is_link_type(layer next)
{
    return next >= LINK_TYPE && next < IP_PROTOCOL;
}

/* Stops at the first layer that wraps nothing. */
static layer unwrap(layer next, struct unwrapped *frame)
{
    while (!frame->rest.failed) {
        if (frame->layers_passed++ >= MAX_LAYERS)
            return LAYER_OTHER;
        if (next == LAYER_IP_OR_OSI)
            next = by_first_octet(frame->rest);
        if (is_link_type(next))
            frame->link_type = (uint16_t)(next - LINK_TYPE);
        bool is_length = next < LEAST_ETHERTYPE && next != LAYER_GRE_OSI;
        const struct wrapping *row = wrapping_find(is_length ? LAYER_LLC : next);
        if (!row)
            break;
        read_block(&frame->rest, row->skip);
        next = row->read ? row->read(frame) : row->next;
    }
    return next;
}

static enum framing classify(layer first, struct unwrapped *found)
{
    struct reader octets = found->rest;
    layer last = unwrap(first, found);
    bool is_short = found->rest.failed || (last == LAYER_OSI && found->rest.left == 0);
    if (last == LAYER_OSI && peek(found->rest, 0, 1) == ISIS_DISCRIMINATOR)
        return FRAMING_ISIS;
    if (found->is_quoted)
        return FRAMING_OTHER;
    if (last == LAYER_FRAGMENT && !is_short)
        return FRAMING_FRAGMENT;
    if (last == LAYER_BUNDLED && !is_short) /* more might have followed */
        return FRAMING_SHORT;
    if (is_link_type(last) && !is_short)
        return FRAMING_UNKNOWN_LINK_TYPE;
    if (hides_lsp_or_snp(octets))
        return FRAMING_UNKNOWN_WRAPPING;
    if (last == LAYER_ENCRYPTED_LINK)
        return FRAMING_ENCRYPTED_LINK;
    if (last == LAYER_OPAQUE_TUNNEL)
        return FRAMING_OPAQUE_TUNNEL;
    return is_short ? FRAMING_SHORT : FRAMING_OTHER;
}

void unwrap_part(struct unwrapped frame, layer first, struct reader part)
{
    frame.rest = part;
    enum framing framing = classify(first, &frame);
    frame.handler.take(frame.handler.context, framing, &frame);
}

void framing_of_frame(uint16_t link_type, struct reader frame, struct framing_handler handler)
{
    unwrap_part((struct unwrapped){.handler = handler}, LINK_TYPE + (layer)link_type, frame);
}

void framing_of_datagram(const struct datagram_key *key, struct reader payload,
                         struct framing_handler handler)
{
    unwrap_part((struct unwrapped){.fragment.key = *key, .handler = handler}, key->carried,
                payload);
}
