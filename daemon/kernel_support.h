/* What the kernel can forward by. The router advertises no SID that it cannot. */
#ifndef DAEMON_KERNEL_SUPPORT_H
#define DAEMON_KERNEL_SUPPORT_H

#include "daemon/netlink.h"
#include "lib/isis/router.h"

struct kernel_support {
    struct nl_sock *socket; /* borrowed */
    usec review_at;         /* NEVER unless SIDs are to be installed: no news tells of a sysctl */
    bool has_mpls_tunnels;  /* once they are seen, they stay */
    bool has_seg6;
    uint64_t complaints[2]; /* digests of what was last said of MPLS, and of SRv6 */
};

/* Tells the router, and says what is lacking. Returns whether that has changed. */
bool kernel_support_review(struct kernel_support *support, struct router *router,
                           bool installs_routes, usec now);
/* Resilient nexthop groups: Linux 5.13 and later. */
bool kernel_has_groups(struct nl_sock *socket);
bool kernel_has_labels(void);

#endif
