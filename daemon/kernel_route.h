/* Routes as netlink messages. */
#ifndef DAEMON_KERNEL_ROUTE_H
#define DAEMON_KERNEL_ROUTE_H

#include "daemon/netlink.h"
#include "lib/isis/rib.h"

struct kernel_route {
    struct route_change change;
    uint32_t table;
    uint32_t priority;
    bool is_ours; /* its protocol is "isis" */
};

struct route_request {
    bool removes;
    uint32_t table;
    uint32_t priority;
    uint32_t sequence;
};

/* False for anything but a plain IPv4 or IPv6 route. */
bool kernel_route_read(struct nlmsghdr *message, struct kernel_route *route);
/* Appends the request that makes the change. False when memory ran out. */
bool kernel_route_write(u8_vec *batch, const struct route_change *change,
                        struct route_request request);

#endif
