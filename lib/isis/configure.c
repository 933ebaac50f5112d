/* Taking new settings. What they leave as it was goes on undisturbed. */
#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/router.h"
#include "lib/isis/update.h"

static struct circuit *find_by_name(const struct router *router, const char *name)
{
    VEC_EACH (struct circuit, circuit, &router->circuits)
        if (circuit->settings && strcmp(circuit->settings->name, name) == 0)
            return circuit;
    return NULL;
}

/* The running circuit that these settings can take over without a restart, or NULL. */
static struct circuit *continuation(const struct router *router, const struct settings *settings,
                                    const struct circuit *fresh)
{
    struct circuit *old = find_by_name(router, fresh->settings->name);
    bool continues = old && settings->system == router->settings->system &&
                     old->levels == fresh->levels &&
                     old->settings->network == fresh->settings->network &&
                     old->settings->passive == fresh->settings->passive;
    return continues ? old : NULL;
}

/* All that can fail is done here, before anything changes. */
static bool prepare(const struct router *router, const struct settings *settings,
                    struct circuit *fresh, const struct interface_settings *interface)
{
    fresh->settings = interface;
    fresh->levels = interface->levels ? interface->levels : settings->levels;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        struct flood_queue *queue = &fresh->level[level - 1].flood;
        flood_queue_clear(queue);
        if ((fresh->levels & level) && !continuation(router, settings, fresh) &&
            !flood_queue_reserve(queue, router->flood_room[level - 1]))
            return false;
    }
    return true;
}

/* Moves the old circuit, or only what it knew of its interface, into the new one. */
static void inherit(struct router *router, const struct settings *settings, struct circuit *fresh)
{
    struct circuit *old = find_by_name(router, fresh->settings->name);
    if (continuation(router, settings, fresh)) {
        old->settings = fresh->settings;
        *fresh = *old;
        *old = (struct circuit){0};
    } else if (old) {
        fresh->state = old->state;
        old->state = (struct interface_state){0};
    }
}

static void assign_pseudonodes(struct router *router)
{
    uint64_t taken[(MAX_BROADCAST_INTERFACES + 1) / 64] = {1};
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        set_bit(taken, circuit->pseudonode);
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        if (circuit->settings->network != NETWORK_BROADCAST || circuit->settings->passive ||
            circuit->pseudonode)
            continue;
        while (bit_is_set(taken, circuit->pseudonode) && circuit->pseudonode < UINT8_MAX)
            circuit->pseudonode++;
        set_bit(taken, circuit->pseudonode);
    }
}

/* Under the old settings, says goodbye to whatever the new ones end. */
static void wind_down(struct router *router, const struct settings *settings,
                      const struct circuit *fresh, size_t count)
{
    enum levels left = router->settings->levels & ~settings->levels;
    own_withdraw(router, settings->system == router->settings->system ? left : LEVEL_1_2);
    VEC_EACH (struct circuit, old, &router->circuits) {
        bool continues = false;
        for (size_t i = 0; i < count && !continues; i++)
            continues = strcmp(fresh[i].settings->name, old->settings->name) == 0 &&
                        continuation(router, settings, &fresh[i]);
        if (!continues)
            circuit_stop(router, old, "the configuration changed");
    }
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        if (left & level)
            update_forget_level(router, level);
    /* What an earlier bearer of the new ID left is then met, and purged, as after a restart. */
    if (settings->system != router->settings->system)
        update_forget_system(router, settings->system);
}

static void resume(struct router *router)
{
    router->retreat.silent_until = 0;
    router->liveness.is_stale = true;
    assign_pseudonodes(router);
    VEC_EACH (struct circuit, circuit, &router->circuits) {
        circuit_review(router, circuit);
        hello_trigger(router, circuit);
        for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
            usec *csnp_at = &circuit->level[level - 1].flood.csnp_at;
            *csnp_at = MIN_OF(*csnp_at, router->now + circuit->settings->csnp_interval);
            if (circuit_is_lan(circuit))
                lan_elect(router, circuit, level);
        }
    }
    own_schedule(router);
    decision_schedule(router);
}

bool router_configure(struct router *router, const struct settings *settings, usec now)
{
    size_t count = settings->interfaces.count;
    struct circuit *fresh = calloc(count + 1, sizeof *fresh);
    bool prepared = fresh != NULL;
    router->now = now;
    for (size_t i = 0; prepared && i < count; i++)
        prepared = prepare(router, settings, &fresh[i], &settings->interfaces.at[i]);
    if (!prepared) {
        for (size_t i = 0; fresh && i < count; i++)
            circuit_free(&fresh[i]);
        free(fresh);
        return false;
    }
    wind_down(router, settings, fresh, count);
    /* RFC 9885 8.1: parts that arrived while they were allowed raise their alarm now. */
    if (memcmp(settings->multi_part, router->settings->multi_part, sizeof settings->multi_part) !=
        0)
        for (size_t i = 0; i < LEVEL_COUNT; i++)
            lsdb_mark_all_changed(&router->database.levels[i]);
    for (size_t i = 0; i < count; i++)
        inherit(router, settings, &fresh[i]);
    VEC_EACH (struct circuit, old, &router->circuits)
        circuit_free(old);
    VEC_FREE(&router->circuits);
    router->circuits.at = fresh;
    router->circuits.count = router->circuits.capacity = count;
    router->settings = settings;
    resume(router);
    return true;
}
