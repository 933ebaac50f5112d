#include "lib/path/ways_out.h"

#include "lib/wire/codes.h"

enum {
    NODES_PER_PIECE = 2000
};

/* Parallel links come in the order of their arcs, so the search goes on from the last match. */
static const struct arc *find_arc(const struct ways_out *ways, const struct way_out *way)
{
    const struct first_hop *hop = &ways->table->hops.at[way->hop];
    enum repeated_metric repeated = ways->topology->repeated_metric;
    const struct arc *end = graph_arcs_end(&ways->graph, ways->tree->root);
    const struct arc *last = ways->list.count ? ways->list.at[ways->list.count - 1].arc : NULL;
    const struct arc *found =
        last && last->to == way->next ? first_hop_arc(hop, &ways->view, last, end, repeated) : NULL;
    if (found && link_route_metric(&ways->view.links.at[found->link], repeated) == hop->metric)
        return found;
    return first_hop_arc(hop, &ways->view,
                         graph_find_arc(&ways->graph, ways->tree->root, way->next), end, repeated);
}

static bool add_way(struct ways_out *ways, uint32_t number)
{
    const struct first_hop *hop = &ways->table->hops.at[number];
    struct way_out way = {number, .router = lsdb_find_live_node(ways->db, hop->neighbor)};
    way.next = hop->lan ? lsdb_find_live_node(ways->db, hop->lan) : way.router;
    if (hop->level != ways->tree->level || !(hop->planes >> ways->tree->plane & 1) ||
        way.router == NO_INDEX || way.next == NO_INDEX || way.router == ways->tree->root)
        return true;
    way.arc = find_arc(ways, &way);
    if (way.arc) {
        if (!link_read(&ways->view, &ways->view.links.at[way.arc->link], ways->viewpoint,
                       &ways->values, NULL) ||
            !risks_add_hop(&ways->risks, number, &ways->values.srlgs))
            return false;
        way.is_eligible = ways->tree->spf.seeds.at[number].router != NO_INDEX &&
                          arc_is_usable(&ways->graph, way.arc) &&
                          !constraints_failed(ways->constraints, &ways->values, false);
    }
    return VEC_ADD(&ways->list, way);
}

static int compare_ways(const void *a, const void *b)
{
    return ORDER_OF(((const struct way_out *)a)->router, ((const struct way_out *)b)->router);
}

static bool begin_graph(struct ways_out *ways)
{
    const struct tree *tree = ways->tree;
    const struct lsdb *db = ways->db = &ways->topology->database->levels[tree->level - 1];
    const struct vertex *vertices = ways->topology->vertices[tree->level - 1].at;
    if (!graph_begin(&ways->graph, db->nodes.count) ||
        !bitset_reserve(&ways->participants, db->nodes.count))
        return false;
    for (uint32_t node = 0; tree->slot && node < ways->topology->vertices[tree->level - 1].count;
         node++)
        if (vertices[node].edge_count &&
            edge_metric(&vertices[node], vertices[node].edges,
                        slice_of(tree->slot, (enum plane)__builtin_ctz(
                                                 vertices[node].edges->planes))) != NO_WAY)
            bitset_add(&ways->participants, node);
    return true;
}

bool ways_build_graph(struct ways_out *ways, bool *is_built)
{
    const struct tree *tree = ways->tree;
    struct te_query query = {.viewpoint = ways->viewpoint,
                             .topology = plane_topology(tree->plane),
                             .metric = METRIC_IGP,
                             .takes_least_metric =
                                 ways->topology->repeated_metric == REPEATED_LEAST};
    if (tree->slot) {
        query = slot_query(&ways->topology->data_planes, tree->slot, tree->level, query.topology);
        query.participants = &ways->participants;
    }
    if ((!ways->db && !begin_graph(ways)) ||
        !te_graph_extend(&ways->graph, ways->db, &query, NODES_PER_PIECE))
        return false;
    *is_built = ways->graph.nodes.count > ways->db->nodes.count;
    return true;
}

bool ways_find(struct ways_out *ways, u64_vec *shared_risks)
{
    const struct route_table *table = ways->table;
    ways->risks.words = table->words;
    if (!view_build(&ways->view, ways->db, ways->tree->root))
        return false;
    for (uint32_t hop = 0; hop < table->hops.count; hop++)
        if (!add_way(ways, hop))
            return false;
    if (!risks_mark_arcs(&ways->risks, &ways->graph, ways->db, ways->viewpoint) ||
        (risks_exist(&ways->risks) &&
         !VEC_RESIZE(shared_risks, table->hops.count * table->words)) ||
        !VEC_RESIZE(&ways->of_hop, table->hops.count))
        return false;
    VEC_SORT(&ways->list, compare_ways);
    VEC_EACH (const struct way_out, way, &ways->list) {
        ways->of_hop.at[way->hop] = (uint32_t)(way - ways->list.at);
        if (way->arc && risks_exist(&ways->risks))
            merge_bits(shared_risks->at + way->hop * table->words,
                       ways->risks.by_arc.at +
                           (size_t)(way->arc - ways->graph.arcs.at) * table->words,
                       table->words);
    }
    return true;
}

/* RFC 5286 3.5: the neighbour must list this very link, and not at the maximum metric. */
static bool leads_back(const struct ways_out *ways, const struct way_out *way,
                       const u32_vec *costed_out)
{
    const struct first_hop *hop = &ways->table->hops.at[way->hop];
    uint32_t behind = hop->lan ? way->next : ways->tree->root;
    const struct vertex *vertices = ways->topology->vertices[ways->tree->level - 1].at;
    struct link_ids wanted = link_ids_reversed(&hop->ids);
    VEC_EACH (const uint32_t, index, costed_out) {
        const struct link *link = &ways->view.links.at[*index];
        if (link->to == ways->db->nodes.at[behind].id && link_ids_match(&wanted, &link->ids))
            return false;
    }
    return two_way_cost(vertices, ways->tree->plane, way->router, behind) != NO_WAY;
}

bool ways_find_alternates(struct ways_out *ways, const struct way_out *first,
                          const struct way_out *end, u32_vec *alternates)
{
    u32_vec costed_out = {0};
    bool done = view_build(&ways->view, ways->db, first->router);
    alternates->count = 0;
    for (uint32_t i = 0; done && i < ways->view.links.count; i++) {
        const struct link *link = &ways->view.links.at[i];
        if (link_route_metric(link, ways->topology->repeated_metric) == MAX_LINK_METRIC &&
            link_serves(&ways->view, link, plane_topology(ways->tree->plane)))
            done = VEC_ADD(&costed_out, i);
    }
    for (const struct way_out *way = first; done && way < end; way++)
        if (way->is_eligible && !ways->graph.nodes.at[way->router].overloaded &&
            leads_back(ways, way, &costed_out))
            done = VEC_ADD(alternates, way->hop);
    VEC_FREE(&costed_out);
    return done;
}

void ways_free(struct ways_out *ways)
{
    graph_free(&ways->graph);
    bitset_free(&ways->participants);
    risks_free(&ways->risks);
    VEC_FREE(&ways->list);
    VEC_FREE(&ways->of_hop);
    view_free(&ways->view);
    link_values_free(&ways->values);
}
