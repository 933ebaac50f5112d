#include "lib/isis/restart_helper.h"

#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/router.h"

/* A request stands in every hello until it is met, and need not be met for each. */
#define HELP_SPACING (500 * MILLISECOND)
#define LAN_ANSWER_DELAY (20 * MILLISECOND)

/* RFC 8706 3.2.1 c. */
static bool is_ours_to_answer(const struct router *router, const struct circuit *circuit,
                              enum levels level)
{
    uint64_t ours = lan_claim(lan_priority(router, circuit), circuit->state.mac);
    VEC_EACH (const struct adjacency, other, &circuit->adjacencies)
        if (other->state == ADJACENCY_UP && (other->levels & level) && other->can_help &&
            other->restart != NEIGHBOR_RESTARTING && lan_claim(other->priority, other->mac) > ours)
            return false;
    return may_speak_for_others(router->settings);
}

/* Every LSP is queued only once, and for a router that starts it has been already. */
static void answer(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                   bool is_first)
{
    usec triggered = circuit->hello_at;
    hello_trigger(router, circuit);
    if (circuit_is_lan(circuit))
        circuit->hello_at =
            MIN_OF(triggered, router->now + router_jitter(router, LAN_ANSWER_DELAY));
    if (adjacency->restart != NEIGHBOR_RESTARTING ||
        (!is_first && router->now < adjacency->help_again_at))
        return;
    adjacency->help_again_at = router->now + HELP_SPACING;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        if ((adjacency->levels & level) && is_ours_to_answer(router, circuit, level))
            (is_first && !adjacency->is_suppressed ? flood_everything
                                                   : flood_csnp_set)(router, circuit, level);
}

usec helper_learn(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                  const struct hello *hello)
{
    const struct restart_signal *signal = &hello->restart;
    enum neighbor_restart before = adjacency->restart;
    adjacency->can_help = signal->present;
    adjacency->is_suppressed = signal->flags & RESTART_SUPPRESS;
    adjacency->restart = adjacency->state != ADJACENCY_UP  ? NEIGHBOR_RUNNING
                         : signal->flags & RESTART_REQUEST ? NEIGHBOR_RESTARTING
                         : signal->flags & RESTART_PLANNED ? NEIGHBOR_PLANS_RESTART
                                                           : NEIGHBOR_RUNNING;
    bool plans = adjacency->restart == NEIGHBOR_PLANS_RESTART;
    if (plans || (signal->flags & RESTART_REQUEST)) {
        adjacency->owed_signal = plans ? RESTART_PLAN_ACKNOWLEDGED : RESTART_ACKNOWLEDGED;
        answer(router, circuit, adjacency, adjacency->restart != before);
    }
    if (adjacency->restart == NEIGHBOR_RUNNING)
        return router->now + hello->holding_time * SECOND;
    if (adjacency->restart == before) /* or restarts without end would hold it for ever */
        return adjacency->expires;
    if (!adjacency->is_suppressed)
        report_log(router, LOG_LEVEL_INFO, "%s: %s %s; its adjacency is kept",
                   circuit->settings->name, system_id_text(adjacency->system).text,
                   plans ? "plans to restart" : "is restarting");
    router->report.events[EVENT_RESTARTS_HELPED] += !plans && !adjacency->is_suppressed;
    return router->now +
           (plans && signal->remaining ? signal->remaining : hello->holding_time) * SECOND;
}

bool helper_next_acknowledgement(const struct router *router, struct circuit *circuit,
                                 enum levels levels, struct restart_signal *signal)
{
    VEC_EACH (struct adjacency, adjacency, &circuit->adjacencies) {
        if (!adjacency->owed_signal || !(adjacency->levels & levels))
            continue;
        usec left = MAX_OF(adjacency->expires, router->now) - router->now;
        *signal = (struct restart_signal){true, adjacency->owed_signal, (uint16_t)(left / SECOND),
                                          adjacency->system};
        adjacency->owed_signal = 0;
        return true;
    }
    return false;
}
