/* Adjacencies on a LAN, and the election of its designated router (ISO 10589 8.4). */
#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/restart_helper.h"
#include "lib/isis/router.h"
#include "lib/isis/update.h"

/* NULL if we outrank them all. */
static const struct adjacency *best_neighbor(const struct router *router,
                                             const struct circuit *circuit, enum levels level)
{
    const struct adjacency *best = NULL;
    uint64_t best_claim = lan_claim(lan_priority(router, circuit), circuit->state.mac);
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
        uint64_t claim = lan_claim(adjacency->priority, adjacency->mac);
        if (adjacency->state == ADJACENCY_UP && adjacency->levels == level && claim > best_claim) {
            best = adjacency;
            best_claim = claim;
        }
    }
    return best;
}

void lan_elect(struct router *router, struct circuit *circuit, enum levels level)
{
    struct circuit_level *state = &circuit->level[level - 1];
    lan_shun_electors(router, circuit, level);
    const struct adjacency *winner = circuit->active ? best_neighbor(router, circuit, level) : NULL;
    bool is_dis =
        circuit->active && state->neighbors_up && !winner && may_be_dis(router, circuit, level);
    node_id lan = is_dis ? node_of(router->settings->system, circuit->pseudonode) : 0;
    /* The winner's pseudonode is known only once it has found that it won. */
    if (winner && node_system(winner->lan) == winner->system && node_pseudonode(winner->lan))
        lan = winner->lan;
    if (lan == state->lan)
        return;
    /* ISO 10589 7.2.3. A router that restarts may not yet have met the DIS again. */
    if (is_dis && state->lan && may_speak_for_others(router->settings) &&
        router->startup.phase != PHASE_RESTARTING)
        update_purge_node(router, level, state->lan);
    state->lan = lan;
    state->is_dis = is_dis;
    if (is_dis)
        flood_welcome(router, circuit, level);
    if (lan) {
        router->report.events[EVENT_DIS_CHANGES]++;
        report_log(router, LOG_LEVEL_INFO, "%s: the level %u DIS is %s%s", circuit->settings->name,
                   level, node_id_text(lan).text, is_dis ? " (this router)" : "");
    }
    hello_trigger(router, circuit);
    own_schedule(router);
    decision_schedule(router);
}

static bool has_room(struct router *router, struct circuit *circuit, const struct hello *hello)
{
    size_t limit = MIN_OF(router->settings->limits.lan_neighbors, hello_neighbor_room(circuit));
    size_t count = 0;
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        count += adjacency->levels == hello->level;
    if (count >= limit)
        report_problem(router, circuit, hello_problem_duration(hello),
                       "further neighbours are refused: the limit is %zu on this LAN "
                       "(limits.lan-neighbors, and what a hello can list)",
                       limit);
    return count < limit;
}

/*
 * A router heard from a new MAC address has most likely left the old one. But it may have two
 * ports on the LAN: so our hellos go on listing the old address, whose next hello would revive it;
 * and a DIS is left to its short hold time, unless its IP address has moved as well.
 */
static void supersede(struct router *router, struct circuit *circuit, const struct adjacency *fresh,
                      bool has_started)
{
    node_id lan = circuit->level[fresh->levels - 1].lan;
    VEC_EACH (struct adjacency, old, &circuit->adjacencies) {
        if (old == fresh || old->system != fresh->system || old->levels != fresh->levels)
            continue;
        if ((has_started && node_system(lan) != old->system) ||
            prefix_compare(&old->gateway[FAMILY_IPV4], &fresh->gateway[FAMILY_IPV4]) == 0)
            adjacency_set_state(router, circuit, old, ADJACENCY_DOWN,
                                "it is heard from another MAC address");
    }
}

static void follow_hello(struct router *router, struct circuit *circuit,
                         struct adjacency *adjacency, bool is_listed)
{
    lan_shun_electors(router, circuit, adjacency->levels);
    if (adjacency->is_shunned) {
        adjacency_set_state(router, circuit, adjacency, ADJACENCY_INITIALIZING,
                            "this listener would be elected DIS");
    } else if (adjacency->awaits_bfd) {
        adjacency_set_state(router, circuit, adjacency, ADJACENCY_INITIALIZING,
                            "its BFD session is not up");
    } else if (is_listed) {
        adjacency_set_state(router, circuit, adjacency, ADJACENCY_UP, "its hello lists us");
    } else {
        adjacency_set_state(router, circuit, adjacency, ADJACENCY_INITIALIZING,
                            "its hello does not list us");
    }
}

enum drop lan_take_hello(struct router *router, struct circuit *circuit, const struct hello *hello,
                         uint64_t mac)
{
    struct adjacency *adjacency = adjacency_find(circuit, mac, hello->level);
    if (adjacency && adjacency->system != hello->source) {
        adjacency_remove(router, circuit, adjacency, "another router took its address");
        adjacency = NULL;
    }
    if (!adjacency && !has_room(router, circuit, hello))
        return DROP_NEIGHBOR_LIMIT;
    bool is_listed = hello_lists_mac(hello, circuit->state.mac);
    bool has_started = !adjacency || (adjacency->state == ADJACENCY_DOWN && !is_listed);
    adjacency = adjacency ? adjacency : adjacency_add(circuit, hello->source, hello->level);
    if (!adjacency)
        return DROP_NO_MEMORY;
    const struct prefix *address = &adjacency->gateway[FAMILY_IPV4];
    const struct prefix before = *address;
    adjacency_learn(router, circuit, adjacency, hello, mac);
    adjacency->lists_others = hello_count_macs(hello) > (is_listed ? 1 : 0);
    follow_hello(router, circuit, adjacency, is_listed || helper_keeps(adjacency, hello));
    if (has_started || (address->length && prefix_compare(address, &before) != 0))
        supersede(router, circuit, adjacency, has_started);
    lan_elect(router, circuit, hello->level);
    return DROP_NONE;
}

/* Whether IPv4 can be sent to some of its neighbours, but not to all. */
static bool is_partly_ipv4(const struct circuit *circuit)
{
    bool seen[2] = {false, false};
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        seen[adjacency->gateway[FAMILY_IPV4].length > 0] |= adjacency->state == ADJACENCY_UP;
    return seen[0] && seen[1];
}

bool lan_carries_ipv4(const struct router *router, const struct circuit *circuit, enum levels level)
{
    bool has_router = false;
    bool has_ipv4 = false;
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
        if (!adjacency_is_up_at(adjacency, level))
            continue;
        bool is_router = !may_be_a_listener(router, level, adjacency->system);
        bool has_gateway = adjacency->gateway[FAMILY_IPV4].length > 0;
        if (is_router && has_gateway)
            return true;
        has_router |= is_router;
        has_ipv4 |= has_gateway;
    }
    return has_ipv4 && !has_router;
}

bool lans_depend_on_lsps(const struct router *router)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (router->settings->multi_topology && is_partly_ipv4(circuit))
            return true;
    return false;
}
