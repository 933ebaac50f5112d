/*
 * The routes that the model calls for, by Floyd-Warshall over the hosts and the rules of RFC 1195
 * and RFC 5302, against each forwarding table. Hosts are indexed by number.
 */
#include "lib/wire/codes.h"
#include "tests/sim/model.h"
#include "tests/support/route_tables.h"

enum {
    SIZE = MODEL_HOSTS + 1,
    FAR = 1000000000,
};

/* In order of preference. */
enum origin {
    FROM_LEVEL_1,
    FROM_LEVEL_2,
    FROM_LEAK,
    FROM_ATTACHED,
    ORIGIN_COUNT,
};

struct oracle {
    enum family family;
    unsigned distance[LEVEL_COUNT][SIZE][SIZE];
    struct prefix prefix;
    bool connected[SIZE];
    unsigned offer[ORIGIN_COUNT][SIZE]; /* the metric that each host advertises, or FAR */
    size_t route_count[SIZE];
};

static enum levels level_of(enum origin origin)
{
    return origin == FROM_LEVEL_2 ? LEVEL_2 : LEVEL_1;
}

static bool is_overloaded(const struct host *host)
{
    return model_of(host)->overload || model_of(host)->listen_only;
}

static bool carries(const struct oracle *oracle, const struct port *from, const struct port *to,
                    enum levels level)
{
    return ports_adjacent(from, to, level) && port_has_family(from, oracle->family) &&
           port_model_of(from)->metric != MAX_LINK_METRIC;
}

static unsigned cost_between(const struct port *from, const struct port *to)
{
    return port_model_of(from)->metric + (from->broadcast ? model.drains[to->host->number] : 0);
}

static void find_distances(struct oracle *oracle, enum levels level)
{
    unsigned(*distance)[SIZE] = oracle->distance[level - 1];
    for (size_t from = 0; from < SIZE; from++)
        for (size_t to = 0; to < SIZE; to++)
            distance[from][to] = from == to ? 0 : FAR;
    for (size_t i = 0; i < network.segment_count; i++) {
        VEC_EACH (struct port *, from, &network.segments[i].ports) {
            VEC_EACH (struct port *, to, &network.segments[i].ports) {
                unsigned *known = &distance[(*from)->host->number][(*to)->host->number];
                if (carries(oracle, *from, *to, level))
                    *known = MIN_OF(*known, cost_between(*from, *to));
            }
        }
    }
    EACH_HOST (via)
        for (size_t from = 1; from < SIZE && !is_overloaded(via); from++)
            for (size_t to = 1; to < SIZE; to++)
                distance[from][to] = MIN_OF(distance[from][to], distance[from][via->number] +
                                                                    distance[via->number][to]);
}

static bool is_attached(const struct oracle *oracle, const struct host *host)
{
    EACH_HOST (other)
        if (other->area != host->area && !is_overloaded(other) &&
            oracle->distance[1][host->number][other->number] < FAR)
            return true;
    return false;
}

static unsigned best_cost(const struct oracle *oracle, const struct host *host, enum origin origin)
{
    const unsigned *distance = oracle->distance[level_of(origin) - 1][host->number];
    unsigned best = FAR;
    for (size_t to = 1; to < SIZE; to++)
        best = MIN_OF(best, distance[to] + oracle->offer[origin][to]);
    return best;
}

static enum origin best_origin(const struct oracle *oracle, const struct host *host)
{
    enum origin origin = 0;
    while (origin < ORIGIN_COUNT && best_cost(oracle, host, origin) == FAR)
        origin++;
    return origin == FROM_ATTACHED && is_attached(oracle, host) ? ORIGIN_COUNT : origin;
}

static void offer_connected(struct oracle *oracle, const struct port *port)
{
    unsigned number = port->host->number;
    unsigned metric = port->segment ? port_model_of(port)->metric : 10;
    VEC_EACH (const struct interface_address, address, &port->state.addresses) {
        struct prefix subnet = prefix_masked(address->subnet);
        if (prefix_compare(&subnet, &oracle->prefix) || !port_is_live(port) ||
            !port_has_family(port, oracle->family) || model_of(port->host)->listen_only)
            continue;
        oracle->connected[number] = true;
        if (port_levels(port) & LEVEL_1)
            oracle->offer[FROM_LEVEL_1][number] = metric;
        if (model_of(port->host)->levels & LEVEL_2)
            oracle->offer[FROM_LEVEL_2][number] = metric;
    }
}

static bool joins_levels(const struct host *host)
{
    return host->router && model_of(host)->levels == LEVEL_1_2 && !is_overloaded(host);
}

static void find_offers(struct oracle *oracle)
{
    for (size_t number = 0; number < SIZE; number++) {
        oracle->connected[number] = false;
        for (enum origin origin = 0; origin < ORIGIN_COUNT; origin++)
            oracle->offer[origin][number] = FAR;
    }
    EACH_HOST (host)
        for (size_t i = 0; i < host->port_count; i++)
            offer_connected(oracle, &host->ports[i]);
    EACH_HOST (host)
        if (joins_levels(host) && !oracle->connected[host->number])
            oracle->offer[FROM_LEVEL_2][host->number] = best_cost(oracle, host, FROM_LEVEL_1);
    EACH_HOST (host) {
        if (joins_levels(host) && model_of(host)->leaks && !oracle->connected[host->number] &&
            best_origin(oracle, host) == FROM_LEVEL_2)
            oracle->offer[FROM_LEAK][host->number] = best_cost(oracle, host, FROM_LEVEL_2);
        if (joins_levels(host) && model_of(host)->leaks && oracle->connected[host->number] &&
            oracle->offer[FROM_LEVEL_1][host->number] == FAR)
            oracle->offer[FROM_LEAK][host->number] = oracle->offer[FROM_LEVEL_2][host->number];
        if (joins_levels(host) && oracle->prefix.length == 0 && is_attached(oracle, host))
            oracle->offer[FROM_ATTACHED][host->number] = 0;
    }
}

/* The last octet of every address is its host's number. */
static bool has_hop(const struct route_change *route, const struct port *from,
                    const struct port *to)
{
    bool is_unnumbered = model.addressing[from->segment->number] == UNNUMBERED;
    for (size_t i = 0; route && i < route->hop_count; i++) {
        const struct next_hop *hop = &route->hops[i];
        if (hop->ifindex == from->state.ifindex && hop->gateway.family == route->prefix.family &&
            hop->gateway.octets[family_octets(hop->gateway.family) - 1] == to->host->number)
            return hop->onlink == (is_unnumbered && route->prefix.family == FAMILY_IPV4);
    }
    return false;
}

static size_t check_hops(const struct oracle *oracle, const struct host *host, enum origin origin,
                         const struct route_change *route)
{
    size_t count = 0;
    for (const struct port *from = host->ports + 1; from < host->ports + host->port_count; from++) {
        VEC_EACH (struct port *, to, &from->segment->ports) {
            const struct host *next = (*to)->host;
            unsigned onward = is_overloaded(next) ? oracle->offer[origin][next->number]
                                                  : best_cost(oracle, next, origin);
            if (!carries(oracle, from, *to, level_of(origin)) ||
                cost_between(from, *to) + onward != best_cost(oracle, host, origin))
                continue;
            count++;
            if (!has_hop(route, from, *to))
                fail_msg("r%u routes %s to \"%s\", without r%u on segment %u", host->number,
                         prefix_text(&oracle->prefix).text,
                         route_to(host, prefix_text(&oracle->prefix).text), next->number,
                         from->segment->number);
        }
    }
    return count;
}

/* Follows the real tables along every next hop. */
static void check_loop_free(const struct oracle *oracle, const struct host *host, unsigned passed)
{
    if (passed >> host->number & 1)
        fail_msg("%s loops through r%u", prefix_text(&oracle->prefix).text, host->number);
    const struct route_change *route = fib_find(host, &oracle->prefix);
    if (!route && !oracle->connected[host->number])
        route = fib_find(host, &(struct prefix){.family = oracle->prefix.family});
    for (size_t i = 0; route && i < route->hop_count; i++) {
        unsigned next = route->hops[i].gateway.octets[family_octets(oracle->family) - 1];
        check_loop_free(oracle, &network.hosts[next - 1], passed | 1U << host->number);
    }
}

static void check_prefix(struct oracle *oracle, struct prefix prefix)
{
    oracle->prefix = prefix_masked(prefix);
    find_offers(oracle);
    EACH_HOST (host) {
        if (!host->router)
            continue;
        const struct route_change *route = fib_find(host, &oracle->prefix);
        enum origin origin = best_origin(oracle, host);
        bool is_wanted = origin < ORIGIN_COUNT && !oracle->connected[host->number] &&
                         !model_of(host)->listen_only;
        size_t wanted = is_wanted ? check_hops(oracle, host, origin, route) : 0;
        if (route && route->hop_count != wanted)
            fail_msg("r%u has %zu next hops for %s, not %zu", host->number, route->hop_count,
                     prefix_text(&oracle->prefix).text, wanted);
        oracle->route_count[host->number] += is_wanted;
        check_loop_free(oracle, host, 0);
    }
}

static void check_subnets(struct oracle *oracle, const struct port *port)
{
    VEC_EACH (const struct interface_address, address, &port->state.addresses)
        if (address->local.family == oracle->family && !prefix_is_link_local(&address->local))
            check_prefix(oracle, address->subnet);
}

static void check_far_prefix(struct oracle *oracle)
{
    assert_true(prefix_parse(FAR_PREFIX, &oracle->prefix));
    oracle->family = FAMILY_IPV4;
    EACH_HOST (host)
        oracle->connected[host->number] = model_of(host)->has_quirks;
    EACH_HOST (host) {
        if (!host->router)
            continue;
        oracle->route_count[host->number] += fib_find(host, &oracle->prefix) != NULL;
        check_loop_free(oracle, host, 0);
    }
}

void check_repairs(struct host *host)
{
    const struct decision *decision = &host->router->decision;
    if (host->spf_at == network.now && decision->run_at == NEVER && decision->table_is_valid)
        assert_as_if_whole(&decision->table, &decision->topology, host->system);
}

void check_routes(void)
{
    struct oracle oracle = {0};
    for (oracle.family = 0; oracle.family < FAMILY_COUNT; oracle.family++) {
        find_distances(&oracle, LEVEL_1);
        find_distances(&oracle, LEVEL_2);
        check_prefix(&oracle, (struct prefix){.family = (uint8_t)oracle.family});
        EACH_HOST (host)
            check_subnets(&oracle, &host->ports[0]);
        for (size_t i = 0; i < network.segment_count; i++)
            check_subnets(&oracle, network.segments[i].ports.at[0]);
    }
    check_far_prefix(&oracle);
    EACH_HOST (host)
        if (host->router)
            assert_int_equal(host->fib.count, oracle.route_count[host->number]);
}
