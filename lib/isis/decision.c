#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/hello.h"
#include "lib/isis/participation.h"
#include "lib/isis/router.h"

#include <stdarg.h>
#include <stdio.h>

#define RETRY_DELAY SECOND
#define PAUSE (250 * MILLISECOND)

enum {
    LSPS_FOR_EACH_PAUSE = 20000,
    LSPS_BEYOND_CACHE = 200000,
    MOST_LOGGED_ONCE = 1024,
};

/* RFC 9885 8.1. The parts are joined all the same. */
static void note_multi_part(void *context, node_id node, uint8_t tlv_type)
{
    struct router *router = context;
    if (!router->settings->multi_part[tlv_type] && node_system(node) != router->settings->system)
        report_alarm_about(router, ALARM_MULTI_PART_RECEIVED, node << 8 | tlv_type,
                           "%s sends a multi-part TLV %u, but multi-part is off for that type here",
                           node_id_text(node).text, tlv_type);
}

static void note_conflict(void *context, const char *message)
{
    log_once(context, "%s", message);
}

void decision_init(struct router *router)
{
    struct decision *decision = &router->decision;
    *decision = (struct decision){.run_at = NEVER,
                                  .topology = {.database = &router->database,
                                               .on_multi_part = note_multi_part,
                                               .context = router},
                                  .table = {.on_conflict = note_conflict, .context = router},
                                  .reroute = {.search_at = NEVER, .kept_until = NEVER}};
    router->rib.forwarding =
        (struct forwarding){router, &decision->table, .topology = &decision->topology};
}

void decision_free(struct decision *decision)
{
    reroute_free(&decision->reroute);
    routes_free(&decision->table);
    topology_free(&decision->topology);
    VEC_FREE(&decision->sids.adjacencies);
    VEC_FREE(&decision->summaries[0]);
    VEC_FREE(&decision->summaries[1]);
    VEC_FREE(&decision->redistribution.routes);
    VEC_FREE(&decision->logged);
}

void log_once(struct router *router, const char *format, ...)
{
    u32_vec *logged = &router->decision.logged;
    char line[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    uint32_t digest = (uint32_t)hash_octets(0, line, strlen(line));
    if (u32_set_has(logged, digest) || logged->count == MOST_LOGGED_ONCE ||
        !VEC_ADD(logged, digest))
        return;
    u32_set_normalise(logged);
    report_log(router, LOG_LEVEL_WARNING, "%s", line);
}

static size_t live_lsps(const struct router *router)
{
    return router->database.levels[0].live + router->database.levels[1].live;
}

/*
 * However large the network, whole runs take only a small share of the processor while it churns.
 * Each costs more for each LSP as the graph outgrows the cache.
 */
static usec pause_between_whole_runs(const struct router *router)
{
    size_t lsps = live_lsps(router);
    return lsps / LSPS_FOR_EACH_PAUSE * PAUSE * (lsps < LSPS_BEYOND_CACHE ? 1 : 2);
}

/* A very long run hears nothing meanwhile, and that must not pass for a quiet network. */
static usec churn_ends_at(const struct router *router)
{
    return router->decision.backoff.quiet_at + pause_between_whole_runs(router) / 4;
}

void decision_schedule(struct router *router)
{
    struct decision *decision = &router->decision;
    decision->has_news = true;
    reroute_interrupt(&decision->reroute);
    if (router->now >= churn_ends_at(router))
        decision->no_whole_run_until = 0;
    usec delay = backoff_event(&decision->backoff, &router->settings->backoff, router->now);
    if (decision->run_at == NEVER)
        decision->run_at = router->now + delay;
}

static struct first_hop hop_to(const struct router *router, const struct circuit *circuit,
                               const struct adjacency *adjacency, enum levels level)
{
    bool is_lan = circuit_is_lan(circuit);
    struct first_hop hop = {
        .neighbor = node_of(adjacency->system, 0),
        .lan = circuit->level[level - 1].lan,
        .metric = circuit->settings->metric,
        .level = (uint8_t)level,
        .planes = (uint8_t)(circuit_planes(router, circuit) & adjacency->planes),
        .ids = circuit_link_ids(router, circuit, is_lan ? NULL : adjacency),
        .ifindex = circuit->state.ifindex,
        .onlink = !circuit_has_route_to(circuit, &adjacency->gateway[FAMILY_IPV4]),
    };
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        bool can_send = family == FAMILY_IPV4 ? circuit_has_family(router, circuit, family)
                                              : circuit_link_local(router, circuit).length;
        if (can_send && adjacency->gateway[family].length) {
            hop.families |= (uint8_t)(1U << family);
            hop.gateway[family] = adjacency->gateway[family];
        }
    }
    return hop;
}

static uint64_t digest_hop(uint64_t digest, const struct first_hop *hop)
{
    const uint64_t numbers[] = {hop->neighbor, hop->lan,     hop->metric, hop->level,
                                hop->planes,   hop->ifindex, hop->onlink};
    return hash_octets(hash_octets(digest, numbers, sizeof numbers), hop->gateway,
                       sizeof hop->gateway);
}

static bool collect_hops(const struct router *router, enum levels level, first_hop_vec *hops)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (circuit_is_lan(circuit) && !circuit->level[level - 1].lan)
            continue;
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
            if (adjacency_is_up_at(adjacency, level) &&
                !VEC_ADD(hops, hop_to(router, circuit, adjacency, level)))
                return false;
    }
    return true;
}

static bool joins_levels(const struct router *router)
{
    return router->settings->levels == LEVEL_1_2;
}

static uint64_t digest_inputs(const struct router *router, const first_hop_vec *hops)
{
    const struct settings *settings = router->settings;
    const uint64_t choices[] = {settings->ignore_attached, settings->fast_reroute,
                                installs_labels(router), installs_srv6_sids(router)};
    uint64_t digest = hash_octets(settings->system, choices, sizeof choices);
    VEC_EACH (const struct table_settings, table, &settings->tables)
        digest = hash_number(digest, (uint64_t)table->table << 8 | table->algorithm);
    VEC_EACH (const struct first_hop, hop, hops)
        digest = digest_hop(digest, hop);
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (circuit->state.up && joins_levels(router))
            digest = hash_octets(digest, circuit->state.addresses.at,
                                 circuit->state.addresses.count * sizeof(struct interface_address));
    return digest;
}

/* A subnet on a level 2 interface is ours, though a level 1 route to it would be preferred. */
static void claim_attached_subnets(struct router *router)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
            struct prefix subnet = interface_address_prefix(address);
            if (circuit->state.up)
                routes_claim(&router->decision.table, &router->decision.topology, &subnet);
        }
    }
}

static bool concerns_our_lsps(const struct router *router, struct border_news news)
{
    return joins_levels(router) && (news.capabilities_or_attached || (news.routes & LEVEL_1) ||
                                    (news.routes && router->settings->leak_to_level_1.count));
}

static void note_whole_run(struct router *router, bool was_expected)
{
    struct decision *decision = &router->decision;
    decision->expects_whole_run = !was_expected && router->now < decision->no_whole_run_until;
    decision->no_whole_run_until = router->now + pause_between_whole_runs(router);
    router->report.events[EVENT_WHOLE_SPF_RUNS]++;
}

/* The steps of a whole run could together outlast a short hold time. */
static void begin_long_step(struct router *router)
{
    if (live_lsps(router) >= LSPS_BEYOND_CACHE)
        hello_send_extra(router);
}

static bool compute_whole(struct router *router)
{
    struct decision *decision = &router->decision;
    begin_long_step(router);
    bool done = routes_compute(&decision->table, &decision->topology, router->settings->system);
    begin_long_step(router);
    return done;
}

static bool compute_routes(struct router *router, bool may_update)
{
    struct decision *decision = &router->decision;
    struct topology *topology = &decision->topology;
    decision->table_is_valid = decision->expects_whole_run = false;
    if (!topology_has_few_changes(topology))
        begin_long_step(router);
    if (!topology_update(topology))
        return false;
    bool is_updated =
        may_update && routes_update(&decision->table, topology, router->settings->system);
    if (!is_updated && !compute_whole(router))
        return false;
    bool is_anew;
    if (!routes_follow_root(&decision->table, topology, router->settings->system, &is_anew) ||
        (!is_updated && !forwarding_follow_hops(&router->rib.forwarding, &decision->table.hops)))
        return false;
    is_updated &= !is_anew;
    if (!is_updated)
        note_whole_run(router, !may_update);
    router->report.events[EVENT_SPF_RUNS] += !is_updated || topology->changes.count;
    decision->own_routes_are_stale |= !is_updated;
    is_updated &= !reroute_follow_spf(router);
    topology_forget_changes(topology);
    if (joins_levels(router))
        claim_attached_subnets(router);
    if (concerns_our_lsps(router, decision->table.news) || lans_depend_on_lsps(router))
        own_schedule(router);
    decision->table_is_valid = true;
    if (!(is_updated ? rib_compare_touched(&router->rib) : rib_compare(&router->rib)))
        decision->table_is_valid = false;
    return decision->table_is_valid;
}

static void follow_repeated_metric(struct router *router)
{
    struct topology *topology = &router->decision.topology;
    if (topology->repeated_metric == router->settings->repeated_metric)
        return;
    topology->repeated_metric = router->settings->repeated_metric;
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_mark_all_changed(&router->database.levels[i]);
}

/* It may put the work off, by setting `run_at`. False when memory ran out. */
static bool renew_routes(struct router *router)
{
    struct decision *decision = &router->decision;
    first_hop_vec hops = {0};
    bool has_hops = collect_hops(router, LEVEL_1, &hops) && collect_hops(router, LEVEL_2, &hops);
    uint64_t inputs = digest_inputs(router, &hops);
    follow_repeated_metric(router);
    bool may_update = decision->table_is_valid && !decision->reroute.has_fired &&
                      inputs == decision->inputs && topology_has_few_changes(&decision->topology);
    usec whole_run_at = MIN_OF(decision->no_whole_run_until, churn_ends_at(router));
    if ((!may_update || decision->expects_whole_run) && router->now < whole_run_at)
        decision->run_at = whole_run_at;
    if (!has_hops || decision->run_at != NEVER) {
        VEC_FREE(&hops);
        return has_hops;
    }
    VEC_FREE(&decision->table.hops);
    decision->table.hops = hops;
    decision->table.ignores_attached = router->settings->ignore_attached;
    decision->table.always_elects = wants_algorithms(router->settings);
    decision->topology.rules = router->settings->rules;
    decision->inputs = inputs;
    return compute_routes(router, may_update);
}

void decision_repair(struct router *router)
{
    struct decision *decision = &router->decision;
    first_hop_vec hops = {0};
    if (decision->has_news && router->settings->fast_reroute && decision->table_is_valid &&
        collect_hops(router, LEVEL_1, &hops) && collect_hops(router, LEVEL_2, &hops))
        reroute_notice_failures(router, &hops);
    decision->has_news = false;
    VEC_FREE(&hops);
}

static bool run_spf(struct router *router)
{
    router->decision.run_at = NEVER;
    if (!renew_routes(router))
        return false;
    if (router->decision.run_at != NEVER)
        return true;
    if (!participation_review(router))
        return false;
    if (router->io.spf_ran)
        router->io.spf_ran(router->io.context);
    return true;
}

usec decision_run(struct router *router)
{
    struct decision *decision = &router->decision;
    usec next = NEVER;
    decision_repair(router);
    if (reroute_is_repairing(router))
        return router->now;
    bool done = decision->run_at > router->now || run_spf(router);
    if (done && decision->own_routes_are_stale && decision->table_is_valid) {
        decision->own_routes_are_stale = false;
        done = rib_renew_own_routes(&router->rib);
    }
    if (!done || !reroute_run(router, &next)) {
        report_alarm(router, ALARM_OUT_OF_MEMORY,
                     "out of memory for SPF; the routes stand, retrying");
        reroute_interrupt(&decision->reroute);
        decision->inputs = 0; /* so that all is done anew */
        decision->run_at = router->now + RETRY_DELAY;
        return decision->run_at;
    }
    return MIN_OF(decision->run_at, next);
}
