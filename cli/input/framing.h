/* Finding the IS-IS PDU in a captured frame. A pure function of the octets. */
#ifndef CLI_INPUT_FRAMING_H
#define CLI_INPUT_FRAMING_H

#include "lib/wire/octets.h"

enum framing {
    FRAMING_ISIS,
    FRAMING_OTHER,       /* another protocol */
    FRAMING_IP_FRAGMENT, /* a piece of a GRE packet */
    FRAMING_UNKNOWN_LINK_TYPE,
};

/* `link_type` is a DLT_ number of libpcap. The PDU runs to the end of the frame. */
enum framing framing_find_pdu(int link_type, struct reader frame, struct reader *pdu);

#endif
