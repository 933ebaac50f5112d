/* Joining fragments, of IP or CAPWAP: a tunnel that mirrors a full-sized LSP must split it. */
#ifndef CLI_INPUT_CAPTURE_REASSEMBLY_H
#define CLI_INPUT_CAPTURE_REASSEMBLY_H

#include "cli/input/capture/framing.h"
#include "lib/base/bitset.h"

enum {
    MAX_OPEN_DATAGRAMS = 256 /* past this the oldest is given up */
};

struct datagram {
    struct datagram_key key;
    size_t first_frame;
    size_t frames;
    u8_vec octets;
    struct bitset units; /* of eight octets, that have arrived */
    size_t contiguous;   /* units from the start */
    size_t length;       /* 0 until the last fragment is seen */
    bool is_whole;
};

/* Called for a datagram that is given up, with as much of its start as arrived. */
typedef void datagram_loss(void *context, const struct datagram *datagram, struct reader start);

/* Zeroed at first, but for the first two. */
struct reassembly {
    datagram_loss *give_up;
    void *context;
    VEC(struct datagram) datagrams;
    size_t oldest;
};

/* The payload, valid until the next call, if this fragment completes it; else empty. */
struct reader reassembly_add(struct reassembly *reassembly, const struct unwrapped *piece,
                             size_t frame);
/* Gives up all that are incomplete, and frees them. */
void reassembly_end(struct reassembly *reassembly);

#endif
