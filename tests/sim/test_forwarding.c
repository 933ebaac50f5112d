/*
 * Packets through random networks, by every algorithm and data plane: after churn, and in the
 * instant after each single failure. A plain Floyd-Warshall over the model is the judge.
 * `test_forwarding FIRST COUNT` runs other seeds.
 */
#include "tests/support/model_kernel.h"

enum {
    HOSTS = 8,
    FAR = 100000000,
    SRLGS = 3,
};

/* Algorithm 128 is by delay, without group 1; 129 by TE metric, without group 2 in reverse; 130 by
 * IP. */
struct port_model {
    unsigned metric;
    unsigned delay;
    unsigned te_metric;
    unsigned group;
};

struct host_model {
    unsigned absent_from; /* an algorithm, or 0 */
    unsigned first_label;
    unsigned last_hop;
    struct port_model ports[MAX_PORTS];
};

static struct {
    const char *fast_reroute;
    bool has_mpls;
    struct host_model hosts[HOSTS + 1];
    unsigned srlg[MAX_SEGMENTS + 1]; /* or 0 */
} model;

/* One way to address a host. */
static const struct flow {
    const char *format;
    unsigned algorithm;
    uint32_t table;
} flows[] = {{"10.255.0.%u", 0, 0},      {"2001:db8:ffff::%u", 0, 0},
             {"fc00:0:%u::1", 0, 0},     {"10.255.0.%u", 128, 128},
             {"fc00:128:%u::1", 128, 0}, {"2001:db8:ffff::%u", 129, 129},
             {"198.51.100.%u", 130, 0}};

typedef unsigned distances[HOSTS + 1][HOSTS + 1];

static unsigned first_seed = 1;
static unsigned seed_count = 30;
static unsigned seed;
static size_t repairs_with_stacks;

static struct port_model *model_of(const struct port *port)
{
    return &model.hosts[port->host->number].ports[port - port->host->ports];
}

static void roll_port(struct port *port)
{
    struct port_model *own = model_of(port);
    *own = (struct port_model){1 + random_below(12), 1 + random_below(9), 1 + random_below(9),
                               random_below(16)};
    port_set(port,
             "metric = %u; hello-padding = false; te = { applications = [\"flex-algo\", \"lfa\"]; "
             "min-max-delay = [\"%ums\", \"1s\"];"
             "te-metric = %u; admin-groups = [%u]; srlgs = [%.0u]; };",
             own->metric, own->delay, own->te_metric, own->group,
             model.srlg[port->segment->number]);
}

static void roll_host(struct host *host)
{
    struct host_model *own = &model.hosts[host->number];
    unsigned n = host->number;
    char labels[512] = "";
    own->absent_from = random_below(6) ? 0 : 128 + random_below(3);
    own->first_label = 16000 + 1000 * random_below(3);
    own->last_hop = random_below(3);
    if (model.has_mpls)
        snprintf(
            labels, sizeof labels,
            "srgb = ([%u, %u], [800000, 800099]); sids = ({ prefix = \"10.255.0.%u/32\"; index = "
            "%u; last-hop = \"%s\"; },"
            "{ prefix = \"10.255.0.%u/32\"; index = 1%u; algorithm = 128; last-hop = \"%s\"; },"
            "{ prefix = \"2001:db8:ffff::%u/128\"; index = 2%u; algorithm = 129; last-hop = "
            "\"%s\"; });",
            own->first_label, own->first_label + 13, n, n, last_hop_names[own->last_hop], n, n,
            last_hop_names[own->last_hop], n, n, last_hop_names[own->last_hop]);
    host_set(host,
             "multi-part = true; startup-wait = 0; fast-reroute = \"%s\"; prefixes = ({ prefix = "
             "\"198.51.100.%u/32\"; algorithm = 130; });"
             "segment-routing = { %s locators = ({ prefix = \"fc00:0:%u::/48\"; }, { prefix = "
             "\"fc00:128:%u::/48\"; algorithm = 128; }); };"
             "flex-algo = { participation = [%s %s]; ip-participation = [%s]; tables = ({ "
             "algorithm = 128; table = 128; }, { algorithm = 129; table = 129; });"
             "definitions = ({ algorithm = 128; metric = \"min-delay\"; exclude-any = [1]; }, { "
             "algorithm = 129; metric = \"te\"; exclude-reverse = [2]; },"
             "{ algorithm = 130; exclude-any = [3]; }); };",
             model.fast_reroute, n, labels, n, n, own->absent_from == 128 ? "" : "128,",
             own->absent_from == 129 ? "" : "129", own->absent_from == 130 ? "" : "130");
}

static void add_segment(bool is_lan, const unsigned *members, size_t count)
{
    struct segment *segment = segment_add(is_lan);
    model.srlg[segment->number] = random_below(3) ? 0 : 1 + random_below(SRLGS);
    for (size_t i = 0; i < count; i++)
        roll_port(port_add(&network.hosts[members[i]], segment, ""));
}

static void build(const char *fast_reroute)
{
    kernel_reset(NULL);
    network.random_state = seed;
    unsigned count = 4 + random_below(HOSTS - 3);
    model.fast_reroute = fast_reroute;
    model.has_mpls = seed % 3;
    for (unsigned i = 0; i < count; i++)
        roll_host(host_add(""));
    for (unsigned i = 0; i < count; i++)
        add_segment(false, (unsigned[]){i, (i + 1) % count}, 2);
    for (unsigned extra = random_below(4); extra > 0; extra--) {
        unsigned a = random_below(count);
        unsigned b = a + 1 + random_below(count - 1);
        add_segment(false, (unsigned[]){a, b < count ? b : b - count}, 2);
    }
    if (random_below(3) == 0)
        add_segment(true, (unsigned[]){0, 2, 3}, 3);
    EACH_HOST (host)
        kernel_start(host, random_below(4));
    network_converge();
}

static unsigned link_cost(unsigned algorithm, const struct port *from, const struct port *to)
{
    const struct port_model *own = model_of(from);
    if (!from->state.up || !to->state.up ||
        (algorithm && (model.hosts[from->host->number].absent_from == algorithm ||
                       model.hosts[to->host->number].absent_from == algorithm)))
        return FAR;
    if (algorithm == 128)
        return own->group == 1 ? FAR : own->delay;
    if (algorithm == 129)
        return model_of(to)->group == 2 ? FAR : own->te_metric;
    return algorithm == 130 && own->group == 3 ? FAR : own->metric;
}

static void find_distances(distances distance, unsigned algorithm, struct failure failure)
{
    for (size_t from = 0; from <= HOSTS; from++)
        for (size_t to = 0; to <= HOSTS; to++)
            distance[from][to] = from == to ? 0 : FAR;
    for (size_t i = 0; i < network.segment_count; i++) {
        VEC_EACH (struct port *, from, &network.segments[i].ports) {
            VEC_EACH (struct port *, to, &network.segments[i].ports) {
                unsigned *known = &distance[(*from)->host->number][(*to)->host->number];
                if (failure_spares(failure, *from, *to))
                    *known = MIN_OF(*known, link_cost(algorithm, *from, *to));
            }
        }
    }
    for (size_t via = 1; via <= HOSTS; via++)
        for (size_t from = 1; from <= HOSTS; from++)
            for (size_t to = 1; to <= HOSTS; to++)
                distance[from][to] =
                    MIN_OF(distance[from][to], distance[from][via] + distance[via][to]);
}

struct trial {
    const struct flow *flow;
    struct failure failure;
    enum protection kind;
    distances before;
    distances after;
};

static unsigned cross(const struct journey *journey, const struct port *from, const struct port *to)
{
    unsigned algorithm = ((const struct trial *)journey->context)->flow->algorithm;
    if (link_cost(algorithm, from, to) == FAR)
        fail_msg("seed %u: %s leaves algorithm %u at r%u", seed,
                 address_text(&journey->address).text, algorithm, from->host->number);
    return link_cost(algorithm, from, to);
}

static struct journey journey_to(const struct trial *trial, const struct host *to)
{
    struct journey journey = {
        .table = trial->flow->table, .to = to, .cross = cross, .context = trial};
    char text[64];
    const char *mark = strstr(trial->flow->format, "%u");
    snprintf(text, sizeof text, "%.*s%u%s", (int)(mark - trial->flow->format), trial->flow->format,
             to->number, mark + 2);
    assert_true(prefix_parse(text, &journey.address));
    return journey;
}

static void check_flow(const struct flow *flow)
{
    struct trial trial = {.flow = flow};
    find_distances(trial.before, flow->algorithm, trial.failure);
    EACH_HOST (from) {
        EACH_HOST (to) {
            struct journey journey = journey_to(&trial, to);
            unsigned wanted = trial.before[from->number][to->number];
            journey_make(&journey, from);
            if (wanted == FAR ? journey.delivered > 0
                              : journey.lost || journey.least_cost != wanted ||
                                    journey.greatest_cost != wanted)
                fail_msg("seed %u: r%u to %s by %u: %zu lost, cost %u to %u, not %u", seed,
                         from->number, address_text(&journey.address).text, flow->algorithm,
                         journey.lost, journey.least_cost, journey.greatest_cost, wanted);
        }
    }
}

static void check_flows(void)
{
    network_settle();
    EACH_HOST (host)
        while (!rib_is_settled(&host->router->rib))
            network_run(100 * MILLISECOND);
    for (size_t i = 0; i < COUNT_OF(flows); i++)
        if (model.has_mpls || !flows[i].table)
            check_flow(&flows[i]);
}

static void disturb(void)
{
    struct host *host = &network.hosts[random_below((unsigned)network.host_count)];
    struct port *port = &host->ports[1 + random_below((unsigned)host->port_count - 1)];
    unsigned event = random_below(5);
    if (event == 0) {
        roll_host(host);
    } else if (event == 1) {
        port->state.up = !port->state.up;
        port_changed(port);
        network_run(12 * SECOND);
    } else {
        roll_port(port);
    }
}

static void every_packet_follows_its_algorithm_through_churn(void **state)
{
    (void)state;
    for (seed = first_seed; seed < first_seed + seed_count; seed++) {
        build(seed % 2 ? "off" : "ti-lfa");
        for (int round = 0; round < 6; round++) {
            check_flows();
            for (unsigned events = 1 + random_below(2); events > 0; events--)
                disturb();
        }
    }
}

static uint64_t segments_in(unsigned srlg)
{
    uint64_t segments = 0;
    for (size_t number = 1; srlg && number <= network.segment_count; number++)
        segments |= (uint64_t)(model.srlg[number] == srlg) << number;
    return segments;
}

static bool is_connected(const struct trial *trial, struct failure failure, const struct host *from,
                         const struct host *to)
{
    distances distance;
    find_distances(distance, trial->flow->algorithm, failure);
    return failure.host != to && distance[from->number][to->number] < FAR;
}

/*
 * A route has one backup, for whatever has failed. Where it cannot avoid both, it avoids the
 * neighbour rather than the SRLG, and a LAN rather than the neighbour on it.
 */
static bool must_choose(const struct trial *trial, const struct port *from, const struct port *next,
                        const struct host *to)
{
    struct failure link = {.segments = UINT64_C(1) << from->segment->number};
    struct failure link_and_node = {link.segments, next->host};
    if (trial->kind == PROTECTS_SRLG)
        return !is_connected(trial, (struct failure){trial->failure.segments, next->host},
                             from->host, to) &&
               is_connected(trial, link_and_node, from->host, to);
    return trial->kind == PROTECTS_NODE && !is_connected(trial, link_and_node, from->host, to) &&
           is_connected(trial, link, from->host, to);
}

/* Calls `holds` for the shortest ways out of a router that have failed, until it is true of one. */
static bool any_failed_way(const struct trial *trial, const struct host *at, const struct host *to,
                           bool (*holds)(const struct trial *, const struct port *,
                                         const struct port *, const struct host *))
{
    for (const struct port *port = at->ports + 1; port < at->ports + at->port_count; port++)
        VEC_EACH (struct port *, next, &port->segment->ports)
            if (*next != port && !failure_spares(trial->failure, port, *next) &&
                link_cost(trial->flow->algorithm, port, *next) +
                        trial->before[(*next)->host->number][to->number] ==
                    trial->before[at->number][to->number] &&
                (!holds || holds(trial, port, *next, to)))
                return true;
    return false;
}

static bool is_beyond_repair(const struct journey *journey, const struct host *at)
{
    const struct trial *trial = journey->context;
    return trial->after[at->number][journey->to->number] == FAR ||
           any_failed_way(trial, at, journey->to, must_choose);
}

static struct protection_search searches[HOSTS + 1];

static unsigned claimed_protection(const struct journey *journey, const struct host *from)
{
    const struct flow *flow = ((const struct trial *)journey->context)->flow;
    struct destination key = {journey->address, flow->table != 0,
                              .algorithm = (uint8_t)flow->table};
    key.prefix.length = key.prefix.octets[0] == 0xfc ? 48 : key.prefix.length;
    key.prefix = prefix_masked(key.prefix);
    return protection_of_route(&searches[from->number],
                               topology_find_key(searches[from->number].topology, &key));
}

static void check_failure(struct trial *trial)
{
    bool covers_all = strcmp(model.fast_reroute, "ti-lfa") == 0 &&
                      (model.has_mpls || trial->flow->algorithm != 130);
    find_distances(trial->after, trial->flow->algorithm, trial->failure);
    EACH_HOST (from) {
        EACH_HOST (to) {
            if (from == to || from == trial->failure.host || to == trial->failure.host ||
                trial->before[from->number][to->number] == FAR)
                continue;
            struct journey journey = journey_to(trial, to);
            bool is_claimed = any_failed_way(trial, from, to, NULL) &&
                              (claimed_protection(&journey, from) & trial->kind);
            journey.excuses = is_claimed ? NULL : is_beyond_repair;
            if (is_claimed || covers_all)
                journey_make(&journey, from);
            repairs_with_stacks += journey.deepest_stack > 1;
            if (journey.lost)
                fail_msg("seed %u: r%u loses %s by %u, which is %scalled protected, when segments "
                         "%#llx and r%u fail",
                         seed, from->number, address_text(&journey.address).text,
                         trial->flow->algorithm, is_claimed ? "" : "not ",
                         (unsigned long long)trial->failure.segments,
                         trial->failure.host ? trial->failure.host->number : 0);
        }
    }
}

static void check_all_flows_under(struct failure failure, enum protection kind)
{
    suppose_failure(failure);
    for (size_t i = 0; i < COUNT_OF(flows); i++) {
        struct trial trial = {&flows[i], failure, .kind = kind};
        find_distances(trial.before, flows[i].algorithm, (struct failure){0});
        if (model.has_mpls || !flows[i].table)
            check_failure(&trial);
    }
    suppose_failure((struct failure){0});
}

static void a_local_repair_delivers_what_was_promised(void **state)
{
    (void)state;
    for (seed = first_seed; seed < first_seed + seed_count; seed++) {
        build(seed % 4 ? "ti-lfa" : "lfa");
        check_flows();
        EACH_HOST (host) {
            searches[host->number] = (struct protection_search){
                &host->router->decision.table, &host->router->decision.topology,
                .viewpoint = {.app = APP_LFA, .stage = STAGE_LEGACY}, .uses_segments = seed % 4};
            assert_true(protection_compute(&searches[host->number]));
        }
        for (size_t number = 1; number <= network.segment_count; number++)
            check_all_flows_under((struct failure){.segments = UINT64_C(1) << number},
                                  PROTECTS_LINK);
        for (unsigned srlg = 1; srlg <= SRLGS; srlg++)
            check_all_flows_under((struct failure){.segments = segments_in(srlg)}, PROTECTS_SRLG);
        EACH_HOST (host)
            check_all_flows_under((struct failure){.host = host}, PROTECTS_NODE);
        EACH_HOST (host)
            protection_free(&searches[host->number]);
    }
    assert_true(seed_count < 10 || repairs_with_stacks > 100);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        KERNEL_TEST(every_packet_follows_its_algorithm_through_churn),
        KERNEL_TEST(a_local_repair_delivers_what_was_promised),
    };
    if (argc > 2) {
        first_seed = (unsigned)strtoul(argv[1], NULL, 10);
        seed_count = (unsigned)strtoul(argv[2], NULL, 10);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
