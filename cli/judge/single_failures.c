#include "cli/judge/single_failures.h"

#include "lib/db/node.h"
#include "lib/wire/capability.h"

static void failing_graph_free(struct failing_graph *failing)
{
    cut_tree_free(&failing->tree);
    VEC_FREE(&failing->arcs);
    *failing = (struct failing_graph){0};
}

static void use_graph(struct failing_graph *failing, struct graph *graph,
                      const struct physical_links *links, enum levels level)
{
    failing_graph_free(failing);
    failing->tree.graph = graph;
    need_memory(VEC_RESIZE(&failing->arcs, links->shares.count));
    VEC_EACH (uint32_t, arc, &failing->arcs)
        *arc = NO_INDEX;
    for (uint32_t node = 0; node < graph_size(graph); node++)
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++)
            failing->arcs.at[link_number(links, level, node, arc->link)] =
                (uint32_t)(arc - graph->arcs.at);
}

static void fail_in(struct failing_graph *failing, const struct failures *failures, uint32_t node)
{
    cut_tree_restore(&failing->tree);
    if (node != NO_INDEX)
        cut_tree_cut_node(&failing->tree, node);
    VEC_EACH (const uint32_t, link, &failures->failed_links) {
        ADVERTS_EACH (advert, failures->links, *link) {
            uint32_t number = advert_number(failures->links, advert);
            if (failing->arcs.at[number] != NO_INDEX && failures_have_entry(failures, number))
                cut_tree_cut_arc(&failing->tree, advert->node, failing->arcs.at[number]);
        }
    }
    cut_tree_mend(&failing->tree);
}

static bool is_at_levels(const struct physical_links *links, uint32_t link, enum levels levels)
{
    return ((levels & LEVEL_1) && physical_link_is_at_level(links, link, LEVEL_1)) ||
           ((levels & LEVEL_2) && physical_link_is_at_level(links, link, LEVEL_2));
}

static void add_failure(struct single_failures *all, enum failure_kind kind, uint64_t what)
{
    const struct single_failure *last = all->list.count ? &all->list.at[all->list.count - 1] : NULL;
    need_memory((last && last->kind == kind && last->what == what) ||
                VEC_ADD(&all->list, (struct single_failure){kind, what}));
}

static void list_failures(struct single_failures *all, enum levels levels)
{
    const struct database *database = all->links.database;
    u64_vec routers = routers_of(database);
    VEC_EACH (const uint64_t, router, &routers)
        for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++)
            if ((levels & db->level) && lsdb_find_live_node(db, *router) != NO_INDEX)
                add_failure(all, FAILURE_NODE, *router);
    VEC_EACH (const uint64_t, member, &all->links.srlgs)
        if (is_at_levels(&all->links, (uint32_t)*member, levels))
            add_failure(all, FAILURE_SRLG, *member >> 32);
    for (uint32_t link = 0; link < all->links.list.count; link++)
        if (is_at_levels(&all->links, link, levels))
            add_failure(all, FAILURE_LINK, link);
    VEC_FREE(&routers);
}

void single_failures_init(struct single_failures *all, const struct query *view,
                          const struct readings *readings, enum levels levels)
{
    *all = (struct single_failures){.view = view};
    physical_links_find(&all->links, &view->source->database);
    failures_init(&all->failures, &all->links);
    list_failures(all, levels);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &view->source->database.levels[(query_first_level(view) - 1) ^ i];
        all->levels[i].graphs =
            (struct router_graphs){view, levels & db->level ? db : NULL, .readings = readings};
    }
}

void single_failures_free(struct single_failures *all)
{
    for (struct failing_level *level = all->levels; level < all->levels + LEVEL_COUNT; level++) {
        failing_graph_free(&level->paths);
        failing_graph_free(&level->igp);
        failing_graph_free(&level->succeeding);
        router_graphs_free(&level->graphs);
        VEC_FREE(&level->definers);
        graph_free(&level->igp_graph);
        flex_definition_free(&level->successor);
        graph_free(&level->successor_graph);
    }
    failures_free(&all->failures);
    physical_links_free(&all->links);
    VEC_FREE(&all->list);
}

static void prepare_elections(struct failing_level *level, const struct physical_links *links)
{
    const struct search *search = level->search;
    const struct lsdb *db = level->graphs.db;
    struct te_query igp = {search->te.viewpoint, search->te.topology, .metric = METRIC_IGP};
    struct flex_tlv part;
    need_memory(te_graph_build(&level->igp_graph, db, &igp));
    use_graph(&level->igp, &level->igp_graph, links, db->level);
    for (uint32_t node = 0; node < db->nodes.count; node++) {
        struct capability_walk walk = node_capabilities(&db->nodes.at[node]);
        if (!node_pseudonode(db->nodes.at[node].id) && flex_next_part(&walk, &part))
            need_memory(VEC_ADD(&level->definers, node));
    }
}

void single_failures_set_root(struct single_failures *all, node_id root)
{
    all->root = root;
    for (struct failing_level *level = all->levels; level < all->levels + LEVEL_COUNT; level++) {
        const struct lsdb *db = level->graphs.db;
        uint32_t node = db ? lsdb_find_live_node(db, root) : NO_INDEX;
        struct router_graph *graph =
            node == NO_INDEX ? NULL : router_graph_of(&level->graphs, node);
        level->search = router_graph_exists(graph) ? &graph->search : NULL;
        if (!level->search)
            continue;
        if (level->paths.tree.graph != &graph->graph) {
            use_graph(&level->paths, &graph->graph, &all->links, db->level);
            failing_graph_free(&level->succeeding);
        }
        cut_tree_plant(&level->paths.tree, node);
        if (all->view->options->algorithm && !level->igp.tree.graph)
            prepare_elections(level, &all->links);
        if (level->igp.tree.graph)
            cut_tree_plant(&level->igp.tree, node);
    }
}

/* NULL if nothing can be computed any more. Routers mostly define alike, so one graph is kept. */
static struct failing_graph *elect_again(struct failing_level *level,
                                         const struct physical_links *links)
{
    const struct search *search = level->search;
    struct flex_election election;
    struct flex_definition definition;
    u32_vec reached = {0};
    VEC_EACH (const uint32_t, node, &level->definers)
        need_memory(level->igp.tree.cut.nodes.at[*node].cost == UNREACHABLE ||
                    VEC_ADD(&reached, *node));
    flex_elect_among(search->db, &reached, &election);
    VEC_FREE(&reached);
    uint32_t winner = election.winner[search->definition.algorithm - FLEX_FIRST];
    if (winner == NO_INDEX)
        return NULL;
    need_memory(flex_definition_read(&search->db->nodes.at[winner], search->definition.algorithm,
                                     &definition));
    if (definition.digest != level->successor.digest)
        failing_graph_free(&level->succeeding);
    flex_definition_free(&level->successor);
    level->successor = definition;
    if (definition.unsupported[0])
        return NULL;
    struct te_query te =
        flex_query(&level->successor, &search->participants, search->te.viewpoint.rules);
    te.topology = search->te.topology;
    if (!level->succeeding.tree.graph) {
        need_memory(te_graph_build(&level->successor_graph, search->db, &te));
        use_graph(&level->succeeding, &level->successor_graph, links, search->db->level);
    }
    cut_tree_plant(&level->succeeding.tree, level->paths.tree.root);
    return &level->succeeding;
}

static void try_at(struct failing_level *level, const struct failures *failures, node_id failed)
{
    uint32_t node = failed == NO_NODE ? NO_INDEX : lsdb_find_live_node(level->graphs.db, failed);
    struct failing_graph *graph = &level->paths;
    if (level->igp.tree.graph) {
        fail_in(&level->igp, failures, node);
        if (level->igp.tree.cut.nodes.at[level->search->definer].cost == UNREACHABLE &&
            bitset_has(&level->igp.tree.is_touched, level->search->definer))
            graph = elect_again(level, failures->links);
    }
    if (graph)
        fail_in(graph, failures, node);
    level->result = graph ? &graph->tree : NULL;
}

static uint64_t cost_at(const struct failing_level *level, uint32_t node, bool after)
{
    if (node == NO_INDEX || (after && !level->result))
        return UNREACHABLE;
    return (after ? &level->result->cut : &level->paths.tree.whole)->nodes.at[node].cost;
}

/* A router is judged at the level of its path before the failure; afterwards it may have another.
 */
static void judge(const struct single_failures *all, size_t at, uint32_t node, node_id failed,
                  struct loss *loss)
{
    const struct failing_level *level = &all->levels[at];
    const struct failing_level *other = &all->levels[1 - at];
    node_id id = level->graphs.db->nodes.at[node].id;
    uint64_t before = cost_at(level, node, false);
    uint64_t after = cost_at(level, node, true);
    if (after <= before || id == all->root || id == failed || node_pseudonode(id))
        return;
    uint32_t twin = other->search ? lsdb_find_live_node(other->graphs.db, id) : NO_INDEX;
    if (at > 0 && cost_at(other, twin, false) != UNREACHABLE)
        return;
    after = after == UNREACHABLE ? cost_at(other, twin, true) : after;
    if (after <= before)
        return;
    need_memory(VEC_ADD(after == UNREACHABLE ? &loss->unreachable : &loss->costlier, id));
    loss->added_cost += after == UNREACHABLE ? 0 : after - before;
}

void single_failures_try(struct single_failures *all, struct single_failure failure,
                         struct loss *loss)
{
    node_id failed = failure.kind == FAILURE_NODE ? failure.what : NO_NODE;
    loss->unreachable.count = loss->costlier.count = loss->added_cost = 0;
    if (failed == all->root)
        return;
    if (failure.kind == FAILURE_SRLG)
        failures_add_srlg(&all->failures, (uint32_t)failure.what);
    else if (failure.kind == FAILURE_LINK)
        failures_add_link(&all->failures, (uint32_t)failure.what);
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        if (all->levels[at].search)
            try_at(&all->levels[at], &all->failures, failed);
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        const struct failing_level *level = &all->levels[at];
        bool is_mended = level->result == &level->paths.tree;
        size_t count = !level->search ? 0
                       : is_mended    ? level->result->touched.count
                                      : level->graphs.db->nodes.count;
        for (uint32_t i = 0; i < count; i++)
            judge(all, at, is_mended ? level->result->touched.at[i] : i, failed, loss);
    }
    failures_clear(&all->failures);
}
