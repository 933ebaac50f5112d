/* Reading our own routes back from the kernel, a piece at a time, and telling the RIB of them. */
#ifndef DAEMON_AUDIT_H
#define DAEMON_AUDIT_H

#include "common/config/config.h"
#include "daemon/kernel_route.h"

/* A route of our protocol that is to be removed, though the RIB does not know of it. */
struct stray_route {
    struct prefix prefix;
    uint32_t priority;
    struct next_hop hop; /* the one to remove; with no ifindex, all */
};

struct audit {
    struct rib *rib;
    const struct kernel_config *config;
    struct nl_sock *socket;
    VEC(struct stray_route) strays; /* for the owner to remove, before any other change */

    bool is_running;
    bool failed;
    bool wants_another; /* what it found may have hidden more */
    enum family family;
    struct prefix last_prefix;
    struct next_hop last_hop;
    usec cost; /* how long it has kept the loop */
};

void audit_begin(struct audit *audit);
/* Reads one piece. After the last, the RIB knows what must be mended. */
void audit_continue(struct audit *audit);

#endif
