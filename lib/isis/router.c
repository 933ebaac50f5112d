#include "lib/isis/router.h"

#include "lib/base/hash.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/measure.h"
#include "lib/isis/update.h"
#include "lib/wire/frame.h"

struct router *router_new(const struct settings *settings, const struct router_io *io,
                          uint64_t seed, usec now)
{
    struct router *router = malloc(sizeof *router);
    if (!router)
        return NULL;
    *router = (struct router){
        .settings = settings,
        .io = *io,
        .random_state = seed,
        .buffer = malloc(FRAME_HEADER_LENGTH + PDU_MAX_LENGTH),
        .next_expiry = NEVER,
        .started_at = now,
        .own = {.generate_at = NEVER, .refresh_at = NEVER},
        .rib = {.decision = &router->decision},
    };
    database_init(&router->database, hash_number(seed, 0));
    decision_init(router);
    startup_begin(router);
    if (router->buffer && router_configure(router, settings, now))
        return router;
    router_free(router);
    return NULL;
}

void router_free(struct router *router)
{
    if (!router)
        return;
    VEC_EACH (struct circuit, circuit, &router->circuits)
        circuit_free(circuit);
    VEC_FREE(&router->circuits);
    VEC_FREE(&router->liveness.sessions);
    synchrony_free(&router->synchrony);
    own_free(&router->own);
    rib_free(&router->rib);
    decision_free(&router->decision);
    database_free(&router->database);
    free(router->buffer);
    free(router);
}

struct circuit *router_circuit(const struct router *router, uint32_t ifindex)
{
    VEC_EACH (struct circuit, circuit, &router->circuits)
        if (circuit->state.ifindex == ifindex && ifindex)
            return circuit;
    return NULL;
}

uint64_t router_random(struct router *router)
{
    router->random_state = hash_number(router->random_state, 1);
    return hash_number(router->random_state, router->random_state);
}

usec router_jitter(struct router *router, usec interval)
{
    router->random_state = hash_number(router->random_state, 1);
    return interval - router->random_state % (interval / 4 + 1);
}

bool router_set_interface(struct router *router, size_t index, const struct interface_state *state,
                          usec now)
{
    router->now = now;
    return circuit_set_state(router, &router->circuits.at[index], state);
}

/* Returns when the overload bit may next change by itself. */
static usec review_overload(struct router *router)
{
    const struct settings *settings = router->settings;
    usec on_startup = router->startup.has_restarted ? 0 : settings->overload_on_startup;
    usec until = MAX_OF(router->started_at + on_startup, router->full_until);
    bool overloaded = settings->overload || router->startup.is_overloaded ||
                      !may_attract_traffic(settings) || router->now < until;
    if (overloaded != router->overloaded) {
        router->overloaded = overloaded;
        report_log(router, LOG_LEVEL_INFO, "the overload bit is %s", overloaded ? "set" : "clear");
        own_schedule(router);
    }
    return router->now < until ? until : NEVER;
}

static usec earlier(usec a, usec b)
{
    return MIN_OF(a, b);
}

static usec run_circuits(struct router *router)
{
    usec next = NEVER;
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        if (circuit->active) {
            next = earlier(next, hello_run(router, circuit));
            next = earlier(next, flood_run(router, circuit));
        }
    }
    return next;
}

/* Each step may give work to a later one. SPF comes last, so that it does not delay flooding. */
usec router_run(struct router *router, usec now)
{
    router->now = now;
    usec next = earlier(review_overload(router), listener_run(router));
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        next = earlier(next, adjacencies_expire(router, circuit));
        next = earlier(next, measure_run(router, circuit));
    }
    update_age(router);
    own_run(router);
    next = earlier(next, run_circuits(router));
    next = earlier(next, decision_run(router));
    next = earlier(next, synchrony_run(router));
    next = earlier(next, startup_run(router));
    next = earlier(next, earlier(router->own.generate_at, router->own.refresh_at));
    return earlier(next, router->next_expiry);
}

void router_say_goodbye(struct router *router, usec now)
{
    router->now = now;
    liveness_close(router);
    own_withdraw(router, LEVEL_1_2);
    VEC_EACH (struct circuit, circuit, &router->circuits)
        circuit_stop(router, circuit, "this router is stopping");
}

bool router_is_settled(const struct router *router)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        for (size_t i = 0; i < LEVEL_COUNT; i++)
            if (!flood_queue_is_idle(&circuit->level[i].flood) ||
                (circuit_is_lan(circuit) && circuit->level[i].neighbors_up &&
                 !circuit->level[i].lan))
                return false;
    return router->startup.phase <= PHASE_ALONE && router->own.generate_at == NEVER &&
           router->decision.run_at == NEVER && rib_is_settled(&router->rib);
}
