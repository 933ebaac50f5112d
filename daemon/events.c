/* Where the router's output goes. */
#include "daemon/daemon.h"
#include "daemon/status.h"
#include "lib/isis/adjacency.h"

static bool send_frame(void *context, uint32_t ifindex, struct reader frame)
{
    return ports_send(&((struct daemon *)context)->ports, ifindex, frame);
}

static void send_datagram(void *context, const struct datagram *datagram)
{
    udp_send(&((struct daemon *)context)->udp, datagram);
}

static wall_time read_wall_clock(void *context)
{
    (void)context;
    return wall_clock();
}

static void on_log(void *context, enum log_level level, const char *line)
{
    (void)context;
    log_line(level, "%s", line);
}

static void on_alarm(void *context, enum alarm alarm, const char *message)
{
    struct daemon *daemon = context;
    if (daemon->control.watchers)
        control_publish(&daemon->control,
                        json_pack("{ss ss so}", "event", "alarm", "alarm", alarm_name(alarm),
                                  "message", safe_string(message, strlen(message))));
}

static void on_adjacency(void *context, const struct circuit *circuit,
                         const struct adjacency *adjacency, enum adjacency_state old,
                         const char *reason)
{
    struct daemon *daemon = context;
    for (enum levels level = LEVEL_1; daemon->control.watchers && level <= LEVEL_2; level++) {
        if (!(adjacency->levels & level))
            continue;
        json_t *event =
            json_pack("{ss ss ss ss}", "event", "adjacency", "old", adjacency_state_name(old),
                      "new", adjacency_state_name(adjacency->state), "reason", reason);
        json_object_update_new(event, neighbor_json(daemon->router, circuit, adjacency, level));
        control_publish(&daemon->control, event);
    }
}

static void on_bfd(void *context, const struct circuit *circuit,
                   const struct neighbor_session *session, enum bfd_state old, const char *reason)
{
    struct daemon *daemon = context;
    if (!daemon->control.watchers)
        return;
    json_t *event = json_pack("{ss ss ss ss}", "event", "bfd", "old", bfd_state_name(old), "new",
                              bfd_state_name(session->bfd.state), "reason", reason);
    json_object_update_new(event, session_json(daemon->router, circuit, session));
    control_publish(&daemon->control, event);
}

static void on_lsp(void *context, const struct lsp *lsp, bool gone)
{
    control_publish_lsp(&((struct daemon *)context)->control, lsp, gone);
}

static void on_spf(void *context)
{
    struct daemon *daemon = context;
    const struct router *router = daemon->router;
    hook_note_change(daemon);
    if (daemon->control.watchers)
        control_publish(&daemon->control,
                        json_pack("{ss sI sI sI}", "event", "spf", "microseconds",
                                  (json_int_t)(monotonic_time() - router->now), "routes",
                                  (json_int_t)router->rib.routed.count, "routes-changed",
                                  (json_int_t)router->rib.changed.count));
}

struct router_io daemon_router_io(struct daemon *daemon)
{
    return (struct router_io){.context = daemon,
                              .send = send_frame,
                              .log = on_log,
                              .alarm = on_alarm,
                              .adjacency_changed = on_adjacency,
                              .lsp_changed = on_lsp,
                              .spf_ran = on_spf,
                              .receive_queue = daemon->packets.capacity,
                              .bfd_changed = on_bfd,
                              .send_datagram = send_datagram,
                              .wall_clock = read_wall_clock};
}
