/* What the daemon is to a router: it starts it, feeds it, and writes its routes. */
#include "tests/support/network.h"

/* Under injected allocation failures, a call is repeated until it works, as the daemon's is. */
#define INSIST(call)                                                                               \
    do {                                                                                           \
        network.in_router = true;                                                                  \
        while (!(call))                                                                            \
            ;                                                                                      \
        network.in_router = false;                                                                 \
    } while (0)

static void trace(const struct host *host, const char *line)
{
    if (network.trace)
        printf("%.6f r%u: %s\n", (double)network.now / SECOND, host->number, line);
}

static bool send_frame(void *context, uint32_t ifindex, struct reader frame)
{
    struct host *host = context;
    bool sent = false;
    network.in_router = false;
    for (size_t i = 1; i < host->port_count; i++)
        if (host->ports[i].state.ifindex == ifindex && host->ports[i].state.up)
            sent = segment_carry(&host->ports[i], frame);
    network.in_router = true;
    return sent;
}

static void send_datagram(void *context, const struct datagram *datagram)
{
    struct host *host = context;
    network.in_router = false;
    for (size_t i = 1; i < host->port_count; i++)
        if (host->ports[i].state.ifindex == datagram->ifindex && host->ports[i].state.up)
            segment_carry_datagram(&host->ports[i], datagram);
    network.in_router = true;
}

static wall_time read_wall_clock(void *context)
{
    const struct host *host = context;
    return (1800000000 * SECOND + network.now) * 1000 + (wall_time)host->clock_offset;
}

static void note_line(void *context, enum log_level level, const char *line)
{
    struct host *host = context;
    (void)level;
    network.in_router = false;
    trace(host, line);
    host->log_lines++;
    assert_true(u8_vec_append(&host->log, line, strlen(line)));
    assert_true(u8_vec_append(&host->log, "\n", 1));
    network.in_router = true;
}

static void note_spf(void *context)
{
    struct host *host = context;
    host->spf_at = network.now;
    host->spf_count++;
}

static void apply(struct host *host, const struct route_change *change)
{
    if (host->takes_change && host->takes_change(host, change))
        return;
    struct route_change *held = NULL;
    VEC_EACH (struct route_change, route, &host->fib)
        if (memcmp(&route->prefix, &change->prefix, sizeof change->prefix) == 0)
            held = route;
    assert_int_equal(change->replaces, held != NULL);
    if (held && change->hop_count)
        *held = *change;
    else if (held)
        *held = host->fib.at[--host->fib.count];
    else
        assert_true(change->hop_count && VEC_ADD(&host->fib, *change));
}

static void follow_routes(struct host *host)
{
    for (struct route_change change;;) {
        network.in_router = true;
        bool changed = rib_next_change(&host->router->rib, &change);
        network.in_router = false;
        if (!changed)
            return;
        apply(host, &change);
    }
}

static void enable_routes(struct host *host, bool enabled)
{
    rib_enable(&host->router->rib, enabled);
    INSIST(rib_compare(&host->router->rib));
}

void host_step(struct host *host)
{
    network.in_router = true;
    usec sessions = liveness_run(host->router, network.now);
    usec rest = router_run(host->router, network.now);
    host->wake_at = MIN_OF(sessions, rest);
    network.in_router = false;
    if (!router_keeps_routes(host->router))
        follow_routes(host);
    if (network.after_step)
        network.after_step(host);
}

static void tell_interfaces(struct host *host)
{
    for (size_t i = 0, index = 0; i < host->port_count; i++) {
        if (host->ports[i].unlisted)
            continue;
        INSIST(router_set_interface(host->router, index, &host->ports[i].state, network.now));
        index++;
    }
}

static void take_up_config(struct host *host)
{
    tell_interfaces(host);
    enable_routes(host, host->config->kernel.install_routes && !host->config->router.listen_only);
    host_step(host);
}

void port_changed(struct port *port)
{
    trace(port->host, "an interface changes");
    if (!port->host->router)
        return;
    tell_interfaces(port->host);
    host_step(port->host);
}

void port_receive(struct port *port, struct reader frame)
{
    if (!port->host->router || !port->state.up || port->deaf)
        return;
    network.in_router = true;
    router_receive(port->host->router, port->state.ifindex, frame, network.now);
    host_step(port->host);
}

void port_receive_datagram(struct port *port, struct datagram datagram)
{
    if (!port->host->router || !port->state.up || port->deaf)
        return;
    datagram.ifindex = port->state.ifindex;
    datagram.time = read_wall_clock(port->host);
    network.in_router = true;
    router_receive_datagram(port->host->router, &datagram, network.now);
    host_step(port->host);
}

void host_start(struct host *host)
{
    const struct router_io io = {host,
                                 send_frame,
                                 note_line,
                                 .spf_ran = note_spf,
                                 .receive_queue = 1024,
                                 .send_datagram = send_datagram,
                                 .wall_clock = read_wall_clock};
    uint64_t seed = random_below(UINT32_MAX);
    trace(host, "starts");
    host->config = host_load_config(host);
    INSIST(host->router = router_new(&host->config->router, &io, seed, network.now));
    VEC_EACH (const struct route_change, route, &host->fib)
        if (!host->takes_change)
            INSIST(rib_found(&host->router->rib, route));
    if (host->config->router.graceful_restart && host->fib.count)
        startup_restart(host->router);
    take_up_config(host);
}

void host_reload(struct host *host)
{
    struct config *config = host_load_config(host);
    INSIST(router_configure(host->router, &config->router, network.now));
    config_free(host->config);
    host->config = config;
    take_up_config(host);
}

void host_stop(struct host *host)
{
    network.in_router = true;
    router_say_goodbye(host->router, network.now);
    enable_routes(host, false);
    follow_routes(host);
    assert_int_equal(host->fib.count, 0);
    host_kill(host);
}

void host_leave(struct host *host, bool plans_restart)
{
    network.in_router = true;
    startup_leave(host->router, plans_restart, network.now);
    host_step(host);
    while (host->router->startup.phase != PHASE_GONE)
        network_run(MILLISECOND);
    (plans_restart ? host_kill : host_stop)(host);
}

void host_kill(struct host *host)
{
    trace(host, "ends");
    network.in_router = true;
    router_free(host->router);
    network.in_router = false;
    config_free(host->config);
    host->router = NULL;
    host->config = NULL;
}
