#include "daemon/daemon.h"

#include <systemd/sd-daemon.h>

#define STATUS_INTERVAL (2 * SECOND)

static void notify(const struct daemon *daemon, const char *state)
{
    const struct router *router = daemon->router;
    size_t neighbors = 0;
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        neighbors += MAX_OF(circuit->level[0].neighbors_up, circuit->level[1].neighbors_up);
    sd_notifyf(0, "%s\nSTATUS=neighbours: %zu, LSPs: %zu, routes: %zu%s%s", state, neighbors,
               router->database.levels[0].live + router->database.levels[1].live,
               router->rib.wanted, router->overloaded ? "; overloaded" : "",
               daemon->file_is_refused ? "; the last reload was refused" : "");
}

/* It runs in the one loop, so it stops if anything stalls that. */
static void on_heartbeat(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)watcher, (void)events;
    notify(ev_userdata(loop), "WATCHDOG=1");
}

void service_ready(struct daemon *daemon)
{
    uint64_t watchdog = 0;
    if (!getenv("NOTIFY_SOCKET"))
        return;
    usec interval = sd_watchdog_enabled(0, &watchdog) > 0 ? MIN_OF(watchdog / 3, STATUS_INTERVAL)
                                                          : STATUS_INTERVAL;
    double seconds = (double)interval / SECOND;
    ev_timer_init(&daemon->service.heartbeat, on_heartbeat, seconds, seconds);
    ev_timer_start(daemon->loop, &daemon->service.heartbeat);
    notify(daemon, "READY=1");
}

void service_reloading(void)
{
    sd_notify(0, "RELOADING=1");
}

void service_reloaded(struct daemon *daemon)
{
    notify(daemon, "READY=1");
}

void service_stopping(struct daemon *daemon)
{
    ev_timer_stop(daemon->loop, &daemon->service.heartbeat);
    sd_notify(0, "STOPPING=1");
}
