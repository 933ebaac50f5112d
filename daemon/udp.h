/*
 * The UDP sockets of BFD and STAMP. Each is bound to one interface: so nothing leaves or arrives
 * by another way, a full queue harms only its own link, and a VRF needs no setting.
 */
#ifndef DAEMON_UDP_H
#define DAEMON_UDP_H

#include "lib/isis/router.h"

#include <ev.h>

struct udp_link {
    struct udp *udp;
    uint32_t ifindex;
    ev_io sockets[ENDPOINT_COUNT]; /* active while open */
    uint16_t reflector_port;
    bool is_wanted;
    char problem[160];
};

struct udp {
    struct ev_loop *loop;
    struct router *router;
    VEC(struct udp_link *) links;
    usec follow_at; /* when to look again at what the circuits need */
};

/* Opens and closes sockets if that is due, and returns when to call again. */
usec udp_run(struct udp *udp, usec now);
void udp_close(struct udp *udp);
/* A signal handler may call it. */
void udp_send(const struct udp *udp, const struct datagram *datagram);
/* Takes in every BFD packet that waits. */
void udp_read_bfd(struct udp *udp);
/* Why a socket of that interface cannot be opened; or NULL. */
const char *udp_problem(const struct udp *udp, uint32_t ifindex);
wall_time wall_clock(void);

#endif
