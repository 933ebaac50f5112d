#include "cli/compare/pairs.h"

#include "cli/base/json.h"
#include "cli/core/views.h"
#include "lib/base/hash.h"
#include "lib/path/reachable.h"
#include <assert.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): both are names. */
#define EACH_TREE(state, at)                                                                       \
    for (size_t state = 0; state < STATE_COUNT; state++)                                           \
        for (size_t at = 0; at < LEVEL_COUNT; at++)
/* NOLINTEND(bugprone-macro-parentheses) */

static void place_routers(struct pair_walk *walk)
{
    EACH_TREE (state, at)
        VEC_EACH (const struct node, node, &walk->trees[state][at].graphs.db->nodes)
            if (node_is_alive(node) && !node_pseudonode(node->id) &&
                query_covers_level(walk->view, at + 1))
                need_memory(VEC_ADD(&walk->routers, (struct placed_router){.id = node->id}));
    VEC_SORT_UNIQUE(&walk->routers, compare_u64);
    VEC_EACH (struct placed_router, router, &walk->routers) {
        EACH_TREE (state, at) {
            uint32_t node = lsdb_find_live_node(walk->trees[state][at].graphs.db, router->id);
            router->nodes[state][at] = query_covers_level(walk->view, at + 1) ? node : NO_INDEX;
        }
    }
}

static bool is_at(const struct placed_router *router, size_t at)
{
    return router->nodes[OLD][at] != NO_INDEX || router->nodes[NEW][at] != NO_INDEX;
}

static uint64_t pairs_among(uint64_t count)
{
    return count ? count * (count - 1) : 0;
}

/* Returns the pairs in its area that are not at level 2 too, and marks the area's routers. */
static uint64_t count_area(const struct pair_walk *walk, const struct placed_router *first,
                           struct bitset *is_counted)
{
    size_t state = first->nodes[OLD][0] == NO_INDEX ? NEW : OLD;
    struct bitset area = {0};
    uint64_t members = 0, borders = 0;
    need_memory(find_reachable(walk->trees[state][0].graphs.db, first->id, &area));
    for (const struct placed_router *router = first;
         router < walk->routers.at + walk->routers.count; router++) {
        uint32_t place = (uint32_t)(router - walk->routers.at);
        if (bitset_has(is_counted, place) || router->nodes[state][0] == NO_INDEX ||
            !bitset_has(&area, router->nodes[state][0]))
            continue;
        bitset_add(is_counted, place);
        members++;
        borders += is_at(router, 1);
    }
    bitset_free(&area);
    return pairs_among(members) - pairs_among(borders);
}

/* Two routers of level 1 alone that are in different areas have no level in common either. */
static void count_pairs(struct pair_walk *walk)
{
    struct bitset is_counted = {0};
    uint64_t backbone = 0;
    need_memory(bitset_reserve(&is_counted, walk->routers.count + 1));
    VEC_EACH (const struct placed_router, router, &walk->routers)
        backbone += is_at(router, 1);
    walk->pairs = pairs_among(backbone ? backbone : walk->routers.count);
    VEC_EACH (const struct placed_router, router, &walk->routers)
        if (backbone && backbone < walk->routers.count && is_at(router, 0) &&
            !bitset_has(&is_counted, (uint32_t)(router - walk->routers.at)))
            walk->pairs += count_area(walk, router, &is_counted);
    walk->unplaced = pairs_among(walk->routers.count) - walk->pairs;
    bitset_free(&is_counted);
}

static uint64_t ends_key(const struct node_view *view, const struct link *link)
{
    return hash_number(hash_number(view->id, link->to), link->topology);
}

/* Identifiers count only among parallel links: elsewhere a new address is no new path. */
static void key_links(struct pair_walk *walk, size_t at)
{
    struct node_view view = {0};
    u64_vec parallel = {0};
    for (size_t pass = 0; pass < (size_t)2 * STATE_COUNT; pass++) {
        struct level_tree *tree = &walk->trees[pass % STATE_COUNT][at];
        VEC_SORT_UNIQUE(&parallel, compare_u64);
        for (uint32_t node = 0; node < tree->graphs.db->nodes.count; node++) {
            need_memory(view_build(&view, tree->graphs.db, node) &&
                        (pass < STATE_COUNT ||
                         VEC_ADD(&tree->first_link, (uint32_t)tree->link_keys.count)));
            VEC_EACH (const struct link, link, &view.links) {
                uint64_t ends = ends_key(&view, link);
                if (pass < STATE_COUNT) {
                    need_memory(link == view.links.at || ends != ends_key(&view, link - 1) ||
                                VEC_ADD(&parallel, ends));
                    continue;
                }
                uint64_t identity = VEC_FIND(&parallel, &ends, compare_u64) ? link->identity : 0;
                need_memory(VEC_ADD(&tree->link_keys,
                                    hash_number(view.id, identity) * link_parallel_count(link)));
            }
        }
        need_memory(VEC_RESIZE(&tree->link_uses, tree->link_keys.count));
    }
    view_free(&view);
    VEC_FREE(&parallel);
}

void pair_walk_begin(struct pair_walk *walk, const struct query *view,
                     const struct network_state states[STATE_COUNT])
{
    *walk = (struct pair_walk){.view = view};
    EACH_TREE (state, at)
        walk->trees[state][at].graphs = (struct router_graphs){
            view, &states[state].database->levels[at], .readings = states[state].readings};
    place_routers(walk);
    count_pairs(walk);
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        key_links(walk, at);
        need_memory(
            bitset_reserve(&walk->rerouted[at], walk->trees[NEW][at].graphs.db->nodes.count));
    }
    walk->progress = progress_begin("routers' paths compared", walk->routers.count);
}

void pair_walk_free(struct pair_walk *walk)
{
    EACH_TREE (state, at) {
        struct level_tree *tree = &walk->trees[state][at];
        router_graphs_free(&tree->graphs);
        VEC_FREE(&tree->first_link);
        VEC_FREE(&tree->link_keys);
        VEC_FREE(&tree->link_uses);
        spf_free(&tree->spf);
        VEC_FREE(&tree->last_links);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        bitset_free(&walk->rerouted[at]);
    VEC_FREE(&walk->routers);
    VEC_FREE(&walk->queue);
    progress_end(&walk->progress);
}

static uint64_t key_of(const struct level_tree *tree, size_t node, const struct arc *arc)
{
    return tree->link_keys.at[tree->first_link.at[node] + arc->link];
}

static bool nodes_are_alike(const struct level_tree *old, const struct level_tree *new, size_t node)
{
    const struct graph *a = &old->graph->graph;
    const struct graph *b = &new->graph->graph;
    if (old->graphs.db->nodes.at[node].id != new->graphs.db->nodes.at[node].id ||
        a->nodes.at[node].overloaded != b->nodes.at[node].overloaded ||
        a->nodes.at[node + 1].first_arc != b->nodes.at[node + 1].first_arc)
        return false;
    for (const struct arc *was = graph_arcs(a, node), *is = graph_arcs(b, node);
         was < graph_arcs_end(a, node); was++, is++)
        if (was->to != is->to || was->cost != is->cost || !was->cuts != !is->cuts ||
            key_of(old, node, was) != key_of(new, node, is))
            return false;
    return true;
}

/* Most changes leave most views as they were, and then no tree need be computed. */
static bool graphs_are_alike(struct pair_walk *walk, size_t at)
{
    const struct level_tree *old = &walk->trees[OLD][at];
    const struct level_tree *new = &walk->trees[NEW][at];
    if (!old->graph || !new->graph)
        return old->graph == new->graph;
    if (walk->alike[at][OLD] == old->graph && walk->alike[at][NEW] == new->graph)
        return true;
    if (graph_size(&old->graph->graph) != graph_size(&new->graph->graph))
        return false;
    for (size_t node = 0; node < graph_size(&old->graph->graph); node++)
        if (!nodes_are_alike(old, new, node))
            return false;
    walk->alike[at][OLD] = old->graph;
    walk->alike[at][NEW] = new->graph;
    return true;
}

static bool leads_on(const struct level_tree *tree, uint32_t root, uint32_t node)
{
    return tree->spf.nodes.at[node].cost != UNREACHABLE &&
           (node == root || graph_allows_transit(&tree->graph->graph, node));
}

static bool is_shortest(const struct level_tree *tree, uint32_t root, uint32_t from,
                        const struct arc *arc)
{
    const struct spf_node *nodes = tree->spf.nodes.at;
    return nodes[from].cost + arc->cost == nodes[arc->to].cost && !arc->cuts && arc->to != root;
}

/* Routers first, so that a LAN hands on the links that lead into it, whatever its pseudonode. */
static void digest_last_links(struct level_tree *tree, uint32_t root)
{
    const struct graph *graph = &tree->graph->graph;
    tree->last_links.count = 0;
    need_memory(spf_run(&tree->spf, graph, root) &&
                VEC_RESIZE(&tree->last_links, graph_size(graph)));
    uint64_t *digests = tree->last_links.at;
    assert(digests);
    for (int lans = 0; lans < 2; lans++) {
        for (uint32_t node = 0; node < graph_size(graph); node++) {
            if (graph->nodes.at[node].pseudonode != lans || !leads_on(tree, root, node))
                continue;
            for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
                 arc++)
                if (is_shortest(tree, root, node, arc))
                    digests[arc->to] +=
                        lans ? hash_number(0, digests[node]) : key_of(tree, node, arc);
        }
    }
}

static uint64_t cost_in(const struct pair_walk *walk, size_t state, size_t at,
                        const struct placed_router *to)
{
    const struct level_tree *tree = &walk->trees[state][at];
    uint32_t node = to->nodes[state][at];
    return tree->graph && node != NO_INDEX ? tree->spf.nodes.at[node].cost : UNREACHABLE;
}

static void mark_rerouted(struct pair_walk *walk, size_t at, uint32_t node)
{
    need_memory(bitset_has(&walk->rerouted[at], node) || VEC_ADD(&walk->queue, node));
    bitset_add(&walk->rerouted[at], node);
}

/* A router has other paths if they arrive on other links, or pass a router of which that is true.
 */
static void find_rerouted(struct pair_walk *walk, size_t at)
{
    const struct level_tree *old = &walk->trees[OLD][at];
    const struct level_tree *new = &walk->trees[NEW][at];
    const struct graph *graph = &new->graph->graph;
    uint32_t root = walk->from->nodes[NEW][at];
    bitset_clear(&walk->rerouted[at]);
    walk->queue.count = 0;
    VEC_EACH (const struct placed_router, to, &walk->routers)
        if (cost_in(walk, NEW, at, to) != UNREACHABLE &&
            (cost_in(walk, OLD, at, to) == UNREACHABLE ||
             old->last_links.at[to->nodes[OLD][at]] != new->last_links.at[to->nodes[NEW][at]]))
            mark_rerouted(walk, at, to->nodes[NEW][at]);
    for (size_t i = 0; i < walk->queue.count; i++) {
        uint32_t node = walk->queue.at[i];
        for (const struct arc *arc = graph_arcs(graph, node);
             leads_on(new, root, node) && arc < graph_arcs_end(graph, node); arc++)
            if (is_shortest(new, root, node, arc))
                mark_rerouted(walk, at, arc->to);
    }
}

/* False if nothing can have moved from this root. */
static bool compute_root(struct pair_walk *walk)
{
    progress_step(&walk->progress);
    EACH_TREE (state, at) {
        struct level_tree *tree = &walk->trees[state][at];
        uint32_t root = walk->from->nodes[state][at];
        tree->graph = root == NO_INDEX ? NULL : router_graph_of(&tree->graphs, root);
        tree->graph = router_graph_exists(tree->graph) ? tree->graph : NULL;
    }
    if (graphs_are_alike(walk, 0) && graphs_are_alike(walk, 1))
        return false;
    EACH_TREE (state, at)
        if (walk->trees[state][at].graph)
            digest_last_links(&walk->trees[state][at], walk->from->nodes[state][at]);
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        if (walk->trees[NEW][at].graph)
            find_rerouted(walk, at);
    return true;
}

static bool has_moved(struct pair_walk *walk)
{
    size_t preferred = query_first_level(walk->view) - 1;
    for (size_t state = 0; state < STATE_COUNT; state++) {
        bool is_there = cost_in(walk, state, preferred, walk->to) != UNREACHABLE;
        walk->levels[state] = is_there ? preferred : 1 - preferred;
        walk->costs[state] = cost_in(walk, state, walk->levels[state], walk->to);
    }
    size_t at = walk->levels[NEW];
    return walk->costs[OLD] != walk->costs[NEW] ||
           (walk->costs[NEW] != UNREACHABLE &&
            (walk->levels[OLD] != at || bitset_has(&walk->rerouted[at], walk->to->nodes[NEW][at])));
}

bool pair_walk_next(struct pair_walk *walk)
{
    const struct placed_router *end = walk->routers.at + walk->routers.count;
    while (walk->routers.at && walk->from != end) {
        while (walk->from && (walk->to = walk->to ? walk->to + 1 : walk->routers.at) < end)
            if (walk->to != walk->from && has_moved(walk))
                return true;
        walk->to = NULL;
        do
            walk->from = walk->from ? walk->from + 1 : walk->routers.at;
        while (walk->from < end && !compute_root(walk));
    }
    return false;
}

static json_t *way_json(const struct pair_walk *walk, size_t state)
{
    const struct level_tree *tree = &walk->trees[state][walk->levels[state]];
    if (walk->costs[state] == UNREACHABLE)
        return json_null();
    json_t *hops = json_array();
    for (uint32_t node = walk->to->nodes[state][walk->levels[state]]; node != NO_INDEX;
         node = tree->spf.nodes.at[node].parent)
        if (!tree->graph->graph.nodes.at[node].pseudonode)
            json_array_insert_new(hops, 0, node_json(tree->graphs.db->nodes.at[node].id));
    return json_pack("{sI so ss}", "cost", (json_int_t)walk->costs[state], "hops", hops, "metric",
                     metric_type_name(tree->graph->search.te.metric));
}

json_t *move_json(struct pair_walk *walk)
{
    json_t *row =
        json_pack("{so so}", "from", node_json(walk->from->id), "to", node_json(walk->to->id));
    put_view(row, walk->view);
    put(row, "old", way_json(walk, OLD));
    put(row, "new", way_json(walk, NEW));
    return row;
}

void move_count_links(struct pair_walk *walk)
{
    for (size_t state = 0; state < STATE_COUNT; state++) {
        struct level_tree *tree = &walk->trees[state][walk->levels[state]];
        if (walk->costs[state] == UNREACHABLE)
            continue;
        for (const struct spf_node *step =
                 &tree->spf.nodes.at[walk->to->nodes[state][walk->levels[state]]];
             step->parent != NO_INDEX; step = &tree->spf.nodes.at[step->parent])
            tree->link_uses.at[tree->first_link.at[step->parent] +
                               tree->graph->graph.arcs.at[step->arc].link]++;
    }
}
