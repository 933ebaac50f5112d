/* The control socket (common/control/protocol.h). No client can make the daemon wait. */
#ifndef DAEMON_CONTROL_H
#define DAEMON_CONTROL_H

#include "common/control/request.h"
#include "daemon/answer.h"
#include "daemon/listener.h"
#include "lib/isis/router.h"

#include <ev.h>
#include <jansson.h>

enum {
    MAX_CLIENTS = 64
};

struct client;

/* Does what is asked, and returns the JSON record that the answer begins with. */
typedef json_t *control_server(void *context, const struct request *request);

struct control {
    struct ev_loop *loop;
    control_server *serve;
    void *context;
    const struct router *router; /* whose LSPs clients get; set it before the loop runs */

    struct listener listener;
    ev_io readable;
    struct client *clients[MAX_CLIENTS];
    size_t client_count;
    size_t watchers;
    struct answer backlog; /* what some watcher has yet to take: one copy for all of them */
    uint64_t published;    /* octets, up to the backlog's end */
    uint64_t refused;
    uint64_t dropped;
};

bool control_listen(struct control *control, struct ev_loop *loop, const char *path,
                    control_server *serve, void *context);
void control_stop(struct control *control);

/* To every watcher. The first adds "time", and takes over the reference; NULL counts as a loss. */
void control_publish(struct control *control, json_t *event);
void control_publish_lsp(struct control *control, const struct lsp *lsp, bool gone);

#endif
