/* Routing netlink over libnl's core, without its caches, which would keep a copy of every route. */
#ifndef DAEMON_NETLINK_H
#define DAEMON_NETLINK_H

#include "lib/wire/ids.h"

#include <ev.h>
#include <linux/rtnetlink.h>
#include <netlink/attr.h>
#include <netlink/msg.h>
#include <netlink/netlink.h>

enum netlink_progress {
    NETLINK_MORE,
    NETLINK_FINISHED, /* a dump is complete, or nothing is waiting */
    NETLINK_FAILED,   /* messages were lost, or a dump met a change: start again */
};

/* Gets every message from the kernel, errors too, and a dump's end if it has one. */
typedef void netlink_handler(void *context, struct nlmsghdr *message);

/* It does not block. NULL, with the cause logged, on failure. */
struct nl_sock *netlink_open(void);
/* Reads one datagram. */
enum netlink_progress netlink_read(struct nl_sock *socket, netlink_handler *handler, void *context);
/* The errno that the message reports, or 0. */
int netlink_error(const struct nlmsghdr *message);
/* NULL when memory ran out. The caller adds attributes, sends it and frees it. */
struct nl_msg *netlink_request(int type, int flags, void *header, size_t header_size);
/* The kernel makes each piece of the answer as it is read, so reading never waits. */
bool netlink_send(struct nl_sock *socket, struct nl_msg *request);
/* The kernel does the filtering. Labels are in no table: give 0. */
bool netlink_dump_routes(struct nl_sock *socket, uint8_t family, uint8_t protocol, uint32_t table);
/*
 * Sends a request, which it frees, and reads the whole answer. Returns the errno that that reports,
 * or 0. The handler is optional.
 */
int netlink_ask(struct nl_sock *socket, struct nl_msg *request, netlink_handler *handler,
                void *context);

/* Notifications. Its handler gets NULL when some were lost. */
struct netlink_feed {
    struct nl_sock *socket;
    struct ev_loop *loop;
    ev_io readable;
    netlink_handler *handler;
    void *context;
    bool is_deaf; /* from an overrun until the queue has been emptied */
    uint64_t overruns;
};

/* `groups` ends with 0. Close it whatever the result. */
bool netlink_feed_open(struct netlink_feed *feed, struct ev_loop *loop, const int *groups,
                       netlink_handler *handler, void *context);
void netlink_feed_close(struct netlink_feed *feed);

uint8_t netlink_address_family(enum family family);
/* Each is false for another address family, or a missing or misshapen attribute. */
bool netlink_family(unsigned address_family, enum family *family);
bool netlink_address(const struct nlattr *attribute, enum family family, struct prefix *address);
uint32_t netlink_u32(const struct nlattr *attribute, uint32_t otherwise);

#endif
