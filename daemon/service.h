/* Telling systemd how we are (sd_notify(3)). Without systemd, these do nothing. */
#ifndef DAEMON_SERVICE_H
#define DAEMON_SERVICE_H

#include <ev.h>
#include <stdbool.h>

struct daemon;

struct service {
    ev_timer heartbeat;
};

void service_ready(struct daemon *daemon);
void service_reloading(void);
void service_reloaded(struct daemon *daemon);
void service_stopping(struct daemon *daemon);

#endif
