/* Stopping and restarting: what the daemon decides before the router begins to leave. */
#include "daemon/daemon.h"
#include "daemon/pulse.h"

#include <errno.h>
#include <sys/auxv.h>
#include <unistd.h>

const char *daemon_program(void)
{
    return (const char *)getauxval(AT_EXECFN); /* NOLINT(performance-no-int-to-ptr) */
}

static void leave(struct daemon *daemon, enum ending ending, bool keeps_routes)
{
    daemon->ending = ending;
    log_line(LOG_LEVEL_INFO, "%s%s", ending == ENDING_STOP ? "stopping" : "restarting",
             keeps_routes ? "; the routes stay in the kernel" : "");
    if (ending == ENDING_EXECUTE)
        service_reloading(&daemon->service);
    else
        service_stopping(&daemon->service);
    pulse_hold();
    startup_leave(daemon->router, keeps_routes, monotonic_time());
    pulse_release();
}

/* A second order does not wait, and overrides a restart. */
void daemon_stop(struct daemon *daemon)
{
    if (daemon->ending == ENDING_NONE) {
        leave(daemon, ENDING_STOP, false);
        return;
    }
    daemon->ending = ENDING_STOP;
    ev_break(daemon->loop, EVBREAK_ALL);
}

/* RFC 8706 3.2.3: only if the forwarding table is sure to go on as it is. */
static bool may_keep_routes(const struct daemon *daemon, const struct config *next)
{
    const struct router *router = daemon->router;
    struct kernel_config now = daemon_kernel_config(daemon->config);
    struct kernel_config then = daemon_kernel_config(next);
    return next->router.graceful_restart && next->router.startup_wait &&
           next->router.system == router->settings->system && now.install_routes &&
           then.install_routes && now.table == then.table && now.priority == then.priority &&
           (router->rib.routed.count || router_keeps_routes(router));
}

json_t *daemon_restart(struct daemon *daemon, enum ending ending)
{
    if (daemon->ending)
        return json_pack("{ss}", "error", "the daemon is stopping or restarting already");
    if (ending == ENDING_EXECUTE && access(daemon_program(), X_OK) != 0)
        return json_pack(
            "{so}", "error",
            json_sprintf("the daemon's program cannot be run again: %s", strerror(errno)));
    json_t *lines = json_array();
    struct config *next = daemon_load_config(daemon->config_path, lines);
    if (next)
        leave(daemon, ending, may_keep_routes(daemon, next));
    else if (ending == ENDING_FOR_RESTART) /* no other will start, to take the routes over */
        daemon_stop(daemon);
    else
        log_line(LOG_LEVEL_ERROR, "the restart is refused; the running configuration stands");
    json_t *verdict = json_pack("{sb so}", "restarted", next != NULL, "messages", lines);
    config_free(next);
    return verdict;
}
