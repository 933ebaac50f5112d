/*
 * Reading other protocols' routes, for `redistribute`. A new one is taken from the kernel's news.
 * That one has gone is learnt by reading them all again, a piece at a time: a prefix may have
 * several, and IPv4 routes go with their interface unannounced.
 */
#ifndef DAEMON_FOREIGN_ROUTES_H
#define DAEMON_FOREIGN_ROUTES_H

#include "common/config/config.h"
#include "daemon/kernel_route.h"

struct foreign_routes {
    struct router *router;
    const struct kernel_config *config;
    struct nl_sock *socket; /* NULL while nothing is redistributed */
    usec read_at;
    usec rests_until;
    bool is_reading;
    bool failed;
    size_t step; /* a rule, then a family */
    usec cost;
};

/* After each change of the settings. */
void foreign_routes_configure(struct foreign_routes *foreign);
void foreign_routes_take_news(struct foreign_routes *foreign, const struct nlmsghdr *message,
                              const struct kernel_route *route);
void foreign_routes_doubt(struct foreign_routes *foreign, usec delay);
/* Does one piece of work, and returns when to call again. */
usec foreign_routes_run(struct foreign_routes *foreign, usec now);

#endif
