/* The conditions of RFC 5286 by example. Router 1 reaches a prefix by router 2; is 3 an alternate?
 */
#include "lib/path/lfa.h"
#include "tests/support/lsp_builder.h"

#define AT(router, metric) " 22[0000.0000.000" #router ".00" metric "{}] "
#define TO(router) AT(router, "00000a")
#define ON_LAN(metric) " 22[0000.0000.0001.01" metric "{}] "
#define PREFIX " 135[00000001 08 0a] "

static unsigned protection(void)
{
    struct topology topology = {.database = &database};
    struct route_table table = {0};
    struct lfa lfa = {0};
    struct prefix prefix;
    lsdb_mark_all_changed(level_2);
    assert_true(prefix_parse("10.0.0.0/8", &prefix));
    assert_true(topology_update(&topology) && first_hops_from_lsps(&table.hops, &topology, 1) &&
                routes_compute(&table, &topology, 1));
    assert_true(lfa_compute(&lfa, &table, &topology,
                            (struct viewpoint){APP_LFA, STAGE_USE_ASLA, RULES_RFC9479},
                            &(struct affinity){0}));
    uint32_t destination = topology_find_destination(&topology, &prefix);
    assert_int_equal(table.hops.at[route_next_hop(&table, destination, 0)].neighbor, node_of(2, 0));
    unsigned found = lfa_coverage(&lfa, destination) & (PROTECTS_LINK | PROTECTS_NODE);
    lfa_free(&lfa);
    routes_free(&table);
    topology_free(&topology);
    return found;
}

TEST_FUNCTION(an_alternate_needs_the_strict_inequality)
{
    put_lsp(1, 0, TO(2) TO(3));
    put_lsp(2, 0, TO(1) TO(3) PREFIX);
    put_lsp(3, 0, TO(1) AT(2, "000014"));
    assert_int_equal(protection(), 0);
    put_lsp(3, 0, TO(1) AT(2, "000013"));
    assert_int_equal(protection(), PROTECTS_LINK);
}

TEST_FUNCTION(node_protection_needs_a_way_round_the_primary_neighbor)
{
    put_lsp(1, 0, TO(2) TO(3));
    put_lsp(2, 0, TO(1) TO(3) TO(4));
    put_lsp(4, 0, TO(2) TO(3) PREFIX);
    put_lsp(3, 0, TO(1) TO(2) AT(4, "000014"));
    assert_int_equal(protection(), PROTECTS_LINK);
    put_lsp(3, 0, TO(1) TO(2) AT(4, "000013"));
    assert_int_equal(protection(), PROTECTS_LINK | PROTECTS_NODE);
}

TEST_FUNCTION(link_protection_on_a_lan_needs_a_way_round_it)
{
    store_lsp((struct lsp_header){.id = lsp_id_of(node_of(1, 1), 0)},
              hex(AT(1, "000000") AT(2, "000000") AT(3, "000000")));
    put_lsp(1, 0, ON_LAN("00000a") TO(3));
    put_lsp(2, 0, ON_LAN("00000a") TO(3) PREFIX);
    put_lsp(3, 0, ON_LAN("00000a") TO(1) TO(2));
    assert_int_equal(protection(), 0);
    put_lsp(3, 0, ON_LAN("00000b") TO(1) TO(2));
    assert_int_equal(protection(), PROTECTS_LINK);
}

TEST_FUNCTION(no_alternate_is_overloaded_or_costed_out)
{
    put_lsp(1, 0, TO(2) TO(3));
    put_lsp(2, 0, TO(1) TO(3) PREFIX);
    put_lsp(3, 0, TO(1) TO(2));
    assert_int_equal(protection(), PROTECTS_LINK);
    store_lsp((struct lsp_header){router_lsp(3, 0), .flags = LSP_OVERLOAD}, hex(TO(1) TO(2)));
    assert_int_equal(protection(), 0);
    put_lsp(3, 0, AT(1, "ffffff") TO(2));
    assert_int_equal(protection(), 0);
    put_lsp(3, 0, TO(1) TO(2));
    put_lsp(1, 0, TO(2) AT(3, "ffffff"));
    assert_int_equal(protection(), 0);
}

TEST_FUNCTION(a_second_origin_can_give_an_alternate)
{
    put_lsp(1, 0, TO(2) TO(3));
    put_lsp(2, 0, TO(1) PREFIX);
    put_lsp(3, 0, TO(1) TO(4));
    put_lsp(4, 0, TO(3));
    assert_int_equal(protection(), 0);
    put_lsp(4, 0, TO(3) PREFIX);
    assert_int_equal(protection(), PROTECTS_LINK | PROTECTS_NODE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_alternate_needs_the_strict_inequality),
        TEST(node_protection_needs_a_way_round_the_primary_neighbor),
        TEST(link_protection_on_a_lan_needs_a_way_round_it),
        TEST(no_alternate_is_overloaded_or_costed_out),
        TEST(a_second_origin_can_give_an_alternate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
