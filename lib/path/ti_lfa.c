/*
 * Routes with the same next hops face the same failures, of which the widest is tried first. For
 * each there is one SPF without what failed. A path in that tree is cut into stretches, each as
 * long as all the present shortest paths along it avoid the failure. The last stretch needs no SID:
 * it is the destination's own forwarding.
 */
#include "lib/path/ti_lfa.h"

#include "lib/path/waypoints.h"

enum {
    MOST_WAYPOINTS = 256, /* an SRLG with more arcs is not avoided */
    FAILED = 1 << CUT_NONE,
};

#define NOT_TRIED (NO_INDEX - 1)

static const unsigned failures[] = {PROTECTS_ALL, PROTECTS_LINK | PROTECTS_NODE,
                                    PROTECTS_LINK | PROTECTS_SRLG, PROTECTS_LINK, PROTECTS_NODE};

/* A repair: an earlier one and a stretch. The first of a chain has none, and ends at the neighbour.
 */
struct chain {
    uint32_t previous;
    struct stretch stretch;
    uint32_t backups[FAMILY_COUNT][2]; /* by labels, and by SRv6 */
    size_t most_labels;
};

struct ti_lfa {
    const struct lfa *lfa;
    const struct route_table *table;
    struct ways_out *ways;
    struct backup_table *backups;
    u32_vec routes; /* by their next hops */
    size_t first;   /* those in hand */
    size_t end;
    size_t attempt; /* into `failures` */

    bool is_prepared;
    uint32_t failed_router; /* or NO_INDEX */
    u32_vec failed_arcs;
    struct waypoints places; /* the root is the first, for all failures */
    struct spf after;
    VEC(struct chain) chains;
    u32_vec
        chain_of; /* by router: the repair after which its shortest paths are safe; or NO_INDEX */
    u32_vec pending;
};

static const uint64_t *hops_of(const struct route_table *table, uint32_t destination)
{
    return table->hop_bits.at + destination * table->words;
}

static int compare_next_hops(const void *left, const void *right, void *context)
{
    const struct route_table *table = context;
    return memcmp(hops_of(table, *(const uint32_t *)left), hops_of(table, *(const uint32_t *)right),
                  table->words * sizeof(uint64_t));
}

struct ti_lfa *ti_lfa_new(const struct lfa *lfa, struct ways_out *ways, const u32_vec *routes,
                          struct backup_table *backups)
{
    struct ti_lfa *search = malloc(sizeof *search);
    if (!search)
        return NULL;
    *search = (struct ti_lfa){lfa,
                              lfa->table,
                              ways,
                              backups,
                              .attempt = COUNT_OF(failures),
                              .places.graph = &ways->graph};
    if (!VEC_RESERVE(&search->routes, routes->count) ||
        !waypoints_add(&search->places, ways->tree->root, ways->tree->root, 0)) {
        ti_lfa_free(search);
        return NULL;
    }
    VEC_EACH (const uint32_t, destination, routes)
        if (backups->of_route.at[*destination].protection != PROTECTS_ALL)
            search->routes.at[search->routes.count++] = *destination;
    qsort_r(search->routes.at, search->routes.count, sizeof *routes->at, compare_next_hops,
            (void *)lfa->table);
    return search;
}

void ti_lfa_free(struct ti_lfa *search)
{
    if (!search)
        return;
    VEC_FREE(&search->routes);
    VEC_FREE(&search->failed_arcs);
    waypoints_free(&search->places);
    spf_free(&search->after);
    VEC_FREE(&search->chains);
    VEC_FREE(&search->chain_of);
    VEC_FREE(&search->pending);
    free(search);
}

static const struct way_out *way_of(const struct ti_lfa *search, uint32_t hop)
{
    return &search->ways->list.at[search->ways->of_hop.at[hop]];
}

static bool would_gain(const struct ti_lfa *search, uint32_t destination)
{
    return protection_rank(failures[search->attempt]) >
           protection_rank(search->backups->of_route.at[destination].protection);
}

static bool add_risky_arcs(struct ti_lfa *search, const uint64_t *primaries)
{
    const struct graph *graph = &search->ways->graph;
    const struct risks *risks = &search->ways->risks;
    for (uint32_t node = 0; risks_exist(risks) && node < graph_size(graph); node++) {
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++) {
            uint32_t index = (uint32_t)(arc - graph->arcs.at);
            bool fails = node != search->ways->tree->root && arc->to != search->ways->tree->root &&
                         arc_is_usable(graph, arc);
            for (size_t word = 0; word < risks->words; word++)
                fails &= !(primaries[word] & ~risks->by_arc.at[index * risks->words + word]);
            if (fails && !(VEC_ADD(&search->failed_arcs, index) &&
                           waypoints_add(&search->places, node, arc->to, arc->cost)))
                return false;
        }
    }
    return true;
}

/* Lists the places that fail. It leaves `is_prepared` clear if the attempt is of no use. */
static bool prepare(struct ti_lfa *search)
{
    const struct route_table *table = search->table;
    unsigned wanted = failures[search->attempt];
    uint32_t sample = search->routes.at[search->first];
    uint32_t first = route_next_hop(table, sample, 0);
    bool is_of_use = false;
    for (size_t i = search->first; i < search->end && !is_of_use; i++)
        is_of_use = would_gain(search, search->routes.at[i]);
    is_of_use &=
        wanted == PROTECTS_NODE
            ? table->hops.at[first].lan != 0
            : (wanted & PROTECTS_SRLG) ||
                  lfa_hops_share_risk(search->lfa, search->ways->tree->plane, first, first);
    waypoints_drop(&search->places, 1);
    search->failed_arcs.count = 0;
    search->failed_router = wanted & PROTECTS_NODE ? way_of(search, first)->router : NO_INDEX;
    for (uint32_t hop = first, lan = NO_INDEX; is_of_use && hop != NO_INDEX;
         hop = route_next_hop(table, sample, hop + 1)) {
        const struct way_out *way = way_of(search, hop);
        is_of_use = !(wanted & PROTECTS_NODE) || way->router == search->failed_router;
        if ((wanted & PROTECTS_LINK) && way->next != way->router && way->next != lan &&
            !waypoints_add(&search->places, way->next, way->next, 0))
            return false;
        lan = way->next;
    }
    if (is_of_use &&
        (((wanted & PROTECTS_NODE) &&
          !waypoints_add(&search->places, search->failed_router, search->failed_router, 0)) ||
         ((wanted & PROTECTS_SRLG) && !add_risky_arcs(search, hops_of(table, sample)))))
        return false;
    search->is_prepared = is_of_use && search->places.list.count <= MOST_WAYPOINTS;
    return true;
}

static bool hop_survives(const struct ti_lfa *search, uint32_t hop)
{
    const struct route_table *table = search->table;
    uint32_t sample = search->routes.at[search->first];
    bool shares_risk = failures[search->attempt] & PROTECTS_SRLG;
    if (bit_is_set(hops_of(table, sample), hop) ||
        !lfa_is_eligible(search->lfa, search->ways->tree, hop))
        return false;
    for (uint32_t primary = 0;
         shares_risk && (primary = route_next_hop(table, sample, primary)) != NO_INDEX; primary++)
        shares_risk = lfa_hops_share_risk(search->lfa, search->ways->tree->plane, primary, hop);
    VEC_EACH (const struct waypoint, place, &search->places.list)
        if (place->entry == place->exit && (place->entry == way_of(search, hop)->next ||
                                            place->entry == way_of(search, hop)->router))
            return false;
    return !shares_risk;
}

/* A node that has failed is marked as overloaded, so nothing passes it. */
static bool find_tree_after(struct ti_lfa *search)
{
    struct graph *graph = &search->ways->graph;
    const struct tree *tree = search->ways->tree;
    uint32_t closed[MOST_WAYPOINTS];
    size_t count = 0;
    search->after.seeds.count = search->chains.count = 0;
    for (uint32_t hop = 0; hop < search->table->hops.count; hop++)
        if (hop_survives(search, hop) && !VEC_ADD(&search->after.seeds, tree->spf.seeds.at[hop]))
            return false;
    VEC_EACH (const struct waypoint, place, &search->places.list)
        if (place->entry == place->exit && !graph->nodes.at[place->entry].overloaded)
            graph->nodes.at[closed[count++] = place->entry].overloaded = true;
    VEC_EACH (const uint32_t, arc, &search->failed_arcs)
        graph->arcs.at[*arc].cuts |= FAILED;
    bool done = spf_run_seeded(&search->after, graph, tree->root) &&
                VEC_RESIZE(&search->chain_of, graph_size(graph));
    while (count)
        graph->nodes.at[closed[--count]].overloaded = false;
    VEC_EACH (const uint32_t, arc, &search->failed_arcs)
        graph->arcs.at[*arc].cuts &= ~(uint32_t)FAILED;
    VEC_EACH (uint32_t, chain, &search->chain_of)
        *chain = NO_INDEX;
    return done;
}

static uint64_t cost_after(const struct ti_lfa *search, uint32_t node)
{
    return search->after.nodes.at[node].cost;
}

static bool is_safe(const struct ti_lfa *search, uint32_t from, uint32_t to)
{
    VEC_EACH (const struct waypoint, place, &search->places.list)
        if (cost_by_way_of(place, from, to) <= cost_after(search, to) - cost_after(search, from))
            return false;
    return true;
}

/* The chain that goes on from `previous` to a router; NO_INDEX when memory ran out. */
static uint32_t extend(struct ti_lfa *search, uint32_t previous, uint32_t to, bool is_link)
{
    uint32_t from = previous == NO_INDEX ? to : search->chains.at[previous].stretch.to;
    struct chain chain = {
        previous, {from, to, is_link}, .backups = {{NOT_TRIED, NOT_TRIED}, {NOT_TRIED, NOT_TRIED}}};
    if (previous != NO_INDEX && from == to)
        return previous;
    return VEC_ADD(&search->chains, chain) ? (uint32_t)search->chains.count - 1 : NO_INDEX;
}

static uint32_t chain_to(struct ti_lfa *search, const struct sid_finder *finder, uint32_t router)
{
    uint32_t root = search->ways->tree->root;
    uint32_t *known = search->chain_of.at;
    search->pending.count = 0;
    for (uint32_t at = router; at != root && known[at] == NO_INDEX; at = router_before(finder, at))
        if (!VEC_ADD(&search->pending, at))
            return NO_INDEX;
    while (search->pending.count) {
        uint32_t to = search->pending.at[--search->pending.count];
        uint32_t before = router_before(finder, to);
        uint32_t chain = before == root ? extend(search, NO_INDEX, to, false) : known[before];
        if (before != root && !is_safe(search, search->chains.at[chain].stretch.to, to)) {
            chain = extend(search, chain, before, false);
            if (chain != NO_INDEX && !is_safe(search, before, to))
                chain = extend(search, chain, to, true);
        }
        if ((known[to] = chain) == NO_INDEX)
            return NO_INDEX;
    }
    return known[router];
}

/* A prefix is a node behind all the routers that offer it, so another of them may draw it back. */
static bool is_safe_to_prefix(const struct ti_lfa *search, uint32_t from, const struct offer *best)
{
    uint64_t cost = cost_after(search, best->node) + best->metric - cost_after(search, from);
    for (const struct offer *offer =
             search->ways->topology->destinations.at[best->destination].offers;
         offer; offer = offer->next)
        VEC_EACH (const struct waypoint, place, &search->places.list)
            if (offer_competes(search->table, offer) && cost >= offer->metric &&
                cost_by_way_of(place, from, offer->node) <= cost - offer->metric)
                return false;
    return true;
}

static const struct offer *best_offer_after(const struct ti_lfa *search, uint32_t destination)
{
    const struct node *nodes = search->ways->db->nodes.at;
    const struct offer *best = NULL;
    for (const struct offer *offer = search->ways->topology->destinations.at[destination].offers;
         offer; offer = offer->next) {
        if (!offer_competes(search->table, offer) || offer->node == search->failed_router ||
            offer->node == search->ways->tree->root ||
            cost_after(search, offer->node) == UNREACHABLE)
            continue;
        int order = best ? ORDER_OF(cost_after(search, offer->node) + offer->metric,
                                    cost_after(search, best->node) + best->metric)
                         : -1;
        if (order < 0 || (order == 0 && nodes[offer->node].id < nodes[best->node].id))
            best = offer;
    }
    return best;
}

static uint32_t hop_to(const struct ti_lfa *search, uint32_t neighbor, enum family family)
{
    VEC_EACH (const struct spf_seed, seed, &search->after.seeds)
        if (seed->router == neighbor &&
            bit_is_set(spf_first_hops(&search->after, neighbor), seed->hop) &&
            search->table->hops.at[seed->hop].families >> family & 1)
            return seed->hop;
    return NO_INDEX;
}

/*
 * Linux sends an SRv6 repair by the route to its first SID, whatever the next hop. Where a LAN or
 * an SRLG fails, that route's own repair may be meant for another failure, so the neighbour comes
 * first.
 */
static bool must_name_neighbor(const struct ti_lfa *search)
{
    uint32_t hop = route_next_hop(search->table, search->routes.at[search->first], 0);
    return search->table->hops.at[hop].lan ||
           lfa_hops_share_risk(search->lfa, search->ways->tree->plane, hop, hop);
}

/* An index into the backups, or NO_INDEX if the chain cannot be had in that data plane. */
static uint32_t backup_for(struct ti_lfa *search, struct sid_finder *finder, struct chain *chain,
                           enum family family, bool by_srv6)
{
    struct stretch path[2 * MAX_STACK_DEPTH];
    size_t first = COUNT_OF(path);
    const struct chain *part = chain;
    uint32_t *known = &chain->backups[family][by_srv6];
    if (*known != NOT_TRIED)
        return *known;
    for (; part->previous != NO_INDEX && first > 0; part = &search->chains.at[part->previous])
        path[--first] = part->stretch;
    if (by_srv6 && first > 0 && first < COUNT_OF(path) && !path[first].is_link &&
        must_name_neighbor(search))
        path[--first] = part->stretch;
    struct backup backup = {part->previous == NO_INDEX ? hop_to(search, part->stretch.to, family)
                                                       : NO_INDEX,
                            .family = family};
    chain->most_labels = most_labels(finder, part->stretch.to);
    *known = NO_INDEX;
    if (backup.hop == NO_INDEX ||
        !(by_srv6 ? list_segments : list_labels)(finder, path + first, COUNT_OF(path) - first,
                                                 family, &backup.repair))
        return NO_INDEX;
    finder->failed |= !VEC_ADD(&search->backups->list, backup);
    return *known = finder->failed ? NO_INDEX : (uint32_t)search->backups->list.count - 1;
}

static bool repair_route(struct ti_lfa *search, struct sid_finder *finder, uint32_t destination)
{
    const struct offer *best =
        would_gain(search, destination) ? best_offer_after(search, destination) : NULL;
    if (!best)
        return true;
    uint32_t index = chain_to(search, finder, best->node);
    if (index != NO_INDEX && !is_safe_to_prefix(search, search->chains.at[index].stretch.to, best))
        index = extend(search, index, best->node, false);
    if (index == NO_INDEX)
        return false;
    struct chain *chain = &search->chains.at[index];
    enum family family = search->ways->topology->destinations.at[destination].prefix.family;
    bool is_labelled = best->kind == OFFER_SID;
    uint32_t label = is_labelled ? label_at_release(finder, destination, chain->stretch.to)
                                 : LABEL_IMPLICIT_NULL;
    for (unsigned turn = 0; turn < (is_labelled ? 1U : 2U) && label != NO_LABEL; turn++) {
        bool by_srv6 = turn != (best->kind == OFFER_LOCATOR);
        uint32_t backup = backup_for(search, finder, chain, family, by_srv6);
        if (backup != NO_INDEX && (by_srv6 || search->backups->list.at[backup].repair.count +
                                                      (size_t)(label != LABEL_IMPLICIT_NULL) <=
                                                  chain->most_labels)) {
            search->backups->of_route.at[destination] =
                (struct route_backup){backup, label, (uint8_t)failures[search->attempt]};
            break;
        }
    }
    return !finder->failed;
}

static bool repair_routes(struct ti_lfa *search)
{
    struct sid_finder finder = {search->ways, .after = &search->after};
    bool done = find_tree_after(search);
    for (size_t i = search->first; done && i < search->end; i++)
        done = repair_route(search, &finder, search->routes.at[i]);
    sid_finder_free(&finder);
    return done;
}

bool ti_lfa_step(struct ti_lfa *search, bool *is_done)
{
    *is_done = false;
    while (!search->is_prepared) {
        if (search->attempt == COUNT_OF(failures)) {
            search->first = search->end;
            search->attempt = 0;
            while (search->end < search->routes.count &&
                   !compare_next_hops(&search->routes.at[search->first],
                                      &search->routes.at[search->end], (void *)search->table))
                search->end++;
        }
        *is_done = search->first == search->routes.count;
        if (*is_done || !prepare(search))
            return *is_done;
        search->attempt += !search->is_prepared;
    }
    if (search->places.measured < search->places.list.count)
        return waypoints_measure(&search->places);
    bool done = repair_routes(search);
    search->is_prepared = false;
    search->attempt++;
    return done;
}
