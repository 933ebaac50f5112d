/* The point-to-point adjacency, with the three-way handshake (RFC 5303 3.2). */
#include "lib/isis/adjacency.h"
#include "lib/isis/hello.h"
#include "lib/isis/restart_helper.h"
#include "lib/isis/router.h"

/* By our state, then the state in the neighbour's hello. */
static const enum adjacency_state next_state[3][3] = {
    [ADJACENCY_DOWN] = {[ADJACENCY_DOWN] = ADJACENCY_INITIALIZING,
                        [ADJACENCY_INITIALIZING] = ADJACENCY_UP,
                        [ADJACENCY_UP] = ADJACENCY_DOWN},
    [ADJACENCY_INITIALIZING] = {[ADJACENCY_DOWN] = ADJACENCY_INITIALIZING,
                                [ADJACENCY_INITIALIZING] = ADJACENCY_UP,
                                [ADJACENCY_UP] = ADJACENCY_UP},
    [ADJACENCY_UP] = {[ADJACENCY_DOWN] = ADJACENCY_INITIALIZING,
                      [ADJACENCY_INITIALIZING] = ADJACENCY_UP,
                      [ADJACENCY_UP] = ADJACENCY_UP},
};

static bool is_meant_for_us(const struct router *router, const struct circuit *circuit,
                            const struct three_way *three_way)
{
    return (!three_way->has_neighbor || three_way->neighbor == router->settings->system) &&
           (!three_way->has_neighbor_circuit ||
            three_way->neighbor_circuit == circuit->state.ifindex);
}

/* Why the hello cannot belong to the adjacency that we have; or NULL. */
static const char *discontinuity(const struct adjacency *adjacency, const struct hello *hello,
                                 enum levels levels)
{
    if (adjacency->system != hello->source)
        return "another router took its place";
    if (adjacency->levels != levels)
        return "its levels or areas changed";
    if (adjacency->has_circuit_id && hello->three_way.has_circuit &&
        adjacency->circuit_id != hello->three_way.circuit)
        return "it restarted with another circuit ID";
    return NULL;
}

/* RFC 8706 3.3.1: a router that restarts says Initializing before it has heard anyone. */
static enum adjacency_state following_state(const struct router *router,
                                            const struct circuit *circuit,
                                            const struct adjacency *adjacency,
                                            const struct hello *hello)
{
    const struct three_way *theirs = &hello->three_way;
    bool has_heard_nobody = (hello->restart.flags & RESTART_REQUEST) && !theirs->has_neighbor;
    if (!theirs->present)
        return ADJACENCY_UP;
    return next_state[adjacency ? adjacency->state : p2p_idle_state(router, circuit)]
                     [has_heard_nobody ? ADJACENCY_DOWN : theirs->state];
}

enum adjacency_state p2p_idle_state(const struct router *router, const struct circuit *circuit)
{
    return router->startup.phase == PHASE_RESTARTING && circuit->request.is_made
               ? ADJACENCY_INITIALIZING
               : ADJACENCY_DOWN;
}

enum drop p2p_take_hello(struct router *router, struct circuit *circuit, const struct hello *hello,
                         uint64_t mac, enum levels levels)
{
    const struct three_way *theirs = &hello->three_way;
    struct adjacency *adjacency = adjacency_find(circuit, mac, LEVEL_1_2);
    bool is_kept = helper_keeps(adjacency, hello) && adjacency->levels == levels;
    if (!is_kept && !is_meant_for_us(router, circuit, theirs))
        return DROP_THREE_WAY;
    const char *reason = adjacency && !is_kept ? discontinuity(adjacency, hello, levels) : NULL;
    if (reason) {
        adjacency_remove(router, circuit, adjacency, reason);
        adjacency = NULL;
    }
    bool was_up = adjacency && adjacency->state == ADJACENCY_UP;
    enum adjacency_state next =
        is_kept ? ADJACENCY_UP : following_state(router, circuit, adjacency, hello);
    if (next == ADJACENCY_DOWN) {
        hello_trigger(router, circuit);
        return DROP_NONE;
    }

    adjacency = adjacency ? adjacency : adjacency_add(circuit, hello->source, levels);
    if (!adjacency)
        return DROP_NO_MEMORY;
    if (theirs->has_circuit &&
        (!adjacency->has_circuit_id || adjacency->circuit_id != theirs->circuit)) {
        adjacency->has_circuit_id = true;
        adjacency->circuit_id = theirs->circuit;
        own_schedule(router);
    }
    adjacency_learn(router, circuit, adjacency, hello, mac);
    if (adjacency->awaits_bfd)
        next = ADJACENCY_INITIALIZING;
    /* The neighbour has missed our last hello. */
    if (theirs->present && next == ADJACENCY_UP && theirs->state != next)
        hello_trigger(router, circuit);
    adjacency_set_state(router, circuit, adjacency, next,
                        next == ADJACENCY_UP ? "the handshake is complete"
                        : was_up             ? "the neighbour ended it"
                                             : "a hello was heard");
    return DROP_NONE;
}
