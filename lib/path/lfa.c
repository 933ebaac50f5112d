#include "lib/path/lfa.h"

#include "lib/path/te_graph.h"
#include "lib/wire/codes.h"

/* The work for one level and plane. */
struct survey {
    struct lfa *lfa;
    const struct route_table *table;
    const struct topology *topology;
    const struct lsdb *db;
    uint32_t root;
    enum plane plane;
    struct te_query query;
    struct graph graph;
    struct spf spf;
    struct node_view view;
    struct node_view far_view;
    struct link_values values;
    bool has_srlgs;
    u64_vec arc_risks;  /* `words` by arc: the hops with which it shares an SRLG */
    u64_vec node_risks; /* the same, gathered along all shortest paths to each node */
    u32_vec pending;
};

static struct lfa_candidate *candidate_for(const struct lfa *lfa, size_t hop, enum plane plane)
{
    return &lfa->candidates.at[hop * PLANE_COUNT + plane];
}

static bool hop_is_surveyed(const struct survey *survey, const struct first_hop *hop)
{
    return hop->level == survey->db->level && (hop->planes >> survey->plane & 1);
}

/* Whether the neighbour gives its end of this very link the maximum metric. */
static bool is_costed_out(const struct node_view *far, const struct first_hop *hop, node_id root,
                          uint16_t topology)
{
    struct link_ids wanted = link_ids_reversed(&hop->ids);
    VEC_EACH (const struct link, link, &far->links)
        if (link->to == root && link_serves(far, link, topology) &&
            link_ids_match(&wanted, &link->ids))
            return link->metric == MAX_LINK_METRIC;
    return false;
}

/* RFC 5286 3.5: the link must be usable both ways, and the neighbour not overloaded. */
static bool is_way_out(struct survey *survey, const struct first_hop *hop)
{
    const struct graph *graph = &survey->graph;
    uint32_t router = lsdb_find_live_node(survey->db, hop->neighbor);
    uint32_t lan = hop->lan ? lsdb_find_live_node(survey->db, hop->lan) : survey->root;
    if (router == NO_INDEX || lan == NO_INDEX || router == survey->root)
        return false;
    return !graph->nodes.at[router].overloaded && graph_best_arc(graph, router, lan) &&
           view_build(&survey->far_view, survey->db, router) &&
           !is_costed_out(&survey->far_view, hop, survey->db->nodes.at[lan].id,
                          survey->query.topology);
}

static bool read_hop(struct survey *survey, size_t index, const struct constraints *constraints)
{
    const struct first_hop *hop = &survey->table->hops.at[index];
    struct lfa_candidate *candidate = candidate_for(survey->lfa, index, survey->plane);
    for (const struct arc *arc = graph_arcs(&survey->graph, survey->root);
         arc < graph_arcs_end(&survey->graph, survey->root); arc++) {
        const struct link *link = &survey->view.links.at[arc->link];
        if (link->to != (hop->lan ? hop->lan : hop->neighbor) || link->metric != hop->metric ||
            ((link->ids.present || hop->ids.present) && !link_ids_match(&link->ids, &hop->ids)))
            continue;
        if (!link_read(&survey->view, link, survey->query.viewpoint, &survey->values, NULL))
            return false;
        candidate->eligible = arc_is_usable(&survey->graph, arc) && is_way_out(survey, hop) &&
                              !constraints_failed(constraints, &survey->values, false);
        candidate->srlgs = survey->values.srlgs;
        survey->values.srlgs = (u32_vec){0};
        survey->has_srlgs |= candidate->srlgs.count > 0;
        break;
    }
    return true;
}

static bool mark_arcs_of(struct survey *survey, uint32_t node)
{
    const struct graph *graph = &survey->graph;
    if (!view_build(&survey->view, survey->db, node))
        return false;
    for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
         arc++) {
        uint64_t *risks =
            survey->arc_risks.at + (size_t)(arc - graph->arcs.at) * survey->table->words;
        if (!link_read(&survey->view, &survey->view.links.at[arc->link], survey->query.viewpoint,
                       &survey->values, NULL))
            return false;
        for (size_t hop = 0; hop < survey->table->hops.count; hop++)
            if (hop_is_surveyed(survey, &survey->table->hops.at[hop]) &&
                u32_sets_meet(&survey->values.srlgs,
                              &candidate_for(survey->lfa, hop, survey->plane)->srlgs))
                set_bit(risks, hop);
    }
    return true;
}

static bool read_links(struct survey *survey, const struct constraints *constraints)
{
    survey->has_srlgs = false;
    survey->arc_risks.count = 0;
    survey->query.topology = plane_topology(survey->plane);
    if (!te_graph_build(&survey->graph, survey->db, &survey->query) ||
        !view_build(&survey->view, survey->db, survey->root) ||
        !VEC_RESIZE(&survey->arc_risks, survey->graph.arcs.count * survey->table->words))
        return false;
    for (size_t hop = 0; hop < survey->table->hops.count; hop++)
        if (hop_is_surveyed(survey, &survey->table->hops.at[hop]) &&
            !read_hop(survey, hop, constraints))
            return false;
    for (uint32_t node = 0; survey->has_srlgs && node < graph_size(&survey->graph); node++)
        if (!mark_arcs_of(survey, node))
            return false;
    return true;
}

/* The neighbour may take any of its equal paths, so a risk on one of them is a risk. */
static bool spread_risks(struct survey *survey, uint32_t origin)
{
    const struct graph *graph = &survey->graph;
    const struct spf_node *tree = survey->spf.nodes.at;
    size_t words = survey->table->words;
    survey->node_risks.count = survey->pending.count = 0;
    if (!VEC_RESIZE(&survey->node_risks, graph_size(graph) * words))
        return false;
    for (uint32_t node = 0; survey->has_srlgs && node < graph_size(graph); node++)
        if (tree[node].cost != UNREACHABLE && !VEC_ADD(&survey->pending, node))
            return false;
    while (survey->pending.count) {
        uint32_t from = survey->pending.at[--survey->pending.count];
        for (const struct arc *arc = graph_arcs(graph, from);
             graph_allows_transit(graph, from) && arc < graph_arcs_end(graph, from); arc++) {
            if (!arc_is_usable(graph, arc) || arc->to == origin ||
                tree[from].cost + arc->cost != tree[arc->to].cost)
                continue;
            uint64_t *risks = survey->node_risks.at + arc->to * words;
            bool gained = merge_bits(risks, survey->node_risks.at + from * words, words);
            gained |= merge_bits(
                risks, survey->arc_risks.at + (size_t)(arc - graph->arcs.at) * words, words);
            if (gained && !VEC_ADD(&survey->pending, arc->to))
                return false;
        }
    }
    return true;
}

static uint64_t cost_to(const struct survey *survey, node_id id)
{
    uint32_t node = lsdb_find_live_node(survey->db, id);
    return node == NO_INDEX ? UNREACHABLE : survey->spf.nodes.at[node].cost;
}

/* RFC 5286 6.1: a prefix is a node behind all the routers that offer it. */
static void measure_prefixes(const struct survey *survey, size_t hop, size_t node)
{
    struct lfa_candidate *candidate = candidate_for(survey->lfa, hop, survey->plane);
    const struct vertex *vertex = &survey->topology->vertices[survey->db->level - 1].at[node];
    size_t words = survey->table->words;
    for (size_t i = 0; i < vertex->offer_count; i++) {
        const struct offer *offer = &vertex_offers(vertex)[i];
        uint64_t cost = survey->spf.nodes.at[node].cost + offer->metric;
        uint64_t *best = &candidate->to_prefix.at[offer->destination];
        uint64_t *risks = candidate->at_risk.at + offer->destination * words;
        if (offer->plane != survey->plane || cost > *best ||
            !(survey->table->hops.at[hop].families >> offer->family & 1) ||
            offer->rank != survey->table->routes.at[offer->destination].rank)
            continue;
        if (cost < *best)
            memset(risks, 0, words * sizeof *risks);
        merge_bits(risks, survey->node_risks.at + node * words, words);
        *best = cost;
    }
}

static bool measure_from(struct survey *survey, size_t hop)
{
    const struct route_table *table = survey->table;
    struct lfa_candidate *candidate = candidate_for(survey->lfa, hop, survey->plane);
    uint32_t origin = lsdb_find_live_node(survey->db, table->hops.at[hop].neighbor);
    if (!spf_run(&survey->spf, &survey->graph, origin) || !spread_risks(survey, origin) ||
        !VEC_RESIZE(&candidate->to_prefix, table->routes.count) ||
        !VEC_RESIZE(&candidate->at_risk, table->routes.count * table->words))
        return false;
    candidate->to_root = survey->spf.nodes.at[survey->root].cost;
    VEC_EACH (const struct first_hop, other, &table->hops)
        if (!VEC_ADD(&candidate->to_neighbor, cost_to(survey, other->neighbor)) ||
            !VEC_ADD(&candidate->to_lan, cost_to(survey, other->lan)))
            return false;
    VEC_EACH (uint64_t, cost, &candidate->to_prefix)
        *cost = UNREACHABLE;
    for (size_t node = 0; node < survey->spf.nodes.count; node++)
        if (survey->spf.nodes.at[node].cost != UNREACHABLE)
            measure_prefixes(survey, hop, node);
    return true;
}

static bool survey_plane(struct survey *survey, const struct constraints *constraints)
{
    bool has_hops = false;
    VEC_EACH (const struct first_hop, hop, &survey->table->hops)
        has_hops |= hop_is_surveyed(survey, hop);
    if (!has_hops || survey->root == NO_INDEX)
        return true;
    if (!read_links(survey, constraints))
        return false;
    for (size_t hop = 0; hop < survey->table->hops.count; hop++)
        if (hop_is_surveyed(survey, &survey->table->hops.at[hop]) &&
            candidate_for(survey->lfa, hop, survey->plane)->eligible && !measure_from(survey, hop))
            return false;
    return true;
}

bool lfa_compute(struct lfa *lfa, const struct route_table *table, const struct topology *topology,
                 system_id root, struct viewpoint viewpoint, const struct affinity *affinity)
{
    struct constraints constraints = {.forward = *affinity};
    struct survey survey = {lfa, table, topology,
                            .query = {.viewpoint = viewpoint, .metric = METRIC_IGP}};
    lfa->table = table;
    bool computed = VEC_RESIZE(&lfa->candidates, table->hops.count * PLANE_COUNT);
    for (size_t level = 0; level < LEVEL_COUNT; level++) {
        survey.db = &topology->database->levels[level];
        survey.root = lsdb_find_live_node(survey.db, node_of(root, 0));
        for (survey.plane = 0; computed && survey.plane < PLANE_COUNT; survey.plane++)
            computed = survey_plane(&survey, &constraints);
    }
    graph_free(&survey.graph);
    spf_free(&survey.spf);
    view_free(&survey.view);
    view_free(&survey.far_view);
    link_values_free(&survey.values);
    VEC_FREE(&survey.arc_risks);
    VEC_FREE(&survey.node_risks);
    VEC_FREE(&survey.pending);
    return computed;
}

void lfa_free(struct lfa *lfa)
{
    VEC_EACH (struct lfa_candidate, candidate, &lfa->candidates) {
        VEC_FREE(&candidate->srlgs);
        VEC_FREE(&candidate->to_neighbor);
        VEC_FREE(&candidate->to_lan);
        VEC_FREE(&candidate->to_prefix);
        VEC_FREE(&candidate->at_risk);
    }
    VEC_FREE(&lfa->candidates);
}

/* The inequalities of RFC 5286 3.1 to 3.3: no shortest path runs through the waypoint. */
static bool avoids(uint64_t direct, uint64_t to_waypoint, uint64_t onward)
{
    return to_waypoint == UNREACHABLE || direct < to_waypoint + onward;
}

unsigned lfa_protection(const struct lfa *lfa, uint32_t destination, uint32_t primary,
                        uint32_t alternate)
{
    const struct route_table *table = lfa->table;
    const struct route *route = &table->routes.at[destination];
    const struct first_hop *failed = &table->hops.at[primary];
    const struct first_hop *other = &table->hops.at[alternate];
    const struct lfa_candidate *candidate = candidate_for(lfa, alternate, route->plane);
    if (alternate == primary || !candidate->eligible || other->level != route->level)
        return 0;
    uint64_t direct = candidate->to_prefix.at[destination];
    uint64_t beyond_primary = route->metric - failed->metric;
    if (direct == UNREACHABLE || !avoids(direct, candidate->to_root, route->metric))
        return 0;

    unsigned protection = 0;
    if (other->neighbor != failed->neighbor &&
        avoids(direct, candidate->to_neighbor.at[primary], beyond_primary))
        protection |= PROTECTS_NODE;
    if (failed->lan && (other->lan == failed->lan ||
                        !avoids(direct, candidate->to_lan.at[primary], beyond_primary)))
        return protection;
    if (!u32_sets_meet(&candidate->srlgs, &candidate_for(lfa, primary, route->plane)->srlgs) &&
        !bit_is_set(candidate->at_risk.at + destination * table->words, primary))
        protection |= PROTECTS_SRLG;
    return protection | PROTECTS_LINK;
}

unsigned lfa_coverage(const struct lfa *lfa, uint32_t destination)
{
    unsigned common = PROTECTS_LINK | PROTECTS_NODE | PROTECTS_SRLG;
    uint32_t primary = route_next_hop(lfa->table, destination, 0);
    if (primary == NO_INDEX)
        return 0;
    for (; primary != NO_INDEX; primary = route_next_hop(lfa->table, destination, primary + 1)) {
        unsigned offered = 0;
        for (uint32_t alternate = 0; alternate < lfa->table->hops.count; alternate++)
            offered |= lfa_protection(lfa, destination, primary, alternate);
        common &= offered;
    }
    return common;
}
