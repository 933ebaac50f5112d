/*
 * An alternate protects what two things both allow: its neighbour's paths, which one SPF shows for
 * all links to that neighbour, and how its link relates to the failed one. A path back through the
 * root is no alternate, so those SPFs stop at the root, and at the cost at which going through it
 * would be as short. A hub's spokes then cost next to nothing, and so do a LAN's members.
 */
#include "lib/path/lfa.h"

#include "lib/path/neighbor_paths.h"
#include "lib/path/ways_out.h"
#include "lib/wire/codes.h"

enum {
    NOT_YET_KNOWN = 0xff
};

/* The work for one level and plane. */
struct survey {
    struct lfa *lfa;
    const struct route_table *table;
    const struct topology *topology;
    const struct tree *tree;
    struct ways_out ways;
    struct neighbor_paths paths;
    uint64_t dearest_route;
    struct bitset beyond_lan; /* the destinations for which a path across the shared LAN may do */

    /* For the neighbour in hand. */
    u32_vec alternates;  /* its hops that are eligible */
    u8_vec best_pairing; /* by primary: what any of them allows */
    u32_vec paired;      /* where that is known */
    struct bitset offered;
};

/* The ways to one neighbour. */
struct neighbor {
    uint32_t lan; /* that one of them crosses, or NO_INDEX */
    const struct way_out *first;
    const struct way_out *end;
};

/* What the two links leave of an escape's protection. */
static unsigned pairing(const struct lfa *lfa, enum plane plane, uint32_t primary,
                        uint32_t alternate)
{
    const struct first_hop *hops = lfa->table->hops.at;
    const u64_vec *shared = &lfa->shared_risks[plane];
    if (alternate == primary)
        return 0;
    if (hops[primary].lan && hops[primary].lan == hops[alternate].lan)
        return PROTECTS_NODE;
    return shared->count && bit_is_set(shared->at + primary * lfa->table->words, alternate)
               ? PROTECTS_NODE | PROTECTS_LINK
               : PROTECTS_ALL;
}

static uint64_t cost_to(const struct survey *survey, uint32_t node)
{
    return neighbor_paths_cost(&survey->paths, node);
}

/* UNREACHABLE unless the offer competes with the root's route. */
static uint64_t cost_of_offer(const struct survey *survey, const struct offer *offer)
{
    bool competes = offer->plane == survey->tree->plane &&
                    offer->rank == survey->table->routes.at[offer->destination].rank;
    return competes && cost_to(survey, offer->node) != UNREACHABLE
               ? cost_to(survey, offer->node) + offer->metric
               : UNREACHABLE;
}

/* The inequalities of RFC 5286 3.1 to 3.3: no shortest path runs through the waypoint. */
static bool avoids(uint64_t direct, uint64_t to_waypoint, uint64_t onward)
{
    return to_waypoint == UNREACHABLE || direct < to_waypoint + onward;
}

/* A destination, as the neighbour and the root reach it. */
struct target {
    const struct offer *offers;
    uint64_t direct;
    uint64_t from_root;
};

static unsigned protection_against(const struct survey *survey, const struct target *target,
                                   uint32_t primary)
{
    const struct way_out *failed = &survey->ways.list.at[survey->ways.of_hop.at[primary]];
    const struct spf_seed *seed = &survey->tree->spf.seeds.at[primary];
    uint64_t beyond_link = target->from_root - seed->cost;
    /* Behind a DIS there may be routers that cost less than the DIS does. */
    uint64_t beyond_router = beyond_link - MIN_OF(beyond_link, seed->onward_cost);
    unsigned protection =
        avoids(target->direct, cost_to(survey, failed->router), beyond_router) ? PROTECTS_NODE : 0;
    if (failed->next != failed->router &&
        !avoids(target->direct, cost_to(survey, failed->next), beyond_link))
        return protection;
    for (const struct offer *offer = target->offers; offer; offer = offer->next)
        if (cost_of_offer(survey, offer) == target->direct &&
            neighbor_paths_share_risk(&survey->paths, offer->node, primary))
            return protection | PROTECTS_LINK;
    return protection | PROTECTS_LINK | PROTECTS_SRLG;
}

static bool forwards(const struct route_table *table, uint32_t hop, enum family family)
{
    return table->hops.at[hop].families >> family & 1;
}

static unsigned best_pairing(struct survey *survey, uint32_t primary, enum family family)
{
    uint8_t *best = &survey->best_pairing.at[(size_t)primary * FAMILY_COUNT + family];
    if (*best != NOT_YET_KNOWN)
        return *best;
    *best = 0;
    survey->paired.at[survey->paired.count++] = (uint32_t)(best - survey->best_pairing.at);
    for (size_t i = 0; i < survey->alternates.count && *best != PROTECTS_ALL; i++)
        if (forwards(survey->table, survey->alternates.at[i], family))
            *best |= (uint8_t)pairing(survey->lfa, survey->tree->plane, primary,
                                      survey->alternates.at[i]);
    return *best;
}

/*
 * RFC 5286 6.1: a prefix is a node behind all the routers that offer it. False if the paths in
 * hand do not reach it, or may do so through the root.
 */
static bool find_target(const struct survey *survey, uint32_t destination, struct target *target)
{
    const struct route_table *table = survey->table;
    const struct route *route = &table->routes.at[destination];
    if (route->rank == RANK_NONE || route->own || route->level != survey->tree->level ||
        route->plane != survey->tree->plane)
        return false;
    *target = (struct target){survey->topology->destinations.at[destination].offers, UNREACHABLE,
                              offer_cost(table, route_offer(table, survey->topology, destination))};
    for (const struct offer *offer = target->offers; offer; offer = offer->next)
        target->direct = MIN_OF(target->direct, cost_of_offer(survey, offer));
    return target->direct != UNREACHABLE &&
           avoids(target->direct, cost_to(survey, survey->tree->root), target->from_root);
}

static bool add_escapes(struct survey *survey, uint32_t destination, lfa_escape_vec *escapes)
{
    const struct route_table *table = survey->table;
    struct lfa *lfa = survey->lfa;
    enum family family = survey->topology->destinations.at[destination].prefix.family;
    struct target target;
    if (!find_target(survey, destination, &target))
        return true;
    size_t before = escapes->count;
    uint8_t *coverage = lfa->coverage.at + lfa->first_coverage.at[destination];
    for (uint32_t primary = route_next_hop(table, destination, 0); primary != NO_INDEX;
         primary = route_next_hop(table, destination, primary + 1)) {
        unsigned protection =
            protection_against(survey, &target, primary) & best_pairing(survey, primary, family);
        *coverage++ |= (uint8_t)protection;
        if (protection && !VEC_ADD(escapes, (struct lfa_escape){destination, primary & LFA_MAX_HOP,
                                                                protection & PROTECTS_ALL}))
            return false;
    }
    for (size_t i = 0; escapes->count > before && i < survey->alternates.count; i++)
        set_bit(lfa->candidates.at + destination * table->words, survey->alternates.at[i]);
    return true;
}

/* No alternate path from `node`, which is the way's router or its LAN, costs more than this. */
static uint64_t radius_of(const struct survey *survey, const struct way_out *way, uint32_t node)
{
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    enum plane plane = survey->tree->plane;
    uint64_t across = node == way->next ? 0 : two_way_cost(vertices, plane, node, way->next);
    uint64_t back = two_way_cost(vertices, plane, way->next, survey->tree->root);
    return back == NO_WAY || across == NO_WAY ? UNREACHABLE : back + across + survey->dearest_route;
}

/* Adds the destinations of the nodes that are reached other than across a shared LAN. */
static void add_offered(struct survey *survey)
{
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    VEC_EACH (const uint32_t, node, &survey->paths.own.spf.reached)
        for (size_t i = 0; *node != survey->tree->root && i < vertices[*node].offer_count; i++)
            bitset_add(&survey->offered, vertex_offers(&vertices[*node])[i].destination);
}

static bool survey_neighbor(struct survey *survey, const struct way_out *way)
{
    struct lfa *lfa = survey->lfa;
    if (!neighbor_paths_find(&survey->paths, way->router, radius_of(survey, way, way->router)) ||
        !VEC_ADD(&lfa->escapes, (lfa_escape_vec){0}))
        return false;
    VEC_EACH (const uint32_t, hop, &survey->alternates)
        lfa->escapes_by_hop[survey->tree->plane].at[*hop] = (uint32_t)lfa->escapes.count - 1;
    while (survey->paired.count)
        survey->best_pairing.at[survey->paired.at[--survey->paired.count]] = NOT_YET_KNOWN;
    bitset_clear(&survey->offered);
    add_offered(survey);
    BITSET_EACH (destination, &survey->beyond_lan)
        bitset_add(&survey->offered, destination);
    BITSET_EACH (destination, &survey->offered)
        if (!add_escapes(survey, destination, &lfa->escapes.at[lfa->escapes.count - 1]))
            return false;
    return true;
}

static bool protects_anything(const struct survey *survey, uint32_t destination)
{
    struct target target;
    if (!find_target(survey, destination, &target))
        return false;
    for (uint32_t primary = route_next_hop(survey->table, destination, 0); primary != NO_INDEX;
         primary = route_next_hop(survey->table, destination, primary + 1))
        if (protection_against(survey, &target, primary))
            return true;
    return false;
}

/* A member's path across the LAN can meet an inequality only if the LAN's own path does. */
static bool share_lan(struct survey *survey, const struct neighbor *member)
{
    const struct way_out *way = member->first;
    while (way->next != member->lan)
        way++;
    if (!neighbor_paths_find(&survey->paths, member->lan, radius_of(survey, way, member->lan)))
        return false;
    bitset_clear(&survey->offered);
    add_offered(survey);
    BITSET_EACH (destination, &survey->offered)
        if (protects_anything(survey, destination))
            bitset_add(&survey->beyond_lan, destination);
    neighbor_paths_share(&survey->paths, member->lan);
    return true;
}

/* They have the same `lan`. */
static bool survey_neighbors(struct survey *survey, const struct neighbor *first, size_t count)
{
    survey->paths.lan = NO_INDEX;
    bitset_clear(&survey->beyond_lan);
    if (first->lan != NO_INDEX && count > 1 && !share_lan(survey, first))
        return false;
    for (const struct neighbor *each = first; each < first + count; each++)
        if (!ways_find_alternates(&survey->ways, each->first, each->end, &survey->alternates) ||
            (survey->alternates.count && !survey_neighbor(survey, each->first)))
            return false;
    return true;
}

static int compare_neighbors(const void *a, const void *b)
{
    return ORDER_OF(((const struct neighbor *)a)->lan, ((const struct neighbor *)b)->lan);
}

static bool survey_all_neighbors(struct survey *survey)
{
    VEC(struct neighbor) all = {0};
    if (!VEC_RESERVE(&all, survey->ways.list.count))
        return false;
    VEC_EACH (const struct way_out, way, &survey->ways.list) {
        if (all.count == 0 || all.at[all.count - 1].first->router != way->router)
            all.at[all.count++] = (struct neighbor){NO_INDEX, .first = way};
        struct neighbor *neighbor = &all.at[all.count - 1];
        neighbor->end = way + 1;
        if (way->next != way->router)
            neighbor->lan = MIN_OF(neighbor->lan, way->next);
    }
    VEC_SORT(&all, compare_neighbors);
    bool done = true;
    for (size_t first = 0, end = 0; done && first < all.count; first = end) {
        while (end < all.count && all.at[end].lan == all.at[first].lan)
            end++;
        done = survey_neighbors(survey, all.at + first, end - first);
    }
    VEC_FREE(&all);
    return done;
}

static bool survey_tree(struct survey *survey)
{
    const struct route_table *table = survey->table;
    if (!ways_find(&survey->ways, &survey->lfa->shared_risks[survey->tree->plane]) ||
        !VEC_RESIZE(&survey->best_pairing, table->hops.count * FAMILY_COUNT) ||
        !VEC_RESERVE(&survey->paired, survey->best_pairing.count) ||
        !bitset_reserve(&survey->offered, table->routes.count) ||
        !bitset_reserve(&survey->beyond_lan, table->routes.count))
        return false;
    memset(survey->best_pairing.at, NOT_YET_KNOWN, survey->best_pairing.count);
    survey->paths = (struct neighbor_paths){&survey->ways.graph, .risks = &survey->ways.risks};
    survey->ways.graph.nodes.at[survey->tree->root].overloaded = true;
    VEC_EACH (const struct route, route, &table->routes)
        if (!route->own)
            survey->dearest_route =
                MAX_OF(survey->dearest_route,
                       route->metric < MAX_PATH_METRIC ? route->metric : UNREACHABLE / 2);
    return survey_all_neighbors(survey);
}

static void survey_free(struct survey *survey)
{
    ways_free(&survey->ways);
    neighbor_paths_free(&survey->paths);
    bitset_free(&survey->beyond_lan);
    VEC_FREE(&survey->alternates);
    VEC_FREE(&survey->best_pairing);
    VEC_FREE(&survey->paired);
    bitset_free(&survey->offered);
}

static bool make_room(struct lfa *lfa)
{
    const struct route_table *table = lfa->table;
    if (!VEC_RESIZE(&lfa->first_coverage, table->routes.count + 1))
        return false;
    size_t count = 0;
    for (size_t i = 0; i < table->hop_bits.count; i++) {
        count += (size_t)__builtin_popcountll(table->hop_bits.at[i]);
        lfa->first_coverage.at[i / table->words + 1] = count;
    }
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        if (!VEC_RESIZE(&lfa->escapes_by_hop[plane], table->hops.count))
            return false;
        VEC_EACH (uint32_t, index, &lfa->escapes_by_hop[plane])
            *index = NO_INDEX;
    }
    return VEC_RESIZE(&lfa->coverage, count) && VEC_RESIZE(&lfa->candidates, table->hop_bits.count);
}

bool lfa_compute(struct lfa *lfa, const struct route_table *table, const struct topology *topology,
                 struct viewpoint viewpoint, const struct affinity *affinity)
{
    struct constraints constraints = {.forward = *affinity};
    lfa->table = table;
    lfa->topology = topology;
    bool computed = make_room(lfa);
    for (size_t i = 0; computed && i < (size_t)LEVEL_COUNT * PLANE_COUNT; i++) {
        const struct tree *tree = &table->trees[i / PLANE_COUNT][i % PLANE_COUNT];
        struct survey survey = {
            lfa, table, topology, tree,
            .ways = {table, topology, tree, &constraints, .viewpoint = viewpoint}};
        computed = !tree->families || survey_tree(&survey);
        survey_free(&survey);
    }
    return computed;
}

void lfa_free(struct lfa *lfa)
{
    VEC_EACH (lfa_escape_vec, escapes, &lfa->escapes)
        VEC_FREE(escapes);
    VEC_FREE(&lfa->escapes);
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        VEC_FREE(&lfa->escapes_by_hop[plane]);
        VEC_FREE(&lfa->shared_risks[plane]);
    }
    VEC_FREE(&lfa->first_coverage);
    VEC_FREE(&lfa->coverage);
    VEC_FREE(&lfa->candidates);
}

static int compare_escapes(const void *a, const void *b)
{
    return ORDER_OF(((const struct lfa_escape *)a)->destination,
                    ((const struct lfa_escape *)b)->destination);
}

unsigned lfa_protection(const struct lfa *lfa, uint32_t destination, uint32_t primary,
                        uint32_t alternate)
{
    enum plane plane = lfa->table->routes.at[destination].plane;
    uint32_t index = lfa->escapes_by_hop[plane].at[alternate];
    if (index == NO_INDEX ||
        !forwards(lfa->table, alternate, lfa->topology->destinations.at[destination].prefix.family))
        return 0;
    const lfa_escape_vec *escapes = &lfa->escapes.at[index];
    size_t at =
        VEC_SEEK(escapes, &(struct lfa_escape){.destination = destination}, compare_escapes);
    unsigned protection = 0;
    for (; at < escapes->count && escapes->at[at].destination == destination; at++) {
        const struct lfa_escape *escape = &escapes->at[at];
        if ((primary == ANY_PRIMARY || primary == escape->primary) &&
            (escape->protection & ~protection))
            protection |= escape->protection & pairing(lfa, plane, escape->primary, alternate);
    }
    return protection;
}

unsigned lfa_coverage(const struct lfa *lfa, uint32_t destination)
{
    size_t first = lfa->first_coverage.at[destination];
    size_t end = lfa->first_coverage.at[destination + 1];
    unsigned common = first < end ? PROTECTS_ALL : 0;
    for (size_t i = first; i < end; i++)
        common &= lfa->coverage.at[i];
    return common;
}
