/* Routes and their alternates: random networks against brute force, and route choice by example. */
#include "lib/path/lfa.h"
#include "lib/wire/codes.h"
#include "tests/support/graph_model.h"

static struct topology topology;
static struct route_table table;
static unsigned protections_seen;

static void compute_routes(system_id root)
{
    assert_true(topology_update(&topology) && first_hops_from_lsps(&table.hops, &topology, root));
    assert_true(routes_compute(&table, &topology, root));
}

static void forget_routes(void)
{
    routes_free(&table);
    topology_free(&topology);
}

/* A test that failed leaves a topology that points into a database now gone. */
static void begin_routes(void)
{
    topology = (struct topology){.database = &database};
}

static int64_t offered_by(size_t node, uint32_t destination)
{
    const uint8_t *octets = topology.destinations.at[destination].prefix.octets;
    if (node >= model.routers || (octets[2] && model.anycast_metric[node] == ABSENT))
        return FAR;
    return octets[2] ? model.anycast_metric[node] : octets[3] == node ? 1 : FAR;
}

static size_t link_of(const struct first_hop *hop)
{
    struct reader numbers = link_ids_get(&hop->ids, LINK_ID_NUMBERS);
    return read_u32(&numbers) - 1;
}

static size_t neighbor_of(const struct first_hop *hop)
{
    return node_system(hop->neighbor) - 1;
}

static bool is_next_hop(uint32_t destination, size_t hop)
{
    return route_next_hop(&table, destination, hop) == hop;
}

/* From a node that the traffic is passing through. */
static int64_t onward(distances between, size_t node, uint32_t destination)
{
    int64_t best = offered_by(node, destination);
    for (size_t to = 0; !model.overloaded[node] && to < model.routers; to++)
        best = MIN_OF(best, between[node][to] + offered_by(to, destination));
    return best;
}

static void assert_route(distances between, size_t root, uint32_t destination)
{
    const struct route *route = &table.routes.at[destination];
    int64_t best = FAR;
    for (size_t to = 0; to < model.routers; to++)
        best = MIN_OF(best, between[root][to] + offered_by(to, destination));
    assert_int_equal(route->own, offered_by(root, destination) < FAR);
    if (!route->own)
        assert_int_equal(route->rank ? route->metric : FAR, best);
    for (size_t hop = 0; hop < table.hops.count; hop++) {
        const struct first_hop *way = &table.hops.at[hop];
        bool shortest = false;
        for (size_t to = 0; !route->own && best < FAR && to < model.routers; to++)
            shortest |= model_cost_via(between, link_of(way), neighbor_of(way), to) +
                            offered_by(to, destination) ==
                        best;
        assert_int_equal(is_next_hop(destination, hop), shortest);
    }
}

static void routes_trial(void)
{
    begin_routes();
    model_build(true);
    for (size_t root = 0; root < model.routers; root++) {
        distances between;
        model_distances(between, root);
        compute_routes(root + 1);
        for (uint32_t destination = 0; destination < table.routes.count; destination++)
            assert_route(between, root, destination);
    }
    forget_routes();
}

TEST_FUNCTION(routes_agree_with_brute_force)
{
    for_each_seed(300, routes_trial);
}

static bool is_linked(size_t from, size_t to)
{
    for (size_t i = 0; i < model.link_count; i++)
        if (model.links[i].from == from && model.links[i].to == to && model.cost[i] < FAR)
            return true;
    return false;
}

/* RFC 5286 3.5, for both halves of a hop across a LAN; and the operator's admin groups. */
static bool may_carry_alternate(const struct first_hop *hop, uint64_t excluded)
{
    const struct model_link *link = &model.links[link_of(hop)];
    if (hop->lan && !is_linked(link->to, neighbor_of(hop)))
        return false;
    bool has_way_back = false;
    for (size_t i = 0; i < model.link_count; i++)
        if (model.links[i].from == neighbor_of(hop) && model.cost[i] < FAR &&
            model.links[i].to == (hop->lan ? link->to : link->from))
            has_way_back |= hop->lan || link->twin == ABSENT || link->twin == (int)i;
    return has_way_back && model.cost[link_of(hop)] < FAR && neighbor_of(hop) != link->from &&
           !model.overloaded[neighbor_of(hop)] && !(link->groups & excluded);
}

static bool is_on_a_shortest_path(distances between, size_t from, size_t link, uint32_t destination)
{
    const struct model_link *at = &model.links[link];
    return !model.overloaded[at->from] && at->to != from &&
           between[from][at->from] + model.cost[link] + onward(between, at->to, destination) ==
               onward(between, from, destination);
}

/* Inequalities 1, 3 and 4 of RFC 5286; for SRLGs, every link of every shortest path. */
static unsigned expected_protection(distances between, uint32_t destination,
                                    const struct first_hop *primary, const struct first_hop *other)
{
    const struct model_link *failed = &model.links[link_of(primary)];
    size_t n = neighbor_of(other);
    size_t e = neighbor_of(primary);
    int64_t direct = onward(between, n, destination);
    int64_t beyond = onward(between, e, destination);
    int64_t from_root = table.routes.at[destination].metric;
    if (direct >= MIN_OF(FAR, between[n][failed->from] + from_root))
        return 0;
    unsigned protection = direct < between[n][e] + beyond && n != e ? PROTECTS_NODE : 0;
    if (primary->lan && (other->lan == primary->lan ||
                         direct >= between[n][failed->to] + from_root - failed->metric))
        return protection;
    bool shares_a_risk = model.links[link_of(other)].srlgs & failed->srlgs;
    for (size_t i = 0; i < model.link_count; i++) {
        if (!is_on_a_shortest_path(between, n, i, destination))
            continue;
        assert_int_not_equal(model.links[i].from, failed->from);
        shares_a_risk |= (model.links[i].srlgs & failed->srlgs) != 0;
    }
    return protection | PROTECTS_LINK | (shares_a_risk ? 0 : PROTECTS_SRLG);
}

static void assert_alternates(const struct lfa *lfa, distances between, uint32_t destination,
                              uint64_t excluded)
{
    unsigned coverage = route_next_hop(&table, destination, 0) == NO_INDEX ? 0 : 7;
    for (uint32_t primary = 0; primary < table.hops.count; primary++) {
        unsigned offered = 0;
        if (!is_next_hop(destination, primary))
            continue;
        for (uint32_t other = 0; other < table.hops.count; other++) {
            const struct first_hop *hops = table.hops.at;
            unsigned expected =
                other != primary && may_carry_alternate(&hops[other], excluded)
                    ? expected_protection(between, destination, &hops[primary], &hops[other])
                    : 0;
            assert_int_equal(lfa_protection(lfa, destination, primary, other), expected);
            protections_seen |= 1U << expected;
            offered |= expected;
        }
        coverage &= offered;
    }
    assert_int_equal(lfa_coverage(lfa, destination), coverage);
}

static void compute_alternates(struct lfa *lfa, uint64_t excluded)
{
    assert_true(lfa_compute(lfa, &table, &topology,
                            (struct viewpoint){APP_LFA, STAGE_USE_ASLA, RULES_RFC9479},
                            &(struct affinity){.exclude_any = groups_of(excluded)}));
}

static void alternates_trial(void)
{
    distances between;
    begin_routes();
    model_build(false); /* round a loop that costs nothing, a shortest path has no meaning */
    model_distances(between, SIZE_MAX);
    for (size_t root = 0; root < 2; root++) {
        struct lfa lfa = {0};
        uint64_t excluded = one_in(3) ? random_groups() : 0;
        compute_routes(root + 1);
        compute_alternates(&lfa, excluded);
        for (uint32_t destination = 0; destination < table.routes.count; destination++)
            assert_alternates(&lfa, between, destination, excluded);
        lfa_free(&lfa);
    }
    forget_routes();
}

TEST_FUNCTION(alternates_agree_with_brute_force)
{
    for_each_seed(400, alternates_trial);
    /* Every mix but SRLG protection without link protection. */
    assert_int_equal(protections_seen, 0xaf);
}

#define R1 " 0000.0000.0001.00 "
#define TO(router) " 22[" router "00000a {}] "
#define MT_TO(router) " 222[0002" router "00000a {}] "
#define TEN_8(metric, flags) " 135[" metric flags " 0a] "

static void put_level_1(system_id router, uint8_t flags, const char *tlvs)
{
    store_lsp((struct lsp_header){router_lsp(router, 0), true, .flags = flags}, hex("%s", tlvs));
}

/* As "METRIC LEVEL NEIGHBOR...", from router 1. */
static const char *route_to(const char *text)
{
    static struct text found;
    struct prefix prefix;
    assert_true(prefix_parse(text, &prefix));
    compute_routes(1);
    found.at[0] = '\0';
    for (uint32_t i = 0; i < table.routes.count; i++) {
        const struct route *route = &table.routes.at[i];
        if (!route->rank || prefix_compare(&topology.destinations.at[i].prefix, &prefix))
            continue;
        text_add(&found, "%u L%u", route->metric, route->level);
        for (size_t hop = 0; hop < table.hops.count; hop++)
            if (is_next_hop(i, hop))
                text_add(&found, " r%zu", neighbor_of(&table.hops.at[hop]) + 1);
    }
    return found.at;
}

TEST_FUNCTION(the_kind_of_a_route_comes_before_its_metric)
{
    begin_routes();
    static const char *const cases[][3] = {
        {TEN_8("00000063", "08"), TEN_8("00000001", "08"), "109 L1 r2"},
        {TEN_8("00000001", "88"), TEN_8("00000063", "88"), "109 L2 r3"},
        {TEN_8("fe000001", "08"), TEN_8("fe000000", "08"), "4261412864 L2 r3"},
        {"", "235[0002 00000001 08 0a]", ""},
    };
    put_level_1(1, 0, TO(R2));
    put_lsp(1, 0, TO(R3));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        put_level_1(2, 0, hex_text(hex(TO(R1) "%s", cases[i][0])));
        put_lsp(3, 0, TO(R1) "%s", cases[i][1]);
        assert_string_equal(route_to("10.0.0.0/8"), cases[i][2]);
    }
    forget_routes();
}

TEST_FUNCTION(an_attached_router_gives_the_default_route)
{
    begin_routes();
    put_level_1(1, 0, "1[{490001}] 129[cc8e]" TO(R2));
    put_level_1(2, 0x40, "129[cc8e]" TO(R1));
    assert_string_equal(route_to("0.0.0.0/0"), "10 L1 r2");
    assert_string_equal(route_to("::/0"), "10 L1 r2");
    put_lsp(1, 0, "1[{490001}]" TO(R3));
    put_lsp(3, 0, "1[{490001}]" TO(R1));
    assert_string_equal(route_to("0.0.0.0/0"), "10 L1 r2");
    put_level_1(2, 0x0c, TO(R1));
    assert_string_equal(route_to("0.0.0.0/0"), "");
    put_level_1(2, 0x08, TO(R1));
    put_lsp(3, 0, "1[{490002}]" TO(R1));
    assert_string_equal(route_to("0.0.0.0/0"), "");
    assert_true(table.attached[PLANE_STANDARD]);
    forget_routes();
}

TEST_FUNCTION(each_topology_and_kind_of_link_keeps_to_itself)
{
    begin_routes();
    put_lsp(1, 0, "129[cc8e] 229[0000 0002]" TO(R2) TO(R2) MT_TO(R3) "23[" R3 "000001 {}]");
    put_lsp(2, 0, TO(R1) TO(R3) "236[00000001 00 10 2002]");
    put_lsp(3, 0,
            "229[0000 0002]" MT_TO(R1) TO(R2) "23[" R1 "000001 {}]" TEN_8(
                "00000001", "08") "237[0002 00000001 00 10 2001 00000001 00 10 fe80]");
    assert_string_equal(route_to("10.0.0.0/8"), "21 L2 r2 r2");
    assert_string_equal(route_to("2001::/16"), "11 L2 r3");
    assert_string_equal(route_to("2002::/16"), "");
    assert_string_equal(route_to("fe80::/16"), "");
    forget_routes();
}

TEST_FUNCTION(an_alternate_must_forward_the_family)
{
    begin_routes();
    put_lsp(1, 0, TO(R2) TO(R3));
    put_lsp(2, 0, TO(R1) TO(R3) TEN_8("00000001", "08"));
    put_lsp(3, 0, TO(R1) TO(R2));
    compute_routes(1);
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        struct lfa lfa = {0};
        table.hops.at[1].families = (uint8_t)(1 << family);
        compute_alternates(&lfa, 0);
        assert_int_equal(lfa_coverage(&lfa, 0) & PROTECTS_LINK, family == FAMILY_IPV4);
        lfa_free(&lfa);
    }
    forget_routes();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(routes_agree_with_brute_force),
        TEST(alternates_agree_with_brute_force),
        TEST(the_kind_of_a_route_comes_before_its_metric),
        TEST(an_attached_router_gives_the_default_route),
        TEST(each_topology_and_kind_of_link_keeps_to_itself),
        TEST(an_alternate_must_forward_the_family),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
