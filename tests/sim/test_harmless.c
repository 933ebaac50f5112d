/*
 * Listeners with any settings join a random network anywhere, flap, restart and are cut off. At no
 * moment may another router's routes or elected definitions change. `test_harmless FIRST COUNT`
 * runs other seeds.
 */
#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"
#include "tests/support/network_inspect.h"

enum {
    MOST_ROUTERS = 7,
    FIRST_DEFINED = 128,
    DEFINED = 2,
};

static const char *const level_names[] = {"1", "2", "1-2", "1-2"};
static unsigned first_seed = 1;
static unsigned seed_count = 150;
static unsigned running_seed;
static size_t routers;
static uint64_t calm[MOST_ROUTERS];
static size_t listeners_that_heard;

static bool one_in(unsigned count)
{
    return random_below(count) == 0;
}

static const char *sometimes(unsigned odds, const char *settings)
{
    return one_in(odds) ? settings : "";
}

/* Every definition that it holds, reachable or not: then no rule of election could tell. */
static uint64_t digest_definitions(const struct lsdb *db)
{
    uint64_t digest = 0;
    struct reader value;
    VEC_EACH (const struct node, node, &db->nodes)
        if (node_find_capability(node, CAPABILITY_FLEX_DEFINITION, &value))
            digest += hash_octets(node->id, value.at, value.left);
    return digest;
}

static uint64_t digest_of(const struct host *host)
{
    const struct decision *decision = &host->router->decision;
    uint64_t digest = hash_number(digest_definitions(router_lsdb(host->router, LEVEL_1)),
                                  digest_definitions(router_lsdb(host->router, LEVEL_2)));
    for (size_t i = 0; i < decision->table.routes.count; i++) {
        const struct prefix *prefix = &decision->topology.destinations.at[i].prefix;
        if (decision->table.routes.at[i].rank)
            digest += hash_octets(decision->table.routes.at[i].metric, prefix, sizeof *prefix);
    }
    VEC_EACH (const struct route_change, route, &host->fib)
        for (size_t i = 0; i < route->hop_count; i++)
            digest += hash_octets(
                hash_octets(route->hops[i].ifindex, &route->prefix, sizeof route->prefix),
                &route->hops[i].gateway, sizeof route->prefix);
    return digest;
}

static void check_calm(struct host *host)
{
    if (host->number <= routers && digest_of(host) != calm[host->number - 1])
        fail_msg("seed %u: a listener changed r%u's routes or definitions", running_seed,
                 host->number);
}

static void add_setting(struct host *host, const char *more)
{
    char *settings = NULL;
    assert_true(asprintf(&settings, "%s %s", host->settings, more) > 0);
    free(host->settings);
    host->settings = settings;
}

/* One draw to a statement, so that a seed means the same with every compiler. */
static void choose_common_settings(struct host *host, const char *level)
{
    char text[200];
    unsigned algorithm = FIRST_DEFINED + random_below(DEFINED);
    snprintf(text, sizeof text,
             "flex-algo = { lab-participation = [128]; definitions = ({ algorithm = %u; priority = "
             "%u; }); };",
             algorithm, random_below(256));
    host->settings[0] = '\0';
    add_setting(host, sometimes(2, text));
    snprintf(text, sizeof text, "level = \"%s\";", level);
    add_setting(host, text);
    if (strcmp(level, "1-2") == 0)
        add_setting(host, sometimes(2, "leak-to-level-1 = [\"0.0.0.0/0\", \"::/0\"];"));
    host->area = 1 + random_below(2);
}

static void choose_listener_settings(struct host *host)
{
    choose_common_settings(host, level_names[random_below(4)]);
    add_setting(host, "listen-only = true;");
    add_setting(host, sometimes(2, "multi-topology = true;"));
    add_setting(host, sometimes(3, "prefixes = [\"0.0.0.0/0\", \"10.255.0.1/32\"];"));
    add_setting(host, sometimes(3, one_in(2) ? "lsp-lifetime = 10;" : "lsp-lifetime = 65535;"));
    add_setting(host, sometimes(4, "limits = { lsps = 3; };"));
    add_setting(host, sometimes(6, "authentication = { algorithm = \"hmac-md5\"; key = \"k\"; };"));
    add_setting(host, sometimes(4, "purge-origin = false; lsp-size = 512;"));
    host->area = 1 + random_below(3);
    host->further_area = one_in(2) ? 1 + host->area % 2 : 0;
}

static void join(struct host *host, struct segment *segment, unsigned priority)
{
    char settings[64];
    snprintf(settings, sizeof settings, "priority = %u; metric = %u;", priority,
             1 + random_below(3));
    if (host->port_count < MAX_PORTS)
        port_add(host, segment, settings)->state.mac |= (uint64_t)random_below(256) << 24;
}

/* Some segments have one router, and wait for a listener; the network may be in pieces. */
static void build_network(void)
{
    bool multi_topology = one_in(3);
    routers = 2 + random_below(MOST_ROUTERS - 1);
    for (size_t i = 0; i < routers; i++) {
        struct host *host = host_add("");
        choose_common_settings(host, level_names[random_below(4)]);
        add_setting(host, multi_topology ? "multi-topology = true; lsp-lifetime = 60;"
                                         : "lsp-lifetime = 60;");
    }
    for (size_t i = 0; i < 2 * routers; i++) {
        struct segment *segment = segment_add(one_in(2));
        unsigned first = random_below((unsigned)routers);
        unsigned count = 1 + random_below(segment->broadcast ? 4 : 2);
        for (unsigned member = 0; member < MIN_OF(count, routers); member++)
            join(&network.hosts[(first + member) % routers], segment, one_in(3) ? 64 : 0);
    }
    network_converge();
    network_run(30 * SECOND);
    for (size_t i = 0; i < routers; i++)
        calm[i] = digest_of(&network.hosts[i]);
}

static void add_listener(void)
{
    struct host *host = host_add("");
    choose_listener_settings(host);
    for (size_t i = 0; i < network.segment_count; i++)
        if ((network.segments[i].broadcast || network.segments[i].ports.count == 1) && one_in(2))
            join(host, &network.segments[i], random_below(128));
    host_start(host);
}

static void disturb(struct host *host)
{
    struct port *port = &host->ports[random_below((unsigned)host->port_count)];
    switch (random_below(6)) {
    case 0:
        port->state.up = !port->state.up;
        port_changed(port);
        break;
    case 1:
        port->deaf = !port->deaf;
        break;
    case 2:
        port->refuses = !port->refuses;
        break;
    case 3:
        choose_listener_settings(host);
        host_reload(host);
        break;
    case 4:
        host_stop(host);
        host_start(host);
        break;
    default:
        host_kill(host);
        network_run(random_below(15000) * MILLISECOND);
        host_start(host);
    }
}

static void listeners_change_nothing(void **state)
{
    for (running_seed = first_seed; running_seed < first_seed + seed_count; running_seed++) {
        network_reset(state);
        network.random_state = running_seed;
        build_network();
        network.after_step = check_calm;
        unsigned listeners = 1 + random_below(2);
        for (unsigned i = 0; i < listeners; i++)
            add_listener();
        for (unsigned event = 0; event < 12; event++) {
            network_run(random_below(one_in(4) ? 70000 : 3000) * MILLISECOND);
            disturb(&network.hosts[routers + random_below(listeners)]);
        }
        network_run(70 * SECOND);
        listeners_that_heard += router_lsdb(network.hosts[routers].router, LEVEL_2)->live > 2;
    }
    assert_true(listeners_that_heard >= seed_count / 5);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {NETWORK_TEST(listeners_change_nothing)};
    if (argc > 2) {
        first_seed = (unsigned)strtoul(argv[1], NULL, 10);
        seed_count = (unsigned)strtoul(argv[2], NULL, 10);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
