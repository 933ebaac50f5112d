/*
 * Keeping the kernel's table equal to the RIB. Changes go out in batches, one for each turn of the
 * loop, and wait for nothing. Whenever our routes may differ from what we believe (at start, after
 * an error, after a change from outside) they are audited. Other protocols' routes are read
 * only to be redistributed: one that stands in the way shows itself when the kernel refuses ours.
 */
#ifndef DAEMON_FIB_H
#define DAEMON_FIB_H

#include "common/config/config.h"
#include "daemon/audit.h"
#include "daemon/foreign_routes.h"
#include "daemon/kernel_support.h"

struct fib {
    struct rib *rib;
    struct kernel_config config;
    struct nl_sock *writes;
    struct netlink_feed feed;
    u8_vec batch;
    struct kernel_support support;
    struct foreign_routes foreign;
    bool is_left; /* to the next life */

    struct audit audit;
    usec audit_at; /* NEVER while the table is trusted */
    usec audit_ended_at;
    usec retry_delay;
    u32_vec doubted_interfaces;
    usec rewrite_at;      /* when to write again what leaves by those */
    usec reclaim_at;      /* when to see whether the rivals are still there */
    usec objects_at;      /* when to see whether our nexthop objects are */
    size_t rivals_logged; /* as many as there were before that */

    uint64_t audit_count;
    uint64_t errors;
    usec error_quiet_until;
    usec rival_quiet_until;
};

bool fib_open(struct fib *fib, struct ev_loop *loop, struct rib *rib);
void fib_close(struct fib *fib);
/* Routes under earlier settings that no longer hold are removed before this returns. */
void fib_configure(struct fib *fib, struct kernel_config config);
/*
 * For a graceful restart. After fib_leave, closing removes nothing. The next life calls fib_adopt
 * after its first fib_configure: it reads what is there, writes nothing, and tells whether there is
 * any.
 */
void fib_leave(struct fib *fib);
bool fib_adopt(struct fib *fib);
/* Does one piece of work, and returns when to call again. */
usec fib_run(struct fib *fib, usec now);
bool fib_is_current(const struct fib *fib);

/* The kernel may have removed, by itself, routes of ours; or nexthop objects, and others' routes.
 */
void fib_doubt(struct fib *fib);
void fib_doubt_interface(struct fib *fib, uint32_t ifindex);
void fib_doubt_rivals(struct fib *fib);
/* What the kernel has refused may be possible now. */
void fib_retry_soon(struct fib *fib);

#endif
