#include "lib/isis/startup.h"

#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/measure.h"
#include "lib/isis/router.h"

#define T1 SECOND
/* What we ask neighbours to hold us for, from a planned restart or the first hello after one. */
#define RESTART_HOLD (30 * SECOND)
/* How long to wait: for all on a LAN to answer; for a first hello on a silent interface; for
 * neighbours to advertise us; for those of our last life, which may not hasten their hellos. */
#define LAN_WAIT (100 * MILLISECOND)
#define SILENCE_WAIT SECOND
#define LINK_WAIT (3 * SECOND)
#define OLD_NEIGHBOR_WAIT (12 * SECOND)
/* On leaving: for acknowledgements, and for each route that others may have to move. */
#define ANSWER_WAIT SECOND
#define TIME_PER_ROUTE ((usec)10)
#define LONGEST_DRAIN (5 * SECOND)
#define POLL (5 * MILLISECOND)

enum {
    T1_EXPIRIES = 3
};

const char *phase_name(enum phase phase)
{
    if (phase == PHASE_RUNNING || phase == PHASE_ALONE)
        return "running";
    return phase < PHASE_RESTARTING ? "starting"
           : phase < PHASE_DRAINING ? "restarting"
                                    : "stopping";
}

static void enter(struct router *router, enum phase phase)
{
    struct startup *startup = &router->startup;
    enum phase old = startup->phase;
    startup->phase = phase;
    startup->entered_at = router->now;
    if (phase < PHASE_ANNOUNCING)
        startup->is_overloaded =
            (phase >= PHASE_LEARNING && phase <= PHASE_INSTALLING) || phase == PHASE_DRAINING;
    if (old != PHASE_LEARNING && old != PHASE_RESTARTING && phase != PHASE_ANNOUNCING)
        return;
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        circuit->request = (struct restart_request){0};
        hello_trigger(router, circuit);
    }
}

void startup_begin(struct router *router)
{
    if (router->settings->startup_wait && may_attract_traffic(router->settings))
        enter(router, PHASE_ALONE);
}

void startup_restart(struct router *router)
{
    router->startup = (struct startup){PHASE_RESTARTING, .has_restarted = true,
                                       .began_at = router->now, .until = NEVER};
    VEC_EACH (struct circuit, circuit, &router->circuits)
        circuit->request = (struct restart_request){true, .again_at = router->now + T1};
    report_log(router, LOG_LEVEL_INFO, "restarting: the routes stand until the database is whole");
}

/* RFC 8706 3.4.1.2: the first LSP that the neighbour sees is overloaded. */
void startup_note_neighbor(struct router *router, struct circuit *circuit)
{
    if (router->startup.phase == PHASE_ALONE) {
        router->startup.began_at = router->own.generate_at = router->now;
        enter(router, PHASE_LEARNING);
    }
    if (router->startup.phase == PHASE_LEARNING && !circuit->request.again_at)
        circuit->request.again_at = router->now + T1;
}

/* RFC 8706 3.3.1: where we were the DIS, the pseudonode keeps its number. */
static void regain_pseudonode(struct router *router, struct circuit *circuit, node_id lan)
{
    if (node_system(lan) != router->settings->system || !node_pseudonode(lan))
        return;
    VEC_EACH (struct circuit, other, &router->circuits)
        if (other->pseudonode == node_pseudonode(lan))
            other->pseudonode = circuit->pseudonode;
    circuit->pseudonode = node_pseudonode(lan);
}

void startup_note_hello(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                        const struct hello *hello)
{
    const struct restart_signal *signal = &hello->restart;
    struct startup *startup = &router->startup;
    bool is_for_us = !signal->neighbor || signal->neighbor == router->settings->system;
    adjacency->knows_our_plan |= is_for_us && signal->flags == RESTART_PLAN_ACKNOWLEDGED;
    if (startup->phase == PHASE_RESTARTING && circuit_is_lan(circuit))
        regain_pseudonode(router, circuit, hello->lan);
    if (!signal->present && !circuit_is_lan(circuit) && circuit->request.is_made) {
        circuit->request.is_made = false;
        circuit->request.again_at = router->now + T1;
        hello_trigger(router, circuit);
    }
    if (!is_for_us || signal->flags != RESTART_ACKNOWLEDGED || !circuit->request.is_made)
        return;
    if (!circuit->request.answered_at)
        circuit->request.answered_at = router->now;
    bool is_held = circuit_is_lan(circuit) ? hello_lists_mac(hello, circuit->state.mac)
                                           : hello->three_way.state == ADJACENCY_UP;
    if (is_held && startup->phase == PHASE_RESTARTING)
        startup->until = MIN_OF(startup->until, router->now + signal->remaining * SECOND);
}

struct restart_signal startup_signal(const struct router *router, const struct circuit *circuit,
                                     usec *holding_time)
{
    enum phase phase = router->startup.phase;
    struct restart_signal signal = {true, .flags = circuit->request.is_made ? RESTART_REQUEST : 0};
    if (phase == PHASE_ALONE || phase == PHASE_LEARNING)
        signal.flags |= RESTART_SUPPRESS;
    if (router->startup.plans_restart)
        signal.flags = RESTART_PLANNED;
    if (signal.flags == RESTART_REQUEST || signal.flags == RESTART_PLANNED)
        *holding_time = MAX_OF(*holding_time, RESTART_HOLD);
    signal.remaining = (uint16_t)(*holding_time / SECOND);
    return signal;
}

static bool has_neighbors(const struct circuit *circuit)
{
    return circuit->level[0].neighbors_up || circuit->level[1].neighbors_up;
}

static bool has_csnp_sets(const struct circuit *circuit)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        if (circuit->level[i].neighbors_up && !circuit->level[i].has_csnp_set)
            return false;
    return has_neighbors(circuit);
}

/*
 * RFC 8706 3.3.1 ends the adjacency with a neighbour that cannot help, so that it sends its LSPs.
 * Our CSNPs bring that about with no loss, so it is done only where they have not.
 */
static void expire_t1(struct router *router, struct circuit *circuit)
{
    struct restart_request *request = &circuit->request;
    bool is_restart = router->startup.phase == PHASE_RESTARTING;
    bool may_be_helped = is_restart && circuit->adjacencies.count == 0;
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        may_be_helped |= adjacency->can_help && request->expiries < T1_EXPIRIES;
    request->expiries += circuit->adjacencies.count > 0;
    if (may_be_helped || request->is_made)
        hello_trigger(router, circuit);
    request->is_made = may_be_helped;
    request->again_at = may_be_helped ? router->now + T1 : 0;
    struct adjacency *only = circuit->adjacencies.at;
    if (is_restart && !circuit_is_lan(circuit) && has_neighbors(circuit) && !only->can_help &&
        !adjacency_has_lsps(router, only))
        adjacency_remove(router, circuit, only, "it sends no LSPs after our restart");
}

/* Returns when to call again. */
static usec run_t1(struct router *router, struct circuit *circuit)
{
    struct restart_request *request = &circuit->request;
    usec met_at = request->answered_at + (circuit_is_lan(circuit) ? LAN_WAIT : 0);
    bool is_met =
        request->again_at && has_csnp_sets(circuit) && (request->answered_at || !request->is_made);
    if (is_met && met_at <= router->now) {
        if (request->is_made)
            hello_trigger(router, circuit);
        *request = (struct restart_request){0};
    } else if (request->again_at && request->again_at <= router->now) {
        expire_t1(router, circuit);
    }
    return !request->again_at ? NEVER
           : is_met           ? MIN_OF(met_at, request->again_at)
                              : request->again_at;
}

/* Until when further neighbours are expected. */
static usec neighbors_due(struct router *router)
{
    bool is_restart = router->startup.phase == PHASE_RESTARTING;
    bool has_silent = false;
    bool has_lan = false;
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (is_restart && has_neighbors(circuit) && circuit->request.is_made)
            return NEVER;
        has_silent |= circuit->active && !has_neighbors(circuit);
        has_lan |= circuit->active && circuit_is_lan(circuit);
    }
    if (is_restart && (has_silent || has_lan) && !synchrony_has_regained(router))
        return router->startup.began_at + OLD_NEIGHBOR_WAIT;
    return has_silent ? router->startup.began_at + SILENCE_WAIT : 0;
}

static bool has_sent_everything(const struct router *router)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (!flood_queue_is_idle(&circuit->level[0].flood) ||
            !flood_queue_is_idle(&circuit->level[1].flood))
            return false;
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
            if (router->startup.plans_restart && adjacency->state == ADJACENCY_UP &&
                (circuit->hello_owed || (adjacency->can_help && !adjacency->knows_our_plan)))
                return false;
    }
    return router->own.generate_at == NEVER;
}

/* Others are taken to wait as long for SPF as we would. */
static usec drained_at(struct router *router)
{
    struct startup *startup = &router->startup;
    if (!startup->until && !has_sent_everything(router) &&
        router->now < startup->entered_at + ANSWER_WAIT)
        return startup->entered_at + ANSWER_WAIT;
    usec others = router->settings->backoff.long_delay + 50 * MILLISECOND +
                  router->rib.routed.count * TIME_PER_ROUTE;
    if (!startup->until)
        startup->until = router->now + MIN_OF(others, LONGEST_DRAIN);
    return startup->until;
}

/* When the phase ends, as things stand; NEVER if only an input can end it. */
static usec phase_ends_at(struct router *router)
{
    const struct startup *startup = &router->startup;
    bool is_whole = router->synchrony.is_whole;
    bool has_computed = router->decision.run_at == NEVER;
    bool has_issued = router->own.generate_at == NEVER;
    switch (startup->phase) {
    case PHASE_LEARNING:
        return is_whole && has_issued ? 0 : NEVER;
    case PHASE_LINKING:
        if (!is_whole || !has_computed || !has_issued)
            return NEVER;
        return synchrony_is_linked(router) ? neighbors_due(router)
                                           : startup->entered_at + LINK_WAIT;
    case PHASE_INSTALLING:
        return rib_has_changes(&router->rib) ? router->now + POLL : 0;
    case PHASE_RESTARTING:
        return is_whole && has_computed ? neighbors_due(router) : NEVER;
    case PHASE_RECONCILING:
        return is_whole && has_computed && has_issued && synchrony_is_linked(router) ? 0 : NEVER;
    case PHASE_DRAINING:
        return drained_at(router);
    case PHASE_ANNOUNCING:
        return has_sent_everything(router) ? 0 : startup->entered_at + ANSWER_WAIT;
    default:
        return NEVER;
    }
}

static void move_on(struct router *router, enum phase phase)
{
    enum phase old = router->startup.phase;
    enter(router, phase);
    if (old == PHASE_RESTARTING) {
        measure_inherit(router);
        own_take_over(router);
    }
    if (old == PHASE_RECONCILING)
        report_log(router, LOG_LEVEL_INFO, "the restart is complete");
}

usec startup_run(struct router *router)
{
    static const enum phase next_phase[] = {
        [PHASE_LEARNING] = PHASE_LINKING,    [PHASE_LINKING] = PHASE_INSTALLING,
        [PHASE_INSTALLING] = PHASE_RUNNING,  [PHASE_RESTARTING] = PHASE_RECONCILING,
        [PHASE_RECONCILING] = PHASE_RUNNING, [PHASE_DRAINING] = PHASE_GONE,
        [PHASE_ANNOUNCING] = PHASE_GONE,
    };
    const struct startup *startup = &router->startup;
    if (startup->phase <= PHASE_ALONE || startup->phase == PHASE_GONE)
        return NEVER;
    usec t1 = NEVER;
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        usec its = run_t1(router, circuit);
        t1 = MIN_OF(MIN_OF(t1, its), circuit->active ? circuit->hello_at : NEVER);
    }
    usec end = phase_ends_at(router);
    usec t2 = startup->phase < PHASE_DRAINING ? startup->began_at + router->settings->startup_wait
                                              : NEVER;
    usec t3 = startup->phase == PHASE_RESTARTING ? startup->until : NEVER;
    if (MIN_OF(end, MIN_OF(t2, t3)) > router->now)
        return MIN_OF(MIN_OF(end, t1), MIN_OF(t2, t3));
    if (end > router->now)
        report_log(router, LOG_LEVEL_WARNING, "the %s is not complete, but %s has run out",
                   startup->has_restarted ? "restart" : "start",
                   t2 <= router->now ? "startup-wait" : "a neighbour's hold time");
    move_on(router, end <= router->now           ? next_phase[startup->phase]
                    : t2 <= router->now          ? PHASE_RUNNING
                    : router->synchrony.is_whole ? PHASE_RECONCILING
                                                 : PHASE_LINKING);
    return router->now;
}

static bool may_carry_transit(const struct router *router)
{
    system_id first = 0;
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
            if (!adjacency_is_up_at(adjacency, LEVEL_1_2))
                continue;
            if (first && first != adjacency->system)
                return !router->overloaded;
            first = adjacency->system;
        }
    }
    return false;
}

void startup_leave(struct router *router, bool plans_restart, usec now)
{
    router->now = now;
    router->startup.until = 0;
    router->startup.plans_restart = plans_restart;
    if (plans_restart) {
        liveness_close(router);
        enter(router, PHASE_ANNOUNCING);
    } else if (may_carry_transit(router) && router->settings->startup_wait) {
        report_log(router, LOG_LEVEL_INFO, "letting traffic leave before stopping");
        move_on(router, PHASE_DRAINING);
    } else {
        enter(router, PHASE_GONE);
    }
}
