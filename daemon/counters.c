/* The router's counters, and the daemon's own. */
#include "daemon/daemon.h"
#include "daemon/status.h"

static void put(json_t *group, const char *name, uint64_t count)
{
    json_object_set_new(group, name, json_integer((json_int_t)count));
}

static json_t *by_kind(const uint64_t *counts)
{
    json_t *group = json_object();
    for (enum pdu_kind kind = 0; kind < PDU_KIND_COUNT; kind++)
        put(group, pdu_kind_name(kind), counts[kind]);
    return group;
}

json_t *counters_json(struct daemon *daemon)
{
    const struct reporting *report = &daemon->router->report;
    json_t *dropped = json_object();
    for (enum drop drop = DROP_NONE + 1; drop < DROP_COUNT; drop++)
        put(dropped, drop_name(drop), report->dropped[drop]);
    put(dropped, "receive-queue-full", packet_overflows(&daemon->packets));

    json_t *events = json_object();
    for (enum event event = 0; event < EVENT_COUNT; event++)
        put(events, event_name(event), report->events[event]);
    put(events, "reloads", daemon->reloads);
    put(events, "reloads-refused", daemon->reloads_refused);
    put(events, "netlink-overruns", daemon->interfaces.feed.overruns + daemon->fib.feed.overruns);
    put(events, "route-audits", daemon->fib.audit_count);
    put(events, "route-errors", daemon->fib.errors);
    put(events, "hook-runs", daemon->hook.runs);
    put(events, "hook-failures", daemon->hook.failures);
    put(events, "hook-timeouts", daemon->hook.timeouts);
    put(events, "clients-refused", daemon->control.refused);
    put(events, "clients-dropped", daemon->control.dropped);
    return json_pack("{so so so so}", "received", by_kind(report->received), "sent",
                     by_kind(report->sent), "dropped", dropped, "events", events);
}

void counters_clear(struct daemon *daemon)
{
    struct reporting *report = &daemon->router->report;
    memset(report->received, 0, sizeof report->received);
    memset(report->sent, 0, sizeof report->sent);
    memset(report->dropped, 0, sizeof report->dropped);
    memset(report->events, 0, sizeof report->events);
    for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++)
        report->alarms[alarm].count = 0;
    packet_overflows(&daemon->packets); /* which clears the kernel's */
    daemon->packets.overflows = 0;
    daemon->reloads = daemon->reloads_refused = 0;
    daemon->interfaces.feed.overruns = daemon->fib.feed.overruns = 0;
    daemon->fib.audit_count = daemon->fib.errors = 0;
    daemon->hook.runs = daemon->hook.failures = daemon->hook.timeouts = 0;
    daemon->control.refused = daemon->control.dropped = 0;
}
