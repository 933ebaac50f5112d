/* Finding the IS-IS PDU in a captured frame. A pure function of the octets. */
#ifndef CLI_INPUT_CAPTURE_FRAMING_H
#define CLI_INPUT_CAPTURE_FRAMING_H

#include "lib/wire/octets.h"

enum framing {
    FRAMING_ISIS,
    FRAMING_OTHER, /* another protocol */
    FRAMING_SHORT, /* it ends before that can be told */
    FRAMING_IP_FRAGMENT,
    FRAMING_ENCRYPTED,
    FRAMING_UNKNOWN_WRAPPING, /* the header of an LSP is somewhere inside another protocol */
    FRAMING_UNKNOWN_LINK_TYPE,
};

struct datagram_key {
    uint8_t addresses[32];
    uint32_t id;
    uint32_t protocol;
};

struct ip_fragment {
    struct datagram_key key;
    size_t offset;
    size_t length; /* as its header says; the frame may have less, or padding */
    bool is_last;
};

struct unwrapped {
    struct reader rest; /* the PDU or the fragment, and whatever follows it in the frame */
    struct ip_fragment fragment;
    bool is_quoted; /* by an ICMP error, which keeps only the start of a packet */
};

/* `link_type` is a LINKTYPE_ number, or the DLT_ number that libpcap makes of it on Linux. */
enum framing framing_of_frame(uint16_t link_type, struct reader frame, struct unwrapped *found);
/* For what IP carried, once its fragments are joined. */
enum framing framing_of_datagram(uint8_t protocol, struct reader payload, struct unwrapped *found);

#endif
