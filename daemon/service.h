/*
 * Telling a service manager how we are, by the protocol of sd_notify(3). Without one, these do
 * nothing. libsystemd's own call would block while the manager does not read.
 */
#ifndef DAEMON_SERVICE_H
#define DAEMON_SERVICE_H

#include "lib/isis/router.h"

#include <ev.h>
#include <sys/un.h>

struct service {
    struct ev_loop *loop; /* NULL without a manager */
    const struct router *router;
    int fd;
    struct sockaddr_un manager;
    size_t manager_length;
    ev_timer heartbeat;
    const char *untold; /* the latest state, until the manager has taken it */
    bool file_is_refused;
};

void service_ready(struct service *service, struct ev_loop *loop, const struct router *router);
void service_reloading(struct service *service);
void service_reloaded(struct service *service, bool file_is_refused);
void service_stopping(struct service *service);
void service_close(struct service *service);

#endif
