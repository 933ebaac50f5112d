#include "daemon/status.h"

#include "common/control/first_hops.h"
#include "daemon/daemon.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/measure.h"
#include "lib/isis/own_routes.h"

#include <inttypes.h>
#include <unistd.h>

json_t *safe_string(const void *octets, size_t length)
{
    char text[SAFE_TEXT_SIZE];
    text_make_safe(text, sizeof text, octets, length);
    return json_string(text);
}

static json_t *safe_text(const char *text)
{
    return safe_string(text, strlen(text));
}

static json_t *far_end_json(const struct router *router, const struct circuit *circuit,
                            system_id system, const char *key, json_t *value)
{
    struct reader name = database_hostname(&router->database, system);
    return json_pack("{ss so so so}", "system-id", system_id_text(system).text, "hostname",
                     name.left ? safe_string(name.at, name.left) : json_null(), "interface",
                     safe_text(circuit->settings->name), key, value);
}

json_t *neighbor_json(const struct router *router, const struct circuit *circuit,
                      const struct adjacency *adjacency, enum levels level)
{
    return far_end_json(router, circuit, adjacency->system, "level", json_integer(level));
}

json_t *session_json(const struct router *router, const struct circuit *circuit,
                     const struct neighbor_session *session)
{
    return far_end_json(router, circuit, session->system, "address",
                        json_string(address_text(&session->remote).text));
}

static json_t *sessions_json(const struct router *router, usec now)
{
    json_t *list = json_array();
    VEC_EACH (const struct neighbor_session, session, &router->liveness.sessions) {
        const struct circuit *circuit = router_circuit(router, session->ifindex);
        const struct bfd_session *bfd = &session->bfd;
        if (!circuit || bfd->state == BFD_ADMIN_DOWN ||
            liveness_is_spare(&router->liveness, session))
            continue;
        json_t *json = session_json(router, circuit, session);
        bool is_up = bfd->state == BFD_UP;
        json_object_update_new(
            json, json_pack("{ss sI si so* sI}", "state", bfd_state_name(bfd->state), "interval",
                            (json_int_t)(is_up ? bfd_interval(bfd) : bfd->interval), "multiplier",
                            bfd->multiplier, "detection-time",
                            is_up ? json_integer((json_int_t)bfd_detection_time(bfd)) : NULL,
                            "uptime", (json_int_t)((now - session->since) / SECOND)));
        json_array_append_new(list, json);
    }
    return list;
}

/* NULL until a period has had replies. */
static json_t *measured_json(const struct circuit *circuit)
{
    const struct measuring *measuring = circuit->measuring;
    if (!measuring || circuit->settings->te.measure.role != MEASURE_PROBE ||
        measuring->latest.figures[FIGURE_DELAY] == 0)
        return NULL;
    const double *figures = measuring->latest.figures;
    return json_pack("{sI s[II] sI sf sI sI sb}", "delay", (json_int_t)figures[FIGURE_DELAY],
                     "min-max-delay", (json_int_t)figures[FIGURE_MIN_DELAY],
                     (json_int_t)figures[FIGURE_MAX_DELAY], "delay-variation",
                     (json_int_t)figures[FIGURE_VARIATION], "loss", figures[FIGURE_LOSS], "probes",
                     (json_int_t)measuring->probes, "replies", (json_int_t)measuring->replies,
                     "anomalous", measuring->announcer.anomalous != 0);
}

static json_t *neighbor_in_full(const struct router *router, const struct circuit *circuit,
                                const struct adjacency *adjacency, enum levels level, usec now)
{
    static const char *const keys[FAMILY_COUNT] = {"ipv4", "ipv6"};
    json_t *json = neighbor_json(router, circuit, adjacency, level);
    usec left = adjacency->expires > now ? adjacency->expires - now : 0;
    json_object_update_new(json, json_pack("{ss ss sI sI}", "state",
                                           adjacency_state_name(adjacency->state), "mac",
                                           mac_text(adjacency->mac).text, "holdtime",
                                           (json_int_t)((left + SECOND - 1) / SECOND), "uptime",
                                           (json_int_t)((now - adjacency->since) / SECOND)));
    for (size_t family = 0; family < FAMILY_COUNT; family++)
        if (adjacency->gateway[family].length)
            json_object_set_new(json, keys[family],
                                json_string(address_text(&adjacency->gateway[family]).text));
    if (adjacency->restart || adjacency->is_suppressed)
        json_object_set_new(json, "restart",
                            json_string(adjacency->is_suppressed                    ? "starting"
                                        : adjacency->restart == NEIGHBOR_RESTARTING ? "restarting"
                                                                                    : "planned"));
    if (circuit_is_lan(circuit))
        json_object_set_new(json, "priority", json_integer(adjacency->priority));
    return json;
}

static json_t *neighbors_json(const struct router *router, usec now)
{
    json_t *list = json_array();
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
            VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
                if ((adjacency->levels & level) && adjacency->state != ADJACENCY_DOWN)
                    json_array_append_new(list,
                                          neighbor_in_full(router, circuit, adjacency, level, now));
    return list;
}

/* NULL unless the router is a listener. */
static const char *listener_state(const struct router *router, const struct circuit *circuit)
{
    if (!router->settings->listen_only || circuit->settings->passive)
        return NULL;
    return router->retreat.has_left || circuit->level[0].shuns_any || circuit->level[1].shuns_any
               ? "stays-out"
               : "listens";
}

static json_t *interface_json(const struct daemon *daemon, const struct circuit *circuit, usec now)
{
    const struct router *router = daemon->router;
    const char *pattern = circuit->settings->pattern;
    json_t *addresses = json_array();
    VEC_EACH (const struct interface_address, address, &circuit->state.addresses)
        json_array_append_new(addresses, json_string(prefix_text(&address->local).text));
    json_t *dis = NULL;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        node_id lan = circuit->level[level - 1].lan;
        if (lan)
            json_object_set_new(dis = dis ? dis : json_object(), levels_text(level),
                                json_string(node_id_text(lan).text));
    }
    const char *obstacle = ports_problem(&daemon->ports, circuit->state.ifindex);
    obstacle = obstacle ? obstacle : udp_problem(&daemon->udp, circuit->state.ifindex);
    const char *problem = obstacle ? obstacle : circuit_problem(circuit, now);
    size_t neighbors = MAX_OF(circuit->level[0].neighbors_up, circuit->level[1].neighbors_up);
    return json_pack(
        "{so sI ss ss ss sI sI so sI so* ss* ss* so* so* so*}", "name",
        safe_text(circuit->settings->name), "index", (json_int_t)circuit->state.ifindex, "state",
        circuit_state_name(circuit), "network",
        circuit_is_lan(circuit) ? "broadcast" : "point-to-point", "level",
        levels_text(circuit->levels), "metric", (json_int_t)circuit->settings->metric, "mtu",
        (json_int_t)circuit->state.mtu, "addresses", addresses, "neighbors", (json_int_t)neighbors,
        "dis", dis, "problem", problem[0] ? problem : NULL, "listener",
        listener_state(router, circuit), "pattern", pattern ? safe_text(pattern) : NULL, "speed",
        circuit->state.speed ? json_integer(circuit->state.speed * (json_int_t)1000000) : NULL,
        "measured", measured_json(circuit));
}

static json_t *interfaces_json(const struct daemon *daemon, usec now)
{
    json_t *list = json_array();
    VEC_EACH (const struct circuit, circuit, &daemon->router->circuits)
        json_array_append_new(list, interface_json(daemon, circuit, now));
    return list;
}

static json_t *databases_json(const struct router *router)
{
    json_t *list = json_array();
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct lsdb *db = &router->database.levels[level - 1];
        char digest[17];
        snprintf(digest, sizeof digest, "%016" PRIx64, db->digest);
        if (router->settings->levels & level)
            json_array_append_new(list, json_pack("{si sI ss}", "level", level, "lsps",
                                                  (json_int_t)db->live, "digest", digest));
    }
    return list;
}

static json_t *alarms_json(const struct reporting *report)
{
    json_t *list = json_array();
    for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++) {
        const struct alarm_record *record = &report->alarms[alarm];
        if (record->count)
            json_array_append_new(list, json_pack("{ss so sI}", "alarm", alarm_name(alarm),
                                                  "message", safe_text(record->message), "count",
                                                  (json_int_t)record->count));
    }
    return list;
}

static json_t *first_hops_json(const struct router *router)
{
    json_t *list = json_array();
    VEC_EACH (const struct first_hop, hop, &router->decision.table.hops) {
        char name[4 * INTERFACE_ALTNAME_SIZE] = "";
        VEC_EACH (const struct circuit, circuit, &router->circuits)
            if (circuit->state.ifindex == hop->ifindex)
                text_make_safe(name, sizeof name, circuit->settings->name,
                               strlen(circuit->settings->name));
        json_array_append_new(list, first_hop_to_json(hop, name));
    }
    return list;
}

static json_t *awaited_json(const struct awaited *awaited, usec now)
{
    json_t *list = json_array();
    for (size_t i = 0; i < awaited->count; i++) {
        const struct awaited_lsp *lsp = &awaited->at[i];
        lsp_id id = lsp->summary.id;
        if (lsp->expires > now)
            json_array_append_new(list, json_pack("{si ss si sI si}", "level", lsp->level, "node",
                                                  node_id_text(lsp_id_node(id)).text, "fragment",
                                                  lsp_id_fragment(id), "sequence",
                                                  (json_int_t)lsp->summary.sequence, "lifetime",
                                                  lsp->summary.lifetime));
    }
    return list;
}

static json_t *groups_json(const struct admin_groups *groups)
{
    json_t *list = json_array();
    for (unsigned group = 0; group <= ADMIN_GROUP_MAX; group++)
        if (admin_groups_has(groups, group))
            json_array_append_new(list, json_integer(group));
    return list;
}

/* What aslactl needs in order to read the database as the daemon does. */
static json_t *viewpoint_json(const struct router *router, const struct config *config)
{
    json_t *stages = json_object();
    for (enum app app = 0; app < APP_COUNT; app++) {
        enum stage stage = migration_stage(&config->router.migration, NULL, app);
        json_object_set_new(stages, app_name(app).text, json_string(stage_table[stage].name));
    }
    json_t *names = json_object();
    VEC_EACH (const struct admin_group_name, name, &config->admin_group_names)
        json_object_set_new(names, name->name, json_integer(name->group));
    return json_pack("{ss sb ss sb sb so so s{so so so}}", "fast-reroute",
                     fast_reroute_names[config->router.fast_reroute], "installs-sids",
                     config->kernel.install_routes &&
                         (installs_labels(router) || installs_srv6_sids(router)),
                     "rules", rules_name(config->router.rules), "takes-first-metric",
                     config->router.repeated_metric == REPEATED_FIRST, "ignore-attached",
                     config->router.ignore_attached, "stages", stages, "admin-groups", names, "lfa",
                     "exclude-any", groups_json(&config->router.lfa.exclude_any), "include-any",
                     groups_json(&config->router.lfa.include_any), "include-all",
                     groups_json(&config->router.lfa.include_all));
}

json_t *status_json(struct daemon *daemon)
{
    const struct router *router = daemon->router;
    const struct settings *settings = router->settings;
    usec now = monotonic_time();
    bool routes_pending = router->decision.run_at != NEVER || router->own.generate_at != NEVER ||
                          !fib_is_current(&daemon->fib);
    bool settled =
        router_is_settled(router) && !routes_pending && daemon->interfaces.read_at == NEVER;
    json_t *status = json_pack(
        "{ss so sI sI ss sb sb sb sb sI so so so so so so}", "system-id",
        system_id_text(settings->system).text, "hostname", safe_text(settings->hostname), "pid",
        (json_int_t)getpid(), "refused", (json_int_t)router_refused_lsps(router, now), "level",
        levels_text(settings->levels), "overload", router->overloaded, "debug", router->trace.is_on,
        "settled", settled, "routes-pending", routes_pending, "routes",
        (json_int_t)router->rib.routed.count, "databases", databases_json(router), "neighbors",
        neighbors_json(router, now), "interfaces", interfaces_json(daemon, now), "counters",
        counters_json(daemon), "alarms", alarms_json(&router->report), "first-hops",
        first_hops_json(router));
    json_t *more = json_pack("{so so ss sb sI}", "awaited", awaited_json(&router->awaited, now),
                             "bfd", sessions_json(router, now), "phase",
                             phase_name(router->startup.phase), "synchronised",
                             router->synchrony.is_whole, "started", (json_int_t)router->started_at);
    if (json_object_update_new(status, more) == 0 &&
        json_object_update_new(status, viewpoint_json(router, daemon->config)) == 0)
        return status;
    json_decref(status);
    return NULL;
}
