/* What the daemon does for each request of a client. */
#include "common/config/print.h"
#include "daemon/daemon.h"
#include "daemon/status.h"
#include "lib/isis/adjacency.h"

#include <strings.h>

static bool is_called(const struct router *router, const struct adjacency *adjacency,
                      const char *name)
{
    struct reader hostname = database_hostname(&router->database, adjacency->system);
    return strcasecmp(name, system_id_text(adjacency->system).text) == 0 ||
           readers_equal(hostname, reader_of(name, strlen(name)));
}

/* Once our hellos omit it, a neighbour ends its side as well. */
static size_t clear_neighbor(struct router *router, const char *name)
{
    size_t cleared = 0;
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        for (size_t i = circuit->adjacencies.count; i-- > 0;) {
            struct adjacency *adjacency = &circuit->adjacencies.at[i];
            if (adjacency->state == ADJACENCY_DOWN || !is_called(router, adjacency, name))
                continue;
            adjacency_remove(router, circuit, adjacency, "it was cleared");
            cleared++;
        }
    }
    return cleared;
}

/* The name is an interface's, or else a neighbour's. An empty one stands for all. */
static json_t *clear_adjacencies(struct router *router, const char *name)
{
    size_t cleared = 0;
    bool is_known = name[0] == '\0';
    router->now = monotonic_time();
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        if (name[0] && strcmp(name, circuit->settings->name) != 0)
            continue;
        is_known = true;
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
            cleared += adjacency->state != ADJACENCY_DOWN;
        circuit_restart(router, circuit);
    }
    if (!is_known)
        cleared = clear_neighbor(router, name);
    if (!is_known && !cleared)
        return json_pack("{ss}", "error", "the daemon has no interface or neighbor of that name");
    return json_pack("{sI}", "cleared", (json_int_t)cleared);
}

static json_t *clear_counters(struct daemon *daemon)
{
    counters_clear(daemon);
    log_line(LOG_LEVEL_INFO, "the counters are cleared");
    return json_pack("{sb}", "cleared", true);
}

static json_t *set_debug(struct router *router, bool is_on)
{
    if (router->trace.is_on != is_on)
        log_line(LOG_LEVEL_INFO, "debug is %s", is_on ? "on" : "off");
    router->trace.is_on = is_on;
    return json_pack("{sb}", "debug", is_on);
}

json_t *daemon_serve(void *context, const struct request *request)
{
    struct daemon *daemon = context;
    switch (request->kind) {
    case REQUEST_CONFIG:
        return config_json(daemon->config);
    case REQUEST_RELOAD:
        return daemon_reload(daemon);
    case REQUEST_RESTART:
        return daemon_restart(daemon, ENDING_EXECUTE);
    case REQUEST_CLEAR_ADJACENCY:
        return clear_adjacencies(daemon->router, request->interface);
    case REQUEST_CLEAR_COUNTERS:
        return clear_counters(daemon);
    case REQUEST_DEBUG_ON:
    case REQUEST_DEBUG_OFF:
        return set_debug(daemon->router, request->kind == REQUEST_DEBUG_ON);
    default:
        return status_json(daemon);
    }
}
