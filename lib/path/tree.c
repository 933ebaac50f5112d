/* How a tree leaves its root, and the choice between a whole SPF and a repair. */
#include "lib/path/tree.h"

#include "lib/path/repair.h"
#include "lib/wire/codes.h"

struct seeding {
    const struct tree *tree;
    const struct lsdb *db;
    const struct vertex *vertices;
    enum repeated_metric repeated;
    struct node_view view; /* these two are the root's, for a flex-algo */
    arc_vec arcs;
    spf_seed_vec seeds; /* one for each hop, in their order; then those by a DIS */
};

static int compare_ends(const void *a, const void *b)
{
    return ORDER_OF(((const struct arc *)a)->to, ((const struct arc *)b)->to);
}

/* A vertex has only the cheapest of parallel links, so a flex-algo weighs the hop's own. */
static uint32_t cost_of_hop(const struct seeding *seeding, const struct first_hop *hop,
                            uint32_t next)
{
    if (!seeding->tree->slot)
        return hop->metric == MAX_LINK_METRIC ? NO_WAY : hop->metric;
    const struct arc *first = VEC_FIND(&seeding->arcs, &(struct arc){.to = next}, compare_ends);
    const struct arc *arc =
        first ? first_hop_arc(hop, &seeding->view, first, seeding->arcs.at + seeding->arcs.count,
                              seeding->repeated)
              : NULL;
    return arc && !arc->cuts ? MIN_OF(arc->cost, PRUNED - 1) : NO_WAY;
}

/* A hop counts once the LSPs on both sides show it. */
static struct spf_seed seed_for(const struct seeding *seeding, const struct first_hop *hop,
                                uint32_t number)
{
    const struct tree *tree = seeding->tree;
    const struct spf_seed unusable = {.router = NO_INDEX, .hop = number};
    if (hop->level != tree->level || !(hop->planes >> tree->plane & 1))
        return unusable;
    uint32_t router = lsdb_find_live_node(seeding->db, hop->neighbor);
    uint32_t next = hop->lan ? lsdb_find_live_node(seeding->db, hop->lan) : router;
    if (router == NO_INDEX || next == NO_INDEX ||
        two_way_cost(seeding->vertices, tree_slice(tree), tree->root, next) == NO_WAY)
        return unusable;
    uint32_t onward =
        hop->lan ? two_way_cost(seeding->vertices, tree_slice(tree), next, router) : 0;
    uint32_t cost = cost_of_hop(seeding, hop, next);
    if (onward == NO_WAY || cost == NO_WAY)
        return unusable;
    return (struct spf_seed){.router = router,
                             .lan = hop->lan ? next : NO_INDEX,
                             .cost = cost,
                             .onward_cost = onward,
                             .hop = number};
}

/* Nothing comes through an overloaded router, so a listener has no part in this. */
static uint64_t transit_cost(const struct seeding *seeding, uint32_t from, uint32_t to)
{
    enum plane plane = seeding->tree->plane;
    return from == seeding->tree->root || seeding->vertices[from].overloaded[plane]
               ? NO_WAY
               : two_way_cost(seeding->vertices, tree_slice(seeding->tree), from, to);
}

/* The least that another router pays to reach the root by this neighbour, which may be a LAN. */
static uint64_t cost_to_root(const struct seeding *seeding, uint32_t neighbor)
{
    const struct vertex *vertex = &seeding->vertices[neighbor];
    uint64_t onto_lan = vertex->pseudonode ? NO_WAY : 0;
    for (size_t i = 0; vertex->pseudonode && i < vertex->edge_count; i++) {
        uint64_t cost = transit_cost(seeding, vertex->edges[i].to, neighbor);
        onto_lan = MIN_OF(onto_lan, cost);
    }
    return onto_lan + transit_cost(seeding, neighbor, seeding->tree->root);
}

/* Whether the DIS might find its own way onto the LAN dearer than one through us, and so loop. */
static bool could_turn_back(const struct seeding *seeding, const struct spf_seed *dis)
{
    const struct tree *tree = seeding->tree;
    const struct vertex *root = &seeding->vertices[tree->root];
    uint64_t direct = two_way_cost(seeding->vertices, tree_slice(tree), dis->router, dis->lan);
    uint64_t from_us = two_way_cost(seeding->vertices, tree_slice(tree), tree->root, dis->lan);
    for (const struct edge *edge = root->edges; edge < vertex_edges_end(root); edge++)
        if (edge->to != dis->lan && cost_to_root(seeding, edge->to) + from_us <= direct)
            return true;
    return direct == NO_WAY;
}

/* RFC 1195 C.1.4, step 0, 8: routers on our LAN with which we have no adjacency are behind its DIS.
 */
static bool seed_strangers(struct seeding *seeding, const first_hop_vec *hops, struct spf_seed dis)
{
    const struct vertex *lan = &seeding->vertices[dis.lan];
    size_t known = seeding->seeds.count;
    u32_vec adjacent = {0};
    bool done = VEC_ADD(&adjacent, seeding->tree->root);
    for (size_t i = 0; done && i < hops->count; i++)
        if (hops->at[i].lan == hops->at[dis.hop].lan && hops->at[i].level == seeding->tree->level)
            done = VEC_ADD(&adjacent, lsdb_find_node(seeding->db, hops->at[i].neighbor));
    u32_set_normalise(&adjacent);
    for (size_t i = 0; done && i < lan->edge_count; i++) {
        struct spf_seed seed = dis;
        seed.router = lan->edges[i].to;
        if (u32_set_has(&adjacent, seed.router) || seeding->vertices[seed.router].pseudonode)
            continue;
        seed.onward_cost =
            two_way_cost(seeding->vertices, tree_slice(seeding->tree), dis.lan, seed.router);
        done = seed.onward_cost == NO_WAY || VEC_ADD(&seeding->seeds, seed);
    }
    if (seeding->seeds.count > known && could_turn_back(seeding, &dis))
        seeding->seeds.count = known;
    VEC_FREE(&adjacent);
    return done;
}

static bool is_dis_for_transit(const struct seeding *seeding, const struct first_hop *hop,
                               const struct spf_seed *seed)
{
    return seed->router != NO_INDEX && seed->router != seeding->tree->root && hop->lan &&
           node_system(hop->lan) == node_system(hop->neighbor) &&
           !seeding->vertices[seed->router].overloaded[seeding->tree->plane];
}

/* The caller frees `seeds`, whatever the result. */
static bool find_seeds(const struct tree *tree, const struct topology *topology,
                       const first_hop_vec *hops, spf_seed_vec *seeds)
{
    struct seeding seeding = {tree, &topology->database->levels[tree->level - 1],
                              topology->vertices[tree->level - 1].at,
                              .repeated = topology->repeated_metric};
    bool done = VEC_RESIZE(&seeding.seeds, hops->count);
    if (done && tree->slot) {
        struct te_query query = slot_query(&topology->data_planes, tree->slot, tree->level,
                                           plane_topology(tree->plane));
        done = view_build(&seeding.view, seeding.db, tree->root) &&
               te_node_arcs(&seeding.arcs, seeding.db, &seeding.view, &query);
    }
    for (uint32_t i = 0; done && i < hops->count; i++) {
        seeding.seeds.at[i] = seed_for(&seeding, &hops->at[i], i);
        if (is_dis_for_transit(&seeding, &hops->at[i], &seeding.seeds.at[i]))
            done = seed_strangers(&seeding, hops, seeding.seeds.at[i]);
    }
    view_free(&seeding.view);
    VEC_FREE(&seeding.arcs);
    *seeds = seeding.seeds;
    return done;
}

bool tree_compute(struct tree *tree, const struct topology *topology, const first_hop_vec *hops)
{
    struct graph graph = {0};
    VEC_FREE(&tree->spf.seeds);
    bool computed = find_seeds(tree, topology, hops, &tree->spf.seeds) &&
                    topology_graph(topology, tree->level, tree_slice(tree), &graph) &&
                    spf_run_seeded(&tree->spf, &graph, tree->root);
    graph_free(&graph);
    VEC_FREE(&tree->spf.heap);
    return computed;
}

bool tree_update(struct tree *tree, const struct topology *topology, const first_hop_vec *hops,
                 struct bitset *moved)
{
    const spf_seed_vec *planted = &tree->spf.seeds;
    spf_seed_vec seeds;
    bool has_same_seeds = find_seeds(tree, topology, hops, &seeds) &&
                          readers_equal(reader_of(seeds.at, seeds.count * sizeof *seeds.at),
                                        reader_of(planted->at, planted->count * sizeof *seeds.at));
    VEC_FREE(&seeds);
    return has_same_seeds && tree_repair(tree, topology, moved);
}
