/* Reading our own routes back from the kernel, a piece at a time, and telling the RIB of them. */
#ifndef DAEMON_AUDIT_H
#define DAEMON_AUDIT_H

#include "common/config/config.h"
#include "daemon/kernel_route.h"

/* A route of our protocol that is to be removed, though the RIB does not know of it. */
struct stray_route {
    struct route_key key;
    uint32_t priority;
    struct next_hop hop; /* the one to remove; with no ifindex, all */
};

struct audit {
    struct rib *rib;
    const struct kernel_config *config;
    struct nl_sock *socket;
    VEC(struct stray_route) strays; /* for the owner to remove, before any other change */
    u32_vec tables;                 /* a set: those of algorithms, now or until lately */
    bool reads_labels;
    bool seeks_old_labels; /* once */
    bool is_adopting;      /* what it finds is an earlier life's, and is to stay for now */

    bool is_running;
    bool failed;
    bool wants_another; /* what it found may have hidden more */
    size_t step;        /* the route-table and then each of those, by family; at last the labels */
    struct prefix last_prefix;
    struct next_hop last_hop;
    usec cost; /* how long it has kept the loop */
};

void audit_begin(struct audit *audit);
/* Reads one piece. After the last, the RIB knows what must be mended. */
void audit_continue(struct audit *audit);
/* Reads our nexthop objects, all at once. Returns whether any is wrong, or they could not be read.
 */
bool audit_objects(struct rib *rib, struct nl_sock *socket, uint32_t home);
/* Whether the RIB has routes in that table. 0 is the route-table. */
bool table_is_ours(const struct rib *rib, uint32_t table);

#endif
