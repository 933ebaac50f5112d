/* The kernel's routes across a restart. */
#ifndef DAEMON_HANDOVER_H
#define DAEMON_HANDOVER_H

#include "daemon/fib.h"

/* Finishes the first audit, and writes nothing. Returns whether the kernel has routes of ours. */
static inline bool fib_adopt(struct fib *fib)
{
    while (fib->audit.is_running)
        audit_continue(&fib->audit);
    return fib->rib->changed.count > 0;
}

/* After it, fib_close removes nothing. */
static inline void fib_leave(struct fib *fib)
{
    fib->config.install_routes = false;
}

#endif
