#include "daemon/daemon.h"

#include "config.h"
#include "daemon/pulse.h"

#include <signal.h>
#include <sys/random.h>
#include <unistd.h>

enum {
    MANY_ROUTES = 5000,
    MANY_CHANGES = 100,
};

/* These two only keep the loop from waiting longer. */
static void on_deadline(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)loop, (void)watcher, (void)events;
}

static void on_busy(struct ev_loop *loop, ev_idle *watcher, int events)
{
    (void)loop, (void)watcher, (void)events;
}

static void wake_at(struct daemon *daemon, usec deadline)
{
    usec now = monotonic_time();
    ev_timer_stop(daemon->loop, &daemon->deadline);
    if (deadline <= now) {
        ev_idle_start(daemon->loop, &daemon->busy);
        return;
    }
    ev_idle_stop(daemon->loop, &daemon->busy);
    ev_now_update(daemon->loop);
    ev_timer_set(&daemon->deadline, (double)MIN_OF(deadline - now, 60 * SECOND) / SECOND, 0);
    ev_timer_start(daemon->loop, &daemon->deadline);
}

/* After a long step, what seems to be silence may be waiting in the sockets. */
static usec run_liveness(struct daemon *daemon)
{
    usec now = monotonic_time();
    if (daemon->router->liveness.expires_at <= now)
        udp_read_bfd(&daemon->udp);
    pulse_hold();
    usec sockets = udp_run(&daemon->udp, now);
    usec sessions = liveness_run(daemon->router, now);
    pulse_release();
    return MIN_OF(sockets, sessions);
}

static bool has_large_table(const struct daemon *daemon)
{
    const struct rib *rib = &daemon->router->rib;
    return MAX_OF(rib->routed.count, rib->changed.count) >= MANY_ROUTES;
}

/* A few routes among many are written in no time, and must not slow the neighbours' BFD. */
static usec run_fib(struct daemon *daemon, usec now)
{
    const struct rib *rib = &daemon->router->rib;
    if (router_keeps_routes(daemon->router))
        return NEVER;
    daemon->is_moving_routes = rib->changed.count >= (daemon->is_moving_routes ? 1 : MANY_CHANGES);
    bool walks_table =
        rib_has_objects(rib) || daemon->fib.audit.is_running || daemon->fib.audit_at <= now;
    pulse_brace(daemon->is_moving_routes || (walks_table && has_large_table(daemon)));
    return fib_run(&daemon->fib, now);
}

/* Backups take over before a failure is flooded, or SPF is run for it. */
static void repair_routes(struct daemon *daemon, usec now)
{
    daemon->router->now = now;
    decision_repair(daemon->router);
    if (daemon->router->rib.groups.urgent.count)
        run_fib(daemon, now);
}

static void publish_wholeness(struct daemon *daemon)
{
    bool is_whole = daemon->router->synchrony.is_whole;
    if (is_whole && !daemon->was_whole && daemon->control.watchers)
        control_publish(&daemon->control, json_pack("{ss}", "event", "database-whole"));
    daemon->was_whole = is_whole;
}

static void before_waiting(struct ev_loop *loop, ev_prepare *watcher, int events)
{
    (void)watcher, (void)events;
    struct daemon *daemon = ev_userdata(loop);
    if (daemon->interfaces.read_at != NEVER && has_large_table(daemon))
        pulse_brace(true);
    usec interfaces = interfaces_run(&daemon->interfaces, monotonic_time());
    if (daemon->interfaces_read != daemon->interfaces.last_read)
        daemon->udp.follow_at = 0;
    daemon->interfaces_read = daemon->interfaces.last_read;
    usec liveness = run_liveness(daemon);
    usec now = monotonic_time();
    repair_routes(daemon, now);
    usec router = router_run(daemon->router, now);
    usec fib = run_fib(daemon, now);
    if (fib > now) { /* routes go first */
        pulse_brace(false);
        hook_run(daemon);
    }
    publish_wholeness(daemon);
    ev_set_io_collect_interval(loop, (double)packet_gathering_time(&daemon->packets, now) / SECOND);
    wake_at(daemon, MIN_OF(MIN_OF(interfaces, liveness), MIN_OF(router, fib)));
    if (daemon->router->startup.phase == PHASE_GONE)
        ev_break(loop, EVBREAK_ALL);
}

static void on_signal(struct ev_loop *loop, ev_signal *watcher, int events)
{
    (void)events;
    struct daemon *daemon = ev_userdata(loop);
    if (watcher->signum == SIGHUP)
        json_decref(daemon_reload(daemon));
    else if (watcher->signum == SIGUSR2)
        json_decref(daemon_restart(daemon, ENDING_FOR_RESTART));
    else
        daemon_stop(daemon);
}

static void start_watchers(struct daemon *daemon)
{
    static const int numbers[COUNT_OF(daemon->signals)] = {SIGHUP, SIGINT, SIGTERM, SIGUSR2};
    sigset_t none;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        ev_signal_init(&daemon->signals[i], on_signal, numbers[i]);
        ev_signal_start(daemon->loop, &daemon->signals[i]);
    }
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    ev_init(&daemon->deadline, on_deadline);
    ev_idle_init(&daemon->busy, on_busy);
    ev_prepare_init(&daemon->before_waiting, before_waiting);
    ev_prepare_start(daemon->loop, &daemon->before_waiting);
}

static bool make_router(struct daemon *daemon)
{
    uint64_t seed = monotonic_time() ^ (uint64_t)getpid() << 40;
    if (getrandom(&seed, sizeof seed, GRND_NONBLOCK) < 0)
        log_line(LOG_LEVEL_WARNING, "the kernel has no randomness yet; the clock seeds the hashes");
    struct router_io io = daemon_router_io(daemon);
    daemon->router = router_new(&daemon->config->router, &io, seed, monotonic_time());
    daemon->control.router = daemon->packets.router = daemon->udp.router = daemon->router;
    daemon->udp.loop = daemon->loop;
    if (!daemon->router)
        log_line(LOG_LEVEL_ERROR, "out of memory");
    return daemon->router != NULL;
}

/* The control socket comes first: it is what keeps a second daemon off our routes. */
static bool start(struct daemon *daemon, const char *socket_path)
{
    struct ev_loop *loop = daemon->loop;
    if (!control_listen(&daemon->control, loop, socket_path, daemon_serve, daemon) ||
        !hook_open(&daemon->hook) || !packet_open(&daemon->packets, loop) ||
        !ports_open(&daemon->ports, daemon->packets.hellos.fd) || !make_router(daemon) ||
        !fib_open(&daemon->fib, loop, &daemon->router->rib) ||
        !interfaces_open(&daemon->interfaces, loop, daemon->router, &daemon->ports, &daemon->fib))
        return false;
    const struct settings *settings = &daemon->config->router;
    if (!interfaces_configure(&daemon->interfaces, settings, monotonic_time())) {
        log_line(LOG_LEVEL_ERROR, "cannot list the interfaces");
        return false;
    }
    fib_configure(&daemon->fib, daemon_kernel_config(daemon->config));
    if (settings->graceful_restart && settings->startup_wait && fib_adopt(&daemon->fib))
        startup_restart(daemon->router);
    pulse_serve(daemon->router);
    start_watchers(daemon);
    log_line(LOG_LEVEL_INFO, "%s is running as %s, level %s", PACKAGE_STRING,
             system_id_text(daemon->config->router.system).text,
             levels_text(daemon->config->router.levels));
    VEC_EACH (const struct circuit, circuit, &daemon->router->circuits)
        if (circuit->state.ifindex == 0)
            log_line(LOG_LEVEL_WARNING, "%s: there is no such interface; waiting for it",
                     circuit->settings->name);
    service_ready(&daemon->service, loop, daemon->router);
    return true;
}

enum ending daemon_run(const char *config_path, struct config *config, const char *socket_path)
{
    struct daemon daemon = {
        .loop = ev_default_loop(EVFLAG_NOTIMERFD), .config_path = config_path, .config = config};
    if (!daemon.loop) {
        log_line(LOG_LEVEL_ERROR, "cannot make an event loop");
        config_free(config);
        return ENDING_FAILED;
    }
    ev_set_userdata(daemon.loop, &daemon);
    if (start(&daemon, socket_path)) {
        ev_run(daemon.loop, 0);
        pulse_serve(NULL);
        if (daemon.router->startup.plans_restart && daemon.ending != ENDING_STOP)
            fib_leave(&daemon.fib);
        else
            router_say_goodbye(daemon.router, monotonic_time());
    }
    service_close(&daemon.service);
    hook_close(&daemon);
    fib_close(&daemon.fib);
    control_stop(&daemon.control);
    udp_close(&daemon.udp);
    ports_close(&daemon.ports);
    packet_close(&daemon.packets);
    router_free(daemon.router);
    interfaces_close(&daemon.interfaces);
    config_free(daemon.config);
    ev_loop_destroy(daemon.loop);
    return daemon.ending ? daemon.ending : ENDING_FAILED;
}
