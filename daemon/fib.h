/*
 * Keeping the kernel's table equal to the RIB. Changes go out in batches, one for each turn of the
 * loop. Whenever the kernel may differ from what we believe (at start, after an error, after a
 * change from outside) the table is audited, and the RIB finds what must be mended.
 */
#ifndef DAEMON_FIB_H
#define DAEMON_FIB_H

#include "common/config/config.h"
#include "daemon/netlink.h"
#include "lib/isis/rib.h"

/* A route of our protocol that is to be removed, though the RIB does not know of it. */
struct stray_route {
    struct prefix prefix;
    uint32_t priority;
    struct next_hop hop; /* the one to remove; with no ifindex, all */
};

struct fib {
    struct rib *rib;
    struct kernel_config config;
    struct nl_sock *writes;
    struct nl_sock *audits;
    u8_vec batch;

    usec audit_at; /* NEVER while the table is trusted */
    bool auditing;
    bool audit_failed;
    bool holds_writes; /* until the next audit is complete */
    VEC(struct stray_route) strays;
    struct prefix last_found;
    usec retry_delay;

    uint64_t audit_count;
    uint64_t errors;
    usec error_quiet_until;
    usec rival_quiet_until;
};

bool fib_open(struct fib *fib, struct rib *rib);
void fib_close(struct fib *fib);
/* Routes under earlier settings that no longer hold are removed before this returns. */
void fib_configure(struct fib *fib, struct kernel_config config);
/* Does one piece of work, and returns when to call again. */
usec fib_run(struct fib *fib, usec now);
bool fib_is_current(const struct fib *fib);

/* The kernel may have removed routes by itself. */
void fib_doubt(struct fib *fib);
void fib_take_notification(struct fib *fib, struct nlmsghdr *message);

#endif
