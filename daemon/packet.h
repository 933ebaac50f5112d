/*
 * Frames coming in, from all interfaces. Hellos have a socket of their own, so that no flood of
 * LSPs can crowd them out (RFC 9681 5.2). There are only two, because each is slow to close.
 */
#ifndef DAEMON_PACKET_H
#define DAEMON_PACKET_H

#include "lib/isis/router.h"

#include <ev.h>

struct packet_port {
    struct ev_loop *loop;
    struct router *router; /* that gets the frames; set it before the loop runs */
    ev_io hellos;
    ev_io flooding;
    uint8_t *buffers;
    uint32_t capacity;  /* full frames that the flooding socket can hold */
    uint64_t overflows; /* frames that the kernel dropped, as last asked */
    usec last_read;
    size_t close_reads; /* in a row, each soon after the last */
};

bool packet_open(struct packet_port *port, struct ev_loop *loop);
void packet_close(struct packet_port *port);
/* How long frames may gather before the next read: in a steady stream, waking costs the most. */
usec packet_gathering_time(const struct packet_port *port, usec now);
uint64_t packet_overflows(struct packet_port *port);

#endif
