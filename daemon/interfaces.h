/*
 * Following the kernel's interfaces and addresses. A notification only says that something has
 * changed; the state is then read whole. So a rename, a lost message and start-up are one case.
 */
#ifndef DAEMON_INTERFACES_H
#define DAEMON_INTERFACES_H

#include "daemon/fib.h"
#include "daemon/ports.h"

struct interface_monitor {
    struct router *router;
    const struct settings *written;
    struct settings *expansion; /* what the router has in their place, if they have patterns */
    struct ports *ports;
    struct fib *fib;
    struct netlink_feed feed;
    struct nl_sock *requests;
    usec read_at; /* NEVER while the router's picture is current */
    usec last_read;
    bool polls; /* a change of speed is not always announced */
    bool failed_last_time;
    usec quiet_until;
};

/* It keeps these three told of what changes. */
bool interfaces_open(struct interface_monitor *monitor, struct ev_loop *loop, struct router *router,
                     struct ports *ports, struct fib *fib);
void interfaces_close(struct interface_monitor *monitor);
/* Gives the router these settings, with their patterns expanded. False, with no change, if not. */
bool interfaces_configure(struct interface_monitor *monitor, const struct settings *written,
                          usec now);
/* Reads the state if that is due, and returns when to call again. */
usec interfaces_run(struct interface_monitor *monitor, usec now);

#endif
