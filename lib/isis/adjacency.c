#include "lib/isis/adjacency.h"

#include "lib/isis/flood.h"
#include "lib/isis/gateway.h"
#include "lib/isis/hello.h"
#include "lib/isis/restart_helper.h"
#include "lib/isis/router.h"

const char *adjacency_state_name(enum adjacency_state state)
{
    static const char *const names[] = {"up", "initializing", "down"};
    return names[state];
}

struct adjacency *adjacency_add(struct circuit *circuit, system_id system, enum levels levels)
{
    struct adjacency adjacency = {.system = system, .state = ADJACENCY_DOWN, .levels = levels};
    if (!VEC_ADD(&circuit->adjacencies, adjacency))
        return NULL;
    return &circuit->adjacencies.at[circuit->adjacencies.count - 1];
}

void adjacency_remove(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                      const char *reason)
{
    adjacency_set_state(router, circuit, adjacency, ADJACENCY_DOWN, reason);
    enum levels level = adjacency->levels;
    *adjacency = circuit->adjacencies.at[--circuit->adjacencies.count];
    if (circuit_is_lan(circuit)) /* a listener's part depends on all that it hears */
        lan_elect(router, circuit, level);
}

struct adjacency *adjacency_find(const struct circuit *circuit, uint64_t mac, enum levels level)
{
    VEC_EACH (struct adjacency, adjacency, &circuit->adjacencies)
        if ((adjacency->levels & level) && (adjacency->mac == mac || !circuit_is_lan(circuit)))
            return adjacency;
    return NULL;
}

bool adjacency_has_lsps(struct router *router, const struct adjacency *adjacency)
{
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        if ((adjacency->levels & level) &&
            lsdb_find_live_node(router_lsdb(router, level), node_of(adjacency->system, 0)) ==
                NO_INDEX)
            return false;
    return true;
}

static void count_neighbor(struct router *router, struct circuit *circuit, enum levels level,
                           bool came_up)
{
    size_t *count = &circuit->level[level - 1].neighbors_up;
    *count = came_up ? *count + 1 : *count - 1;
    if (circuit_is_lan(circuit))
        lan_elect(router, circuit, level);
    if (came_up && *count == 1)
        synchrony_begin(router, circuit, level);
    if (came_up)
        flood_welcome(router, circuit, level);
    else if (*count == 0)
        flood_queue_clear(&circuit->level[level - 1].flood);
}

void adjacency_set_state(struct router *router, struct circuit *circuit,
                         struct adjacency *adjacency, enum adjacency_state state,
                         const char *reason)
{
    enum adjacency_state old = adjacency->state;
    if (state == old)
        return;
    adjacency->state = state;
    adjacency->since = router->now;
    hello_trigger(router, circuit);
    if (router->io.adjacency_changed)
        router->io.adjacency_changed(router->io.context, circuit, adjacency, old, reason);
    if (old != ADJACENCY_UP && state != ADJACENCY_UP)
        return;

    bool came_up = state == ADJACENCY_UP;
    router->report.events[EVENT_ADJACENCY_CHANGES]++;
    report_log(router, came_up ? LOG_LEVEL_INFO : LOG_LEVEL_WARNING,
               "%s: level %s adjacency with %s is %s: %s", circuit->settings->name,
               levels_text(adjacency->levels), system_id_text(adjacency->system).text,
               came_up ? "up" : "down", reason);
    if (came_up)
        circuit->problem.until = 0;
    else
        awaited_forget(&router->awaited, adjacency->system, adjacency->levels, 0, UINT64_MAX);
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        if (adjacency->levels & level)
            count_neighbor(router, circuit, level, came_up);
    if (came_up)
        startup_note_neighbor(router, circuit);
    own_schedule(router);
    decision_schedule(router);
}

static bool differs_for_routing(const struct adjacency *a, const struct adjacency *b)
{
    return a->planes != b->planes || a->is_suppressed != b->is_suppressed ||
           memcmp(a->gateway, b->gateway, sizeof a->gateway) != 0 ||
           prefix_compare(&a->global_ipv6, &b->global_ipv6) != 0;
}

void adjacency_learn(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                     const struct hello *hello, uint64_t mac)
{
    const struct adjacency before = *adjacency;
    adjacency->mac = mac;
    adjacency->priority = hello->priority;
    if (!helper_keeps(adjacency, hello)) /* RFC 8706 3.3.1 */
        adjacency->lan = hello->lan;
    adjacency->listed_planes = 0;
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        adjacency->listed_planes |=
            (uint8_t)(hello_lists_topology(hello, plane_topology(plane)) << plane);
    gateway_learn(router, circuit, adjacency, hello);
    usec expires = helper_learn(router, circuit, adjacency, hello);
    if (liveness_learn(router, circuit, adjacency, hello) || before.restart || adjacency->restart)
        adjacency->expires = expires;
    startup_note_hello(router, circuit, adjacency, hello);
    flooding_parameters_update(hello->tlvs, &adjacency->flooding);
    if (adjacency->state == ADJACENCY_UP && differs_for_routing(&before, adjacency)) {
        own_schedule(router);
        decision_schedule(router);
    }
}

usec adjacencies_expire(struct router *router, struct circuit *circuit)
{
    usec next = NEVER;
    for (size_t i = circuit->adjacencies.count; i-- > 0;) {
        struct adjacency *adjacency = &circuit->adjacencies.at[i];
        if (adjacency->expires <= router->now)
            adjacency_remove(router, circuit, adjacency, "the hold time ran out");
        else
            next = MIN_OF(next, adjacency->expires);
    }
    return next;
}
