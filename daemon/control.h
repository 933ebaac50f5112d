/* The control socket (common/control/protocol.h). No client can make the daemon wait. */
#ifndef DAEMON_CONTROL_H
#define DAEMON_CONTROL_H

#include "daemon/listener.h"
#include "lib/db/lsp.h"

#include <ev.h>
#include <jansson.h>

enum {
    MAX_CLIENTS = 64
};

struct daemon;
struct client;

struct control {
    struct listener listener;
    ev_io readable;
    struct client *clients[MAX_CLIENTS];
    size_t watchers;
    uint64_t refused;
    uint64_t dropped;
};

bool control_listen(struct daemon *daemon, const char *path);
void control_stop(struct daemon *daemon);

/* To every watcher. The first adds "time", and takes over the reference; NULL counts as a loss. */
void control_publish(struct daemon *daemon, json_t *event);
void control_publish_lsp(struct daemon *daemon, const struct lsp *lsp, bool gone);

#endif
