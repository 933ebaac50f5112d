#include "daemon/service.h"

#include "daemon/log.h"

#include <errno.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#define STATUS_INTERVAL (2 * SECOND)

/* A state of NULL says only that we are alive. */
static void notify(struct service *service, const char *state)
{
    if (!service->loop)
        return;
    const struct router *router = service->router;
    size_t neighbors = 0;
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        neighbors += MAX_OF(circuit->level[0].neighbors_up, circuit->level[1].neighbors_up);
    if (state)
        service->untold = state;
    char text[256];
    snprintf(text, sizeof text, "%s%sSTATUS=neighbours: %zu, LSPs: %zu, routes: %zu%s%s",
             service->untold, state ? "" : "WATCHDOG=1\n", neighbors,
             router->database.levels[0].live + router->database.levels[1].live,
             router->rib.routed.count, router->overloaded ? "; overloaded" : "",
             service->file_is_refused ? "; the last reload was refused" : "");
    if (sendto(service->fd, text, strlen(text), MSG_NOSIGNAL, (struct sockaddr *)&service->manager,
               (socklen_t)service->manager_length) >= 0)
        service->untold = "";
}

/* It runs in the one loop, so it stops if anything stalls that. */
static void on_heartbeat(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)loop, (void)events;
    notify(watcher->data, NULL);
}

static usec heartbeat_interval(void)
{
    const char *watchdog = getenv("WATCHDOG_USEC");
    usec third = watchdog ? strtoull(watchdog, NULL, 10) / 3 : 0;
    return third ? MIN_OF(third, STATUS_INTERVAL) : STATUS_INTERVAL;
}

/* Returns NULL, or why it cannot be reached. A name that begins with @ is an abstract one. */
static const char *find_manager(struct service *service, const char *name)
{
    size_t length = strlen(name);
    if ((name[0] != '/' && name[0] != '@') || length >= sizeof service->manager.sun_path)
        return "it is not the name of a Unix socket";
    service->manager = (struct sockaddr_un){.sun_family = AF_UNIX};
    memcpy(service->manager.sun_path, name, length);
    if (name[0] == '@')
        service->manager.sun_path[0] = '\0';
    service->manager_length = offsetof(struct sockaddr_un, sun_path) + length;
    service->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return service->fd < 0 ? strerror(errno) : NULL;
}

void service_ready(struct service *service, struct ev_loop *loop, const struct router *router)
{
    const char *name = getenv("NOTIFY_SOCKET");
    const char *obstacle = name ? find_manager(service, name) : NULL;
    if (obstacle)
        log_line(LOG_LEVEL_WARNING, "cannot use NOTIFY_SOCKET: %s", obstacle);
    if (!name || obstacle)
        return;
    service->loop = loop;
    service->router = router;
    double seconds = (double)heartbeat_interval() / SECOND;
    ev_timer_init(&service->heartbeat, on_heartbeat, seconds, seconds);
    service->heartbeat.data = service;
    ev_timer_start(loop, &service->heartbeat);
    notify(service, "READY=1\n");
}

void service_reloading(struct service *service)
{
    notify(service, "RELOADING=1\n");
}

void service_reloaded(struct service *service, bool file_is_refused)
{
    service->file_is_refused = file_is_refused;
    notify(service, "READY=1\n");
}

void service_stopping(struct service *service)
{
    notify(service, "STOPPING=1\n");
}

void service_close(struct service *service)
{
    if (!service->loop)
        return;
    ev_timer_stop(service->loop, &service->heartbeat);
    close(service->fd);
    service->loop = NULL;
}
