#include "lib/path/routes.h"

#include "lib/db/node.h"
#include "lib/path/attached.h"
#include "lib/wire/codes.h"

static const struct tree *tree_of(const struct route_table *table, const struct offer *offer)
{
    return &table->trees[rank_level(offer->rank) - 1][offer->plane];
}

static bool is_own(const struct route_table *table, const struct offer *offer)
{
    return offer->node == tree_of(table, offer)->root;
}

uint64_t offer_cost(const struct route_table *table, const struct offer *offer)
{
    return tree_of(table, offer)->spf.nodes.at[offer->node].cost + offer->metric;
}

static const uint64_t *hops_towards(const struct route_table *table, const struct offer *offer)
{
    return spf_first_hops(&tree_of(table, offer)->spf, offer->node);
}

/*
 * Whether our first hops can forward the family has no part in this. Others cannot see that, so a
 * worse offer taken on that ground could lie behind a router that sends the traffic to us.
 */
static bool can_take(const struct route_table *table, const struct offer *offer, enum family family)
{
    if (!(tree_of(table, offer)->families >> family & 1) ||
        (offer->rank == RANK_ATTACHED_DEFAULT && !table->takes_default[offer->plane]))
        return false;
    return next_bit(hops_towards(table, offer), table->words, 0) != NO_INDEX ||
           is_own(table, offer);
}

/*
 * Below 0 if `a` is preferred. Within a rank the root's own prefix wins, whatever its metric.
 * Costs are compared before RFC 5305 4's limit: two routers that tied at it would loop.
 */
static int compare_offers(const struct route_table *table, const struct offer *a,
                          const struct offer *b)
{
    if (a->rank != b->rank)
        return ORDER_OF(a->rank, b->rank);
    if (is_own(table, a) != is_own(table, b))
        return is_own(table, a) ? -1 : 1;
    return ORDER_OF(offer_cost(table, a), offer_cost(table, b));
}

/* The order of a destination's list depends on history, and the result must not. */
static bool breaks_tie(const struct topology *topology, const struct offer *a,
                       const struct offer *b)
{
    const struct node *nodes = topology->database->levels[rank_level(a->rank) - 1].nodes.at;
    if (a->node != b->node)
        return nodes[a->node].id < nodes[b->node].id;
    return a->plane != b->plane ? a->plane < b->plane : a->external < b->external;
}

const struct offer *route_offer(const struct route_table *table, const struct topology *topology,
                                uint32_t destination)
{
    const struct destination *wanted = &topology->destinations.at[destination];
    const struct offer *best = NULL;
    for (const struct offer *offer = wanted->offers; offer; offer = offer->next) {
        if (!can_take(table, offer, wanted->prefix.family))
            continue;
        int order = best ? compare_offers(table, offer, best) : -1;
        if (order < 0 || (order == 0 && breaks_tie(topology, offer, best)))
            best = offer;
    }
    return best;
}

static void choose_route(struct route_table *table, const struct topology *topology,
                         uint32_t destination)
{
    const struct destination *wanted = &topology->destinations.at[destination];
    const struct offer *best = route_offer(table, topology, destination);
    uint64_t *hops = table->hop_bits.at + destination * table->words;
    memset(hops, 0, table->words * sizeof *hops);
    table->routes.at[destination] = (struct route){0};
    if (!best)
        return;
    enum levels level = rank_level(best->rank);
    table->routes.at[destination] =
        (struct route){(uint32_t)MIN_OF(offer_cost(table, best), MAX_PATH_METRIC),
                       best->rank,
                       (uint8_t)level,
                       best->plane,
                       is_own(table, best),
                       best->external,
                       topology->vertices[level - 1].at[best->node].has_prefix_attributes,
                       .stranded = false};
    const uint64_t *forwarders = table->forwarders.at + wanted->prefix.family * table->words;
    for (const struct offer *offer = wanted->offers; offer; offer = offer->next)
        if (can_take(table, offer, wanted->prefix.family) &&
            compare_offers(table, offer, best) == 0)
            for (size_t word = 0; word < table->words; word++)
                hops[word] |= hops_towards(table, offer)[word] & forwarders[word];
    if (!is_own(table, best) && next_bit(hops, table->words, 0) == NO_INDEX)
        table->routes.at[destination] = (struct route){.stranded = true};
}

/* The root's own LSP says what it routes, and whether IPv6 has a topology of its own. */
static unsigned families_in(const struct lsdb *db, uint32_t root, enum plane plane)
{
    if (root == NO_INDEX)
        return 0;
    const struct node *node = &db->nodes.at[root];
    enum plane ipv6_plane = node_role(node, TOPOLOGY_IPV6).member ? PLANE_IPV6 : PLANE_STANDARD;
    return (unsigned)(plane == PLANE_STANDARD && node_speaks(node, NLPID_IPV4)) << FAMILY_IPV4 |
           (unsigned)(plane == ipv6_plane && node_speaks(node, NLPID_IPV6)) << FAMILY_IPV6;
}

/* Returns whether any tree has another root or purpose than it had. */
static bool aim_trees(struct route_table *table, const struct topology *topology, system_id system)
{
    bool differs = false;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct lsdb *db = &topology->database->levels[level - 1];
        uint32_t root = lsdb_find_live_node(db, node_of(system, 0));
        for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
            struct tree *tree = &table->trees[level - 1][plane];
            unsigned families = families_in(db, root, plane);
            differs |= tree->root != root || tree->families != families;
            *tree = (struct tree){level, plane, root, families, tree->spf};
            if (!families)
                spf_free(&tree->spf);
        }
    }
    return differs;
}

/* A router to which others send by default must not send that traffic back into the area. */
static bool takes_default(const struct route_table *table, const struct topology *topology,
                          enum plane plane)
{
    uint32_t root = table->trees[0][plane].root;
    return root != NO_INDEX && !table->ignores_attached && !table->attached[plane] &&
           !node_is_attached(&topology->database->levels[0].nodes.at[root], plane_topology(plane));
}

static bool make_room(struct route_table *table, const struct topology *topology)
{
    size_t count = topology->destinations.count;
    bitset_clear(&table->touched);
    return VEC_RESIZE(&table->hop_bits, count * table->words) &&
           VEC_RESIZE(&table->routes, count) && bitset_reserve(&table->touched, count);
}

static bool find_forwarders(struct route_table *table)
{
    table->forwarders.count = 0;
    if (!VEC_RESIZE(&table->forwarders, FAMILY_COUNT * table->words))
        return false;
    for (size_t hop = 0; hop < table->hops.count; hop++)
        for (size_t family = 0; family < FAMILY_COUNT; family++)
            if (table->hops.at[hop].families >> family & 1)
                set_bit(table->forwarders.at + family * table->words, hop);
    return true;
}

bool routes_compute(struct route_table *table, const struct topology *topology, system_id root)
{
    table->words = MAX_OF(words_for(table->hops.count), 1);
    table->routes.count = table->hop_bits.count = 0;
    table->news = (struct border_news){LEVEL_1_2, true};
    aim_trees(table, topology, root);
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        for (size_t i = 0; i < LEVEL_COUNT; i++)
            if (table->trees[i][plane].families &&
                !tree_compute(&table->trees[i][plane], topology, &table->hops))
                return false;
        if (!find_attached(topology, &table->trees[0][plane], &table->trees[1][plane],
                           &table->attached[plane]))
            return false;
        table->takes_default[plane] = takes_default(table, topology, plane);
    }
    if (!find_forwarders(table) || !make_room(table, topology))
        return false;
    for (uint32_t destination = 0; destination < table->routes.count; destination++)
        choose_route(table, topology, destination);
    return true;
}

/* Returns whether the vertex has other areas than the root. */
static bool touch_vertex(struct route_table *table, const struct topology *topology,
                         const struct tree *tree, const struct vertex *vertex)
{
    for (size_t i = 0; i < vertex->offer_count; i++)
        bitset_add(&table->touched, vertex_offers(vertex)[i].destination);
    table->news.capabilities_or_attached |= vertex->has_domain_wide;
    return !vertex->pseudonode && vertex->edge_count &&
           vertex->areas != topology->vertices[tree->level - 1].at[tree->root].areas;
}

static bool update_tree(struct route_table *table, const struct topology *topology,
                        struct tree *tree, bool *areas_in_doubt)
{
    const struct vertex *vertices = topology->vertices[tree->level - 1].at;
    if (!tree->families)
        return true;
    if (!tree_update(tree, topology, &table->hops, &table->moved))
        return false;
    BITSET_EACH (node, &table->moved)
        *areas_in_doubt |= touch_vertex(table, topology, tree, &vertices[node]);
    VEC_EACH (const struct vertex_change, change, &topology->changes) {
        if (change->level != tree->level)
            continue;
        *areas_in_doubt |= touch_vertex(table, topology, tree, &change->before);
        *areas_in_doubt |= touch_vertex(table, topology, tree, &vertices[change->node]);
    }
    return true;
}

static void touch_defaults(struct route_table *table, const struct topology *topology)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        uint32_t found =
            topology_find_destination(topology, &(struct prefix){.family = (uint8_t)family});
        if (found != NO_INDEX)
            bitset_add(&table->touched, found);
    }
}

static bool update_plane(struct route_table *table, const struct topology *topology,
                         enum plane plane)
{
    struct tree *level_1 = &table->trees[0][plane];
    struct tree *level_2 = &table->trees[1][plane];
    bool was_attached = table->attached[plane];
    bool areas_in_doubt = false;
    if (!update_tree(table, topology, level_1, &areas_in_doubt) ||
        !update_tree(table, topology, level_2, &areas_in_doubt) ||
        (areas_in_doubt && !find_attached(topology, level_1, level_2, &table->attached[plane])))
        return false;
    table->news.capabilities_or_attached |= table->attached[plane] != was_attached;
    if (table->takes_default[plane] != takes_default(table, topology, plane)) {
        table->takes_default[plane] = !table->takes_default[plane];
        touch_defaults(table, topology);
    }
    return true;
}

static bool surely_carried_alike(const struct route *a, const struct route *b)
{
    return a->metric == b->metric && a->rank == b->rank && a->own == b->own &&
           a->external == b->external && !a->may_have_attributes && !b->may_have_attributes;
}

bool routes_update(struct route_table *table, const struct topology *topology, system_id root)
{
    table->news = (struct border_news){0};
    if (!topology->changes_are_known || aim_trees(table, topology, root) ||
        !make_room(table, topology) || !update_plane(table, topology, PLANE_STANDARD) ||
        !update_plane(table, topology, PLANE_IPV6))
        return false;
    BITSET_EACH (destination, &table->touched) {
        const struct route *route = &table->routes.at[destination];
        struct route before = *route;
        choose_route(table, topology, destination);
        if (!surely_carried_alike(&before, route))
            table->news.routes |= before.level | route->level;
    }
    return true;
}

void routes_claim(struct route_table *table, const struct topology *topology,
                  const struct prefix *prefix)
{
    uint32_t destination = topology_find_destination(topology, prefix);
    if (destination >= table->routes.count)
        return;
    table->routes.at[destination].own = true;
    table->routes.at[destination].stranded = false;
    memset(table->hop_bits.at + destination * table->words, 0,
           table->words * sizeof *table->hop_bits.at);
}

void routes_free(struct route_table *table)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
            spf_free(&table->trees[i][plane].spf);
    VEC_FREE(&table->hops);
    VEC_FREE(&table->routes);
    VEC_FREE(&table->hop_bits);
    VEC_FREE(&table->forwarders);
    bitset_free(&table->touched);
    bitset_free(&table->moved);
}
