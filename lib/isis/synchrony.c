#include "lib/isis/synchrony.h"

#include "lib/db/missing.h"
#include "lib/db/node.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/router.h"
#include "lib/wire/neighbor.h"

#define FIRST_NEIGHBOR_WAIT (3 * SECOND)
/* Without news for this long, a flood has ended. A restart has more to lose by a mistake. */
#define QUIET (250 * MILLISECOND)
#define QUIET_FOR_RESTART SECOND
/* What has not come after two retransmissions, or a round of CSNPs, is not coming. */
#define PATIENCE (12 * SECOND)

void synchrony_begin(struct router *router, struct circuit *circuit, enum levels level)
{
    struct circuit_level *state = &circuit->level[level - 1];
    state->is_learning = true;
    state->has_csnp_set = false;
    state->next_csnp_from = 0;
    router->synchrony.is_whole = false;
    router->synchrony.news_at = router->now;
}

void synchrony_note_range(struct circuit_level *state, lsp_id first, lsp_id last)
{
    if (first > state->next_csnp_from || first > last)
        return;
    state->has_csnp_set |= last == UINT64_MAX;
    state->next_csnp_from = last + 1;
}

/* Each neighbour lists the same, so repeats go before the vector grows. */
void synchrony_note_lacking(struct router *router, const struct circuit *circuit, enum levels level,
                            lsp_id id)
{
    u64_vec *lacking = &router->synchrony.lacking[level - 1];
    if (!circuit->level[level - 1].is_learning || lacking->count >= router->settings->limits.lsps)
        return;
    if (lacking->count == lacking->capacity) {
        VEC_SORT_UNIQUE(lacking, compare_u64);
        if (!VEC_RESERVE(lacking, 2 * lacking->count + 1))
            return;
    }
    lacking->at[lacking->count++] = id;
}

static bool lacks_listed(struct router *router)
{
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        u64_vec *lacking = &router->synchrony.lacking[level - 1];
        for (; lacking->count; lacking->count--)
            if (!lsdb_find(router_lsdb(router, level), lacking->at[lacking->count - 1]))
                return true;
    }
    return false;
}

static bool lacks_csnps(const struct router *router)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        for (const struct circuit_level *at = circuit->level; at < circuit->level + LEVEL_COUNT;
             at++)
            if (at->neighbors_up && at->is_learning && !at->has_csnp_set)
                return true;
    return false;
}

static bool lacks_implied(struct router *router)
{
    /* RFC 8706 3.3.2 waits for nothing from one that cannot help. It is given one more look. */
    bool expects_all =
        router->now < router->synchrony.news_at + SECOND || router_keeps_routes(router);
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
            if (adjacency->state == ADJACENCY_UP && (expects_all || adjacency->can_help) &&
                !adjacency_has_lsps(router, adjacency))
                return true;
    missing_vec missing = {0};
    bool lacks = !missing_find(&missing, &router->database, LEVEL_NONE, &(listed_lsp_vec){0});
    VEC_EACH (const struct missing_lsp, lsp, &missing)
        lacks |= expects_all || node_system(lsp->witness) != router->settings->system;
    VEC_FREE(&missing);
    return lacks;
}

/* A time that has come means that there is nothing to wait for. */
static usec wait_until(struct router *router)
{
    struct synchrony *synchrony = &router->synchrony;
    if (!synchrony->news_at) {
        VEC_EACH (const struct circuit, circuit, &router->circuits)
            if (!circuit->settings->passive)
                return router->started_at + FIRST_NEIGHBOR_WAIT;
        return 0;
    }
    usec limit = synchrony->news_at + PATIENCE;
    if (lacks_listed(router))
        return limit;
    if (!lacks_csnps(router))
        return 0;
    usec quiet_at = synchrony->news_at + (router_keeps_routes(router) ? QUIET_FOR_RESTART : QUIET);
    if (MAX_OF(quiet_at, synchrony->look_at) <= router->now && lacks_implied(router))
        synchrony->look_at = router->now + SECOND;
    return MIN_OF(MAX_OF(quiet_at, synchrony->look_at), limit);
}

usec synchrony_run(struct router *router)
{
    if (router->synchrony.is_whole)
        return NEVER;
    usec until = wait_until(router);
    if (until > router->now)
        return until;
    VEC_EACH (struct circuit, circuit, &router->circuits)
        circuit->level[0].is_learning = circuit->level[1].is_learning = false;
    synchrony_free(&router->synchrony);
    router->synchrony.is_whole = true;
    return NEVER;
}

void synchrony_free(struct synchrony *synchrony)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_FREE(&synchrony->lacking[i]);
}

/* Walks the neighbours that a node's LSPs list. */
struct listing {
    struct tlv_walk tlvs;
    struct neighbor_walk neighbors;
    bool is_in_tlv;
};

static struct listing listing_of(const struct lsdb *db, node_id node)
{
    uint32_t index = lsdb_find_live_node(db, node);
    return (struct listing){
        .tlvs = node_tlvs(index == NO_INDEX ? &(struct node){0} : &db->nodes.at[index])};
}

/* 0 at the end. */
static node_id next_listed(struct listing *at)
{
    while (!at->is_in_tlv || !neighbor_walk_next(&at->neighbors)) {
        if (!tlv_walk_next(&at->tlvs))
            return 0;
        at->is_in_tlv = neighbor_walk_begin(&at->neighbors, &at->tlvs.tlv) &&
                        at->neighbors.entry.kind == LINK_NEIGHBOR;
    }
    return at->neighbors.entry.neighbor;
}

static bool lists(const struct lsdb *db, node_id from, node_id to)
{
    struct listing listing = listing_of(db, from);
    for (node_id listed; (listed = next_listed(&listing));)
        if (listed == to)
            return true;
    return false;
}

static bool is_linked(struct router *router, enum levels level)
{
    const struct lsdb *db = router_lsdb(router, level);
    node_id us = node_of(router->settings->system, 0);
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        node_id lan = circuit->level[level - 1].lan;
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
            node_id far = node_of(adjacency->system, 0);
            if (adjacency_is_up_at(adjacency, level) &&
                (router_keeps_routes(router) || adjacency_has_lsps(router, adjacency)) &&
                !(circuit_is_lan(circuit)
                      ? lists(db, far, lan) && lists(db, lan, far) && lists(db, lan, us)
                      : lists(db, far, us)))
                return false;
        }
    }
    return true;
}

static bool is_adjacent(const struct router *router, enum levels level, node_id node)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
            if (adjacency_is_up_at(adjacency, level) && adjacency->system == node_system(node))
                return true;
    return node_system(node) == router->settings->system;
}

/* Whether we have again every neighbour that the node, or a LAN that it is on, lists. */
static bool has_regained(struct router *router, enum levels level, node_id node)
{
    struct listing listing = listing_of(router_lsdb(router, level), node);
    for (node_id listed; (listed = next_listed(&listing));)
        if (!is_adjacent(router, level, listed) ||
            (node_pseudonode(listed) && !node_pseudonode(node) &&
             !has_regained(router, level, listed)))
            return false;
    return true;
}

bool synchrony_is_linked(struct router *router)
{
    return is_linked(router, LEVEL_1) && is_linked(router, LEVEL_2);
}

bool synchrony_has_regained(struct router *router)
{
    node_id us = node_of(router->settings->system, 0);
    bool has_old_lsps = lsdb_find_live_node(router_lsdb(router, LEVEL_1), us) != NO_INDEX ||
                        lsdb_find_live_node(router_lsdb(router, LEVEL_2), us) != NO_INDEX;
    return has_old_lsps && has_regained(router, LEVEL_1, us) && has_regained(router, LEVEL_2, us);
}
