/*
 * Frames in and out, for all interfaces. Hellos have a socket of their own, so that no flood of
 * LSPs can crowd them out (RFC 9681 5.2). There are only two, because each is slow to close.
 */
#ifndef DAEMON_PACKET_H
#define DAEMON_PACKET_H

#include "lib/isis/router.h"

#include <ev.h>

struct daemon;

struct packet_port {
    ev_io hellos;
    ev_io flooding;
    uint8_t *buffers;
    u32_vec joined;     /* the interfaces whose multicast groups we are in; a set */
    uint32_t capacity;  /* full frames that the flooding socket can hold */
    uint64_t overflows; /* frames that the kernel dropped, as last asked */
    usec last_read;
    size_t close_reads; /* in a row, each soon after the last */
};

bool packet_open(struct daemon *daemon);
void packet_close(struct daemon *daemon);
bool packet_send(struct packet_port *port, uint32_t ifindex, struct reader frame);
/* Joins the groups on the router's interfaces, and leaves them on all others. */
void packet_follow_circuits(struct packet_port *port, const struct router *router);
/* The interface (0: any) may have been made anew: packet_follow_circuits must join again. */
void packet_doubt(struct packet_port *port, uint32_t ifindex);
/* How long frames may gather before the next read: in a steady stream, waking costs the most. */
usec packet_gathering_time(const struct packet_port *port, usec now);
uint64_t packet_overflows(struct packet_port *port);

#endif
