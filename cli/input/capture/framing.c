#include "cli/input/capture/layers.h"
#include "lib/wire/pdu.h"

enum {
    MAX_LAYERS = 64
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

/* ISO 10589 9.8 and 9.9: the first six octets of an LSP hardly vary. */
static bool hides_lsp(struct reader in)
{
    static const uint8_t start[] = {ISIS_DISCRIMINATOR, LSP_HEADER_LENGTH, 1};
    for (const uint8_t *at; in.left && (at = memmem(in.at, in.left, start, sizeof start));) {
        read_block(&in, (size_t)(at - in.at) + sizeof start);
        uint64_t id_length = peek(in, 0, 1);
        uint64_t type = peek(in, 1, 1);
        if ((id_length == 0 || id_length == SYSTEM_ID_LENGTH) && (type == 18 || type == 20) &&
            peek(in, 2, 1) == 1)
            return true;
    }
    return false;
}

static layer by_first_octet(struct reader in)
{
    uint64_t version = peek(in, 0, 1) >> 4;
    return version == 4 ? LAYER_IPV4 : version == 6 ? LAYER_IPV6 : LAYER_GRE_OSI;
}

/* Stops at the first layer that wraps nothing. */
static layer unwrap(layer next, struct unwrapped *frame)
{
    for (int depth = 0; depth < MAX_LAYERS && !frame->rest.failed; depth++) {
        if (next == LAYER_IP_OR_OSI)
            next = by_first_octet(frame->rest);
        bool is_length = next < LEAST_ETHERTYPE && next != LAYER_GRE_OSI;
        const struct wrapping *row = wrapping_find(is_length ? LAYER_LLC : next);
        if (!row)
            break;
        read_block(&frame->rest, row->skip);
        next = row->read ? row->read(frame) : row->next;
    }
    return next;
}

static enum framing classify(layer first, struct reader octets, struct unwrapped *found)
{
    *found = (struct unwrapped){.rest = octets};
    layer last = unwrap(first, found);
    bool is_short = found->rest.failed || (last == LAYER_OSI && found->rest.left == 0);
    if (last == LAYER_OSI && peek(found->rest, 0, 1) == ISIS_DISCRIMINATOR)
        return FRAMING_ISIS;
    if (found->is_quoted)
        return FRAMING_OTHER;
    if (last == LAYER_FRAGMENT && !is_short)
        return FRAMING_IP_FRAGMENT;
    if (hides_lsp(octets))
        return FRAMING_UNKNOWN_WRAPPING;
    if (last == LAYER_ENCRYPTED)
        return FRAMING_ENCRYPTED;
    return is_short ? FRAMING_SHORT : FRAMING_OTHER;
}

enum framing framing_of_frame(uint16_t link_type, struct reader frame, struct unwrapped *found)
{
    layer first = LINK_TYPE + (layer)link_type;
    return wrapping_find(first) ? classify(first, frame, found) : FRAMING_UNKNOWN_LINK_TYPE;
}

enum framing framing_of_datagram(uint8_t protocol, struct reader payload, struct unwrapped *found)
{
    return classify(IP_PROTOCOL + (layer)protocol, payload, found);
}
