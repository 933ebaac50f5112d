/* show routes: the routes of any router, with their alternates and repairs. */
#include "cli/core/queries.h"
#include "cli/show/link_row.h"
#include "cli/show/routing.h"
#include "cli/suppose/lost_paths.h"

static const struct table route_table = {
    "routes",
    "No routes.",
    .columns = {{"PREFIX", .key = "prefix"},
                {"L", .key = "level"},
                {"ALGORITHM", "algorithm", .right = true},
                {"PLANE", .key = "data-plane"},
                {"METRIC", "metric", .right = true},
                {"NEXT HOPS", "next-hops", .format = cell_next_hops},
                {"BACKUPS (WHAT THEY PROTECT)", "backups", .format = cell_hops}},
};

static json_t *route_json(const struct routing *routing, uint32_t destination)
{
    static const char *const planes[] = {[OFFER_PLAIN] = "srv6",
                                         [OFFER_IP_ALGORITHM] = "ip",
                                         [OFFER_LOCATOR] = "srv6",
                                         [OFFER_SID] = "mpls"};
    const struct route *route = &routing->table.routes.at[destination];
    json_t *row = json_object();
    put_text(row, "prefix",
             prefix_text(&routing->topology.destinations.at[destination].prefix).text);
    put_number(row, "metric", route->metric);
    put_number(row, "level", route->level);
    if (route->external)
        put(row, "external", json_true());
    if (route->kind != OFFER_PLAIN || query_has(routing->query, WITH(ALGORITHM))) {
        put_number(row, "algorithm", route->algorithm);
        put_text(row, "data-plane", planes[route->kind]);
    }
    routing_put_hops(row, routing, destination);
    return row;
}

static int compare_destinations(const void *left, const void *right, void *context)
{
    const struct destination *a = (const struct destination *)context + *(const uint32_t *)left;
    const struct destination *b = (const struct destination *)context + *(const uint32_t *)right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    return order ? order : ORDER_OF(a->labelled, b->labelled);
}

/* An address selects its longest match, and a prefix itself. */
static void keep_selected(const struct routing *routing, u32_vec *destinations)
{
    const struct destination *all = routing->topology.destinations.at;
    struct prefix wanted = {0};
    prefix_parse(routing->query->from, &wanted);
    wanted = prefix_masked(wanted);
    bool is_address = !strchr(routing->query->from, '/');
    size_t kept = 0;
    VEC_EACH (const uint32_t, destination, destinations) {
        const struct prefix *prefix = &all[*destination].prefix;
        bool fits =
            is_address ? prefix_contains(prefix, &wanted) : !prefix_compare(prefix, &wanted);
        if (fits && kept && prefix->length > all[destinations->at[0]].prefix.length)
            kept = 0;
        if (fits && (!kept || prefix->length == all[destinations->at[0]].prefix.length))
            destinations->at[kept++] = *destination;
    }
    destinations->count = kept;
}

/* A locator of algorithm 0 is routed as the plain prefix that it also is. */
static bool has_algorithm(const struct routing *routing, uint32_t destination, unsigned algorithm)
{
    const struct route *route = &routing->table.routes.at[destination];
    if (route->kind != OFFER_PLAIN)
        return route->algorithm == algorithm;
    for (const struct offer *offer = routing->topology.destinations.at[destination].offers;
         offer && algorithm == 0; offer = offer->next)
        if (offer->kind == OFFER_LOCATOR && offer->value == 0 &&
            offer_is_reachable(&routing->table, offer))
            return routing->topology.data_planes.srv6;
    return false;
}

/* It has a route, of any level, algorithm and family that was named. An address or a prefix names
 * its own family. */
static bool is_covered(const struct routing *routing, uint32_t destination)
{
    const struct options *options = routing->query->options;
    const struct route *route = &routing->table.routes.at[destination];
    return route->rank != RANK_NONE && (!options->level || route->level == options->level) &&
           (query_has(routing->query, WITH(ALGORITHM))
                ? has_algorithm(routing, destination, options->algorithm)
                : route->kind != OFFER_SID) &&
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
        unsigned protection = routing_protection(routing, destination);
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

static bool has_route(const struct routing *routing, const struct destination *key)
{
    uint32_t destination = topology_find_key(&routing->topology, key);
    return destination < routing->table.routes.count &&
           routing->table.routes.at[destination].rank != RANK_NONE;
}

static json_t *lost_prefixes_json(const struct routing *after)
{
    struct query query = *after->query;
    struct routing before = {&query, .topology.database = query.intact};
    json_t *lost = json_array();
    query.supposition = NULL;
    if (routing_compute(&before, after->root, false)) {
        u32_vec destinations = listed_destinations(&before);
        VEC_EACH (const uint32_t, index, &destinations) {
            const struct destination *destination = &before.topology.destinations.at[*index];
            if (!has_route(after, destination))
                append_text(lost, prefix_text(&destination->prefix).text);
        }
        VEC_FREE(&destinations);
    }
    routing_free(&before);
    return lost;
}

static void report_losses(const struct routing *routing)
{
    struct report *report = routing->query->report;
    struct loss loss = {0};
    loss_to_routing(&loss, routing->query, routing->root);
    loss_report_unreachable(&loss, report);
    loss_free(&loss);
    json_t *lost = lost_prefixes_json(routing);
    if (json_array_size(lost))
        report_paragraph(report, "Prefixes lost: ", cell_plain, lost);
    report_field(report, "lost-prefixes", lost);
}

/* Returns whether the root forwards by the algorithm that was named, and else says why not. */
static bool report_algorithm(const struct routing *routing)
{
    const struct query *query = routing->query;
    const struct data_planes *planes = &routing->topology.data_planes;
    unsigned algorithm = query->options->algorithm;
    struct flex_problem problem = {""};
    report_field(query->report, "algorithm", json_integer(algorithm));
    if (((planes->mpls || planes->srv6) && algorithm_slot(planes, false, algorithm) != NO_INDEX) ||
        (algorithm >= FLEX_FIRST && algorithm_slot(planes, true, algorithm) != NO_INDEX))
        return true;
    const struct lsdb *db = node_level(routing->topology.database, routing->root);
    struct flex_definition definition = {0};
    struct bitset participants = {0};
    need_memory(
        algorithm < FLEX_FIRST || !db ||
        flex_prepare(db, routing->root, (uint8_t)algorithm, &definition, &participants, &problem));
    if (!problem.text[0])
        snprintf(problem.text, sizeof problem.text,
                 "the root takes no part in algorithm %u by labels, by locators or by IP",
                 algorithm);
    flex_definition_free(&definition);
    bitset_free(&participants);
    report_field(query->report, "reason", json_string(problem.text));
    complain("%s", problem.text);
    return false;
}

static enum outcome report_routing(const struct routing *routing)
{
    const struct query *query = routing->query;
    routing_report_heading(routing);
    bool forwards = !query_has(query, WITH(ALGORITHM)) || report_algorithm(routing);
    report_routes(routing);
    if (routing->has_backups)
        report_coverage(routing);
    if (query->supposition)
        report_losses(routing);
    return forwards ? query_selection_outcome(query) : OUTCOME_NO;
}

enum outcome show_routes(struct query *query)
{
    struct routing routing = {query, .topology.database = &query->source->database};
    node_id root;
    if (query->from && !prefix_parse(query->from, &(struct prefix){0})) {
        complain("\"%s\" is not an address or a prefix; a router's routes are --root NODE",
                 query->from);
        return OUTCOME_ERROR;
    }
    bool computed = query_find_root(query, &root) &&
                    routing_compute(&routing, root, query_has(query, WITH(ALGORITHM)));
    for (uint32_t destination = 0; computed && destination < routing.table.routes.count;
         destination++)
        if (is_covered(&routing, destination))
            bitset_add(&routing.covered, destination);
    enum outcome outcome =
        computed && routing_protect(&routing) ? report_routing(&routing) : OUTCOME_ERROR;
    routing_free(&routing);
    return outcome;
}
