#include "lib/path/routes.h"

#include "lib/db/node.h"
#include "lib/path/attached.h"
#include "lib/wire/codes.h"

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
            *tree = (struct tree){level, plane, root, families, .spf = tree->spf};
            if (!families)
                spf_free(&tree->spf);
        }
    }
    return differs;
}

static void free_flex_trees(struct route_table *table)
{
    VEC_EACH (struct tree, tree, &table->flex_trees)
        spf_free(&tree->spf);
    VEC_FREE(&table->flex_trees);
}

static bool compute_flex_trees(struct route_table *table, const struct topology *topology)
{
    const struct data_planes *planes = &topology->data_planes;
    size_t count = planes->flex.count * LEVEL_COUNT * PLANE_COUNT;
    if (count != table->flex_trees.count)
        free_flex_trees(table);
    if (count && !VEC_RESIZE(&table->flex_trees, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct tree *igp = table_tree_at(table, i % ((size_t)LEVEL_COUNT * PLANE_COUNT));
        struct tree *tree = &table->flex_trees.at[i];
        unsigned slot = (unsigned)(1 + i / PLANE_COUNT / LEVEL_COUNT);
        *tree = (struct tree){
            igp->level, igp->plane,
            igp->root,  planes->flex.at[slot - 1].is_used[igp->level - 1] ? igp->families : 0,
            slot,       tree->spf};
        if (tree->families && !tree_compute(tree, topology, &table->hops))
            return false;
    }
    return true;
}

/* RFC 7981 3: what a router announces counts only while it can be reached. */
static bool review_authority(struct route_table *table, const struct topology *topology,
                             enum levels level, uint32_t node, bool may_differ)
{
    u32_vec *digests = &table->authorities.digests[level - 1];
    const struct tree *trees = table->trees[level - 1];
    bool counts =
        topology->vertices[level - 1].at[node].is_authority &&
        (tree_reaches(&trees[PLANE_STANDARD], node) || tree_reaches(&trees[PLANE_IPV6], node));
    uint32_t known = node < digests->count ? digests->at[node] : 0;
    if (!table->authorities.is_followed || (counts ? known && !may_differ : !known))
        return true;
    if (node >= digests->count && !VEC_RESIZE(digests, (size_t)node + 1))
        return false;
    digests->at[node] =
        counts ? authority_digest(&topology->database->levels[level - 1].nodes.at[node]) : 0;
    table->authorities.has_changed |= digests->at[node] != known;
    return true;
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
    table->authorities.is_followed = false;
    if (!compute_flex_trees(table, topology) || !find_forwarders(table) ||
        !make_room(table, topology) || !labels_read_blocks(table, topology) ||
        !labels_assign(table, topology, true))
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
    BITSET_EACH (node, &table->moved) {
        *areas_in_doubt |= touch_vertex(table, topology, tree, &vertices[node]);
        if (vertices[node].is_authority &&
            !review_authority(table, topology, tree->level, node, false))
            return false;
    }
    VEC_EACH (const struct vertex_change, change, &topology->changes) {
        if (change->level != tree->level)
            continue;
        *areas_in_doubt |= touch_vertex(table, topology, tree, &change->before);
        *areas_in_doubt |= touch_vertex(table, topology, tree, &vertices[change->node]);
        if (!review_authority(table, topology, tree->level, change->node, true))
            return false;
    }
    return true;
}

static void touch_algorithm(struct route_table *table, const struct topology *topology,
                            const struct tree *tree, uint32_t node)
{
    const struct vertex *vertex = &topology->vertices[tree->level - 1].at[node];
    uint8_t algorithm = topology->data_planes.flex.at[tree->slot - 1].algorithm;
    for (size_t i = 0; i < vertex->offer_count; i++) {
        const struct offer *offer = &vertex_offers(vertex)[i];
        if ((offer->kind == OFFER_SID ? topology->destinations.at[offer->destination].algorithm
                                      : offer->value) == algorithm)
            bitset_add(&table->touched, offer->destination);
    }
}

/* The IGP's tree has touched the offers of the changed nodes. One algorithm may move far alone. */
static bool update_flex_tree(struct route_table *table, const struct topology *topology,
                             struct tree *tree)
{
    if (tree_update(tree, topology, &table->hops, &table->moved)) {
        BITSET_EACH (node, &table->moved)
            touch_algorithm(table, topology, tree, node);
        return true;
    }
    for (uint32_t node = 0; node < topology->vertices[tree->level - 1].count; node++)
        touch_algorithm(table, topology, tree, node);
    return tree_compute(tree, topology, &table->hops);
}

static bool update_algorithms(struct route_table *table, const struct topology *topology)
{
    uint64_t blocks = table->labels.digest;
    VEC_EACH (struct tree, tree, &table->flex_trees)
        if (tree->families && !update_flex_tree(table, topology, tree))
            return false;
    return labels_read_blocks(table, topology) && table->labels.digest == blocks &&
           labels_assign(table, topology, false);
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
           a->external == b->external && a->kind == b->kind && a->algorithm == b->algorithm &&
           !a->may_have_attributes && !b->may_have_attributes;
}

bool routes_update(struct route_table *table, const struct topology *topology, system_id root)
{
    table->news = (struct border_news){0};
    if (!topology->changes_are_known || aim_trees(table, topology, root) ||
        !make_room(table, topology) || !update_plane(table, topology, PLANE_STANDARD) ||
        !update_plane(table, topology, PLANE_IPV6) || !update_algorithms(table, topology))
        return false;
    BITSET_EACH (destination, &table->touched) {
        const struct route *route = &table->routes.at[destination];
        struct route before = *route;
        choose_route(table, topology, destination);
        if (!surely_carried_alike(&before, route))
            table->news.routes |= (uint8_t)(before.level | route->level);
    }
    return true;
}

static bool survey_authorities(struct route_table *table, const struct topology *topology)
{
    table->authorities.is_followed = table->authorities.has_changed = true;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        table->authorities.digests[level - 1].count = 0;
        for (uint32_t node = 0; node < topology->vertices[level - 1].count; node++)
            if (!review_authority(table, topology, level, node, true))
                return false;
    }
    return true;
}

static bool find_data_planes(struct route_table *table, const struct topology *topology,
                             const struct root_readings *root, struct data_planes *planes)
{
    struct authorities *authorities = &table->authorities;
    u32_vec nodes[LEVEL_COUNT] = {0};
    bool done = authorities->is_followed || survey_authorities(table, topology);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        for (uint32_t node = 0; done && node < authorities->digests[i].count; node++)
            done = !authorities->digests[i].at[node] || VEC_ADD(&nodes[i], node);
    done =
        done && data_planes_find(planes, authorities->elections, topology->database, root, nodes);
    authorities->has_changed = !done;
    authorities->root_digest = root_digest(root);
    VEC_FREE(&nodes[0]);
    VEC_FREE(&nodes[1]);
    return done;
}

bool routes_follow_root(struct route_table *table, struct topology *topology, system_id root,
                        bool *is_anew)
{
    const struct authorities *authorities = &table->authorities;
    struct root_readings readings = {0};
    struct data_planes planes = {.rules = topology->rules};
    bool done = root_read(&readings, topology->database, root);
    uint64_t digest = done ? root_digest(&readings) : 0;
    bool is_current = authorities->is_followed
                          ? !authorities->has_changed && authorities->root_digest == digest &&
                                (!topology->data_planes.flex.count ||
                                 topology->data_planes.rules == topology->rules)
                          : !digest && !table->always_elects && !topology->data_planes.digest;
    done = done && (is_current || find_data_planes(table, topology, &readings, &planes));
    root_readings_free(&readings);
    *is_anew = done && !is_current && planes.digest != topology->data_planes.digest;
    data_planes_free(*is_anew ? &topology->data_planes : &planes);
    if (!*is_anew)
        return done;
    topology->data_planes = planes;
    topology->changes_are_known = false;
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_mark_all_changed(&topology->database->levels[i]);
    done = topology_update(topology) && routes_compute(table, topology, root);
    table->authorities.is_followed = done; /* the IGP's trees are as they were */
    return done;
}

bool routes_of_root(struct route_table *table, struct topology *topology, system_id root)
{
    return routes_compute(table, topology, root) &&
           routes_follow_root(table, topology, root, &(bool){false});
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
    free_flex_trees(table);
    labels_free(&table->labels);
    VEC_FREE(&table->authorities.digests[0]);
    VEC_FREE(&table->authorities.digests[1]);
    VEC_FREE(&table->hops);
    VEC_FREE(&table->routes);
    VEC_FREE(&table->hop_bits);
    VEC_FREE(&table->forwarders);
    bitset_free(&table->touched);
    bitset_free(&table->moved);
}
