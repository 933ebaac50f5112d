/*
 * aslad: one router, and what connects it to the system, on one libev loop. Watchers only feed
 * the router; whatever follows from that is done once, just before the loop waits again.
 */
#ifndef DAEMON_DAEMON_H
#define DAEMON_DAEMON_H

#include "daemon/control.h"
#include "daemon/fib.h"
#include "daemon/hook.h"
#include "daemon/interfaces.h"
#include "daemon/log.h"
#include "daemon/packet.h"
#include "daemon/service.h"
#include "daemon/udp.h"

enum ending {
    ENDING_NONE,
    ENDING_FAILED, /* it could not start */
    ENDING_STOP,
    ENDING_FOR_RESTART, /* the service manager will start another */
    ENDING_EXECUTE,     /* its program is to start anew in this process */
};

/* It is the loop's user data. */
struct daemon {
    struct ev_loop *loop;
    const char *config_path;
    struct config *config;
    struct router *router;

    struct packet_port packets;
    struct ports ports;
    struct udp udp;
    struct interface_monitor interfaces;
    struct fib fib;
    struct control control;
    struct hook hook;
    struct service service;

    ev_prepare before_waiting;
    ev_timer deadline;
    ev_idle busy;
    ev_signal signals[4];
    enum ending ending;
    usec interfaces_read;  /* when they had been, as the UDP sockets last followed them */
    bool is_moving_routes; /* many of them */
    bool was_whole;        /* the database, as watchers last heard */
    uint64_t reloads;
    uint64_t reloads_refused;
};

/* Takes over `config`, and runs until told to stop. */
enum ending daemon_run(const char *config_path, struct config *config, const char *socket_path);
/* Like config_load, but it logs the messages, and appends them to `lines` unless that is NULL. */
struct config *daemon_load_config(const char *path, json_t *lines);
/* Returns the verdict, as the control socket sends it. */
json_t *daemon_reload(struct daemon *daemon);
/* Begins to leave the network. The loop ends when that is done. */
void daemon_stop(struct daemon *daemon);
/* The same for a restart, if the file and the program allow it. The verdict is as a reload's. */
json_t *daemon_restart(struct daemon *daemon, enum ending ending);
/* The file that this process was started from. After an upgrade it holds the new program. */
const char *daemon_program(void);
/* The control socket's server; the context is the daemon. */
json_t *daemon_serve(void *context, const struct request *request);
/* The router's way out, to this daemon's sockets, log, watchers and hook. */
struct router_io daemon_router_io(struct daemon *daemon);

struct kernel_config daemon_kernel_config(const struct config *config);

#endif
