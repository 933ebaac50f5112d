/*
 * An alternate protects what two things both allow: its neighbour's paths, which one SPF shows for
 * all links to that neighbour, and how its link relates to the failed one. A path back through the
 * root is no alternate, so those SPFs stop at the root, and at the cost at which going through it
 * would be as short. A hub's spokes then cost next to nothing, and so do a LAN's members.
 */
#include "lib/path/lfa.h"

#include "lib/base/hash.h"
#include "lib/path/neighbor_paths.h"
#include "lib/wire/codes.h"

enum {
    NOT_YET_KNOWN = 0xff,
    PRECEDENTS = 64,
};

/* The ways to one neighbour. */
struct neighbor {
    uint32_t lan; /* that one of them crosses, or NO_INDEX */
    const struct way_out *first;
    const struct way_out *end;
};

/* Routes with the same next hops, which the neighbour reaches for as much more, fare alike. */
struct precedent {
    size_t neighbor; /* how many had been begun */
    uint64_t detour;
    uint32_t node;
    struct lfa_escape escape;
};

/* The work for one tree. */
struct lfa_survey {
    struct lfa *lfa;
    const struct route_table *table;
    const struct topology *topology;
    const struct tree *tree;
    struct ways_out *ways;
    struct neighbor_paths paths;
    uint64_t dearest_route;
    uint64_t dearest_seed;
    struct bitset beyond_lan; /* the destinations for which a path across the shared LAN may do */
    VEC(struct neighbor) neighbors; /* by LAN */
    size_t next;

    /* For the neighbour in hand. */
    u32_vec alternates;  /* its hops that are eligible */
    u8_vec best_pairing; /* by primary: what any of them allows */
    u32_vec paired;      /* where that is known */
    struct bitset offered;
    struct precedent precedents[PRECEDENTS];
};

/* What the two links leave of an escape's protection. */
static unsigned pairing(const struct lfa *lfa, enum plane plane, uint32_t primary,
                        uint32_t alternate)
{
    const struct first_hop *hops = lfa->table->hops.at;
    if (alternate == primary)
        return 0;
    if (hops[primary].lan && hops[primary].lan == hops[alternate].lan)
        return PROTECTS_NODE;
    return lfa_hops_share_risk(lfa, plane, primary, alternate) ? PROTECTS_NODE | PROTECTS_LINK
                                                               : PROTECTS_ALL;
}

static uint64_t cost_to(const struct lfa_survey *survey, uint32_t node)
{
    return neighbor_paths_cost(&survey->paths, node);
}

/* UNREACHABLE unless the offer competes with the root's route. */
static uint64_t cost_of_offer(const struct lfa_survey *survey, const struct offer *offer)
{
    return offer_competes(survey->table, offer) && cost_to(survey, offer->node) != UNREACHABLE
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

static unsigned protection_against(const struct lfa_survey *survey, const struct target *target,
                                   uint32_t primary)
{
    const struct way_out *failed = &survey->ways->list.at[survey->ways->of_hop.at[primary]];
    const struct spf_seed *seed = &survey->tree->spf.seeds.at[primary];
    uint64_t beyond_link = target->from_root - seed->cost;
    /* Behind a DIS there may be routers that cost less than the DIS does. */
    uint64_t beyond_router = beyond_link - MIN_OF(beyond_link, seed->onward_cost);
    unsigned protection =
        avoids(target->direct, cost_to(survey, failed->router), beyond_router) ? PROTECTS_NODE : 0;
    if (failed->next != failed->router &&
        !avoids(target->direct, cost_to(survey, failed->next), beyond_link))
        return protection;
    for (const struct offer *offer = target->offers; offer && risks_exist(survey->paths.risks);
         offer = offer->next)
        if (cost_of_offer(survey, offer) == target->direct &&
            neighbor_paths_share_risk(&survey->paths, offer->node, primary))
            return protection | PROTECTS_LINK;
    return protection | PROTECTS_LINK | PROTECTS_SRLG;
}

static bool forwards(const struct route_table *table, uint32_t hop, enum family family)
{
    return table->hops.at[hop].families >> family & 1;
}

static unsigned best_pairing(struct lfa_survey *survey, uint32_t primary, enum family family)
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
static bool find_target(const struct lfa_survey *survey, uint32_t destination,
                        struct target *target)
{
    const struct route_table *table = survey->table;
    const struct route *route = &table->routes.at[destination];
    if (!route_leaves_by(table, survey->topology, route, survey->tree))
        return false;
    *target = (struct target){survey->topology->destinations.at[destination].offers, UNREACHABLE,
                              route->metric};
    if (route->metric == MAX_PATH_METRIC) {
        const struct offer *best = route_offer(table, survey->topology, destination);
        target->from_root = survey->tree->spf.nodes.at[best->node].cost + best->metric;
    }
    for (const struct offer *offer = target->offers; offer; offer = offer->next)
        target->direct = MIN_OF(target->direct, cost_of_offer(survey, offer));
    return target->direct != UNREACHABLE &&
           avoids(target->direct, cost_to(survey, survey->tree->root), target->from_root);
}

static bool judge(struct lfa_survey *survey, const struct target *target, struct lfa_escape *escape)
{
    const struct route_table *table = survey->table;
    enum family family = survey->topology->destinations.at[escape->destination].prefix.family;
    u8_vec *verdicts = &survey->lfa->verdicts;
    escape->verdicts = verdicts->count;
    for (uint32_t primary = route_next_hop(table, escape->destination, 0); primary != NO_INDEX;
         primary = route_next_hop(table, escape->destination, primary + 1)) {
        uint8_t protection = (uint8_t)(protection_against(survey, target, primary) &
                                       best_pairing(survey, primary, family));
        escape->most |= protection;
        if (!VEC_ADD(verdicts, protection))
            return false;
    }
    verdicts->count = escape->most ? verdicts->count : escape->verdicts;
    return true;
}

/* On a large LAN, judging each route anew for each member would cost the cube of their number. */
static bool judge_by_precedent(struct lfa_survey *survey, const struct target *target,
                               struct lfa_escape *escape)
{
    const struct destination *all = survey->topology->destinations.at;
    size_t size = survey->table->words * sizeof(uint64_t);
    const uint8_t *hops = (const uint8_t *)survey->table->hop_bits.at;
    bool has_risks = risks_exist(survey->paths.risks);
    if (target->from_root < survey->dearest_seed || (has_risks && target->offers->next))
        return judge(survey, target, escape);
    struct precedent now = {survey->next, target->direct - target->from_root,
                            has_risks ? target->offers->node : 0, *escape};
    enum family family = all[escape->destination].prefix.family;
    struct precedent *known =
        &survey->precedents[hash_octets(now.detour + now.node + family,
                                        hops + escape->destination * size, size) %
                            PRECEDENTS];
    if (known->neighbor != now.neighbor || known->detour != now.detour || known->node != now.node ||
        all[known->escape.destination].prefix.family != family ||
        memcmp(hops + known->escape.destination * size, hops + escape->destination * size, size) !=
            0) {
        if (!judge(survey, target, &now.escape))
            return false;
        *known = now;
    }
    escape->verdicts = known->escape.verdicts;
    escape->most = known->escape.most;
    return true;
}

static bool add_escape(struct lfa_survey *survey, uint32_t destination, lfa_escape_vec *escapes)
{
    const struct route_table *table = survey->table;
    struct lfa *lfa = survey->lfa;
    struct target target;
    if (!find_target(survey, destination, &target) ||
        (table->routes.at[destination].kind == OFFER_SID &&
         label_for_hop(table, survey->topology, destination, survey->alternates.at[0]) == NO_LABEL))
        return true;
    struct lfa_escape escape = {destination, .cost = (uint32_t)MIN_OF(target.direct, UINT32_MAX)};
    if (!judge_by_precedent(survey, &target, &escape))
        return false;
    if (!escape.most)
        return true;
    uint8_t *restrict coverage = lfa->coverage.at + lfa->first_coverage.at[destination];
    const uint8_t *verdicts = lfa->verdicts.at + escape.verdicts;
    for (size_t i = lfa->first_coverage.at[destination + 1] - lfa->first_coverage.at[destination];
         i-- > 0;)
        coverage[i] |= verdicts[i];
    VEC_EACH (const uint32_t, hop, &survey->alternates)
        set_bit(lfa->candidates.at + destination * table->words, *hop);
    return VEC_ADD(escapes, escape);
}

/* No alternate path from `node`, which is the way's router or its LAN, costs more than this. */
static uint64_t radius_of(const struct lfa_survey *survey, const struct way_out *way, uint32_t node)
{
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    unsigned slice = tree_slice(survey->tree);
    uint64_t across = node == way->next ? 0 : two_way_cost(vertices, slice, node, way->next);
    uint64_t back = two_way_cost(vertices, slice, way->next, survey->tree->root);
    return back == NO_WAY || across == NO_WAY ? UNREACHABLE : back + across + survey->dearest_route;
}

/* Adds the destinations of the nodes that are reached other than across a shared LAN. */
static void add_offered(struct lfa_survey *survey)
{
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    VEC_EACH (const uint32_t, node, &survey->paths.own.spf.reached)
        for (size_t i = 0; *node != survey->tree->root && i < vertices[*node].offer_count; i++)
            bitset_add(&survey->offered, vertex_offers(&vertices[*node])[i].destination);
}

static bool survey_neighbor(struct lfa_survey *survey, const struct way_out *way)
{
    struct lfa *lfa = survey->lfa;
    if (!neighbor_paths_find(&survey->paths, way->router, radius_of(survey, way, way->router)) ||
        !VEC_ADD(&lfa->escapes, (lfa_escape_vec){0}))
        return false;
    VEC_EACH (const uint32_t, hop, &survey->alternates)
        lfa->escapes_by_hop.at[tree_slice(survey->tree) * survey->table->hops.count + *hop] =
            (uint32_t)lfa->escapes.count - 1;
    while (survey->paired.count)
        survey->best_pairing.at[survey->paired.at[--survey->paired.count]] = NOT_YET_KNOWN;
    bitset_clear(&survey->offered);
    add_offered(survey);
    BITSET_EACH (destination, &survey->beyond_lan)
        bitset_add(&survey->offered, destination);
    BITSET_EACH (destination, &survey->offered)
        if (!add_escape(survey, destination, &lfa->escapes.at[lfa->escapes.count - 1]))
            return false;
    return true;
}

static bool protects_anything(const struct lfa_survey *survey, uint32_t destination)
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
static bool share_lan(struct lfa_survey *survey, const struct neighbor *member)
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

bool lfa_survey_step(struct lfa_survey *survey, bool *is_done)
{
    *is_done = survey->next == survey->neighbors.count;
    if (*is_done) {
        survey->ways->graph.nodes.at[survey->tree->root].overloaded = false;
        return true;
    }
    const struct neighbor *neighbor = &survey->neighbors.at[survey->next++];
    if (neighbor == survey->neighbors.at || neighbor[-1].lan != neighbor->lan) {
        bool has_company =
            survey->next < survey->neighbors.count && neighbor[1].lan == neighbor->lan;
        survey->paths.lan = NO_INDEX;
        bitset_clear(&survey->beyond_lan);
        if (neighbor->lan != NO_INDEX && has_company && !share_lan(survey, neighbor))
            return false;
    }
    return ways_find_alternates(survey->ways, neighbor->first, neighbor->end,
                                &survey->alternates) &&
           (!survey->alternates.count || survey_neighbor(survey, neighbor->first));
}

static int compare_neighbors(const void *a, const void *b)
{
    return ORDER_OF(((const struct neighbor *)a)->lan, ((const struct neighbor *)b)->lan);
}

static bool list_neighbors(struct lfa_survey *survey)
{
    struct neighbor *last = NULL;
    if (!VEC_RESERVE(&survey->neighbors, survey->ways->list.count))
        return false;
    VEC_EACH (const struct way_out, way, &survey->ways->list) {
        if (!last || last->first->router != way->router) {
            last = &survey->neighbors.at[survey->neighbors.count++];
            *last = (struct neighbor){NO_INDEX, .first = way};
        }
        last->end = way + 1;
        if (way->next != way->router)
            last->lan = MIN_OF(last->lan, way->next);
    }
    VEC_SORT(&survey->neighbors, compare_neighbors);
    return true;
}

struct lfa_survey *lfa_survey_new(struct lfa *lfa, struct ways_out *ways)
{
    const struct route_table *table = lfa->table;
    struct lfa_survey *survey = malloc(sizeof *survey);
    if (!survey)
        return NULL;
    *survey =
        (struct lfa_survey){lfa,        table, lfa->topology,
                            ways->tree, ways,  .paths = {&ways->graph, .risks = &ways->risks}};
    if (!ways_find(ways, &lfa->shared_risks[ways->tree->plane]) || !list_neighbors(survey) ||
        !VEC_RESIZE(&survey->best_pairing, table->hops.count * FAMILY_COUNT) ||
        !VEC_RESERVE(&survey->paired, survey->best_pairing.count) ||
        !bitset_reserve(&survey->offered, table->routes.count) ||
        !bitset_reserve(&survey->beyond_lan, table->routes.count)) {
        lfa_survey_free(survey);
        return NULL;
    }
    memset(survey->best_pairing.at, NOT_YET_KNOWN, survey->best_pairing.count);
    ways->graph.nodes.at[ways->tree->root].overloaded = true;
    VEC_EACH (const struct route, route, &table->routes)
        if (route_leaves_by(table, lfa->topology, route, ways->tree))
            survey->dearest_route =
                MAX_OF(survey->dearest_route,
                       route->metric < MAX_PATH_METRIC ? route->metric : UNREACHABLE / 2);
    VEC_EACH (const struct spf_seed, seed, &ways->tree->spf.seeds)
        if (seed->onward_cost)
            survey->dearest_seed =
                MAX_OF(survey->dearest_seed, (uint64_t)seed->cost + seed->onward_cost);
    return survey;
}

void lfa_survey_free(struct lfa_survey *survey)
{
    if (!survey)
        return;
    neighbor_paths_free(&survey->paths);
    bitset_free(&survey->beyond_lan);
    VEC_FREE(&survey->neighbors);
    VEC_FREE(&survey->alternates);
    VEC_FREE(&survey->best_pairing);
    VEC_FREE(&survey->paired);
    bitset_free(&survey->offered);
    free(survey);
}

bool lfa_begin(struct lfa *lfa, const struct route_table *table, const struct topology *topology)
{
    lfa->table = table;
    lfa->topology = topology;
    if (!VEC_RESIZE(&lfa->first_coverage, table->routes.count + 1))
        return false;
    size_t count = 0;
    for (size_t i = 0; i < table->hop_bits.count; i++) {
        count += (size_t)__builtin_popcountll(table->hop_bits.at[i]);
        lfa->first_coverage.at[i / table->words + 1] = count;
    }
    if (!VEC_RESIZE(&lfa->escapes_by_hop,
                    table_tree_count(table) / LEVEL_COUNT * table->hops.count))
        return false;
    VEC_EACH (uint32_t, index, &lfa->escapes_by_hop)
        *index = NO_INDEX;
    return VEC_RESIZE(&lfa->coverage, count) && VEC_RESIZE(&lfa->candidates, table->hop_bits.count);
}

bool lfa_compute(struct lfa *lfa, const struct route_table *table, const struct topology *topology,
                 struct viewpoint viewpoint, const struct affinity *affinity)
{
    struct constraints constraints = {.forward = *affinity};
    bool done = lfa_begin(lfa, table, topology);
    for (size_t i = 0; done && i < table_tree_count(table); i++) {
        struct ways_out ways = {table, topology, table_tree_at(table, i), &constraints,
                                .viewpoint = viewpoint};
        if (!ways.tree->families)
            continue;
        for (bool is_built = false; done && !is_built;)
            done = ways_build_graph(&ways, &is_built);
        struct lfa_survey *survey = done ? lfa_survey_new(lfa, &ways) : NULL;
        done = survey != NULL;
        for (bool is_over = false; done && !is_over;)
            done = lfa_survey_step(survey, &is_over);
        lfa_survey_free(survey);
        ways_free(&ways);
    }
    return done;
}

void lfa_free(struct lfa *lfa)
{
    VEC_EACH (lfa_escape_vec, escapes, &lfa->escapes)
        VEC_FREE(escapes);
    VEC_FREE(&lfa->escapes);
    VEC_FREE(&lfa->verdicts);
    VEC_FREE(&lfa->escapes_by_hop);
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        VEC_FREE(&lfa->shared_risks[plane]);
    VEC_FREE(&lfa->first_coverage);
    VEC_FREE(&lfa->coverage);
    VEC_FREE(&lfa->candidates);
}

static int compare_escapes(const void *a, const void *b)
{
    return ORDER_OF(((const struct lfa_escape *)a)->destination,
                    ((const struct lfa_escape *)b)->destination);
}

const struct lfa_escape *lfa_escape_by(const struct lfa *lfa, uint32_t destination,
                                       uint32_t alternate)
{
    const struct route_table *table = lfa->table;
    const struct route *route = &table->routes.at[destination];
    if (route->rank == RANK_NONE ||
        !forwards(table, alternate, lfa->topology->destinations.at[destination].prefix.family))
        return NULL;
    uint32_t index =
        lfa->escapes_by_hop
            .at[tree_slice(route_tree(table, lfa->topology, route)) * table->hops.count +
                alternate];
    return index == NO_INDEX
               ? NULL
               : VEC_FIND(&lfa->escapes.at[index], &(struct lfa_escape){.destination = destination},
                          compare_escapes);
}

unsigned lfa_protection(const struct lfa *lfa, uint32_t destination, uint32_t primary,
                        uint32_t alternate)
{
    const struct lfa_escape *escape = lfa_escape_by(lfa, destination, alternate);
    unsigned protection = 0;
    size_t place = 0;
    for (uint32_t hop = 0;
         escape && protection != escape->most &&
         (hop = route_next_hop(lfa->table, destination, hop)) != NO_INDEX && hop <= primary;
         hop++, place++)
        if (primary == ANY_PRIMARY || primary == hop)
            protection |= lfa->verdicts.at[escape->verdicts + place] &
                          pairing(lfa, lfa->table->routes.at[destination].plane, hop, alternate);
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
