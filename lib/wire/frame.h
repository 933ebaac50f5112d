/* IS-IS on Ethernet: 802.3 with LLC, or ethertype 0x8870 for what a length field cannot hold. */
#ifndef LIB_WIRE_FRAME_H
#define LIB_WIRE_FRAME_H

#include "lib/wire/octets.h"

#define MAC_ALL_LEVEL_1 UINT64_C(0x0180c2000014)
#define MAC_ALL_LEVEL_2 UINT64_C(0x0180c2000015)
#define MAC_ALL_ROUTERS UINT64_C(0x09002b000005)

enum {
    ETHERTYPE_JUMBO_LLC = 0x8870,
    PROTOCOL_OSI = 0x00fe, /* in GRE, where the PDU follows without LLC */
    MAX_802_3_LENGTH = 1500,
    LLC_OSI = 0xfefe03,
    LLC_LENGTH = 3,
    FRAME_HEADER_LENGTH = 14 + LLC_LENGTH,
};

struct frame {
    uint64_t destination;
    uint64_t source;
    struct reader payload;
};

/* False unless it is an untagged frame with the OSI LLC header. */
bool frame_parse(struct reader in, struct frame *frame);
void frame_write_header(struct writer *out, uint64_t destination, uint64_t source,
                        size_t pdu_length);

#endif
