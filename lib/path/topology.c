#include "lib/path/topology.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"

/* RFC 3787 5: narrow external metrics lie above all narrow internal ones. */
#define EXTERNAL_METRIC_OFFSET 64U

uint16_t plane_topology(enum plane plane)
{
    return plane == PLANE_IPV6 ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
}

static uint32_t prefix_hash(const struct topology *topology, const struct prefix *prefix)
{
    return (uint32_t)hash_octets(topology->database->levels[0].seed, prefix, sizeof *prefix);
}

uint32_t topology_find_destination(const struct topology *topology, const struct prefix *prefix)
{
    uint32_t hash = prefix_hash(topology, prefix);
    size_t step = 0;
    uint32_t index;
    do
        index = index_probe(&topology->destination_index, hash, &step);
    while (index != NO_INDEX && prefix_compare(&topology->destinations.at[index].prefix, prefix));
    return index;
}

uint32_t topology_hold_destination(struct topology *topology, const struct prefix *prefix)
{
    uint32_t index = topology_find_destination(topology, prefix);
    if (index == NO_INDEX) {
        if (!VEC_RESERVE(&topology->destinations, topology->destinations.count + 1))
            return NO_INDEX;
        index = index_add(&topology->destination_index, prefix_hash(topology, prefix));
        if (index == NO_INDEX)
            return NO_INDEX;
        topology->destinations.count = topology->destination_index.pool.limit;
        topology->destinations.at[index] = (struct destination){.prefix = *prefix};
    }
    topology->destinations.at[index].references++;
    return index;
}

void topology_release_destination(struct topology *topology, uint32_t index)
{
    struct destination *destination = &topology->destinations.at[index];
    if (--destination->references == 0)
        index_remove(&topology->destination_index, prefix_hash(topology, &destination->prefix),
                     index);
}

static void release_all(struct topology *topology, struct lsdb *db, const struct edge *edges,
                        size_t edge_count, const struct offer *offers, size_t offer_count)
{
    for (size_t i = 0; i < edge_count; i++)
        lsdb_release_node(db, edges[i].to);
    for (size_t i = 0; i < offer_count; i++)
        topology_release_destination(topology, offers[i].destination);
}

static void vertex_clear(struct topology *topology, struct lsdb *db, struct vertex *vertex)
{
    release_all(topology, db, vertex->edges, vertex->edge_count, vertex_offers(vertex),
                vertex->offer_count);
    free(vertex->edges);
    *vertex = (struct vertex){0};
}

static int compare_edges(const void *left, const void *right)
{
    const struct edge *a = left;
    const struct edge *b = right;
    if (a->to != b->to)
        return ORDER_OF(a->to, b->to);
    return ORDER_OF((uint32_t)a->metric << 8 | a->planes, (uint32_t)b->metric << 8 | b->planes);
}

static bool collect_edges(struct topology *topology, struct lsdb *db)
{
    const struct node_view *view = &topology->view;
    if (!VEC_RESERVE(&topology->new_edges, view->links.count))
        return false;
    VEC_EACH (const struct link, link, &view->links) {
        unsigned planes = 0;
        for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
            planes |= (unsigned)link_serves(view, link, plane_topology(plane)) << plane;
        if (!planes)
            continue;
        uint32_t to = lsdb_hold_node(db, link->to);
        if (to == NO_INDEX)
            return false;
        uint32_t metric = node_pseudonode(view->id) ? 0 : link->metric;
        topology->new_edges.at[topology->new_edges.count++] =
            (struct edge){to, metric & MAX_LINK_METRIC, (uint8_t)planes};
    }
    VEC_SORT(&topology->new_edges, compare_edges);
    return true;
}

static bool add_offer(struct topology *topology, const struct prefix *prefix, struct offer offer)
{
    if (!VEC_RESERVE(&topology->new_offers, topology->new_offers.count + 1))
        return false;
    offer.family = prefix->family;
    offer.destination = topology_hold_destination(topology, prefix);
    if (offer.destination == NO_INDEX)
        return false;
    topology->new_offers.at[topology->new_offers.count++] = offer;
    return true;
}

static enum route_rank rank_of(enum levels level, const struct reach_entry *entry)
{
    if (level == LEVEL_2)
        return RANK_LEVEL_2;
    return entry->down ? RANK_LEAKED_DOWN : RANK_LEVEL_1;
}

/* RFC 1195 1.2: a level 1 router sends what it has no route for to the nearest attached one. */
static bool collect_defaults(struct topology *topology, const struct node *node, enum plane plane)
{
    struct node_role role = node_role(node, plane_topology(plane));
    struct offer offer = {.rank = RANK_ATTACHED_DEFAULT, .plane = (uint8_t)plane};
    if (!role.attached || role.overloaded)
        return true;
    if (plane == PLANE_STANDARD && node_speaks(node, NLPID_IPV4) &&
        !add_offer(topology, &(struct prefix){.family = FAMILY_IPV4}, offer))
        return false;
    return !node_speaks(node, NLPID_IPV6) ||
           add_offer(topology, &(struct prefix){.family = FAMILY_IPV6}, offer);
}

static bool collect_offers(struct topology *topology, const struct node *node)
{
    struct node_view *view = &topology->view;
    if (node_pseudonode(node->id))
        return true;
    if (!view_add_prefixes(view, node))
        return false;
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes) {
        const struct reach_entry *entry = &advert->entry;
        enum plane plane = entry->topology == TOPOLOGY_IPV6 ? PLANE_IPV6 : PLANE_STANDARD;
        struct offer offer = {.metric = entry->metric +
                                        (entry->external_metric ? EXTERNAL_METRIC_OFFSET : 0),
                              .rank = (uint8_t)rank_of(view->level, entry),
                              .plane = (uint8_t)plane,
                              .external = entry->external};
        bool is_usable = entry->topology == plane_topology(plane) &&
                         entry->metric <= MAX_PATH_METRIC && prefix_is_routable(&entry->prefix);
        if (is_usable && !add_offer(topology, &entry->prefix, offer))
            return false;
    }
    return view->level == LEVEL_2 || (collect_defaults(topology, node, PLANE_STANDARD) &&
                                      collect_defaults(topology, node, PLANE_IPV6));
}

static size_t vertex_size(const struct vertex *vertex)
{
    return vertex->edge_count * sizeof(struct edge) + vertex->offer_count * sizeof(struct offer);
}

static bool pack_vertex(const struct topology *topology, const struct node *node,
                        struct vertex *vertex)
{
    *vertex = (struct vertex){.edge_count = (uint32_t)topology->new_edges.count,
                              .offer_count = (uint32_t)topology->new_offers.count,
                              .pseudonode = node_pseudonode(node->id)};
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        vertex->overloaded[plane] = node_role(node, plane_topology(plane)).overloaded;
    size_t size = vertex_size(vertex);
    if (size == 0)
        return true;
    vertex->edges = malloc(size);
    struct writer out = writer_of(vertex->edges, vertex->edges ? size : 0);
    write_octets(&out, topology->new_edges.at, vertex->edge_count * sizeof(struct edge));
    write_octets(&out, topology->new_offers.at, vertex->offer_count * sizeof(struct offer));
    return vertex->edges != NULL;
}

static bool vertices_equal(const struct vertex *a, const struct vertex *b)
{
    return a->edge_count == b->edge_count && a->pseudonode == b->pseudonode &&
           memcmp(a->overloaded, b->overloaded, sizeof a->overloaded) == 0 &&
           readers_equal(reader_of(a->edges, vertex_size(a)), reader_of(b->edges, vertex_size(b)));
}

static bool derive(struct topology *topology, struct lsdb *db, uint32_t index)
{
    const struct node node = db->nodes.at[index]; /* holding a neighbour may move the array */
    struct vertex fresh;
    topology->new_edges.count = topology->new_offers.count = 0;
    if (!view_build(&topology->view, db, index) || !collect_edges(topology, db) ||
        !collect_offers(topology, &node) ||
        !VEC_RESIZE(&topology->vertices[db->level - 1], db->nodes.count) ||
        !pack_vertex(topology, &node, &fresh)) {
        release_all(topology, db, topology->new_edges.at, topology->new_edges.count,
                    topology->new_offers.at, topology->new_offers.count);
        return false;
    }
    if (topology->on_multi_part)
        view_find_multi_parts(&topology->view, topology->on_multi_part, topology->context);
    struct vertex *vertex = &topology->vertices[db->level - 1].at[index];
    topology->version += !vertices_equal(vertex, &fresh);
    vertex_clear(topology, db, vertex);
    *vertex = fresh;
    return true;
}

bool topology_update(struct topology *topology)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        struct lsdb *db = &topology->database->levels[i];
        for (uint32_t node = 0; (node = bitset_next(&db->changed, node)) != NO_INDEX;) {
            if (!derive(topology, db, node))
                return false;
            bitset_remove(&db->changed, node);
        }
    }
    return true;
}

void topology_free(struct topology *topology)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (struct vertex, vertex, &topology->vertices[i])
            vertex_clear(topology, &topology->database->levels[i], vertex);
        VEC_FREE(&topology->vertices[i]);
    }
    VEC_FREE(&topology->destinations);
    index_free(&topology->destination_index);
    view_free(&topology->view);
    VEC_FREE(&topology->new_edges);
    VEC_FREE(&topology->new_offers);
}

bool topology_graph(const struct topology *topology, enum levels level, enum plane plane,
                    struct graph *graph)
{
    if (!graph_begin(graph, topology->vertices[level - 1].count))
        return false;
    VEC_EACH (const struct vertex, vertex, &topology->vertices[level - 1]) {
        graph_add_node(graph, vertex->overloaded[plane], vertex->pseudonode);
        if (!VEC_RESERVE(&graph->arcs, graph->arcs.count + vertex->edge_count))
            return false;
        for (size_t i = 0; i < vertex->edge_count; i++) {
            struct edge edge = vertex->edges[i];
            uint32_t cuts = edge.metric == MAX_LINK_METRIC ? 1U << CUT_MAX_METRIC : 0;
            if (edge.planes >> plane & 1)
                graph->arcs.at[graph->arcs.count++] = (struct arc){edge.to, edge.metric, cuts, 0};
        }
    }
    graph_finish(graph);
    return true;
}
