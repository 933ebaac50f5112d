#include "cli/judge/single_failures.h"

#include "lib/db/node.h"
#include "lib/wire/capability.h"

static void layer_init(struct layer *layer, const struct trials *trials, const struct te_query *te)
{
    const struct lsdb *db = trials->search->db;
    need_memory(te_graph_build(&layer->graph, db, te));
    detour_init(&layer->detour, &layer->graph, trials->root);
    for (size_t link = 0; link < trials->links.shares.count; link++)
        need_memory(VEC_ADD(&layer->arcs, NO_INDEX));
    for (uint32_t arc = 0; arc < layer->graph.arcs.count; arc++)
        layer->arcs.at[link_number(&trials->links, db->level, layer->detour.tails.at[arc],
                                   layer->graph.arcs.at[arc].link)] = arc;
}

static void layer_free(struct layer *layer)
{
    graph_free(&layer->graph);
    VEC_FREE(&layer->arcs);
    detour_free(&layer->detour);
    *layer = (struct layer){0};
}

static void layer_try(struct layer *layer, const struct failures *failures, struct trial trial)
{
    const struct physical_links *links = failures->links;
    detour_restore(&layer->detour);
    if (trial.kind == FAILURE_NODE)
        detour_fail_node(&layer->detour, trial.what);
    VEC_EACH (const uint32_t, index, &failures->failed_links) {
        ADVERTS_EACH (advert, links, *index) {
            uint32_t number = advert_number(links, advert);
            if (layer->arcs.at[number] != NO_INDEX && failures_have_entry(failures, number))
                detour_fail_arc(&layer->detour, layer->arcs.at[number]);
        }
    }
    detour_run(&layer->detour);
}

void trials_init(struct trials *trials, const struct search *search, node_id root)
{
    const struct lsdb *db = search->db;
    struct te_query igp = {search->te.viewpoint, search->te.topology, .metric = METRIC_IGP};
    *trials = (struct trials){search, .root = lsdb_find_live_node(db, root)};
    physical_links_find(&trials->links, &search->query->source->database);
    failures_init(&trials->failures, &trials->links);
    layer_init(&trials->paths, trials, &search->te);
    if (!search->query->options->algorithm)
        return;
    layer_init(&trials->igp, trials, &igp);
    for (uint32_t node = 0; node < db->nodes.count; node++) {
        struct capability_walk walk = node_capabilities(&db->nodes.at[node]);
        struct flex_tlv part;
        if (!node_pseudonode(db->nodes.at[node].id) && flex_next_part(&walk, &part))
            need_memory(VEC_ADD(&trials->definers, node));
    }
}

void trials_free(struct trials *trials)
{
    physical_links_free(&trials->links);
    failures_free(&trials->failures);
    layer_free(&trials->paths);
    layer_free(&trials->igp);
    VEC_FREE(&trials->definers);
    flex_definition_free(&trials->successor);
    layer_free(&trials->succeeding);
}

static bool loses_definition(struct trials *trials, struct trial trial)
{
    const struct detour *detour = &trials->igp.detour;
    uint32_t definer = trials->search->definer;
    if (!trials->search->query->options->algorithm)
        return false;
    layer_try(&trials->igp, &trials->failures, trial);
    return bitset_has(&detour->is_touched, definer) && detour->costs.at[definer] == UNREACHABLE;
}

static uint32_t elect_successor(const struct trials *trials)
{
    struct flex_election election;
    u32_vec reached = {0};
    VEC_EACH (const uint32_t, node, &trials->definers)
        need_memory(trials->igp.detour.costs.at[*node] == UNREACHABLE || VEC_ADD(&reached, *node));
    flex_elect_among(trials->search->db, &reached, &election);
    VEC_FREE(&reached);
    return election.winner[trials->search->definition.algorithm - FLEX_FIRST];
}

/* NULL if nothing can be computed any more. Routers mostly define alike, so one graph is kept. */
static struct layer *succeeding_layer(struct trials *trials)
{
    const struct search *search = trials->search;
    struct flex_definition definition;
    uint32_t winner = elect_successor(trials);
    if (winner == NO_INDEX)
        return NULL;
    need_memory(flex_definition_read(&search->db->nodes.at[winner], search->definition.algorithm,
                                     &definition));
    bool is_known =
        trials->succeeding.detour.graph && definition.digest == trials->successor.digest;
    flex_definition_free(&trials->successor);
    trials->successor = definition;
    if (!is_known)
        layer_free(&trials->succeeding);
    if (definition.unsupported[0])
        return NULL;
    struct te_query te =
        flex_query(&trials->successor, &search->participants, query_rules(search->query));
    te.topology = search->te.topology;
    if (!is_known)
        layer_init(&trials->succeeding, trials, &te);
    return &trials->succeeding;
}

static void judge(const struct trials *trials, struct trial trial, uint32_t node, uint64_t after,
                  struct loss *loss)
{
    node_id id = trials->search->db->nodes.at[node].id;
    uint64_t before = trials->paths.detour.before.nodes.at[node].cost;
    if (after <= before || node == trials->root || node_pseudonode(id) ||
        (trial.kind == FAILURE_NODE && node == trial.what))
        return;
    need_memory(VEC_ADD(after == UNREACHABLE ? &loss->unreachable : &loss->costlier, id));
    loss->added_cost += after == UNREACHABLE ? 0 : after - before;
}

void trials_run(struct trials *trials, struct trial trial, struct loss *loss)
{
    loss->unreachable.count = loss->costlier.count = loss->added_cost = 0;
    if (trial.kind == FAILURE_SRLG)
        failures_add_srlg(&trials->failures, trial.what);
    else if (trial.kind == FAILURE_LINK)
        failures_add_link(&trials->failures, trial.what);
    struct layer *layer =
        loses_definition(trials, trial) ? succeeding_layer(trials) : &trials->paths;
    if (layer)
        layer_try(layer, &trials->failures, trial);
    if (layer == &trials->paths) {
        VEC_EACH (const uint32_t, node, &layer->detour.touched)
            judge(trials, trial, *node, layer->detour.costs.at[*node], loss);
    } else {
        for (uint32_t node = 0; node < trials->search->db->nodes.count; node++)
            judge(trials, trial, node, layer ? layer->detour.costs.at[node] : UNREACHABLE, loss);
    }
    failures_clear(&trials->failures);
}
