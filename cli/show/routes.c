/* show routes: the routes of any router, with loop-free alternates. */
#include "cli/core/constraints.h"
#include "cli/core/queries.h"
#include "cli/judge/lost_paths.h"
#include "cli/show/link_row.h"
#include "cli/suppose/supposition.h"
#include "common/control/first_hops.h"
#include "lib/path/lfa.h"

static const char *const protection_names[] = {"link", "node", "srlg"}; /* by bit */

struct routing {
    const struct query *query;
    struct prefix wanted; /* if the query has an argument */
    struct topology topology;
    struct route_table table;
    VEC(const char *) interfaces; /* by hop, if the root is the daemon */
    u32_vec hop_order;
    u32_vec hop_places;     /* by hop: its place in that */
    VEC(bool) has_parallel; /* by hop: another leads to its neighbour in the same topology */
    bool has_lfa;
    struct lfa lfa;
};

static void cell_hops(struct report *report, json_t *hops)
{
    for (size_t i = 0; i < json_array_size(hops); i++) {
        json_t *hop = json_array_get(hops, i);
        cell_separate(report, "\n");
        cell_node(report, json_object_get(hop, "node"));
        if (json_object_get(hop, "interface"))
            cell_printf(report, " on %s", text_at(hop, "interface"));
        else if (json_object_get(hop, "link"))
            cell_printf(report, " over %s", text_at(hop, "link"));
        if (json_object_get(hop, "protects")) {
            cell_add(report, " (");
            cell_plain(report, json_object_get(hop, "protects"));
            cell_add(report, ")");
        }
    }
}

static void cell_next_hops(struct report *report, json_t *hops)
{
    cell_hops(report, hops);
    if (json_array_size(hops) == 0)
        cell_add(report, "local");
}

static const struct table route_table = {
    "routes",
    "No routes.",
    .columns = {{"PREFIX", .key = "prefix"},
                {"L", .key = "level"},
                {"METRIC", "metric", .right = true},
                {"NEXT HOPS", "next-hops", .format = cell_next_hops},
                {"BACKUPS (WHAT THEY PROTECT)", "backups", .format = cell_hops}},
};

static bool find_hops(struct routing *routing, node_id root)
{
    json_t *hops = query_status(routing->query, "first-hops");
    node_id daemon;
    if (!hops || !query_daemon_node(routing->query, &daemon) || daemon != root) {
        need_memory(
            first_hops_from_lsps(&routing->table.hops, &routing->topology, node_system(root)));
        return true;
    }
    for (size_t i = 0; i < json_array_size(hops); i++) {
        struct first_hop hop;
        if (!first_hop_from_json(json_array_get(hops, i), &hop))
            return REFUSE("the daemon's first hops cannot be read");
        if (!supposition_keeps_hop(routing->query->supposition, root, &hop))
            continue;
        need_memory(VEC_ADD(&routing->table.hops, hop) &&
                    VEC_ADD(&routing->interfaces, text_at(json_array_get(hops, i), "interface")));
    }
    return true;
}

static json_t *hop_json(const struct routing *routing, uint32_t index, enum family family)
{
    const struct first_hop *hop = &routing->table.hops.at[index];
    json_t *row = json_object();
    put(row, "node", node_json(hop->neighbor));
    if (index < routing->interfaces.count)
        put_text(row, "interface", routing->interfaces.at[index]);
    if (hop->gateway[family].length)
        put_text(row, "address", address_text(&hop->gateway[family]).text);
    if (hop->lan)
        put(row, "lan", node_json(hop->lan));
    if (hop->ids.present && routing->has_parallel.at[index])
        put_text(row, "link", link_ids_text(&hop->ids).text);
    return row;
}

static json_t *protection_json(unsigned protection)
{
    json_t *list = json_array();
    for (size_t bit = 0; bit < COUNT_OF(protection_names); bit++)
        if (protection >> bit & 1)
            append_text(list, protection_names[bit]);
    return list;
}

/* The places in `hop_order` of the hops that may appear in a route's row, in order. */
static u32_vec hops_to_list(const struct routing *routing, uint32_t destination)
{
    size_t words = routing->table.words;
    const u64_vec *sets[] = {&routing->table.hop_bits, &routing->lfa.candidates};
    u32_vec places = {0};
    for (size_t i = 0; i < COUNT_OF(sets) && sets[i]->count; i++) {
        const uint64_t *bits = sets[i]->at + destination * words;
        for (uint32_t hop = 0; (hop = next_bit(bits, words, hop)) != NO_INDEX; hop++)
            need_memory(VEC_ADD(&places, routing->hop_places.at[hop]));
    }
    u32_set_normalise(&places);
    return places;
}

static void put_hops(json_t *row, const struct routing *routing, uint32_t destination)
{
    enum family family = routing->topology.destinations.at[destination].prefix.family;
    const uint64_t *primaries = routing->table.hop_bits.at + destination * routing->table.words;
    json_t *next_hops = json_array();
    json_t *backups = json_array();
    u32_vec places = hops_to_list(routing, destination);
    VEC_EACH (const uint32_t, place, &places) {
        const uint32_t *hop = &routing->hop_order.at[*place];
        unsigned protection;
        if (bit_is_set(primaries, *hop)) {
            json_array_append_new(next_hops, hop_json(routing, *hop, family));
        } else if (routing->has_lfa &&
                   (protection = lfa_protection(&routing->lfa, destination, ANY_PRIMARY, *hop))) {
            json_t *backup = hop_json(routing, *hop, family);
            put(backup, "protects", protection_json(protection));
            json_array_append_new(backups, backup);
        }
    }
    VEC_FREE(&places);
    put(row, "next-hops", next_hops);
    put(row, "backups", backups);
}

static json_t *route_json(const struct routing *routing, uint32_t destination)
{
    const struct route *route = &routing->table.routes.at[destination];
    json_t *row = json_object();
    put_text(row, "prefix",
             prefix_text(&routing->topology.destinations.at[destination].prefix).text);
    put_number(row, "metric", route->metric);
    put_number(row, "level", route->level);
    if (route->external)
        put(row, "external", json_true());
    put_hops(row, routing, destination);
    if (routing->has_lfa && !route->own)
        put(row, "protected", protection_json(lfa_coverage(&routing->lfa, destination)));
    return row;
}

static int compare_destinations(const void *a, const void *b, void *context)
{
    const struct destination *destinations = context;
    return prefix_compare(&destinations[*(const uint32_t *)a].prefix,
                          &destinations[*(const uint32_t *)b].prefix);
}

static int compare_hops(const void *left, const void *right, void *context)
{
    const struct first_hop *a = (const struct first_hop *)context + *(const uint32_t *)left;
    const struct first_hop *b = (const struct first_hop *)context + *(const uint32_t *)right;
    if (a->neighbor != b->neighbor)
        return ORDER_OF(a->neighbor, b->neighbor);
    int order = memcmp(&a->ids, &b->ids, sizeof a->ids);
    return order ? order : ORDER_OF(a, b);
}

/* The indices of `items`, in their order. */
static u32_vec sorted_indices(void *items, size_t count,
                              int (*compare)(const void *, const void *, void *))
{
    u32_vec order = {0};
    for (uint32_t i = 0; i < count; i++)
        need_memory(VEC_ADD(&order, i));
    if (order.count)
        qsort_r(order.at, order.count, sizeof *order.at, compare, items);
    return order;
}

/* An address selects its longest match, and a prefix itself. */
static void keep_selected(const struct routing *routing, u32_vec *destinations)
{
    const struct destination *all = routing->topology.destinations.at;
    struct prefix wanted = prefix_masked(routing->wanted);
    bool is_address = !strchr(routing->query->from, '/');
    size_t kept = 0;
    VEC_EACH (const uint32_t, destination, destinations) {
        const struct prefix *prefix = &all[*destination].prefix;
        bool fits =
            is_address ? prefix_contains(prefix, &wanted) : !prefix_compare(prefix, &wanted);
        if (fits && (!kept || prefix->length > all[destinations->at[0]].prefix.length)) {
            destinations->at[0] = *destination;
            kept = 1;
        }
    }
    destinations->count = kept;
}

/* It has a route, of any family that was named. An address or a prefix names its own. */
static bool is_covered(const struct routing *routing, uint32_t destination)
{
    const struct options *options = routing->query->options;
    return routing->table.routes.at[destination].rank != RANK_NONE &&
           (!options->has_family || routing->query->from ||
            routing->topology.destinations.at[destination].prefix.family == options->family);
}

/* Those that have a route and are asked for, in order. */
static u32_vec listed_destinations(const struct routing *routing)
{
    u32_vec listed = {0};
    for (uint32_t destination = 0; destination < routing->table.routes.count; destination++)
        if (is_covered(routing, destination))
            need_memory(VEC_ADD(&listed, destination));
    if (routing->query->from)
        keep_selected(routing, &listed);
    if (listed.count)
        qsort_r(listed.at, listed.count, sizeof *listed.at, compare_destinations,
                routing->topology.destinations.at);
    return listed;
}

/* The hops to one neighbour are side by side in the order. */
static void order_hops(struct routing *routing)
{
    struct first_hop *hops = routing->table.hops.at;
    size_t count = routing->table.hops.count;
    routing->hop_order = sorted_indices(hops, count, compare_hops);
    const uint32_t *order = routing->hop_order.at;
    need_memory(VEC_RESIZE(&routing->has_parallel, count) &&
                VEC_RESIZE(&routing->hop_places, count));
    for (uint32_t place = 0; place < count; place++)
        routing->hop_places.at[order[place]] = place;
    for (size_t first = 0, end = 0; first < count; first = end) {
        unsigned once[LEVEL_1_2 + 1] = {0}; /* by level: the planes that have a hop */
        unsigned twice[LEVEL_1_2 + 1] = {0};
        for (; end < count && hops[order[end]].neighbor == hops[order[first]].neighbor; end++) {
            const struct first_hop *hop = &hops[order[end]];
            twice[hop->level & LEVEL_1_2] |= once[hop->level & LEVEL_1_2] & hop->planes;
            once[hop->level & LEVEL_1_2] |= hop->planes;
        }
        for (size_t i = first; i < end; i++)
            routing->has_parallel.at[order[i]] =
                twice[hops[order[i]].level & LEVEL_1_2] & hops[order[i]].planes;
    }
}

static void report_routes(const struct routing *routing)
{
    struct report *report = routing->query->report;
    u32_vec destinations = listed_destinations(routing);
    report_table(report, &route_table);
    VEC_EACH (const uint32_t, destination, &destinations)
        report_row(report, route_json(routing, *destination));
    report_table_end(report);
    VEC_FREE(&destinations);
}

static void report_coverage(const struct routing *routing)
{
    size_t all = 0;
    size_t covered[COUNT_OF(protection_names)] = {0};
    for (uint32_t destination = 0; destination < routing->table.routes.count; destination++) {
        if (!is_covered(routing, destination) || routing->table.routes.at[destination].own)
            continue;
        unsigned protection = lfa_coverage(&routing->lfa, destination);
        all++;
        for (size_t bit = 0; bit < COUNT_OF(protection_names); bit++)
            covered[bit] += protection >> bit & 1;
    }
    size_t permille = all ? 1000 * covered[0] / all : 0;
    json_t *coverage = json_object();
    put_number(coverage, "routes", all);
    for (size_t bit = 0; bit < COUNT_OF(protection_names); bit++)
        put_number(coverage, protection_names[bit], covered[bit]);
    put(coverage, "percent", number_json((double)permille / 10));
    report_field(routing->query->report, "coverage", coverage);
    if (all && !routing->query->from)
        report_line(routing->query->report,
                    "\nCoverage %g %%: of %zu remote routes, %zu have link protection, %zu node "
                    "and %zu SRLG.",
                    (double)permille / 10, all, covered[0], covered[1], covered[2]);
}

static bool compute(struct routing *routing, node_id root, const struct affinity *affinity)
{
    system_id system = node_system(root);
    node_id daemon;
    routing->topology.repeated_metric =
        json_is_true(query_status(routing->query, "takes-first-metric")) ? REPEATED_FIRST
                                                                         : REPEATED_LEAST;
    routing->table.ignores_attached = query_daemon_node(routing->query, &daemon) &&
                                      daemon == root &&
                                      json_is_true(query_status(routing->query, "ignore-attached"));
    need_memory(topology_update(&routing->topology));
    if (!find_hops(routing, root))
        return false;
    order_hops(routing);
    need_memory(routes_compute(&routing->table, &routing->topology, system));
    if (routing->has_lfa)
        need_memory(lfa_compute(&routing->lfa, &routing->table, &routing->topology,
                                query_viewpoint(routing->query, APP_LFA), affinity));
    return true;
}

static void routing_free(struct routing *routing)
{
    lfa_free(&routing->lfa);
    routes_free(&routing->table);
    topology_free(&routing->topology);
    VEC_FREE(&routing->interfaces);
    VEC_FREE(&routing->hop_order);
    VEC_FREE(&routing->hop_places);
    VEC_FREE(&routing->has_parallel);
}

static bool has_route(const struct routing *routing, const struct prefix *prefix)
{
    uint32_t destination = topology_find_destination(&routing->topology, prefix);
    return destination < routing->table.routes.count &&
           routing->table.routes.at[destination].rank != RANK_NONE;
}

static json_t *lost_prefixes_json(const struct routing *after, node_id root)
{
    struct query query = *after->query;
    struct routing before = {&query, after->wanted, .topology.database = query.intact};
    json_t *lost = json_array();
    query.supposition = NULL;
    if (compute(&before, root, NULL)) {
        u32_vec destinations = listed_destinations(&before);
        VEC_EACH (const uint32_t, destination, &destinations) {
            const struct prefix *prefix = &before.topology.destinations.at[*destination].prefix;
            if (!has_route(after, prefix))
                append_text(lost, prefix_text(prefix).text);
        }
        VEC_FREE(&destinations);
    }
    routing_free(&before);
    return lost;
}

static void report_losses(const struct routing *routing, node_id root)
{
    struct report *report = routing->query->report;
    struct loss loss = {0};
    loss_to_routing(&loss, routing->query, root);
    loss_report_unreachable(&loss, report);
    loss_free(&loss);
    json_t *lost = lost_prefixes_json(routing, root);
    if (json_array_size(lost))
        report_paragraph(report, "Prefixes lost: ", cell_plain, lost);
    report_field(report, "lost-prefixes", lost);
}

static enum outcome report_routing(const struct routing *routing, node_id root)
{
    const struct query *query = routing->query;
    report_field(query->report, "root", node_json(root));
    if (json_is_true(query_status(query, "routes-pending"))) {
        report_field(query->report, "routes-pending", json_true());
        complain("the daemon is still computing or installing routes; the kernel may differ");
    }
    supposition_report(query);
    if (query->supposition)
        report_line(query->report, "%s", "");
    report_routes(routing);
    if (routing->has_lfa)
        report_coverage(routing);
    if (query->supposition)
        report_losses(routing, root);
    return query_selection_outcome(query);
}

enum outcome show_routes(struct query *query)
{
    struct routing routing = {query, .topology.database = &query->source->database,
                              .has_lfa = !query_has(query, WITH(NO_BACKUPS))};
    struct constraints constraints = {0};
    node_id root;
    if (query->from && !prefix_parse(query->from, &routing.wanted)) {
        complain("\"%s\" is not an address or a prefix; a router's routes are --root NODE",
                 query->from);
        return OUTCOME_ERROR;
    }
    if (!query_has(query, WITH_AFFINITY))
        affinity_from_json(query_status(query, "lfa"), &constraints.forward);
    bool computed = constraints_from_options(query, &constraints) &&
                    query_find_root(query, &root) && compute(&routing, root, &constraints.forward);
    enum outcome outcome = computed ? report_routing(&routing, root) : OUTCOME_ERROR;
    constraints_free(&constraints);
    routing_free(&routing);
    return outcome;
}
