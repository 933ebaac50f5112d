#include "lib/path/topology.h"

#include "lib/base/hash.h"
#include "lib/path/derive.h"
#include "lib/wire/codes.h"

enum {
    /* Past this share of the nodes, a whole SPF is cheaper than following each change. */
    SHARE_WORTH_LISTING = 32,
    ALWAYS_WORTH_LISTING = 64,
    /* More at once are a load or a storm, for which fewer whole runs cost less than many repairs.
     */
    MOST_WORTH_LISTING = 1000,
    CACHE_LINE = 64,
    OCTETS_FETCHED_EARLY = 9 * CACHE_LINE,
};

uint16_t plane_topology(enum plane plane)
{
    return plane == PLANE_IPV6 ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
}

unsigned link_planes(const struct node_view *view, const struct link *link)
{
    unsigned planes = 0;
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        planes |= (unsigned)link_serves(view, link, plane_topology(plane)) << plane;
    return planes;
}

static int compare_ends(const void *a, const void *b)
{
    return ORDER_OF(((const struct edge *)a)->to, ((const struct edge *)b)->to);
}

uint32_t vertex_metric(const struct vertex *vertex, unsigned slice, uint32_t to)
{
    size_t low = vec_seek(vertex->edges, vertex->edge_count, sizeof *vertex->edges,
                          &(struct edge){.to = to}, compare_ends);
    for (; low < vertex->edge_count && vertex->edges[low].to == to; low++)
        if (vertex->edges[low].planes >> slice % PLANE_COUNT & 1)
            return edge_metric(vertex, &vertex->edges[low], slice);
    return NO_WAY;
}

uint32_t two_way_cost(const struct vertex *vertices, unsigned slice, uint32_t from, uint32_t to)
{
    uint32_t metric = vertex_metric(&vertices[from], slice, to);
    return metric_is_usable(metric, slice) && vertex_metric(&vertices[to], slice, from) != NO_WAY
               ? metric
               : NO_WAY;
}

#define KEY_SIZE offsetof(struct destination, references)

static uint32_t key_hash(const struct topology *topology, const struct destination *key)
{
    return (uint32_t)hash_octets(topology->database->levels[0].seed, key, KEY_SIZE);
}

uint32_t topology_find_key(const struct topology *topology, const struct destination *key)
{
    uint32_t hash = key_hash(topology, key);
    size_t step = 0;
    uint32_t index;
    do
        index = index_probe(&topology->destination_index, hash, &step);
    while (index != NO_INDEX && memcmp(&topology->destinations.at[index], key, KEY_SIZE) != 0);
    return index;
}

uint32_t topology_hold_key(struct topology *topology, const struct destination *key)
{
    uint32_t index = topology_find_key(topology, key);
    if (index == NO_INDEX) {
        if (!VEC_RESERVE(&topology->destinations, topology->destinations.count + 1))
            return NO_INDEX;
        index = index_add(&topology->destination_index, key_hash(topology, key));
        if (index == NO_INDEX)
            return NO_INDEX;
        topology->destinations.count = topology->destination_index.pool.limit;
        topology->destinations.at[index] =
            (struct destination){key->prefix, key->labelled, .algorithm = key->algorithm};
    }
    topology->destinations.at[index].references++;
    return index;
}

uint32_t topology_find_destination(const struct topology *topology, const struct prefix *prefix)
{
    return topology_find_key(topology, &(struct destination){.prefix = *prefix});
}

uint32_t topology_hold_destination(struct topology *topology, const struct prefix *prefix)
{
    return topology_hold_key(topology, &(struct destination){.prefix = *prefix});
}

void topology_release_destination(struct topology *topology, uint32_t index)
{
    struct destination *destination = &topology->destinations.at[index];
    if (--destination->references == 0)
        index_remove(&topology->destination_index, key_hash(topology, destination), index);
}

static void list_offers(struct topology *topology, const struct vertex *vertex)
{
    for (size_t i = 0; i < vertex->offer_count; i++) {
        struct offer *offer = &vertex_offers(vertex)[i];
        struct offer **first = &topology->destinations.at[offer->destination].offers;
        offer->next = *first;
        if (offer->next)
            offer->next->previous = offer;
        *first = offer;
    }
}

static void unlist_offers(struct topology *topology, const struct vertex *vertex)
{
    for (size_t i = 0; i < vertex->offer_count; i++) {
        const struct offer *offer = &vertex_offers(vertex)[i];
        if (offer->next)
            offer->next->previous = offer->previous;
        if (offer->previous)
            offer->previous->next = offer->next;
        else
            topology->destinations.at[offer->destination].offers = offer->next;
    }
}

bool offers_equal(const struct offer *a, const struct offer *b)
{
    return a->destination == b->destination && a->metric == b->metric && a->rank == b->rank &&
           a->plane == b->plane && a->external == b->external && a->kind == b->kind &&
           a->value == b->value;
}

bool vertices_have_same_ways(const struct vertex *a, const struct vertex *b)
{
    return memcmp(a->overloaded, b->overloaded, sizeof a->overloaded) == 0 &&
           a->slot_count == b->slot_count &&
           readers_equal(reader_of(a->edges, a->edge_count * sizeof *a->edges),
                         reader_of(b->edges, b->edge_count * sizeof *b->edges)) &&
           (!a->slot_count || memcmp(vertex_flex_costs(a), vertex_flex_costs(b),
                                     sizeof(uint32_t) * a->slot_count * a->edge_count) == 0);
}

/* What is read straight from the LSPs is in no vertex, so it may always have changed. */
static bool surely_equal(const struct vertex *a, const struct vertex *b)
{
    if (a->has_prefix_attributes || a->has_domain_wide || b->has_prefix_attributes ||
        b->has_domain_wide || a->is_authority || b->is_authority ||
        a->offer_count != b->offer_count)
        return false;
    for (size_t i = 0; i < a->offer_count; i++)
        if (!offers_equal(&vertex_offers(a)[i], &vertex_offers(b)[i]))
            return false;
    return a->areas == b->areas && a->pseudonode == b->pseudonode && vertices_have_same_ways(a, b);
}

static bool renew_vertex(struct topology *topology, struct lsdb *db, uint32_t node)
{
    struct vertex fresh;
    if (!vertex_derive(topology, db, node, &fresh))
        return false;
    if (topology->on_multi_part)
        view_find_multi_parts(&topology->view, topology->on_multi_part, topology->context);
    struct vertex *vertex = &topology->vertices[db->level - 1].at[node];
    if (surely_equal(vertex, &fresh)) {
        vertex_release(topology, db, &fresh);
        return true;
    }
    unlist_offers(topology, vertex);
    topology->changes_are_known =
        topology->changes_are_known &&
        VEC_ADD(&topology->changes, (struct vertex_change){db->level, node, *vertex});
    if (!topology->changes_are_known)
        vertex_release(topology, db, vertex);
    *vertex = fresh;
    list_offers(topology, vertex);
    return true;
}

/* In a load, LSPs have left the cache by the time of SPF. A call that only fetches may be dropped.
 */
static inline __attribute__((always_inline)) void fetch_next_lsp(const struct lsdb *db,
                                                                 uint32_t node)
{
    if (db->changed.count < 2)
        return;
    const struct lsp *lsp = db->nodes.at[bitset_next(&db->changed, node + 1)].fragments;
    for (size_t at = 0; lsp && at < OCTETS_FETCHED_EARLY; at += CACHE_LINE)
        __builtin_prefetch((const char *)lsp + at);
}

bool topology_has_few_changes(const struct topology *topology)
{
    const struct lsdb *levels = topology->database->levels;
    size_t count = topology->changes.count + levels[0].changed.count + levels[1].changed.count;
    size_t nodes = levels[0].nodes.count + levels[1].nodes.count;
    return topology->changes_are_known &&
           count <= MIN_OF(ALWAYS_WORTH_LISTING + nodes / SHARE_WORTH_LISTING, MOST_WORTH_LISTING);
}

/* RFC 9917: a link's use depends on its far end too. A link that counts is one that both ends list.
 */
static bool mark_neighbors(struct topology *topology, struct lsdb *db)
{
    u32_vec neighbors = {0};
    bool done = true;
    for (uint32_t node = bitset_next(&db->changed, 0); done && node != NO_INDEX;
         node = next_bit(db->changed.words.at, db->changed.words.count, (size_t)node + 1)) {
        done = view_build(&topology->view, db, node);
        for (size_t i = 0; done && i < topology->view.links.count; i++)
            done = VEC_ADD(&neighbors, lsdb_find_live_node(db, topology->view.links.at[i].to));
    }
    VEC_EACH (const uint32_t, node, &neighbors)
        if (*node != NO_INDEX)
            bitset_add(&db->changed, *node);
    VEC_FREE(&neighbors);
    return done;
}

bool topology_update(struct topology *topology)
{
    for (size_t i = 0; topology->data_planes.looks_in_reverse && i < LEVEL_COUNT; i++)
        if (!mark_neighbors(topology, &topology->database->levels[i]))
            return false;
    topology->changes_are_known = topology_has_few_changes(topology);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        struct lsdb *db = &topology->database->levels[i];
        for (uint32_t node = 0; (node = bitset_next(&db->changed, node)) != NO_INDEX;) {
            fetch_next_lsp(db, node);
            if (!renew_vertex(topology, db, node))
                return false;
            bitset_remove(&db->changed, node);
        }
    }
    return true;
}

void topology_forget_changes(struct topology *topology)
{
    VEC_EACH (struct vertex_change, change, &topology->changes)
        vertex_release(topology, &topology->database->levels[change->level - 1], &change->before);
    VEC_FREE(&topology->changes);
    topology->changes_are_known = true;
}

void topology_free(struct topology *topology)
{
    topology_forget_changes(topology);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (struct vertex, vertex, &topology->vertices[i])
            vertex_release(topology, &topology->database->levels[i], vertex);
        VEC_FREE(&topology->vertices[i]);
    }
    VEC_FREE(&topology->destinations);
    index_free(&topology->destination_index);
    view_free(&topology->view);
    VEC_FREE(&topology->new_edges);
    VEC_FREE(&topology->new_offers);
    VEC_FREE(&topology->new_costs);
    data_planes_free(&topology->data_planes);
}

bool topology_graph(const struct topology *topology, enum levels level, unsigned slice,
                    struct graph *graph)
{
    if (!graph_begin(graph, topology->vertices[level - 1].count))
        return false;
    VEC_EACH (const struct vertex, vertex, &topology->vertices[level - 1]) {
        graph_add_node(graph, vertex->overloaded[slice % PLANE_COUNT], vertex->pseudonode);
        if (!VEC_RESERVE(&graph->arcs, graph->arcs.count + vertex->edge_count))
            return false;
        for (size_t i = 0; i < vertex->edge_count; i++) {
            uint32_t metric = edge_metric(vertex, &vertex->edges[i], slice);
            uint32_t cuts = metric_is_usable(metric, slice) ? 0 : 1U << CUT_MAX_METRIC;
            if (metric != NO_WAY)
                graph->arcs.at[graph->arcs.count++] =
                    (struct arc){vertex->edges[i].to, metric, cuts, 0};
        }
    }
    graph_finish(graph);
    return true;
}
