#include "lib/isis/reroute.h"

#include "lib/isis/router.h"

/* Long enough for the routes to be written, and for the rest of a burst of LSPs to come. */
#define SEARCH_DELAY (20 * MILLISECOND)
#define LONGEST_REPAIR (200 * MILLISECOND)

void reroute_interrupt(struct reroute *reroute)
{
    if (reroute->search)
        protection_free(reroute->search);
    free(reroute->search);
    reroute->search = NULL;
}

void reroute_free(struct reroute *reroute)
{
    reroute_interrupt(reroute);
    VEC_FREE(&reroute->failed_ends);
}

static bool is_lost(const void *forwarding, const struct next_hop *hop)
{
    return !next_hop_is_live(forwarding, hop);
}

static size_t count_failed(const struct forwarding *forwarding)
{
    size_t count = 0;
    VEC_EACH (const uint64_t, digest, &forwarding->hop_digests)
        count += *digest == 0;
    return count;
}

/* RFC 8333 5.3. It notes the ends of the link. */
static bool is_one_link(struct router *router)
{
    const struct forwarding *forwarding = &router->rib.forwarding;
    u64_vec *ends = &router->decision.reroute.failed_ends;
    uint32_t ifindex = 0;
    ends->count = 0;
    for (size_t i = 0; i < forwarding->hop_digests.count; i++) {
        const struct first_hop *hop = &forwarding->table->hops.at[i / FAMILY_COUNT];
        if (forwarding->hop_digests.at[i] || !(hop->families >> i % FAMILY_COUNT & 1))
            continue;
        if ((ifindex && hop->ifindex != ifindex) || !VEC_ADD(ends, hop->neighbor) ||
            !VEC_ADD(ends, hop->lan))
            return false;
        ifindex = hop->ifindex;
    }
    bool has_room = VEC_ADD(ends, node_of(router->settings->system, 0));
    VEC_SORT(ends, compare_u64);
    return has_room;
}

void reroute_notice_failures(struct router *router, const first_hop_vec *hops)
{
    struct reroute *reroute = &router->decision.reroute;
    struct forwarding *forwarding = &router->rib.forwarding;
    size_t before = count_failed(forwarding);
    if (!forwarding_follow_hops(forwarding, hops) || count_failed(forwarding) <= before)
        return;
    groups_lose(&router->rib.groups, is_lost, forwarding);
    /* A backup from before the last change may loop, so it stands only until the next SPF. */
    reroute->is_single_failure =
        reroute_is_idle(reroute) && !reroute->needs_rewriting && is_one_link(router);
    reroute->live_count = forwarding->live.count;
    reroute->needs_rewriting = reroute->has_fired = true;
    reroute->spf_waits_until = router->now + LONGEST_REPAIR;
}

bool reroute_is_repairing(struct router *router)
{
    struct reroute *reroute = &router->decision.reroute;
    struct rib *rib = &router->rib;
    bool has_time = router->now < reroute->spf_waits_until;
    if (reroute->needs_rewriting && !(has_time && rib->groups.urgent.count)) {
        reroute->needs_rewriting = false;
        rib_repair(rib, reroute->is_single_failure && router->settings->microloop_delay);
        reroute->kept_until =
            rib->kept.count ? router->now + router->settings->microloop_delay : NEVER;
    }
    bool is_repairing =
        reroute->needs_rewriting || (reroute->spf_waits_until && rib_has_changes(rib));
    if (is_repairing && !has_time &&
        rib->kept.count) /* what is not on its backup cannot be kept there */
        reroute->kept_until = router->now;
    if (!is_repairing || !has_time)
        reroute->spf_waits_until = 0;
    return is_repairing && has_time;
}

static bool has_other_failure(const struct router *router)
{
    const struct topology *topology = &router->decision.topology;
    VEC_EACH (const struct vertex_change, change, &topology->changes) {
        const struct vertex *now = &topology->vertices[change->level - 1].at[change->node];
        node_id id = router->database.levels[change->level - 1].nodes.at[change->node].id;
        if (!vertices_have_same_ways(&change->before, now) &&
            !VEC_FIND(&router->decision.reroute.failed_ends, &id, compare_u64))
            return true;
    }
    return !topology->changes_are_known;
}

static bool is_still_made(const struct topology *topology, const struct offer *offer)
{
    const struct offer *now = topology->destinations.at[offer->destination].offers;
    while (now && !(now->node == offer->node && offers_equal(now, offer)))
        now = now->next;
    return now != NULL;
}

/* RFC 8333 5.4: the backup of a prefix that has moved may now lead back here. */
static bool release_moved_prefixes(struct router *router, const struct vertex_change *change)
{
    const struct topology *topology = &router->decision.topology;
    const struct vertex *now = &topology->vertices[change->level - 1].at[change->node];
    struct bitset *kept = &router->rib.kept;
    struct bitset unmoved = {0};
    if (!bitset_reserve(&unmoved, topology->destinations.count))
        return false;
    for (size_t i = 0; i < change->before.offer_count; i++) {
        const struct offer *offer = &vertex_offers(&change->before)[i];
        if (is_still_made(topology, offer))
            bitset_add(&unmoved, offer->destination);
        else
            bitset_remove(kept, offer->destination);
    }
    for (size_t i = 0; i < now->offer_count; i++)
        if (!bitset_has(&unmoved, vertex_offers(now)[i].destination))
            bitset_remove(kept, vertex_offers(now)[i].destination);
    bitset_free(&unmoved);
    return true;
}

static void stop_keeping(struct router *router)
{
    bitset_clear(&router->rib.kept);
    router->decision.reroute.kept_until = NEVER;
}

bool reroute_follow_spf(struct router *router)
{
    struct reroute *reroute = &router->decision.reroute;
    struct forwarding *forwarding = &router->rib.forwarding;
    bool is_on = router->settings->fast_reroute && router->rib.enabled;
    bool is_over = reroute->kept_until != NEVER &&
                   (!is_on || router->now >= reroute->kept_until ||
                    forwarding->live.count != reroute->live_count || has_other_failure(router));
    bool was_on = forwarding->backups.at || forwarding->has_groups;
    reroute_interrupt(reroute);
    reroute->has_fired = false;
    reroute->search_at = is_on ? router->now + SEARCH_DELAY : NEVER;
    size_t kept_before = router->rib.kept.count;
    VEC_EACH (const struct vertex_change, change, &router->decision.topology.changes)
        is_over = is_over || (router->rib.kept.count && !release_moved_prefixes(router, change));
    if (is_over)
        stop_keeping(router);
    if (!is_on)
        forwarding_drop_backups(forwarding);
    return is_over || router->rib.kept.count != kept_before || (was_on && !is_on);
}

static size_t count_nodes(const struct router *router)
{
    return router->database.levels[0].nodes.count + router->database.levels[1].nodes.count;
}

static bool begin_search(struct router *router)
{
    const struct settings *settings = router->settings;
    struct decision *decision = &router->decision;
    decision->reroute.node_count = count_nodes(router);
    decision->reroute.search = malloc(sizeof *decision->reroute.search);
    if (decision->reroute.search)
        *decision->reroute.search = (struct protection_search){
            &decision->table,
            &decision->topology,
            {.forward = settings->lfa},
            .viewpoint = {APP_LFA, migration_stage(&settings->migration, NULL, APP_LFA),
                          settings->rules},
            .uses_segments = settings->fast_reroute == FAST_REROUTE_TI_LFA &&
                             (installs_labels(router) || installs_srv6_sids(router))};
    return decision->reroute.search != NULL;
}

static bool search_on(struct router *router)
{
    struct reroute *reroute = &router->decision.reroute;
    bool is_done = false;
    if (reroute->node_count != count_nodes(router)) /* a purge has added one, and changed nothing */
        reroute_interrupt(reroute);
    if (!(reroute->search || begin_search(router)) || !protection_step(reroute->search, &is_done))
        return false;
    if (!is_done)
        return true;
    bool is_taken = forwarding_take_backups(&router->rib.forwarding, &reroute->search->backups);
    reroute_interrupt(reroute);
    reroute->search_at = NEVER;
    return is_taken && rib_compare(&router->rib);
}

bool reroute_run(struct router *router, usec *next)
{
    struct reroute *reroute = &router->decision.reroute;
    bool done = true;
    *next = NEVER;
    if (router->decision.run_at != NEVER)
        return true;
    if (reroute->kept_until <= router->now) {
        stop_keeping(router);
        done = rib_compare(&router->rib);
    } else if (reroute->search_at <= router->now &&
               (rib_has_changes(&router->rib) || rib_has_objects(&router->rib))) {
        reroute->search_at = router->now + SEARCH_DELAY;
    } else if (reroute->search_at <= router->now) {
        done = search_on(router);
    }
    *next = MIN_OF(reroute->kept_until, MAX_OF(reroute->search_at, router->now));
    return done;
}
