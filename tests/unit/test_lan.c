/* LANs: adjacencies, the designated router, its pseudonode and its CSNPs. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

static struct segment *lan_of(size_t count)
{
    struct segment *lan = segment_add(true);
    for (size_t i = 0; i < count; i++)
        port_add(host_add(""), lan, "hello-padding = false;");
    network_converge();
    return lan;
}

static void assert_dis(const struct segment *lan, system_id system, size_t members)
{
    VEC_EACH (struct port *, port, &lan->ports) {
        if (!(*port)->host->router)
            continue;
        assert_int_equal(circuit_of(*port)->level[1].lan, node_of(system, 1));
        struct node_view view = view_at((*port)->host, LEVEL_2, node_of(system, 1));
        assert_int_equal(view.links.count, members);
        view_free(&view);
        assert_int_equal((*port)->host->fib.count, 2 * (members - 1));
    }
}

static void adjacency_is_up_while_the_hello_lists_us(void **state)
{
    (void)state;
    struct peer peer = peer_add(host_add(""), true, "");
    peer_hello(&peer, ADJACENCY_DOWN);
    network_run(20 * MILLISECOND);
    const struct captured *hello = last_sent(peer.segment, PDU_LAN_HELLO);
    assert_octets(reader_of(hello->frame, 6), "0180c2000015");
    assert_octets(need_tlv(hello->pdu.tlvs, TLV_LAN_NEIGHBORS), "020000006500");
    peer_lsp(&peer, LSP(9, 0, 0), 1, 1200, "");
    assert_int_equal(drops(peer.port->host, DROP_NO_ADJACENCY), 1);
    peer_hello(&peer, ADJACENCY_UP);
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    peer_hello(&peer, ADJACENCY_DOWN);
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 0);
    peer.system = 55;
    peer_hello(&peer, ADJACENCY_UP);
    assert_int_equal(circuit_of(peer.port)->adjacencies.count, 1);
    assert_int_equal(circuit_of(peer.port)->adjacencies.at->system, 55);
}

static void priority_then_address_elects_and_the_old_pseudonode_goes(void **state)
{
    (void)state;
    struct segment *lan = lan_of(3);
    assert_dis(lan, 3, 3);
    assert_octets(
        lsp_tlvs(need_lsp(network.hosts, LEVEL_2, LSP(3, 1, 0))),
        "16 21 00000000000100 000000 00 00000000000200 000000 00 00000000000300 000000 00");
    port_set(lan->ports.at[0], "priority = 65;");
    network_run(SECOND);
    assert_dis(lan, 1, 3);
    EACH_HOST (host)
        assert_true(need_lsp(host, LEVEL_2, LSP(3, 1, 0))->purged);
}

static void a_dead_dis_is_replaced_within_its_short_hold_time(void **state)
{
    (void)state;
    struct segment *lan = lan_of(3);
    host_kill(&network.hosts[2]);
    network_run(3500 * MILLISECOND);
    assert_dis(lan, 2, 2);
    assert_true(need_lsp(network.hosts, LEVEL_2, LSP(3, 1, 0))->purged);
    network_converge();
    assert_dis(lan, 3, 3);
}

static void a_router_alone_has_no_pseudonode(void **state)
{
    (void)state;
    lan_of(2);
    host_stop(network.hosts);
    network_run(SECOND);
    assert_null(live_lsp_at(&network.hosts[1], LEVEL_2, LSP(2, 1, 0)));
}

static void each_level_has_its_own_dis(void **state)
{
    (void)state;
    struct segment *lan = segment_add(true);
    struct port *both = port_add(host_add("level = \"1-2\";"), lan, "");
    port_add(host_add("level = \"1\";"), lan, "");
    port_add(host_add(""), lan, "priority = 1;");
    network_converge();
    assert_int_equal(circuit_of(both)->level[0].lan, node_of(2, 1));
    assert_int_equal(circuit_of(both)->level[1].lan, node_of(1, 1));
    assert_route(&network.hosts[2], "10.255.0.2/32", "10.0.1.1");
}

static void forty_three_neighbors_take_further_tlvs(void **state)
{
    (void)state;
    assert_dis(lan_of(44), 44, 44);
    assert_databases_equal(LEVEL_2);
}

static void two_of_our_interfaces_on_one_lan_raise_no_alarm(void **state)
{
    (void)state;
    struct segment *lan = lan_of(2);
    struct host *host = network.hosts;
    port_add(host, lan, "");
    host_reload(host);
    network_converge();
    assert_int_equal(alarms(host, ALARM_DUPLICATE_SYSTEM_ID), 0);
    assert_route(host, "10.255.0.2/32", "10.0.1.2 10.0.1.2");
}

static void only_the_dis_sends_csnps_and_they_repair_a_loss(void **state)
{
    (void)state;
    struct segment *lan = lan_of(3);
    capture_clear(lan);
    network_run(100 * SECOND);
    assert_in_range(count_sent(lan, PDU_CSNP), 10, 14);
    assert_int_equal(count_sent(lan, PDU_LSP) + count_sent(lan, PDU_PSNP), 0);
    VEC_EACH (const struct captured, seen, &lan->capture)
        assert_true(seen->pdu.kind != PDU_CSNP || seen->from->host->number == 3);
    for (unsigned deaf = 1; deaf <= 2; deaf++) {
        lan->ports.at[deaf]->deaf = true;
        port_set(lan->ports.at[0], "metric = %u;", deaf);
        network_run(100 * MILLISECOND);
        lan->ports.at[deaf]->deaf = false;
        network_run(11 * SECOND);
        assert_databases_equal(LEVEL_2);
    }
    assert_true(drops(network.hosts, DROP_NOT_DIS) > 0);
}

static void csnps_resume_after_a_round_was_cut_short(void **state)
{
    (void)state;
    struct peer peer =
        peer_add(host_add("flooding = { burst = 1; lsp-interval = 500; };"), true, "");
    peer_meet(&peer);
    peer_many_lsps(&peer, 1000, 500);
    while (count_sent(peer.segment, PDU_CSNP) == 0)
        network_run(100 * MILLISECOND);
    peer_hello(&peer, ADJACENCY_DOWN);
    capture_clear(peer.segment);
    peer_hello(&peer, ADJACENCY_UP);
    network_run(10 * SECOND);
    assert_true(count_listed(peer.segment, PDU_CSNP, LSP(1000, 0, 0), NULL) > 0);
}

static void neighbors_past_the_limit_are_refused(void **state)
{
    static const struct {
        const char *settings;
        size_t least, most;
    } cases[] = {{"limits = { lan-neighbors = 5; };", 5, 5},
                 {"limits = { lan-neighbors = 1000; };", 200, 240}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        network_reset(state);
        struct host *host = host_add(cases[i].settings);
        struct peer peer = peer_add(host, true, "");
        for (size_t count = 0; count < 300; count++, peer.system++, peer.mac++)
            peer_hello(&peer, ADJACENCY_UP);
        network_run(SECOND);
        size_t accepted = neighbors_up(peer.port, LEVEL_2);
        assert_in_range(accepted, cases[i].least, cases[i].most);
        assert_int_equal(drops(host, DROP_NEIGHBOR_LIMIT), 300 - accepted);
        assert_int_equal(events(host, EVENT_SEND_FAILURES), 0);
        assert_problem(peer.port, "further neighbours are refused");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(adjacency_is_up_while_the_hello_lists_us),
        NETWORK_TEST(priority_then_address_elects_and_the_old_pseudonode_goes),
        NETWORK_TEST(a_dead_dis_is_replaced_within_its_short_hold_time),
        NETWORK_TEST(a_router_alone_has_no_pseudonode),
        NETWORK_TEST(each_level_has_its_own_dis),
        NETWORK_TEST(forty_three_neighbors_take_further_tlvs),
        NETWORK_TEST(two_of_our_interfaces_on_one_lan_raise_no_alarm),
        NETWORK_TEST(only_the_dis_sends_csnps_and_they_repair_a_loss),
        NETWORK_TEST(csnps_resume_after_a_round_was_cut_short),
        NETWORK_TEST(neighbors_past_the_limit_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
