/*
 * An alternate protects what two things both allow: its neighbour's paths, which one SPF shows for
 * all links to that neighbour, and how its link relates to the failed one. A path back through the
 * root is no alternate, so those SPFs stop at the root, and at the cost at which going through it
 * would be as short. A hub's spokes then cost next to nothing.
 */
#include "lib/path/lfa.h"

#include "lib/path/risks.h"
#include "lib/path/te_graph.h"
#include "lib/wire/codes.h"

enum {
    NOT_YET_KNOWN = 0xff
};

/* One of the root's hops, in the graph. */
struct way_out {
    uint32_t hop;
    uint32_t router;
    uint32_t next; /* the router, or the LAN before it */
    const struct arc *arc;
    bool is_eligible;
};

/* The work for one level and plane. */
struct survey {
    struct lfa *lfa;
    const struct route_table *table;
    const struct topology *topology;
    const struct tree *tree;
    const struct lsdb *db;
    const struct constraints *constraints;
    struct te_query query;
    struct graph graph;
    struct spf spf;
    struct risks risks;
    struct node_view view;
    struct link_values values;
    VEC(struct way_out) ways; /* by router */
    u32_vec way_of_hop;
    uint64_t dearest_route;

    /* For the neighbour in hand. */
    u32_vec alternates;  /* its hops that are eligible */
    u8_vec best_pairing; /* by primary: what any of them allows */
    struct bitset offered;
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

static bool is_arc_of(const struct survey *survey, const struct arc *arc,
                      const struct first_hop *hop)
{
    const struct link *link = &survey->view.links.at[arc->link];
    return link_route_metric(link, survey->topology->repeated_metric) == hop->metric &&
           ((!link->ids.present && !hop->ids.present) || link_ids_match(&link->ids, &hop->ids));
}

/* Parallel links come in the order of their arcs, so the search goes on from the last match. */
static const struct arc *find_arc(const struct survey *survey, const struct way_out *way)
{
    const struct arc *first = graph_find_arc(&survey->graph, survey->tree->root, way->next);
    const struct arc *end = graph_arcs_end(&survey->graph, survey->tree->root);
    const struct arc *last =
        survey->ways.count ? survey->ways.at[survey->ways.count - 1].arc : NULL;
    const struct arc *starts[] = {last, first};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        for (const struct arc *arc = starts[i]; arc && arc < end && arc->to == way->next; arc++)
            if (is_arc_of(survey, arc, &survey->table->hops.at[way->hop]))
                return arc;
    return NULL;
}

static bool add_way(struct survey *survey, uint32_t number)
{
    const struct first_hop *hop = &survey->table->hops.at[number];
    struct way_out way = {number, .router = lsdb_find_live_node(survey->db, hop->neighbor)};
    way.next = hop->lan ? lsdb_find_live_node(survey->db, hop->lan) : way.router;
    if (hop->level != survey->tree->level || !(hop->planes >> survey->tree->plane & 1) ||
        way.router == NO_INDEX || way.next == NO_INDEX || way.router == survey->tree->root)
        return true;
    way.arc = find_arc(survey, &way);
    if (way.arc) {
        if (!link_read(&survey->view, &survey->view.links.at[way.arc->link],
                       survey->query.viewpoint, &survey->values, NULL) ||
            !risks_add_hop(&survey->risks, number, &survey->values.srlgs))
            return false;
        way.is_eligible = arc_is_usable(&survey->graph, way.arc) &&
                          !constraints_failed(survey->constraints, &survey->values, false);
    }
    return VEC_ADD(&survey->ways, way);
}

static int compare_ways(const void *a, const void *b)
{
    return ORDER_OF(((const struct way_out *)a)->router, ((const struct way_out *)b)->router);
}

static bool find_ways(struct survey *survey)
{
    const struct route_table *table = survey->table;
    u64_vec *shared = &survey->lfa->shared_risks[survey->tree->plane];
    if (!view_build(&survey->view, survey->db, survey->tree->root))
        return false;
    for (uint32_t hop = 0; hop < table->hops.count; hop++)
        if (!add_way(survey, hop))
            return false;
    if (!risks_mark_arcs(&survey->risks, &survey->graph, survey->db, survey->query.viewpoint) ||
        (risks_exist(&survey->risks) && !VEC_RESIZE(shared, table->hops.count * table->words)) ||
        !VEC_RESIZE(&survey->way_of_hop, table->hops.count))
        return false;
    VEC_SORT(&survey->ways, compare_ways);
    VEC_EACH (const struct way_out, way, &survey->ways) {
        survey->way_of_hop.at[way->hop] = (uint32_t)(way - survey->ways.at);
        if (way->arc && risks_exist(&survey->risks))
            merge_bits(shared->at + way->hop * table->words,
                       survey->risks.by_arc.at +
                           (size_t)(way->arc - survey->graph.arcs.at) * table->words,
                       table->words);
    }
    return true;
}

/* RFC 5286 3.5: the neighbour must list this very link, and not at the maximum metric. */
static bool leads_back(const struct survey *survey, const struct way_out *way,
                       const u32_vec *costed_out)
{
    const struct first_hop *hop = &survey->table->hops.at[way->hop];
    uint32_t behind = hop->lan ? way->next : survey->tree->root;
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    struct link_ids wanted = link_ids_reversed(&hop->ids);
    VEC_EACH (const uint32_t, index, costed_out) {
        const struct link *link = &survey->view.links.at[*index];
        if (link->to == survey->db->nodes.at[behind].id && link_ids_match(&wanted, &link->ids))
            return false;
    }
    return two_way_cost(vertices, survey->tree->plane, way->router, behind) != NO_WAY;
}

static bool find_alternates(struct survey *survey, const struct way_out *first,
                            const struct way_out *end)
{
    u32_vec costed_out = {0};
    bool done = view_build(&survey->view, survey->db, first->router);
    survey->alternates.count = 0;
    for (uint32_t i = 0; done && i < survey->view.links.count; i++) {
        const struct link *link = &survey->view.links.at[i];
        if (link_route_metric(link, survey->topology->repeated_metric) == MAX_LINK_METRIC &&
            link_serves(&survey->view, link, survey->query.topology))
            done = VEC_ADD(&costed_out, i);
    }
    for (const struct way_out *way = first; done && way < end; way++)
        if (way->is_eligible && !survey->graph.nodes.at[way->router].overloaded &&
            leads_back(survey, way, &costed_out))
            done = VEC_ADD(&survey->alternates, way->hop);
    VEC_FREE(&costed_out);
    return done;
}

static uint64_t cost_to(const struct survey *survey, uint32_t node)
{
    return survey->spf.nodes.at[node].cost;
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
    const struct way_out *failed = &survey->ways.at[survey->way_of_hop.at[primary]];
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
            node_is_at_risk(&survey->risks, offer->node, primary))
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
    for (size_t i = 0; i < survey->alternates.count && *best != PROTECTS_ALL; i++)
        if (forwards(survey->table, survey->alternates.at[i], family))
            *best |= (uint8_t)pairing(survey->lfa, survey->tree->plane, primary,
                                      survey->alternates.at[i]);
    return *best;
}

/* RFC 5286 6.1: a prefix is a node behind all the routers that offer it. */
static bool add_escapes(struct survey *survey, uint32_t destination, lfa_escape_vec *escapes)
{
    const struct route_table *table = survey->table;
    const struct route *route = &table->routes.at[destination];
    const struct destination *wanted = &survey->topology->destinations.at[destination];
    uint32_t primary = route_next_hop(table, destination, 0);
    if (primary == NO_INDEX || route->level != survey->tree->level ||
        route->plane != survey->tree->plane)
        return true;
    struct target target = {wanted->offers, UNREACHABLE,
                            offer_cost(table, route_offer(table, survey->topology, destination))};
    for (const struct offer *offer = target.offers; offer; offer = offer->next)
        target.direct = MIN_OF(target.direct, cost_of_offer(survey, offer));
    if (target.direct == UNREACHABLE ||
        !avoids(target.direct, cost_to(survey, survey->tree->root), target.from_root))
        return true;
    uint8_t *coverage = survey->lfa->coverage.at + survey->lfa->first_coverage.at[destination];
    for (; primary != NO_INDEX; primary = route_next_hop(table, destination, primary + 1)) {
        unsigned protection = protection_against(survey, &target, primary) &
                              best_pairing(survey, primary, wanted->prefix.family);
        *coverage++ |= (uint8_t)protection;
        if (protection && !VEC_ADD(escapes, (struct lfa_escape){destination, primary & LFA_MAX_HOP,
                                                                protection & PROTECTS_ALL}))
            return false;
    }
    return true;
}

/* No alternate path from the neighbour costs more than this. */
static uint64_t radius_of(const struct survey *survey, const struct way_out *way)
{
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    uint32_t root = survey->tree->root;
    enum plane plane = survey->tree->plane;
    uint64_t back =
        two_way_cost(vertices, plane, way->router, way->next == way->router ? root : way->next);
    uint64_t across = way->next == way->router ? 0 : two_way_cost(vertices, plane, way->next, root);
    return back == NO_WAY || across == NO_WAY ? UNREACHABLE : back + across + survey->dearest_route;
}

static bool survey_neighbor(struct survey *survey, const struct way_out *way)
{
    uint32_t origin = way->router;
    struct lfa *lfa = survey->lfa;
    const struct vertex *vertices = survey->topology->vertices[survey->tree->level - 1].at;
    if (!spf_run_within(&survey->spf, &survey->graph, origin, radius_of(survey, way)) ||
        !risks_spread(&survey->risks, &survey->graph, &survey->spf, origin) ||
        !VEC_ADD(&lfa->escapes, (lfa_escape_vec){0}))
        return false;
    VEC_EACH (const uint32_t, hop, &survey->alternates)
        lfa->escapes_by_hop[survey->tree->plane].at[*hop] = (uint32_t)lfa->escapes.count - 1;
    memset(survey->best_pairing.at, NOT_YET_KNOWN, survey->best_pairing.count);
    bitset_clear(&survey->offered);
    VEC_EACH (const uint32_t, node, &survey->spf.reached)
        for (size_t i = 0; *node != survey->tree->root && i < vertices[*node].offer_count; i++)
            bitset_add(&survey->offered, vertex_offers(&vertices[*node])[i].destination);
    BITSET_EACH (destination, &survey->offered)
        if (!add_escapes(survey, destination, &lfa->escapes.at[lfa->escapes.count - 1]))
            return false;
    return true;
}

static bool survey_tree(struct survey *survey)
{
    if (!te_graph_build(&survey->graph, survey->db, &survey->query) || !find_ways(survey) ||
        !VEC_RESIZE(&survey->best_pairing, survey->table->hops.count * FAMILY_COUNT) ||
        !bitset_reserve(&survey->offered, survey->table->routes.count))
        return false;
    survey->graph.nodes.at[survey->tree->root].overloaded = true;
    VEC_EACH (const struct route, route, &survey->table->routes)
        if (!route->own)
            survey->dearest_route =
                MAX_OF(survey->dearest_route,
                       route->metric < MAX_PATH_METRIC ? route->metric : UNREACHABLE / 2);
    const struct way_out *ways = survey->ways.at;
    for (size_t first = 0, end = 0; first < survey->ways.count; first = end) {
        while (end < survey->ways.count && ways[end].router == ways[first].router)
            end++;
        if (!find_alternates(survey, ways + first, ways + end) ||
            (survey->alternates.count && !survey_neighbor(survey, ways + first)))
            return false;
    }
    return true;
}

static void survey_free(struct survey *survey)
{
    graph_free(&survey->graph);
    spf_free(&survey->spf);
    risks_free(&survey->risks);
    view_free(&survey->view);
    link_values_free(&survey->values);
    VEC_FREE(&survey->ways);
    VEC_FREE(&survey->way_of_hop);
    VEC_FREE(&survey->alternates);
    VEC_FREE(&survey->best_pairing);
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
    return VEC_RESIZE(&lfa->coverage, count);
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
            lfa,
            table,
            topology,
            tree,
            &topology->database->levels[i / PLANE_COUNT],
            &constraints,
            .query = {.viewpoint = viewpoint,
                      .topology = plane_topology(tree->plane),
                      .metric = METRIC_IGP,
                      .takes_least_metric = topology->repeated_metric == REPEATED_LEAST},
            .risks.words = table->words};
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
    size_t at = 0;
    for (size_t end = escapes->count; at < end;) {
        size_t middle = at + (end - at) / 2;
        if (escapes->at[middle].destination < destination)
            at = middle + 1;
        else
            end = middle;
    }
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
