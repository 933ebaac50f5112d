/* What --fail-link, --fail-node, --set and --drain foretell is what the routers then do. */
#include "cli/links/names.h"
#include "cli/suppose/supposition.h"
#include "lib/path/routes.h"
#include "tests/support/network_inspect.h"

#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum {
    HOSTS = 7,
    USUAL_SEEDS = 100,
};

static uint64_t first_seed = 1;
static uint64_t seed_count = USUAL_SEEDS;

static bool one_in(unsigned count)
{
    return random_below(count) == 0;
}

static struct host *random_host(void)
{
    return &network.hosts[random_below((unsigned)network.host_count)];
}

/* A border lets all routes cross or none, but for the parts of a summary. */
static void add_host(bool multi_topology)
{
    static const char *const levels[] = {"1", "2", "1-2", "1-2"};
    const char *level = levels[random_below(4)];
    bool is_border = strcmp(level, "1-2") == 0;
    bool summarises = is_border && one_in(4);
    bool leaks = is_border && one_in(3);
    struct host *host = host_add("");
    host->area = 1 + random_below(3);
    host->further_area = one_in(4) ? host->area % 3 + 1 : 0;
    host_set(host, "level = \"%s\"; multi-topology = %s; %s %s", level,
             multi_topology ? "true" : "false",
             summarises ? "keep-in-area = [\"10.0.0.0/16\"]; "
                          "prefixes = ({ prefix = \"10.0.0.0/16\"; level = \"2\"; });"
                        : "",
             leaks ? "leak-to-level-1 = [\"0.0.0.0/0\", \"::/0\"];" : "");
}

static void set_port(struct port *port, unsigned metric)
{
    port_set(port, "metric = %u; priority = %u; te = { te-metric = 1; };", metric,
             60 + (port->host->number * 5 + port->segment->number) % 7);
}

/* On a LAN, a router of two areas would be adjacent to two that are not so to each other. */
static void add_segment(struct host *a, struct host *b)
{
    if (a == b || a->port_count == MAX_PORTS || b->port_count == MAX_PORTS)
        return;
    struct segment *segment = segment_add(one_in(2) && !a->further_area && !b->further_area);
    EACH_HOST (host)
        if (host == a || host == b ||
            (segment->broadcast && !host->further_area && host->port_count < MAX_PORTS &&
             one_in(3)))
            set_port(port_add(host, segment, ""), 1 + random_below(4));
}

static void build(uint64_t seed)
{
    network_reset(NULL);
    network.random_state = seed;
    bool multi_topology = one_in(3);
    for (unsigned i = 0; i < HOSTS; i++) {
        struct host *earlier = i ? random_host() : NULL;
        add_host(multi_topology);
        for (unsigned parallel = one_in(4) ? 2 : 1; earlier && parallel > 0; parallel--)
            add_segment(earlier, &network.hosts[i]);
    }
    for (unsigned extra = 3 + random_below(5); extra > 0; extra--) {
        struct host *host = random_host();
        add_segment(host, random_host());
    }
    network_converge();
}

/* As captures of every link would have it. */
static void gather(struct database *all)
{
    EACH_HOST (host) {
        for (size_t i = 0; host->router && i < LEVEL_COUNT; i++) {
            VEC_EACH (struct lsp *const, lsp, &host->router->database.levels[i].slots) {
                struct pdu pdu;
                if (*lsp && pdu_parse(reader_of((*lsp)->octets, (*lsp)->length), &pdu) == DROP_NONE)
                    assert_int_equal(database_take_newest(all, &pdu, network.now), DROP_NONE);
            }
        }
    }
}

struct happening {
    enum option_id option;
    char text[80];
    struct host *host;
    struct port *port;
    unsigned metric;
};

/* A link that has no adjacency is in no LSP, so it cannot be named. */
static bool choose(struct happening *what, const struct database *database)
{
    struct physical_links links;
    physical_links_find(&links, database);
    static const enum option_id options[] = {OPTION_FAIL_LINK, OPTION_FAIL_LINK, OPTION_FAIL_NODE,
                                             OPTION_DRAIN, OPTION_SET_ONE_WAY};
    *what = (struct happening){.option = options[random_below(COUNT_OF(options))]};
    const struct physical_link *link =
        links.list.count ? &links.list.at[random_below((unsigned)links.list.count)] : NULL;
    if (link) {
        unsigned segment = link_ids_get(&link->ids, LINK_ID_LOCAL_IPV4).at[2];
        what->host = &network.hosts[node_system(link->near) - 1];
        for (size_t i = 1; i < what->host->port_count; i++)
            if (what->host->ports[i].segment->number == segment)
                what->port = &what->host->ports[i];
        what->metric = 1 + random_below(9);
        json_t *name = physical_link_json(&links, (uint32_t)(link - links.list.at));
        if (what->option == OPTION_SET_ONE_WAY)
            snprintf(what->text, sizeof what->text, "%s:metric=%u", json_string_value(name),
                     what->metric);
        else if (what->option == OPTION_FAIL_LINK)
            snprintf(what->text, sizeof what->text, "%s", json_string_value(name));
        else
            snprintf(what->text, sizeof what->text, "r%u", what->host->number);
        json_decref(name);
    }
    physical_links_free(&links);
    return link != NULL;
}

/* A cable loses its carrier at both ends; a LAN only at the port. */
static void pull(struct port *pulled)
{
    VEC_EACH (struct port *const, port, &pulled->segment->ports) {
        if (*port == pulled || !pulled->segment->broadcast) {
            (*port)->state.up = false;
            port_changed(*port);
        }
    }
}

/* A cable without an adjacency is in no LSP, so nothing can be foretold of it: it keeps its
 * carrier. */
static void switch_off(struct host *host)
{
    bool is_known[MAX_PORTS] = {0};
    for (size_t i = 1; i < host->port_count; i++)
        VEC_EACH (const struct circuit, circuit, &host->router->circuits)
            is_known[i] |= circuit->state.ifindex == host->ports[i].state.ifindex &&
                           circuit->adjacencies.count;
    host_kill(host);
    for (size_t i = 1; i < host->port_count; i++)
        if (is_known[i])
            pull(&host->ports[i]);
}

static void make_it_happen(const struct happening *what)
{
    char settings[400];
    snprintf(settings, sizeof settings, "%s overload = true;", what->host->settings);
    if (what->option == OPTION_FAIL_LINK)
        pull(what->port);
    if (what->option == OPTION_SET_ONE_WAY)
        set_port(what->port, what->metric);
    if (what->option == OPTION_DRAIN)
        host_set(what->host, "%s", settings);
    if (what->option == OPTION_FAIL_NODE)
        switch_off(what->host);
    network_run(60 * SECOND);
    network_settle();
}

/* Each route as "prefix metric next-hops", in an object. */
static json_t *routes_json(const struct route_table *table, const struct topology *topology)
{
    json_t *routes = json_object();
    for (uint32_t i = 0; i < table->routes.count; i++) {
        const struct route *route = &table->routes.at[i];
        uint64_t hops = 0;
        for (uint32_t hop = 0; (hop = route_next_hop(table, i, hop)) != NO_INDEX; hop++)
            hops += UINT64_C(1) << 4 * node_system(table->hops.at[hop].neighbor);
        if (route->rank != RANK_NONE && !route->own)
            json_object_set_new(routes, prefix_text(&topology->destinations.at[i].prefix).text,
                                json_sprintf("%u by %09" PRIx64, route->metric, hops));
    }
    return routes;
}

static json_t *routes_in(struct database *database, system_id root)
{
    struct topology topology = {.database = database};
    struct route_table table = {0};
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_mark_all_changed(&database->levels[i]);
    assert_true(topology_update(&topology) && first_hops_from_lsps(&table.hops, &topology, root) &&
                routes_compute(&table, &topology, root));
    json_t *routes = routes_json(&table, &topology);
    routes_free(&table);
    topology_free(&topology);
    return routes;
}

static size_t count_differences(json_t *these, json_t *those, const char *lead)
{
    size_t count = 0;
    for (void *at = json_object_iter(these); at; at = json_object_iter_next(these, at)) {
        json_t *other = json_object_get(those, json_object_iter_key(at));
        if (json_equal(json_object_iter_value(at), other))
            continue;
        print_error("%s %s: %s, and else %s\n", lead, json_object_iter_key(at),
                    json_string_value(json_object_iter_value(at)),
                    other ? json_string_value(other) : "none");
        count++;
    }
    return count;
}

static size_t compare_routes(struct database *foretold)
{
    struct database real;
    size_t differences = 0;
    database_init(&real, 1);
    gather(&real);
    EACH_HOST (host) {
        if (!host->router)
            continue;
        json_t *wanted = routes_in(foretold, host->system);
        json_t *found = routes_in(&real, host->system);
        size_t count = count_differences(wanted, found, "foretold") +
                       count_differences(found, wanted, "found");
        if (count)
            print_error("at r%u\n", host->number);
        differences += count;
        json_decref(wanted);
        json_decref(found);
    }
    database_free(&real);
    return differences;
}

/* The manual's limit: where a border has nothing to leak, no LSP shows that it would. */
static bool a_policy_is_hidden(void)
{
    EACH_HOST (host) {
        bool has_any = false;
        VEC_EACH (const struct route, route, &host->router->decision.table.routes)
            has_any |= route->rank == RANK_LEVEL_2 && !route->own;
        if (strstr(host->settings, "leak") && !has_any)
            return true;
    }
    return false;
}

static void routers_do_what_was_foretold(void **state)
{
    (void)state;
    size_t failures = 0;
    for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++) {
        static struct options options;
        struct data_source source;
        struct report report = {0};
        struct supposition supposition = {0};
        struct happening what;
        build(seed);
        data_source_init(&source, NULL);
        gather(&source.database);
        options = (struct options){0};
        if (!a_policy_is_hidden() && choose(&what, &source.database)) {
            struct query query = {&options, &source, .report = &report};
            assert_true(options_take(&options, what.option, what.text) &&
                        supposition_begin(&supposition, &query));
            make_it_happen(&what);
            if (compare_routes(&source.database) && ++failures)
                print_error("seed %" PRIu64 ": --%s %s\n", seed, option_table[what.option].name,
                            what.text);
        }
        supposition_free(&supposition);
        data_source_free(&source);
    }
    assert_int_equal(failures, 0);
}

/* test_suppose [FIRST-SEED [COUNT]] */
int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {NETWORK_TEST(routers_do_what_was_foretold)};
    first_seed = argc > 1 ? strtoull(argv[1], NULL, 0) : first_seed;
    seed_count = argc > 2 ? strtoull(argv[2], NULL, 0) : argc > 1 ? 1 : seed_count;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
