#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/router.h"

#define RETRY_DELAY SECOND

/* RFC 9885 8.1. The parts are joined all the same. */
static void note_multi_part(void *context, node_id node, uint8_t tlv_type)
{
    struct router *router = context;
    if (!router->settings->multi_part[tlv_type] && node_system(node) != router->settings->system)
        report_alarm(router, ALARM_MULTI_PART_RECEIVED,
                     "%s sends a multi-part TLV %u, but multi-part is off for that type here",
                     node_id_text(node).text, tlv_type);
}

void decision_init(struct router *router)
{
    router->decision = (struct decision){.run_at = NEVER,
                                         .topology = {.database = &router->database,
                                                      .on_multi_part = note_multi_part,
                                                      .context = router}};
}

void decision_free(struct decision *decision)
{
    routes_free(&decision->table);
    topology_free(&decision->topology);
}

/* However large the network, SPF takes only a small share of the processor while it churns. */
static usec least_delay(const struct router *router)
{
    const struct lsdb *levels = router->database.levels;
    return (levels[0].live + levels[1].live) / 20000 * 250 * MILLISECOND;
}

void decision_schedule(struct router *router)
{
    struct decision *decision = &router->decision;
    bool is_busy = router->now < decision->backoff.quiet_at;
    usec delay = backoff_event(&decision->backoff, &router->settings->backoff, router->now);
    if (is_busy)
        delay = MAX_OF(delay, least_delay(router));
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

/* Adds the hops to the digest of the inputs. */
static bool collect_hops(struct router *router, enum levels level, uint64_t *inputs)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (circuit_is_lan(circuit) && !circuit->level[level - 1].lan)
            continue;
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
            if (!adjacency_is_up_at(adjacency, level))
                continue;
            struct first_hop hop = hop_to(router, circuit, adjacency, level);
            if (!VEC_ADD(&router->decision.table.hops, hop))
                return false;
            *inputs = digest_hop(*inputs, &hop);
        }
    }
    return true;
}

/* Our own LSPs say which families and topologies we route, so they are inputs too. */
static uint64_t digest_own_lsps(const struct router *router, uint64_t digest)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct lsp *lsp = lsdb_find(&router->database.levels[i],
                                          lsp_id_of(node_of(router->settings->system, 0), 0));
        digest = hash_number(digest, lsp ? lsp->id ^ lsp->sequence : 0);
    }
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

/* Whether we are attached depends on other routers' areas, which the topology does not hold. */
static bool compute_routes(struct router *router)
{
    struct decision *decision = &router->decision;
    bool joins_levels = router->settings->levels == LEVEL_1_2;
    bool was_valid = decision->table_is_valid;
    decision->table_is_valid = false;
    decision->table.hops.count = 0;
    if (!topology_update(&decision->topology))
        return false;
    uint64_t inputs = digest_own_lsps(router, decision->topology.version);
    if (!collect_hops(router, LEVEL_1, &inputs) || !collect_hops(router, LEVEL_2, &inputs))
        return false;
    if (!was_valid || inputs != decision->inputs || joins_levels) {
        if (!routes_compute(&decision->table, &decision->topology, router->settings->system))
            return false;
        if (joins_levels)
            claim_attached_subnets(router);
        if (!rib_compare(&router->rib))
            return false;
        router->report.events[EVENT_SPF_RUNS]++;
        decision->inputs = inputs;
    }
    if (joins_levels)
        own_schedule(router);
    decision->table_is_valid = true;
    return true;
}

/* RFC 9350 5.3: take part only while the winning definition is one that we can honour. */
static bool choose_algorithms(struct router *router, enum levels level)
{
    const struct lsdb *db = router_lsdb(router, level);
    const u32_vec *wanted = &router->settings->flex_participation;
    uint64_t chosen[FLEX_COUNT / 64] = {0};
    struct flex_election election;
    if (wanted->count && !flex_elect_for(db, node_of(router->settings->system, 0), &election))
        return false;
    for (size_t i = 0; i < wanted->count; i++) {
        uint32_t winner = election.winner[wanted->at[i] - FLEX_FIRST];
        struct flex_definition definition;
        if (winner == NO_INDEX)
            continue;
        bool read =
            flex_definition_read(&db->nodes.at[winner], (uint8_t)wanted->at[i], &definition);
        flex_definition_free(&definition);
        if (!read)
            return false;
        if (!definition.unsupported[0])
            set_bit(chosen, wanted->at[i] - FLEX_FIRST);
    }
    if (memcmp(chosen, router->decision.algorithms[level - 1], sizeof chosen) != 0) {
        memcpy(router->decision.algorithms[level - 1], chosen, sizeof chosen);
        own_schedule(router);
    }
    return true;
}

usec decision_run(struct router *router)
{
    struct decision *decision = &router->decision;
    if (decision->run_at > router->now)
        return decision->run_at;
    decision->run_at = NEVER;
    if (!compute_routes(router) || !choose_algorithms(router, LEVEL_1) ||
        !choose_algorithms(router, LEVEL_2)) {
        report_alarm(router, ALARM_OUT_OF_MEMORY,
                     "out of memory for SPF; the routes stand, retrying");
        decision->run_at = router->now + RETRY_DELAY;
    } else if (router->io.spf_ran) {
        router->io.spf_ran(router->io.context);
    }
    return decision->run_at;
}
