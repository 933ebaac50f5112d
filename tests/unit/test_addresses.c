/* An address is not taken for something that it is not. */
#include "lib/isis/addresses.h"
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

static struct port *ours;
static struct port *theirs;

static void pair(bool broadcast, const char *port_settings)
{
    network_reset(NULL);
    struct segment *segment = segment_add(broadcast);
    ours = port_add(host_add(""), segment, port_settings);
    theirs = port_add(host_add(""), segment, port_settings);
}

static void add_first(struct port *port, const char *address)
{
    port_add_address(port, address);
    struct interface_address *at = port->state.addresses.at;
    struct interface_address added = at[port->state.addresses.count - 1];
    memmove(at + 1, at, (port->state.addresses.count - 1) * sizeof *at);
    at[0] = added;
}

static struct link_ids ids_of(const struct port *port)
{
    const struct circuit *circuit = circuit_of(port);
    return circuit_link_ids(port->host->router, circuit,
                            circuit_is_lan(circuit) ? NULL : circuit->adjacencies.at);
}

static void later_addresses_move_nothing(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(broadcast, "");
        port_remove_addresses(theirs, FAMILY_IPV4);
        port_add_address(theirs, "10.0.1.12/24");
        network_converge();
        struct link_ids before[] = {ids_of(ours), ids_of(theirs)};
        static const char *const added[] = {"10.0.1.3/24", "10.0.0.2/24", "2001:db8::9/64",
                                            "fe80::/64"};
        for (size_t i = 0; i < COUNT_OF(added); i++)
            port_add_address(theirs, added[i]);
        port_add_address(ours, "10.0.0.1/24");
        port_add_address(theirs->host->ports, "1.1.1.1/32");
        port_changed(ours);
        port_changed(theirs);
        network_run(30 * SECOND);
        struct link_ids after[] = {ids_of(ours), ids_of(theirs)};
        assert_memory_equal(before, after, sizeof before);
        assert_route(ours->host, "10.255.0.2/32", "10.0.1.12");
        assert_route(ours->host, "2001:db8:ffff::2/128", "fe80::2");
        assert_octets(
            need_tlv(lsp_tlvs(need_lsp(ours->host, LEVEL_2, LSP(2, 0, 0))), TLV_ROUTER_ID),
            "0aff0002");
    }
}

static void both_ends_take_the_same_of_two_subnets(void **state)
{
    (void)state;
    pair(false, "");
    port_add_address(ours, "10.7.0.1/24");
    add_first(theirs, "10.7.0.2/24");
    network_converge();
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
    assert_route(theirs->host, "10.255.0.1/32", "10.0.1.1");
}

static void an_address_that_we_have_too_is_no_gateway(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(broadcast, "");
        add_first(ours, "10.0.1.254/24");
        add_first(theirs, "10.0.1.254/24");
        network_converge();
        assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
        assert_route(theirs->host, "10.255.0.1/32", "10.0.1.1");
    }
}

static void nor_is_one_that_two_neighbours_share(void **state)
{
    (void)state;
    pair(true, "");
    struct port *third = port_add(host_add(""), ours->segment, "");
    add_first(theirs, "10.0.1.254/24");
    add_first(third, "10.0.1.254/24");
    network_converge();
    network_run(30 * SECOND);
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
    assert_route(ours->host, "10.255.0.3/32", "10.0.1.3");
}

static void the_shared_subnet_is_listed_among_any_number(void **state)
{
    (void)state;
    pair(true, "ipv6 = false;");
    for (unsigned i = 0; i < 200; i++) {
        char address[32];
        snprintf(address, sizeof address, "9.0.%u.1/24", i);
        add_first(theirs, address);
    }
    network_converge();
    network_run(60 * SECOND);
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
    assert_int_equal(events(ours->host, EVENT_ADJACENCY_CHANGES), 1);
}

static void a_lan_that_loses_ipv4_keeps_ipv6(void **state)
{
    (void)state;
    pair(true, "");
    network_converge();
    port_remove_addresses(theirs, FAMILY_IPV4);
    port_changed(theirs);
    network_run(60 * SECOND);
    assert_route(ours->host, "10.255.0.2/32", "");
    assert_route(ours->host, "2001:db8:ffff::2/128", "fe80::2");
    assert_problem(ours, "subnet mismatch");
    port_add_address(theirs, "10.0.1.2/24");
    port_changed(theirs);
    network_run(SECOND);
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
    assert_int_equal(events(ours->host, EVENT_ADJACENCY_CHANGES), 1);
}

static void with_two_topologies_ipv4_goes_round_such_a_lan(void **state)
{
    (void)state;
    pair(true, "");
    struct host *detour = host_add("");
    link_add(ours->host, detour, "");
    link_add(detour, theirs->host, "");
    EACH_HOST (host)
        host_set(host, "multi-topology = true;");
    network_converge();
    port_remove_addresses(theirs, FAMILY_IPV4);
    port_changed(theirs);
    network_run(5 * SECOND);
    assert_route(ours->host, "10.255.0.2/32", "10.0.2.3");
    assert_route(ours->host, "2001:db8:ffff::2/128", "fe80::2");
}

static void a_listeners_address_does_not_hold_ipv4_on_such_a_lan(void **state)
{
    with_two_topologies_ipv4_goes_round_such_a_lan(state);
    struct host *listener = host_add("multi-topology = true; listen-only = true;");
    struct port *port = port_add(listener, ours->segment, "");
    host_start(listener);
    for (int step = 0; step < 300; step++) {
        network_run(100 * MILLISECOND);
        assert_route(ours->host, "10.255.0.2/32", "10.0.2.3");
    }
    assert_int_equal(neighbors_up(port, LEVEL_2), 2);
    host_set(listener, "multi-topology = true;");
    network_run(60 * SECOND);
    assert_route(ours->host, "10.255.0.4/32", "10.0.1.4");
}

/* The third router sends to us, as we are nearer to the second than it is to the fourth. */
static void no_farther_offer_stands_in_for_a_lost_family(void **state)
{
    (void)state;
    pair(true, "");
    struct host *third = host_add("");
    link_add(ours->host, third, "");
    link_add(third, host_add("prefixes = [\"192.0.2.0/24\"];"), "metric = 25;");
    host_set(theirs->host, "prefixes = [\"192.0.2.0/24\"];");
    network_converge();
    assert_route(ours->host, "192.0.2.0/24", "10.0.1.2");
    port_remove_addresses(theirs, FAMILY_IPV4);
    port_changed(theirs);
    network_run(10 * SECOND);
    assert_route(third, "192.0.2.0/24", "10.0.2.1");
    assert_route(ours->host, "192.0.2.0/24", "");
}

static void nor_does_a_shorter_prefix(void **state)
{
    static const struct {
        const char *link;
        const char *lost;
        const char *shorter;
    } cases[] = {{"ipv4 = false;", "10.255.0.2/32", "0.0.0.0/0"},
                 {"ipv4 = false;", "10.255.0.2/32", "10.255.0.0/30"},
                 {"ipv6 = false;", "2001:db8:ffff::2/128", "::/0"},
                 {"ipv6 = false;", "2001:db8:ffff::2/128", "2001:db8:ffff::2/127"}};
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        pair(i % 2, cases[i / 2].link);
        struct host *third = host_add("");
        link_add(ours->host, third, "");
        network_converge();
        for (int turn = 0; turn < 2; turn++) {
            assert_route(ours->host, cases[i / 2].lost, "");
            host_set(third, "prefixes = [\"%s\"];", cases[i / 2].shorter);
            network_run(10 * SECOND);
            assert_route(ours->host, cases[i / 2].lost, "unreachable");
            assert_true(rib_compare(&ours->host->router->rib));
            assert_false(rib_has_changes(&ours->host->router->rib));
            host_set(third, "prefixes = [\"203.0.113.0/30\", \"2001:db8:5::/127\"];");
            network_run(10 * SECOND);
        }
    }
}

static void a_new_mac_address_supersedes_the_old(void **state)
{
    (void)state;
    for (int is_dis = 0; is_dis < 2; is_dis++) {
        pair(true, "hello-multiplier = 100;");
        port_set(is_dis ? theirs : ours, "priority = 100; hello-multiplier = 100;");
        network_converge();
        for (int turn = 0; turn < 3; turn++) { /* there, back and there again */
            host_kill(theirs->host);
            theirs->state.mac ^= 0x80;
            host_start(theirs->host);
            network_run(10 * SECOND);
            assert_int_equal(neighbors_up(ours, LEVEL_2), 1);
            assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
        }
    }
}

static void a_dis_is_superseded_when_its_address_follows_its_first_hello(void **state)
{
    (void)state;
    pair(true, "hello-multiplier = 100;");
    port_set(theirs, "priority = 100; hello-multiplier = 100;");
    network_converge();
    host_kill(theirs->host);
    theirs->state.mac ^= 0x80;
    port_remove_addresses(theirs, FAMILY_IPV4);
    host_start(theirs->host);
    network_run(2 * SECOND);
    port_add_address(theirs, "10.0.1.2/24");
    port_changed(theirs);
    network_run(2 * SECOND);
    assert_int_equal(neighbors_up(ours, LEVEL_2), 1);
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
}

static void links_that_reuse_their_addresses_are_numbered(void **state)
{
    static const char *const addresses[][2] = {{"169.254.0.1/30", "169.254.0.2/30"},
                                               {"10.9.0.1/30", "10.9.0.2/30"},
                                               {"2001:db8:9::1/64", "2001:db8:9::2/64"}};
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        network_reset(state);
        struct host *ends[2] = {NULL, NULL};
        for (size_t end = 0; end < 2; end++)
            ends[end] = host_add("");
        for (size_t count = 0; count < 2; count++) {
            struct segment *link =
                link_add(ends[0], ends[1], i == 2 ? "ipv4 = false;" : "ipv6 = false;");
            for (size_t end = 0; end < 2; end++) {
                port_remove_addresses(link->ports.at[end], i == 2 ? FAMILY_IPV6 : FAMILY_IPV4);
                port_add_address(link->ports.at[end], addresses[i][end]);
            }
        }
        network_converge();
        struct node_view view = view_at(ends[1], LEVEL_2, node_of(1, 0));
        assert_int_equal(view.links.count, 2);
        assert_octets(link_ids_get(&view.links.at[0].ids, LINK_ID_NUMBERS),
                      link_ids_get(&view.links.at[0].ids, LINK_ID_NUMBERS).at[3] == 2
                          ? "00000002 00000002"
                          : "00000003 00000003");
        assert_int_equal(alarms(ends[1], ALARM_MULTI_PART_RECEIVED), 0);
        view_free(&view);
    }
}

static void a_neighbour_with_two_ports_keeps_both(void **state)
{
    (void)state;
    pair(true, "");
    struct port *second = port_add(theirs->host, ours->segment, "");
    port_remove_addresses(second, FAMILY_IPV4);
    port_add_address(second, "10.0.1.3/24");
    port_set(ours, "priority = 100;");
    network_converge();
    network_run(30 * SECOND);
    uint64_t changes = events(ours->host, EVENT_ADJACENCY_CHANGES);
    network_run(300 * SECOND);
    assert_int_equal(neighbors_up(ours, LEVEL_2), 2);
    assert_int_equal(events(ours->host, EVENT_ADJACENCY_CHANGES), changes);
}

/* Linux refuses an IPv6 route that names a next hop twice. */
static void a_router_and_its_replacement_are_one_next_hop(void **state)
{
    (void)state;
    pair(true, "hello-multiplier = 100;");
    port_set(ours, "priority = 100;");
    network_converge();
    host_kill(theirs->host);
    theirs->host->system = 9;
    theirs->state.mac ^= 0x80;
    host_start(theirs->host);
    network_run(10 * SECOND);
    assert_int_equal(neighbors_up(ours, LEVEL_2), 2);
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
    assert_route(ours->host, "2001:db8:ffff::2/128", "fe80::2");
    assert_true(rib_compare(&ours->host->router->rib));
    assert_false(rib_has_changes(&ours->host->router->rib));
}

static void a_subnet_without_a_route_needs_onlink(void **state)
{
    (void)state;
    pair(true, "");
    ours->state.addresses.at[0].unrouted = true;
    network_converge();
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2 onlink");
}

static void multicast_addresses_are_not_told(void **state)
{
    (void)state;
    pair(false, "");
    size_t count = ours->state.addresses.count;
    add_first(ours, "239.1.1.1/32");
    add_first(ours, "ff05::9/128");
    network_converge();
    assert_int_equal(circuit_of(ours)->state.addresses.count, count);
}

static void a_listener_fits_its_lsps_to_a_small_mtu(void **state)
{
    (void)state;
    pair(false, "");
    host_set(ours->host, "listen-only = true;");
    ours->state.mtu = theirs->state.mtu = 600;
    host_set(theirs->host, "lsp-size = 597;");
    network_converge();
    assert_int_equal(neighbors_up(ours, LEVEL_2), 1);
    assert_databases_equal(LEVEL_2);
    assert_int_equal(largest_own_lsp(ours->host->router, LEVEL_2), 597);
    assert_int_equal(times_logged(ours->host, "MTU 600 is below lsp-size"), 1);
    ours->state.mtu = 500;
    port_changed(ours);
    assert_problem(ours, "MTU 500 is too small for IS-IS; raise it to 515");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(later_addresses_move_nothing),
        NETWORK_TEST(both_ends_take_the_same_of_two_subnets),
        NETWORK_TEST(an_address_that_we_have_too_is_no_gateway),
        NETWORK_TEST(nor_is_one_that_two_neighbours_share),
        NETWORK_TEST(the_shared_subnet_is_listed_among_any_number),
        NETWORK_TEST(a_lan_that_loses_ipv4_keeps_ipv6),
        NETWORK_TEST(with_two_topologies_ipv4_goes_round_such_a_lan),
        NETWORK_TEST(a_listeners_address_does_not_hold_ipv4_on_such_a_lan),
        NETWORK_TEST(no_farther_offer_stands_in_for_a_lost_family),
        NETWORK_TEST(nor_does_a_shorter_prefix),
        NETWORK_TEST(a_new_mac_address_supersedes_the_old),
        NETWORK_TEST(a_dis_is_superseded_when_its_address_follows_its_first_hello),
        NETWORK_TEST(links_that_reuse_their_addresses_are_numbered),
        NETWORK_TEST(a_neighbour_with_two_ports_keeps_both),
        NETWORK_TEST(a_router_and_its_replacement_are_one_next_hop),
        NETWORK_TEST(a_subnet_without_a_route_needs_onlink),
        NETWORK_TEST(multicast_addresses_are_not_told),
        NETWORK_TEST(a_listener_fits_its_lsps_to_a_small_mtu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
