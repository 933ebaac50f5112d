/* Which routes reach the forwarding table, and keeping it right. */
#include "tests/support/network_peer.h"

static struct host *line_of_three(const char *middle_settings, bool broadcast)
{
    struct host *first = host_add("");
    host_add(middle_settings);
    host_add("");
    for (size_t i = 0; i < 2; i++) {
        struct segment *segment = segment_add(broadcast);
        port_add(first + i, segment, "");
        port_add(first + i + 1, segment, "");
    }
    network_converge();
    return first;
}

static struct peer reachable_peer(const char *tlvs)
{
    network_reset(NULL);
    struct peer peer = peer_add(host_add(""), false, "");
    peer_meet(&peer);
    peer_lsp(&peer, LSP(101, 0, 0), 1, 1200, tlvs);
    network_run(SECOND);
    return peer;
}

static void equal_costs_share_and_a_metric_moves_the_route(void **state)
{
    (void)state;
    struct host *host = line_of_three("", false);
    link_add(host, host + 2, "metric = 20;");
    host_reload(host);
    host_reload(host + 2);
    network_converge();
    assert_route(host, "10.255.0.3/32", "10.0.1.2 10.0.3.3");
    port_set(&host->ports[2], "metric = 19;");
    assert_route(host, "10.255.0.3/32", "10.0.3.3");
    port_set(&host->ports[2], "metric = 16777215;");
    host->ports[1].segment->cut = true;
    network_converge();
    assert_route(host, "10.255.0.3/32", "");
}

static void an_overloaded_router_is_reached_but_not_crossed(void **state)
{
    (void)state;
    struct host *host = line_of_three("overload = true;", false);
    assert_route(host, "10.255.0.2/32", "10.0.1.2");
    assert_route(host, "10.255.0.3/32", "");
    assert_route(host + 1, "10.255.0.3/32", "10.0.2.3");
    host_set(host + 1, "overload = false;");
    network_run(SECOND);
    assert_route(host, "10.255.0.3/32", "10.0.1.2");
}

static void a_listener_learns_all_and_attracts_nothing(void **state)
{
    (void)state;
    struct host *host = line_of_three("listen-only = true;", true);
    assert_non_null(live_lsp_at(&host[1], LEVEL_2, LSP(1, 0, 0)));
    assert_non_null(live_lsp_at(&host[1], LEVEL_2, LSP(3, 0, 0)));
    assert_false(circuit_of(&host[1].ports[1])->level[1].is_dis);
    EACH_HOST (each)
        assert_int_equal(each->fib.count, 0);
}

static void a_link_without_ipv4_borrows_the_loopback(void **state)
{
    (void)state;
    struct host *host = host_add("");
    struct segment *link = link_add(host, host_add(""), "");
    VEC_EACH (struct port *, port, &link->ports)
        port_remove_addresses(*port, FAMILY_IPV4);
    network_converge();
    assert_route(host, "10.255.0.2/32", "10.255.0.2 onlink");
    assert_problem(&host->ports[1], "");
}

static void a_route_needs_both_directions_and_fragment_0(void **state)
{
    (void)state;
    struct peer peer = reachable_peer(AREA_1 TEST_NET);
    assert_route(network.hosts, "192.0.2.0/24", "");
    peer_lsp(&peer, LSP(101, 0, 1), 1, 1200, PEER_OF_1 TEST_NET);
    network_run(SECOND);
    assert_route(network.hosts, "192.0.2.0/24", "10.0.1.101");
    peer_lsp(&peer, LSP(101, 0, 0), 1, 0, "");
    network_run(SECOND);
    assert_route(network.hosts, "192.0.2.0/24", "");
}

static void an_empty_block_of_sub_tlvs_hides_no_prefix(void **state)
{
    (void)state;
    reachable_peer(PEER_OF_1 "87 11 00000001 58 c00002 00  00000001 18 c63364");
    assert_route(network.hosts, "192.0.2.0/24", "10.0.1.101");
    assert_route(network.hosts, "198.51.100.0/24", "10.0.1.101");
}

static void narrow_metrics_are_read(void **state)
{
    (void)state;
    reachable_peer(AREA_1 "02 0c 00 0a808080 00000000000100  80 0c 01808080 c0000200 ffffff00");
    assert_route(network.hosts, "192.0.2.0/24", "10.0.1.101");
}

static void a_route_left_by_a_crash_is_removed(void **state)
{
    (void)state;
    struct host *host = line_of_three("", false);
    host_kill(host);
    host_stop(host + 2);
    assert_route(host, "10.255.0.3/32", "10.0.1.2");
    host_start(host);
    network_run(10 * SECOND);
    assert_route(host, "10.255.0.3/32", "");
    assert_route(host, "10.255.0.2/32", "10.0.1.2");
}

/* Returns how many changes it found. */
static size_t audit(struct host *host, const struct route_key *rival)
{
    struct rib *rib = &host->router->rib;
    rib_forget(rib);
    VEC_EACH (const struct route_change, route, &host->fib)
        assert_true(rib_found(rib, route));
    assert_true((!rival || rib_found_rival(rib, rival)) && rib_compare(rib));
    size_t count = rib->changed.count;
    host_step(host);
    return count;
}

static void an_audit_repairs_only_what_is_wrong_and_yields_to_a_rival(void **state)
{
    (void)state;
    struct host *host = line_of_three("", false);
    size_t count = host->fib.count;
    assert_int_equal(audit(host, NULL), 0);
    host->fib.at[0].hops[0].ifindex = 9;
    host->fib.count--;
    assert_int_equal(audit(host, NULL), 2);
    assert_int_equal(host->fib.count, count);
    assert_int_equal(host->fib.at[0].hops[0].ifindex, 2);

    struct route_key rival = host->fib.at[--host->fib.count].key;
    assert_int_equal(audit(host, &rival), 0);
    assert_int_equal(audit(host, NULL), 1);
    assert_non_null(fib_find(host, &rival.prefix));
}

static void changes_go_on_during_an_audit_and_outrank_it(void **state)
{
    (void)state;
    struct host *host = line_of_three("", false);
    struct rib *rib = &host->router->rib;
    struct route_change dumped[16];
    size_t count = host->fib.count;
    assert_in_range(count, 1, COUNT_OF(dumped));
    memcpy(dumped, host->fib.at, count * sizeof *dumped);
    rib_begin_audit(rib);
    host_stop(host + 2);
    network_run(SECOND);
    assert_route(host, "10.255.0.3/32", "");
    for (size_t i = 0; i < count; i++)
        assert_true(rib_expects(rib, &dumped[i]) && rib_found(rib, &dumped[i]));
    rib_end_audit(rib, true);
    assert_true(rib_compare(rib));
    assert_false(rib_has_changes(rib));

    rib_begin_audit(rib);
    rib_end_audit(rib, true);
    assert_true(rib_compare(rib));
    assert_int_equal(rib->changed.count, host->fib.count);
}

static void one_route_is_lost_yielded_and_reclaimed(void **state)
{
    (void)state;
    struct host *host = line_of_three("", false);
    struct rib *rib = &host->router->rib;
    for (int all = 0; all < 2; all++) {
        struct route_key key = host->fib.at[--host->fib.count].key;
        assert_true(rib_lose(rib, &key) && rib_has_changes(rib));
        assert_false(rib_lose(rib, &key));
        assert_true(rib_found_rival(rib, &key));
        assert_false(rib_has_changes(rib));
        rib_reclaim(rib, all ? NULL : &key);
        host_step(host);
        assert_non_null(fib_find(host, &key.prefix));
    }
}

static void next_hops_stop_at_their_limit(void **state)
{
    (void)state;
    struct host *host = host_add("");
    struct peer peer = peer_add(host, true, "");
    for (size_t i = 0; i < MAX_NEXT_HOPS + 6; i++) {
        struct peer other = peer_on(peer.port, 101 + (unsigned)i);
        peer_hello(&other, ADJACENCY_UP);
        peer_lsp(&other, LSP(other.system, 0, 0), 1, 1200,
                 AREA_1 "16 0b 00000000000101 00000a 00" TEST_NET);
    }
    network_run(SECOND);
    assert_int_equal(host->fib.count, 1);
    assert_int_equal(host->fib.at[0].hop_count, MAX_NEXT_HOPS);
    assert_int_equal(audit(host, NULL), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(equal_costs_share_and_a_metric_moves_the_route),
        NETWORK_TEST(an_overloaded_router_is_reached_but_not_crossed),
        NETWORK_TEST(a_listener_learns_all_and_attracts_nothing),
        NETWORK_TEST(a_link_without_ipv4_borrows_the_loopback),
        NETWORK_TEST(a_route_needs_both_directions_and_fragment_0),
        NETWORK_TEST(an_empty_block_of_sub_tlvs_hides_no_prefix),
        NETWORK_TEST(narrow_metrics_are_read),
        NETWORK_TEST(a_route_left_by_a_crash_is_removed),
        NETWORK_TEST(an_audit_repairs_only_what_is_wrong_and_yields_to_a_rival),
        NETWORK_TEST(changes_go_on_during_an_audit_and_outrank_it),
        NETWORK_TEST(one_route_is_lost_yielded_and_reclaimed),
        NETWORK_TEST(next_hops_stop_at_their_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
