/* The interfaces that the router speaks on: their multicast groups, and their way out. */
#ifndef DAEMON_PORTS_H
#define DAEMON_PORTS_H

#include "daemon/transmit.h"
#include "lib/isis/router.h"

struct port {
    struct outlet outlet;
    size_t joins; /* the kernel counts them, and each needs its own leave */
    bool is_joined;
};

struct ports {
    int fd;                 /* a packet socket, which holds the memberships */
    VEC(struct port) ports; /* in order of ifindex */
    struct transmitter transmitter;
};

/* The socket stays the caller's. */
bool ports_open(struct ports *ports, int fd);
void ports_close(struct ports *ports);
/* Makes them those of the router's active circuits. False when memory ran out. */
bool ports_follow(struct ports *ports, const struct router *router);
/* The interface (0: any) may have been made anew: ports_follow must join again. */
void ports_doubt(struct ports *ports, uint32_t ifindex);

bool ports_send(struct ports *ports, uint32_t ifindex, struct reader frame);
/* What is known to keep every frame from leaving; or NULL. */
const char *ports_problem(const struct ports *ports, uint32_t ifindex);

#endif
