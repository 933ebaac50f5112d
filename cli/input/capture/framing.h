/* Finding the IS-IS PDUs in a captured frame. A pure function of the octets. */
#ifndef CLI_INPUT_CAPTURE_FRAMING_H
#define CLI_INPUT_CAPTURE_FRAMING_H

#include "lib/wire/octets.h"

/* RFC 8202 7: for every instance but the standard one. */
#define MAC_ALL_LEVEL_1_INSTANCES UINT64_C(0x01005e900002)
#define MAC_ALL_LEVEL_2_INSTANCES UINT64_C(0x01005e900003)

/* An ethertype, a number of another registry added to its base, or a name; see layers.h. */
typedef uint32_t layer;

enum framing {
    FRAMING_ISIS,
    FRAMING_OTHER, /* another protocol */
    FRAMING_SHORT, /* it ends before that can be told */
    FRAMING_FRAGMENT,
    FRAMING_ENCRYPTED_LINK,
    FRAMING_OPAQUE_TUNNEL,    /* encrypted or compressed */
    FRAMING_UNKNOWN_WRAPPING, /* the header of an LSP or SNP is somewhere inside another protocol */
    FRAMING_UNKNOWN_LINK_TYPE,
};

struct datagram_key {
    uint8_t addresses[32];
    uint32_t id;
    layer carried;
};

/* Of IP, or of CAPWAP. */
struct fragment {
    struct datagram_key key;
    size_t offset;
    size_t length; /* as its header says; the frame may have less, or padding */
    bool is_last;
};

struct unwrapped;

/* Called at least once for a frame, and once more for each frame that it bundles. */
struct framing_handler {
    void (*take)(void *context, enum framing framing, const struct unwrapped *found);
    void *context;
};

struct unwrapped {
    struct reader rest; /* the PDU or the fragment, and whatever follows it in the frame */
    struct fragment fragment;
    uint16_t link_type;     /* the innermost */
    bool is_quoted;         /* by an ICMP error, which keeps only the start of a packet */
    bool is_cut_sample;     /* sFlow kept only its start */
    bool is_to_instances;   /* sent to one of RFC 8202's addresses */
    unsigned layers_passed; /* which bounds both the work and the recursion */
    struct framing_handler handler;
};

/* `link_type` is a LINKTYPE_ number, or the DLT_ number that libpcap makes of it on Linux. */
void framing_of_frame(uint16_t link_type, struct reader frame, struct framing_handler handler);
/* For a payload whose fragments have been joined. */
void framing_of_datagram(const struct datagram_key *key, struct reader payload,
                         struct framing_handler handler);

#endif
