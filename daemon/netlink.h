/* Routing netlink over libnl's core, without its caches, which would keep a copy of every route. */
#ifndef DAEMON_NETLINK_H
#define DAEMON_NETLINK_H

#include "lib/wire/ids.h"

#include <linux/rtnetlink.h>
#include <netlink/attr.h>
#include <netlink/msg.h>
#include <netlink/netlink.h>

enum netlink_progress {
    NETLINK_MORE,
    NETLINK_FINISHED, /* a dump is complete, or nothing is waiting */
    NETLINK_FAILED,   /* messages were lost, or a dump met a change: start again */
};

/* Gets every message from the kernel, errors too. */
typedef void netlink_handler(void *context, struct nlmsghdr *message);

/* It does not block. NULL, with the cause logged, on failure. */
struct nl_sock *netlink_open(void);
/* Reads one datagram. */
enum netlink_progress netlink_read(struct nl_sock *socket, netlink_handler *handler, void *context);
bool netlink_begin_dump(struct nl_sock *socket, int type, size_t header_size);
/* A whole dump at once: the kernel makes each piece as it is read, so this never waits. */
bool netlink_dump(struct nl_sock *socket, int type, size_t header_size, netlink_handler *handler,
                  void *context);

/* Each is false for another address family, or a missing or misshapen attribute. */
bool netlink_family(unsigned address_family, enum family *family);
bool netlink_address(const struct nlattr *attribute, enum family family, struct prefix *address);
uint32_t netlink_u32(const struct nlattr *attribute, uint32_t otherwise);

#endif
