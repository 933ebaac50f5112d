/*
 * Following the kernel's interfaces and addresses. A notification only says that something has
 * changed; the state is then read whole. So a rename, a lost message and start-up are one case.
 */
#ifndef DAEMON_INTERFACES_H
#define DAEMON_INTERFACES_H

#include "daemon/netlink.h"
#include "lib/base/time.h"

#include <ev.h>

struct daemon;

struct interface_monitor {
    struct nl_sock *notifications; /* of routes too, which it passes on */
    struct nl_sock *requests;
    ev_io readable;
    usec read_at; /* NEVER while the router's picture is current */
    usec last_read;
    bool is_deaf; /* from an overrun until the queue has been emptied */
    uint64_t overruns;
};

/* After fib_open. */
bool interfaces_open(struct daemon *daemon);
void interfaces_close(struct daemon *daemon);
/* Reads the state if that is due, and returns when to call again. */
usec interfaces_run(struct daemon *daemon, usec now);

#endif
