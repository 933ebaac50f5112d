/* Routes, labels and nexthop objects as netlink messages. */
#ifndef DAEMON_KERNEL_ROUTE_H
#define DAEMON_KERNEL_ROUTE_H

#include "daemon/netlink.h"
#include "lib/isis/rib.h"

/*
 * Each function takes `home`, the route-table. In a key it is table 0; and the IDs of objects
 * depend on it, so that daemons with other tables leave each other's alone.
 */
struct kernel_route {
    struct route_change change;
    uint32_t priority;
    uint8_t protocol;
    uint8_t type;
    bool is_ours; /* its protocol is "isis" */
    bool is_dead; /* no hop of its has carrier */
};

struct route_request {
    bool removes;
    uint32_t priority;
    uint32_t sequence;
};

/* False for anything but a plain IPv4 or IPv6 route, or a label's. */
bool kernel_route_read(struct nlmsghdr *message, uint32_t home, struct kernel_route *route);
/* False for an object that is not ours. */
bool kernel_object_read(struct nlmsghdr *message, uint32_t home, struct object_change *object);
/* Each appends the request that makes the change. False when memory ran out. */
bool kernel_route_write(u8_vec *batch, uint32_t home, const struct route_change *change,
                        struct route_request request);
bool kernel_object_write(u8_vec *batch, uint32_t home, const struct object_change *change);

#endif
