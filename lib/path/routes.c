#include "lib/path/routes.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

/* One SPF: a level and a plane. */
struct pass {
    struct route_table *table;
    const struct topology *topology;
    const struct lsdb *db;
    uint32_t root;
    enum plane plane;
    unsigned families; /* 1 << family: what the root routes in this plane */
    u64_vec usable;    /* `words` for each family: the hops that can forward it */
    u64_vec hops;      /* scratch */
};

static bool add_hops_across(struct route_table *table, const struct topology *topology,
                            struct first_hop hop)
{
    const struct lsdb *db = &topology->database->levels[hop.level - 1];
    uint32_t lan = lsdb_find_live_node(db, hop.lan);
    if (lan == NO_INDEX)
        return true;
    const struct vertex *vertex = &topology->vertices[hop.level - 1].at[lan];
    for (size_t i = 0; i < vertex->edge_count; i++) {
        hop.neighbor = db->nodes.at[vertex->edges[i].to].id;
        bool is_repeat = i > 0 && vertex->edges[i - 1].to == vertex->edges[i].to;
        if (!is_repeat && !VEC_ADD(&table->hops, hop))
            return false;
    }
    return true;
}

static bool add_link_hops(struct route_table *table, const struct topology *topology,
                          const struct node_view *view, const struct link *link)
{
    struct first_hop hop = {.neighbor = link->to,
                            .metric = link->metric,
                            .level = (uint8_t)view->level,
                            .families = 1 << FAMILY_IPV4 | 1 << FAMILY_IPV6,
                            .ids = link->ids};
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        hop.planes |= (uint8_t)(link_serves(view, link, plane_topology(plane)) << plane);
    if (!hop.planes)
        return true;
    if (node_pseudonode(link->to)) {
        hop.lan = link->to;
        return add_hops_across(table, topology, hop);
    }
    for (uint32_t i = 0; i < link_parallel_count(link); i++)
        if (!VEC_ADD(&table->hops, hop))
            return false;
    return true;
}

bool routes_find_hops(struct route_table *table, const struct topology *topology, system_id root)
{
    struct node_view view = {0};
    bool found = true;
    table->hops.count = 0;
    for (size_t i = 0; found && i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &topology->database->levels[i];
        uint32_t node = lsdb_find_live_node(db, node_of(root, 0));
        if (node == NO_INDEX)
            continue;
        found = view_build(&view, db, node);
        for (size_t link = 0; found && link < view.links.count; link++)
            found = add_link_hops(table, topology, &view, &view.links.at[link]);
    }
    view_free(&view);
    return found;
}

/* A hop counts once the LSPs on both sides show it. */
static struct spf_seed seed_for(const struct pass *pass, const struct first_hop *hop)
{
    const struct graph *graph = &pass->table->graph;
    const struct spf_seed unusable = {.router = NO_INDEX};
    if (hop->level != pass->db->level || !(hop->planes >> pass->plane & 1) ||
        hop->metric == MAX_LINK_METRIC)
        return unusable;
    uint32_t router = lsdb_find_live_node(pass->db, hop->neighbor);
    uint32_t next = hop->lan ? lsdb_find_live_node(pass->db, hop->lan) : router;
    if (router == NO_INDEX || next == NO_INDEX)
        return unusable;
    const struct arc *arc = graph_best_arc(graph, pass->root, next);
    if (!arc || (hop->lan && !graph_best_arc(graph, next, router)))
        return unusable;
    return (struct spf_seed){router, hop->lan ? next : NO_INDEX, hop->metric,
                             (uint32_t)(arc - graph->arcs.at)};
}

static bool run_spf(struct pass *pass)
{
    struct route_table *table = pass->table;
    pass->usable.count = 0;
    if (!topology_graph(pass->topology, pass->db->level, pass->plane, &table->graph) ||
        !VEC_RESIZE(&table->spf.seeds, table->hops.count) ||
        !VEC_RESIZE(&pass->usable, FAMILY_COUNT * table->words) ||
        !VEC_RESIZE(&pass->hops, table->words))
        return false;
    for (size_t i = 0; i < table->hops.count; i++) {
        table->spf.seeds.at[i] = seed_for(pass, &table->hops.at[i]);
        for (size_t family = 0; family < FAMILY_COUNT; family++)
            if (table->hops.at[i].families >> family & 1)
                set_bit(pass->usable.at + family * table->words, i);
    }
    return spf_run_seeded(&table->spf, &table->graph, pass->root);
}

/* Below 0 if `a` is preferred. Within a rank the root's own prefix wins, whatever its metric. */
static int compare_routes(const struct route *a, const struct route *b)
{
    if (a->rank != b->rank)
        return b->rank == RANK_NONE ? -1 : ORDER_OF(a->rank, b->rank);
    if (a->own != b->own)
        return a->own ? -1 : 1;
    return ORDER_OF(a->metric, b->metric);
}

/* Leaves in `pass->hops` those first hops towards the node that can forward the family. */
static bool select_hops(struct pass *pass, size_t node, size_t family)
{
    size_t words = pass->table->words;
    uint64_t any = 0;
    for (size_t i = 0; i < words; i++) {
        pass->hops.at[i] =
            spf_first_hops(&pass->table->spf, node)[i] & pass->usable.at[family * words + i];
        any |= pass->hops.at[i];
    }
    return any != 0;
}

static void take_offer(struct pass *pass, size_t node, const struct offer *offer)
{
    struct route_table *table = pass->table;
    uint64_t metric = table->spf.nodes.at[node].cost + offer->metric;
    struct route offered = {(uint32_t)MIN_OF(metric, MAX_PATH_METRIC), /* RFC 5305 4 */
                            offer->rank,
                            (uint8_t)pass->db->level,
                            offer->plane,
                            node == pass->root,
                            offer->external};
    if (!select_hops(pass, node, offer->family) && !offered.own)
        return;
    struct route *route = &table->routes.at[offer->destination];
    uint64_t *hops = table->hop_bits.at + offer->destination * table->words;
    int order = compare_routes(&offered, route);
    if (order < 0)
        *route = offered;
    for (size_t i = 0; order <= 0 && i < table->words; i++)
        hops[i] = pass->hops.at[i] | (order == 0 ? hops[i] : 0);
}

static void take_offers(struct pass *pass)
{
    const struct node *root = &pass->db->nodes.at[pass->root];
    bool root_is_attached =
        node_role(root, plane_topology(pass->plane)).attached || pass->table->attached[pass->plane];
    for (size_t node = 0; node < pass->table->spf.nodes.count; node++) {
        if (pass->table->spf.nodes.at[node].cost == UNREACHABLE)
            continue;
        const struct vertex *vertex = &pass->topology->vertices[pass->db->level - 1].at[node];
        for (size_t i = 0; i < vertex->offer_count; i++) {
            const struct offer *offer = &vertex_offers(vertex)[i];
            if (offer->plane == pass->plane && (pass->families >> offer->family & 1) &&
                !(offer->rank == RANK_ATTACHED_DEFAULT && root_is_attached))
                take_offer(pass, node, offer);
        }
    }
}

/* ISO 10589 7.2.9.2. */
static bool reaches_another_area(const struct pass *pass)
{
    struct area areas[2 * MAX_AREAS];
    size_t count = 0;
    struct reader listed = {0};
    node_find_tlv(&pass->db->nodes.at[pass->root], TLV_AREAS, &listed);
    while (count < COUNT_OF(areas) && area_read(&listed, &areas[count]))
        count++;
    for (size_t index = 0; index < pass->table->spf.nodes.count; index++) {
        const struct node *node = &pass->db->nodes.at[index];
        if (pass->table->spf.nodes.at[index].cost != UNREACHABLE && !node_pseudonode(node->id) &&
            !areas_shared(lsp_tlvs(node->fragments), areas, count))
            return true;
    }
    return false;
}

/* The root's own LSP says what it routes, and whether IPv6 has a topology of its own. */
static unsigned families_in(const struct node *root, enum plane plane)
{
    enum plane ipv6_plane = node_role(root, TOPOLOGY_IPV6).member ? PLANE_IPV6 : PLANE_STANDARD;
    return (unsigned)(plane == PLANE_STANDARD && node_speaks(root, NLPID_IPV4)) << FAMILY_IPV4 |
           (unsigned)(plane == ipv6_plane && node_speaks(root, NLPID_IPV6)) << FAMILY_IPV6;
}

static bool compute_level(struct pass *pass, enum levels level, system_id root)
{
    const struct database *database = pass->topology->database;
    pass->db = &database->levels[level - 1];
    pass->root = lsdb_find_live_node(pass->db, node_of(root, 0));
    bool has_area = lsdb_find_live_node(&database->levels[0], node_of(root, 0)) != NO_INDEX;
    for (pass->plane = 0; pass->root != NO_INDEX && pass->plane < PLANE_COUNT; pass->plane++) {
        pass->families = families_in(&pass->db->nodes.at[pass->root], pass->plane);
        if (!pass->families)
            continue;
        if (!run_spf(pass))
            return false;
        if (level == LEVEL_2 && has_area)
            pass->table->attached[pass->plane] = reaches_another_area(pass);
        take_offers(pass);
    }
    return true;
}

bool routes_compute(struct route_table *table, const struct topology *topology, system_id root)
{
    struct pass pass = {.table = table, .topology = topology};
    size_t count = topology->destinations.count;
    table->words = MAX_OF(words_for(table->hops.count), 1);
    table->routes.count = table->hop_bits.count = 0;
    memset(table->attached, 0, sizeof table->attached);
    bool computed = VEC_RESIZE(&table->hop_bits, count * table->words) &&
                    VEC_RESIZE(&table->routes, count) && compute_level(&pass, LEVEL_2, root) &&
                    compute_level(&pass, LEVEL_1, root);
    VEC_FREE(&pass.usable);
    VEC_FREE(&pass.hops);
    return computed;
}

void routes_claim(struct route_table *table, const struct topology *topology,
                  const struct prefix *prefix)
{
    uint32_t destination = topology_find_destination(topology, prefix);
    if (destination >= table->routes.count)
        return;
    table->routes.at[destination].own = true;
    memset(table->hop_bits.at + destination * table->words, 0,
           table->words * sizeof *table->hop_bits.at);
}

void routes_free(struct route_table *table)
{
    VEC_FREE(&table->hops);
    VEC_FREE(&table->routes);
    VEC_FREE(&table->hop_bits);
    graph_free(&table->graph);
    spf_free(&table->spf);
}
