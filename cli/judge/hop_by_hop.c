#include "cli/judge/hop_by_hop.h"

#include "cli/base/json.h"
#include "cli/core/topology.h"
#include "lib/wire/codes.h"
#include <stdarg.h>

static uint8_t longest_advertised(const struct database *database, const struct prefix *address)
{
    struct prefix_list list = {0};
    uint8_t longest = 0;
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_EACH (const struct node, node, &database->levels[at].nodes) {
            need_memory(prefixes_read(&list, node, PREFIXES_PLAIN, PARTS_JOINED));
            VEC_EACH (const struct prefix_advert, advert, &list)
                if (prefix_contains(&advert->entry.prefix, address))
                    longest = MAX_OF(longest, advert->entry.prefix.length);
        }
    }
    prefixes_free(&list);
    return longest;
}

/* Routes are computed in the standard topology, and IPv6's in its own. */
static bool is_routed_in(const struct query *view, const struct router_address *address)
{
    uint32_t topology = view->options->topology;
    return !topology ||
           (topology == TOPOLOGY_IPV6 && address->how && address->prefix.family == FAMILY_IPV6);
}

void forwarding_begin(struct forwarding *forwarding, const struct query *view,
                      const struct readings *readings, node_id to, const struct prefix *address)
{
    struct database *database = &view->source->database;
    uint8_t algorithm = (uint8_t)view->options->algorithm;
    *forwarding = (struct forwarding){view, readings, to, .topology.database = database};
    if (json_is_true(query_status(view, "takes-first-metric")))
        forwarding->topology.repeated_metric = REPEATED_FIRST;
    if (to == NO_NODE)
        forwarding->address = (struct router_address){BY_ADDRESS, .prefix = *address};
    else if ((algorithm || !query_has(view, WITH(APP))) && !view->options->level)
        forwarding->address =
            router_address_find(database, to, algorithm,
                                query_topology(view, node_level(database, to)) == TOPOLOGY_IPV6);
    if (to == NO_NODE)
        forwarding->home_length =
            longest_advertised(view->intact ? view->intact : database, address);
    else if (!is_routed_in(view, &forwarding->address))
        forwarding->address = (struct router_address){0};
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        forwarding->graphs[at] =
            (struct router_graphs){view, &database->levels[at], .readings = readings};
    /* Deriving routes may add nodes to the database, under any graph that was made before. */
    need_memory(!forwarding->address.how || topology_update(&forwarding->topology));
}

void forwarding_end(struct forwarding *forwarding)
{
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        router_graphs_free(&forwarding->graphs[at]);
    spf_free(&forwarding->spf);
    routes_free(&forwarding->table);
    topology_free(&forwarding->topology);
}

PRINTF_LIKE(2, 3)
static void end_with(struct forwarding_decision *decision, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(decision->problem, sizeof decision->problem, format, arguments);
    va_end(arguments);
}

static void compute_routes(struct forwarding *forwarding, node_id router)
{
    const struct router_reading *reading = reading_of(forwarding->readings, router);
    struct topology *topology = &forwarding->topology;
    if (!forwarding->derived_for ||
        !readings_agree(forwarding->derived_for, reading, APP_FLEX_ALGO)) {
        topology->rules = reading->rules;
        for (struct lsdb *db = topology->database->levels;
             db < topology->database->levels + LEVEL_COUNT; db++) {
            db->mode = lsdb_as_read(db, reading).mode;
            lsdb_mark_all_changed(db);
        }
    }
    forwarding->derived_for = reading;
    need_memory(topology_update(topology) &&
                first_hops_from_lsps(&forwarding->table.hops, topology, node_system(router)) &&
                routes_of_root(&forwarding->table, topology, node_system(router)));
}

static uint32_t routed(const struct forwarding *forwarding, const struct destination *key)
{
    uint32_t found = topology_find_key(&forwarding->topology, key);
    return found < forwarding->table.routes.count && forwarding->table.routes.at[found].rank
               ? found
               : NO_INDEX;
}

static uint32_t longest_match(const struct forwarding *forwarding, struct prefix prefix)
{
    uint32_t found;
    while ((found = routed(forwarding, &(struct destination){.prefix = prefix_masked(prefix)})) ==
               NO_INDEX &&
           prefix.length)
        prefix.length--;
    return found;
}

static void decide_by_route(struct forwarding *forwarding, node_id router,
                            struct forwarding_decision *decision)
{
    const struct route_table *table = &forwarding->table;
    const struct prefix *prefix = &forwarding->address.prefix;
    uint8_t algorithm = (uint8_t)forwarding->view->options->algorithm;
    compute_routes(forwarding, router);
    uint32_t labelled =
        routed(forwarding, &(struct destination){*prefix, true, .algorithm = algorithm});
    uint32_t found =
        forwarding->address.how == BY_LABEL ? labelled : longest_match(forwarding, *prefix);
    if (found == NO_INDEX) {
        end_with(decision, "has no %s %s",
                 forwarding->address.how == BY_LABEL ? "label for" : "route to",
                 prefix_text(prefix).text);
        return;
    }
    const struct route *route = &table->routes.at[found];
    const struct prefix *matched = &forwarding->topology.destinations.at[found].prefix;
    decision->cost = route->metric;
    decision->is_delivered =
        route->own && forwarding->to == NO_NODE && matched->length >= forwarding->home_length;
    if (route->own && !decision->is_delivered)
        end_with(decision, "advertises %s itself, and has no longer route to %s",
                 prefix_text(matched).text, prefix_text(prefix).text);
    for (uint32_t hop = 0; (hop = route_next_hop(table, found, hop)) != NO_INDEX; hop++) {
        struct next_router next = {table->hops.at[hop].neighbor, NO_LABEL};
        if (labelled != NO_INDEX && route_next_hop(table, labelled, hop) == hop)
            next.label = label_for_hop(table, &forwarding->topology, labelled, hop);
        need_memory(VEC_ADD(&decision->next, next));
    }
}

static void decide_at_level(struct forwarding *forwarding, struct router_graphs *graphs,
                            node_id router, struct forwarding_decision *decision)
{
    struct spf *spf = &forwarding->spf;
    uint32_t root = lsdb_find_live_node(graphs->db, router);
    uint32_t to = lsdb_find_live_node(graphs->db, forwarding->to);
    if (root == NO_INDEX || to == NO_INDEX ||
        !query_covers_level(forwarding->view, graphs->db->level))
        return;
    const struct router_graph *graph = router_graph_of(graphs, root);
    if (!router_graph_exists(graph)) {
        end_with(decision, "cannot compute it: %.200s", graph->search.problem);
        return;
    }
    need_memory(spf_run(spf, &graph->graph, root));
    decision->cost = spf->nodes.at[to].cost;
    decision->metric = graph->search.te.metric;
    for (uint32_t seed = 0;
         (seed = next_bit(spf_first_hops(spf, to), spf->words, seed)) != NO_INDEX; seed++)
        need_memory(VEC_ADD(
            &decision->next,
            (struct next_router){graphs->db->nodes.at[spf->seeds.at[seed].router].id, NO_LABEL}));
    const struct bitset *participants = graph->search.te.participants;
    end_with(decision, "%s",
             participants && !bitset_has(participants, root) ? "does not take part in the algorithm"
             : participants && !bitset_has(participants, to)
                 ? "has no path, as the destination does not take part in the algorithm"
                 : "has no path to the destination");
}

static void name_missing_definition(struct forwarding *forwarding, node_id router,
                                    struct forwarding_decision *decision)
{
    const struct lsdb *db = node_level(forwarding->topology.database, router);
    if (decision->next.count || !forwarding->view->options->algorithm)
        return;
    const struct router_graph *graph =
        router_graph_of(&forwarding->graphs[db->level - 1], lsdb_find_node(db, router));
    if (!router_graph_exists(graph))
        end_with(decision, "cannot compute it: %.200s", graph->search.problem);
}

void forwarding_decide(struct forwarding *forwarding, node_id router,
                       struct forwarding_decision *decision)
{
    size_t first = query_first_level(forwarding->view) - 1;
    decision->is_delivered = router == forwarding->to;
    if (decision->is_delivered)
        return;
    if (forwarding->address.how) {
        decide_by_route(forwarding, router, decision);
        name_missing_definition(forwarding, router, decision);
    } else if (forwarding->address.has_segment_routing && forwarding->view->options->algorithm) {
        end_with(decision, "has no label for it, as the destination has no SID for the algorithm");
    } else {
        end_with(
            decision, "%s",
            forwarding->view->options->level
                ? "and the destination are not both at that level"
                : "shares no level with the destination, which has no prefix of its own to go by");
        for (size_t turn = 0; turn < LEVEL_COUNT && !decision->next.count; turn++)
            decide_at_level(forwarding, &forwarding->graphs[first ^ turn], router, decision);
    }
    if (!decision->next.count && forwarding->view->failed_nodes &&
        VEC_FIND(forwarding->view->failed_nodes, &forwarding->to, compare_u64))
        end_with(decision, "has no way to the destination, which has failed");
    VEC_SORT_UNIQUE(&decision->next, compare_u64);
}
