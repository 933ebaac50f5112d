#include "lib/wire/frame.h"

#include "lib/wire/ids.h"

bool frame_parse(struct reader in, struct frame *frame)
{
    frame->destination = read_number(&in, MAC_LENGTH);
    frame->source = read_number(&in, MAC_LENGTH);
    /* The length is not used: the PDU has its own, and some senders get this one wrong. */
    uint16_t length_or_type = read_u16(&in);
    bool is_llc = length_or_type < 0x0600 || length_or_type == ETHERTYPE_JUMBO_LLC;
    bool is_osi = read_u24(&in) == LLC_OSI;
    frame->payload = in;
    return is_llc && is_osi;
}

void frame_write_header(struct writer *out, uint64_t destination, uint64_t source,
                        size_t pdu_length)
{
    size_t length = LLC_LENGTH + pdu_length;
    write_number(out, destination, MAC_LENGTH);
    write_number(out, source, MAC_LENGTH);
    write_number(out, length <= MAX_802_3_LENGTH ? length : ETHERTYPE_JUMBO_LLC, 2);
    write_number(out, LLC_OSI, LLC_LENGTH);
}
