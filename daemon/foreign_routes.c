#include "daemon/foreign_routes.h"

#include "daemon/log.h"
#include "lib/isis/router.h"

#include <errno.h>

#define BURST_DELAY (10 * MILLISECOND)
#define RETRY_DELAY SECOND

enum {
    REST_PER_COST = 4 /* the kernel walks past every route, whoever's it is */
};

void foreign_routes_doubt(struct foreign_routes *foreign, usec delay)
{
    if (foreign->router->settings->redistribute.count &&
        may_attract_traffic(foreign->router->settings))
        foreign->read_at = MIN_OF(foreign->read_at, monotonic_time() + delay);
}

/* A dump that is under way goes with its socket. */
void foreign_routes_configure(struct foreign_routes *foreign)
{
    nl_socket_free(foreign->socket);
    *foreign = (struct foreign_routes){foreign->router, foreign->config, .read_at = NEVER};
    foreign_routes_doubt(foreign, 0);
    if (foreign->read_at == NEVER) {
        redistribution_doubt(foreign->router);
        redistribution_sweep(foreign->router);
    }
}

static bool is_usable(const struct kernel_route *route)
{
    return !route->is_dead && (route->type == RTN_UNICAST || route->type == RTN_BLACKHOLE ||
                               route->type == RTN_UNREACHABLE || route->type == RTN_PROHIBIT);
}

static bool see(struct foreign_routes *foreign, const struct kernel_route *route)
{
    return route->change.key.table || route->change.key.label || !is_usable(route) ||
           redistribution_see(foreign->router, (struct foreign_route){route->change.prefix,
                                                                      .protocol = route->protocol});
}

void foreign_routes_take_news(struct foreign_routes *foreign, const struct nlmsghdr *message,
                              const struct kernel_route *route)
{
    if (!foreign->socket || route->change.key.table || route->change.key.label)
        return;
    bool is_new = message->nlmsg_type == RTM_NEWROUTE;
    foreign->router->now = monotonic_time();
    if (((!is_new || message->nlmsg_flags & NLM_F_REPLACE) &&
         redistribution_has(foreign->router, &route->change.prefix)) ||
        (is_new && !see(foreign, route)))
        foreign_routes_doubt(foreign, BURST_DELAY);
}

static void take_route(void *context, struct nlmsghdr *message)
{
    struct foreign_routes *foreign = context;
    struct kernel_route route;
    int error = netlink_error(message);
    foreign->failed |=
        error && error != ENOENT && error != EOPNOTSUPP; /* no such table or family */
    foreign->failed |=
        kernel_route_read(message, foreign->config->table, &route) && !see(foreign, &route);
}

static bool is_first_of_protocol(const struct settings *settings, size_t rule)
{
    for (size_t earlier = 0; earlier < rule; earlier++)
        if (settings->redistribute.at[earlier].protocol == settings->redistribute.at[rule].protocol)
            return false;
    return true;
}

/* False when all have been asked for. */
static bool ask_for_next(struct foreign_routes *foreign)
{
    const struct settings *settings = foreign->router->settings;
    size_t end = settings->redistribute.count * FAMILY_COUNT;
    while (foreign->step < end && !is_first_of_protocol(settings, foreign->step / FAMILY_COUNT))
        foreign->step++;
    if (foreign->step == end)
        return false;
    foreign->failed |= !netlink_dump_routes(
        foreign->socket, netlink_address_family(foreign->step % FAMILY_COUNT),
        settings->redistribute.at[foreign->step / FAMILY_COUNT].protocol, foreign->config->table);
    foreign->step++;
    return true;
}

static void begin(struct foreign_routes *foreign)
{
    foreign->read_at = NEVER;
    foreign->step = foreign->cost = 0;
    foreign->socket = foreign->socket ? foreign->socket : netlink_open();
    foreign->failed = !foreign->socket;
    redistribution_doubt(foreign->router);
}

usec foreign_routes_run(struct foreign_routes *foreign, usec now)
{
    enum netlink_progress progress = NETLINK_FINISHED;
    if (!foreign->is_reading && MAX_OF(foreign->read_at, foreign->rests_until) > now)
        return MAX_OF(foreign->read_at, foreign->rests_until);
    usec start = foreign->router->now = monotonic_time();
    if (foreign->is_reading)
        progress = netlink_read(foreign->socket, take_route, foreign);
    else
        begin(foreign);
    foreign->failed |= progress == NETLINK_FAILED;
    foreign->is_reading = progress == NETLINK_MORE || (foreign->socket && ask_for_next(foreign));
    foreign->cost += monotonic_time() - start;
    if (foreign->is_reading)
        return now;
    foreign->rests_until = monotonic_time() + REST_PER_COST * foreign->cost;
    if (foreign->failed || redistribution_sweep(foreign->router))
        foreign_routes_doubt(foreign, foreign->failed ? RETRY_DELAY : 0);
    return now; /* the router may have work */
}
