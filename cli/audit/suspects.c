#include "cli/audit/suspects.h"

#include "cli/audit/reverse.h"
#include "cli/base/progress.h"
#include "cli/core/destination.h"
#include "cli/core/router_graphs.h"

/* Every router's cost to the destination at hand, in one graph. */
struct sink_tree {
    const struct graph *graph;
    struct graph reversed;
    struct spf costs;
};

struct router_trees {
    const struct sink_tree *usual; /* either is NULL where it cannot compute the view */
    const struct sink_tree *odd;
    uint64_t seen_in; /* the last walk that met it */
};

struct screening {
    const struct scenario *scenario;
    suspect_vec *suspects;
    struct router_graphs graphs[2];
    VEC(struct sink_tree *) trees;
    VEC(struct router_trees) routers; /* by node */
    uint32_t to;
    uint64_t walks;
    u32_vec hops, usual_hops, waiting;
};

static bool graphs_are_equal(const struct graph *a, const struct graph *b)
{
    return a == b || (a->arcs.count == b->arcs.count &&
                      memcmp(a->arcs.at, b->arcs.at, a->arcs.count * sizeof *a->arcs.at) == 0);
}

static const struct sink_tree *tree_of(struct screening *screening,
                                       const struct router_graph *graph)
{
    if (!router_graph_exists(graph))
        return NULL;
    VEC_EACH (struct sink_tree *const, tree, &screening->trees)
        if (graphs_are_equal((*tree)->graph, &graph->graph))
            return *tree;
    struct sink_tree *tree = calloc(1, sizeof *tree);
    need_memory(tree && VEC_ADD(&screening->trees, tree));
    tree->graph = &graph->graph;
    graph_reverse(&tree->reversed, tree->graph);
    return tree;
}

/* Returns whether any router's graph is other than the usual one. */
static bool assign_trees(struct screening *screening)
{
    const struct router_graph *last[2] = {0};
    const struct sink_tree *trees[2] = {0};
    bool do_differ = false;
    VEC_EACH (const uint32_t, router, &screening->scenario->level->routers) {
        for (size_t i = 0; i < 2; i++) {
            const struct router_graph *graph = router_graph_of(&screening->graphs[i], *router);
            trees[i] = graph == last[i] ? trees[i] : tree_of(screening, graph);
            last[i] = graph;
        }
        screening->routers.at[*router] = (struct router_trees){trees[0], .odd = trees[1]};
        do_differ |= trees[0] != trees[1];
    }
    return do_differ;
}

static uint64_t cost_in(const struct sink_tree *tree, uint32_t node)
{
    return tree ? tree->costs.nodes.at[node].cost : UNREACHABLE;
}

/* Appends the routers to which `from` hands a packet of `router`: itself, or one of its LANs. */
static void add_hops(const struct screening *screening, const struct sink_tree *tree,
                     uint32_t router, uint32_t from, u32_vec *hops)
{
    uint64_t cost = cost_in(tree, from);
    if (cost == UNREACHABLE)
        return;
    const struct graph *graph = tree->graph;
    for (const struct arc *arc = graph_arcs(graph, from); arc < graph_arcs_end(graph, from);
         arc++) {
        if (arc->cuts || arc->cost > cost || cost_in(tree, arc->to) != cost - arc->cost ||
            arc->to == router ||
            (arc->to != screening->to && !graph_allows_transit(graph, arc->to)))
            continue;
        if (!graph->nodes.at[arc->to].pseudonode)
            need_memory(VEC_ADD(hops, arc->to));
        else if (from == router)
            add_hops(screening, tree, router, arc->to, hops);
    }
}

static const struct sink_tree *tree_of_other(const struct screening *screening, uint32_t router)
{
    const struct router_trees *trees = &screening->routers.at[router];
    return screening->scenario->is_one_at_a_time ? trees->usual : trees->odd;
}

/* Among routers that read as usual, the cost only falls: once below the sender's, it is safe. */
static bool comes_back(struct screening *screening, uint32_t sender, uint32_t hop)
{
    const struct sink_tree *usual = screening->routers.at[sender].usual;
    uint64_t floor = screening->scenario->is_one_at_a_time ? cost_in(usual, sender) : 0;
    u32_vec *waiting = &screening->waiting;
    screening->walks++;
    waiting->count = 0;
    for (need_memory(VEC_ADD(waiting, hop)); waiting->count;) {
        uint32_t at = waiting->at[--waiting->count];
        if (at == sender)
            return true;
        if (at == screening->to || screening->routers.at[at].seen_in == screening->walks ||
            cost_in(usual, at) < floor)
            continue;
        screening->routers.at[at].seen_in = screening->walks;
        add_hops(screening, tree_of_other(screening, at), at, at, waiting);
    }
    return false;
}

static void suspect(struct screening *screening, uint32_t router, enum harm harm)
{
    struct suspect *found = &screening->suspects->at[router];
    node_id to = screening->scenario->level->db->nodes.at[screening->to].id;
    uint8_t *count = &found->counts[harm];
    if (*count < MAX_EXAMPLES && (!*count || found->destinations[harm][*count - 1] != to))
        found->destinations[harm][(*count)++] = to;
}

/* Every loop has a hop that is no usual one; and before every drop there is one, or none at all. */
static void screen_router(struct screening *screening, uint32_t router)
{
    const struct router_trees *trees = &screening->routers.at[router];
    if (cost_in(trees->odd, router) == UNREACHABLE && cost_in(trees->usual, router) != UNREACHABLE)
        suspect(screening, router, HARM_BLACK_HOLE);
    screening->hops.count = screening->usual_hops.count = 0;
    add_hops(screening, trees->odd, router, router, &screening->hops);
    add_hops(screening, trees->usual, router, router, &screening->usual_hops);
    u32_set_normalise(&screening->usual_hops);
    VEC_EACH (const uint32_t, hop, &screening->hops) {
        if (*hop == screening->to || u32_set_has(&screening->usual_hops, *hop))
            continue;
        if (cost_in(tree_of_other(screening, *hop), *hop) == UNREACHABLE)
            suspect(screening, router, HARM_BLACK_HOLE);
        else if (screening->suspects->at[router].counts[HARM_LOOP] < MAX_EXAMPLES &&
                 comes_back(screening, router, *hop))
            suspect(screening, router, HARM_LOOP);
    }
}

static bool has_sid_in(const struct node *node, enum which_parts parts, const struct prefix *prefix,
                       uint8_t algorithm)
{
    struct prefix_list list = {0};
    struct prefix_values values = {0};
    bool has_one = false;
    need_memory(prefixes_read(&list, node, PREFIXES_PLAIN, parts));
    VEC_EACH (const struct prefix_advert, advert, &list) {
        if (prefix_compare(&advert->entry.prefix, prefix) != 0)
            continue;
        need_memory(prefix_read(advert, &values));
        VEC_EACH (const struct prefix_sid, sid, &values.sids)
            has_one |= sid->algorithm == algorithm;
    }
    prefixes_free(&list);
    prefix_values_free(&values);
    return has_one;
}

/* A router that reads one part of a prefix may miss its SID. */
static void screen_parts(struct screening *screening, const struct prefix *prefix,
                         uint8_t algorithm)
{
    const struct scenario *scenario = screening->scenario;
    const struct node *nodes = scenario->level->db->nodes.at;
    for (enum which_parts parts = PARTS_FIRST; parts <= PARTS_LAST; parts++) {
        if (has_sid_in(&nodes[screening->to], parts, prefix, algorithm))
            continue;
        VEC_EACH (const uint32_t, router, &scenario->level->routers)
            if (*router != screening->to &&
                reading_of(scenario->odd, nodes[*router].id)->parts == parts &&
                announces_algorithm(&nodes[*router], false, algorithm))
                suspect(screening, *router, HARM_BLACK_HOLE);
    }
}

static void screen_destination(struct screening *screening, bool do_graphs_differ)
{
    const struct scenario *scenario = screening->scenario;
    uint8_t algorithm = (uint8_t)scenario->view->options->algorithm;
    struct router_address address = {NOT_ADDRESSED};
    if (algorithm)
        address = router_address_find(&scenario->view->source->database,
                                      scenario->level->db->nodes.at[screening->to].id, algorithm,
                                      scenario->view->options->topology != 0);
    if (address.how == BY_LABEL)
        screen_parts(screening, &address.prefix, algorithm);
    /* Nothing can be sent to a router that lacks a SID, however links are read. */
    if (!do_graphs_differ || (!address.how && address.has_segment_routing))
        return;
    VEC_EACH (struct sink_tree *const, tree, &screening->trees)
        spf_reach(&(*tree)->costs, &(*tree)->reversed, screening->to);
    VEC_EACH (const uint32_t, router, &scenario->level->routers)
        if (*router != screening->to &&
            screening->routers.at[*router].usual != screening->routers.at[*router].odd)
            screen_router(screening, *router);
}

void suspects_find(suspect_vec *suspects, const struct scenario *scenario)
{
    const struct surveyed_level *level = scenario->level;
    struct screening screening = {
        scenario, suspects,
        .graphs = {{scenario->view, level->db, .readings = scenario->usual},
                   {scenario->view, level->db, .readings = scenario->odd}}};
    need_memory(VEC_RESIZE(suspects, level->db->nodes.count) &&
                VEC_RESIZE(&screening.routers, level->db->nodes.count));
    bool do_graphs_differ = assign_trees(&screening);
    struct progress progress = progress_begin("destinations tried for loops", level->routers.count);
    VEC_EACH (const uint32_t, to, &level->routers) {
        screening.to = *to;
        screen_destination(&screening, do_graphs_differ);
        progress_step(&progress);
    }
    progress_end(&progress);
    VEC_EACH (struct sink_tree *const, tree, &screening.trees) {
        graph_free(&(*tree)->reversed);
        spf_free(&(*tree)->costs);
        free(*tree);
    }
    router_graphs_free(&screening.graphs[0]);
    router_graphs_free(&screening.graphs[1]);
    VEC_FREE(&screening.trees);
    VEC_FREE(&screening.routers);
    VEC_FREE(&screening.hops);
    VEC_FREE(&screening.usual_hops);
    VEC_FREE(&screening.waiting);
}
