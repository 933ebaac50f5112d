/* Starting, restarting and stopping without loss (RFC 8706). */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define GRACEFUL "graceful-restart = true;"
#define X LSP(9, 0, 0)

static struct host *a;
static struct host *b; /* between the other two */
static struct host *c;
static struct peer peer;
static size_t losses;

static struct host *next_hop(const struct host *host, const struct host *to)
{
    struct prefix loopback = {FAMILY_IPV4, 32, {10, 255, 0, (uint8_t)to->number}};
    const struct route_change *route = fib_find(host, &loopback);
    return route ? &network.hosts[route->hops[0].gateway.octets[3] - 1] : NULL;
}

static bool delivers(const struct host *from, const struct host *to)
{
    for (int hops = 0; from && from != to && hops < 8; hops++)
        from = next_hop(from, to);
    return from == to;
}

static void count_losses(struct host *host)
{
    (void)host;
    losses += !delivers(a, c) || !delivers(c, a);
}

static void watch_traffic(void)
{
    network_converge();
    losses = 0;
    network.after_step = count_losses;
}

static void line(const char *settings, bool broadcast, const char *of_b)
{
    network_reset(NULL);
    a = host_add(settings);
    b = host_add(settings);
    c = host_add(settings);
    for (int side = 0; side < 2; side++) {
        struct segment *segment = segment_add(broadcast);
        port_add(side ? c : a, segment, "");
        port_add(b, segment, of_b);
    }
}

static void square(const char *settings)
{
    line(settings, false, "");
    struct host *round = host_add(settings);
    link_add(a, round, "metric = 50;");
    link_add(c, round, "metric = 50;");
}

static struct reader last_signal(void)
{
    enum pdu_kind kind = peer.segment->broadcast ? PDU_LAN_HELLO : PDU_P2P_HELLO;
    return need_tlv(last_sent(peer.segment, kind)->pdu.tlvs, TLV_RESTART);
}

static bool is_overloaded(const struct host *at, const struct host *host)
{
    return lsp_flags(need_lsp(at, LEVEL_2, LSP(host->system, 0, 0))) & LSP_OVERLOAD;
}

static size_t link_count(const struct host *host)
{
    struct node_view view = view_at(host, LEVEL_2, node_of(host->system, 0));
    size_t count = view.links.count;
    view_free(&view);
    return count;
}

static void a_restart_loses_nothing_and_no_neighbor_notices(void **state)
{
    static const char *const settings[] = {GRACEFUL,
                                           GRACEFUL "level = \"1-2\"; overload-on-startup = 5;",
                                           GRACEFUL "bfd = { interval = \"20ms\"; };"};
    (void)state;
    for (unsigned i = 0; i < 3 * 2 * 3; i++) {
        bool is_planned = i / 3 % 2 || i % 3 == 2;
        line(settings[i % 3], i / 6 > 0, i / 6 == 2 ? "priority = 100;" : "priority = 1;");
        watch_traffic();
        uint64_t changes = events(a, EVENT_ADJACENCY_CHANGES);
        uint64_t issued = events(a, EVENT_LSPS_ORIGINATED);
        if (is_planned)
            host_leave(b, true);
        else
            host_kill(b);
        network_run(is_planned ? 20 * SECOND : SECOND);
        host_start(b);
        assert_true(router_keeps_routes(b->router));
        network_run(SECOND);
        assert_int_equal(b->router->startup.phase, PHASE_RUNNING);
        network_converge();
        assert_int_equal(losses, 0);
        assert_int_equal(events(a, EVENT_ADJACENCY_CHANGES), changes);
        assert_int_equal(events(a, EVENT_LSPS_ORIGINATED), issued);
        assert_databases_equal(LEVEL_2);
    }
}

static void a_crash_that_ends_within_the_detection_time_loses_nothing(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        line(GRACEFUL "bfd = true;", broadcast, "");
        watch_traffic();
        host_kill(b);
        network_run(150 * MILLISECOND);
        network_converge();
        assert_int_equal(losses, 0);
    }
}

/* To the neighbours it is a failure of the link (RFC 5882 4.3.2.2). */
static void after_a_crash_that_bfd_saw_the_routes_stay_and_the_adjacencies_return(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        line(GRACEFUL "bfd = true;", broadcast, "");
        network_converge();
        host_kill(b);
        network_run(SECOND);
        assert_false(delivers(a, c));
        host_start(b);
        for (int step = 0; step < 300; step++) {
            network_run(10 * MILLISECOND);
            assert_true(delivers(b, a) && delivers(b, c));
        }
        assert_true(delivers(a, c) && !router_keeps_routes(b->router));
    }
}

static void neighbors_that_restart_together_lose_nothing(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        line(GRACEFUL, broadcast, "");
        watch_traffic();
        host_kill(a);
        host_kill(b);
        network_converge();
        assert_int_equal(losses, 0);
        assert_databases_equal(LEVEL_2);
    }
}

static void what_went_stale_meanwhile_goes_once_the_database_is_whole(void **state)
{
    (void)state;
    line(GRACEFUL, true, "priority = 100;");
    host_set(c, "prefixes = ({ prefix = \"192.0.2.0/24\"; });");
    network_converge();
    host_kill(b);
    host_set(c, "%s", "");
    port_set(&b->ports[1], "priority = 1;");
    host_start(b);
    network_run(50 * MILLISECOND);
    assert_route(b, "192.0.2.0/24", "10.0.2.3");
    network_converge();
    assert_route(b, "192.0.2.0/24", "");
    assert_null(live_lsp_at(c, LEVEL_2, LSP(2, 1, 0)));
    assert_true(delivers(a, c));
}

static void a_dis_keeps_its_pseudonode_number(void **state)
{
    (void)state;
    line(GRACEFUL, true, "priority = 100;");
    b->ports[1].unlisted = true;
    host_start(b);
    b->ports[1].unlisted = false;
    host_reload(b);
    watch_traffic();
    host_kill(b);
    network_converge();
    assert_int_equal(circuit_of(&a->ports[1])->level[1].lan, node_of(2, 2));
    assert_int_equal(losses, 0);
}

static void meet_peer(const char *settings, bool broadcast)
{
    network_reset(NULL);
    peer = peer_add(a = host_add(settings), broadcast, "");
    peer.holding_time = 30;
    peer.hello_tlvs = "d3 01 00";
    peer_meet(&peer);
    peer_lsp(&peer, LSP(peer.system, 0, 0), 1, 1200, PEER_OF_1 TEST_NET);
    network_run(5 * SECOND);
    peer_acknowledge(&peer);
    peer_hello(&peer, ADJACENCY_UP);
}

static void a_helper_acknowledges_sends_everything_and_holds_only_once(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        meet_peer("", broadcast);
        peer.hello_tlvs = "d3 01 01";
        peer.circuit++;
        for (unsigned second = 0; second < 30; second += 10) {
            char wanted[32];
            capture_clear(peer.segment);
            peer_hello(&peer, ADJACENCY_DOWN);
            while (peer.segment->capture.count == 0)
                network_run(MILLISECOND);
            snprintf(wanted, sizeof wanted, "02 %04x 000000000065",
                     30 - second - (unsigned)broadcast);
            assert_octets(need_tlv(peer.segment->capture.at->pdu.tlvs, TLV_RESTART), wanted);
            network_run(9 * SECOND);
            assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
            assert_true(count_sent(peer.segment, PDU_CSNP) > 0);
            assert_true(second || count_sent_lsp(peer.segment, LSP(101, 0, 0)));
            network_run(SECOND);
        }
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 0);
    }
}

static void a_planned_restart_is_held_for_the_time_that_it_asks(void **state)
{
    (void)state;
    meet_peer("", false);
    peer.hello_tlvs = "d3 03 08 0064";
    peer_hello(&peer, ADJACENCY_UP);
    network_run(10 * MILLISECOND);
    assert_octets(reader_of(last_signal().at, 1), "10");
    network_run(90 * SECOND);
    peer_hello(&peer, ADJACENCY_UP);
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    network_run(10 * SECOND);
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 0);
}

static void invalid_flags_are_ignored(void **state)
{
    static const char *const tlvs[] = {"d3 09 03 001e 000000000001", "d3 03 09 001e", "d3 00"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(tlvs); i++) {
        meet_peer("", false);
        peer.hello_tlvs = tlvs[i];
        peer_hello(&peer, ADJACENCY_DOWN);
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 0);
    }
}

static void a_suppressed_adjacency_is_neither_advertised_nor_used(void **state)
{
    (void)state;
    meet_peer("", false);
    for (int is_suppressed = 1; is_suppressed >= 0; is_suppressed--) {
        peer.hello_tlvs = is_suppressed ? "d3 01 04" : "d3 01 00";
        peer_hello(&peer, ADJACENCY_UP);
        network_run(SECOND);
        assert_int_equal(link_count(a), !is_suppressed);
        assert_route(a, "192.0.2.0/24", is_suppressed ? "" : "10.0.1.101");
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    }
}

static void restart_beside_peer(void)
{
    meet_peer(GRACEFUL, false);
    host_kill(a);
    capture_clear(peer.segment);
    host_start(a);
    const struct pdu *hello = &last_sent(peer.segment, PDU_P2P_HELLO)->pdu;
    assert_octets(need_tlv(hello->tlvs, TLV_RESTART), "01");
    assert_octets(need_tlv(hello->tlvs, TLV_THREE_WAY), "01 00000002");
}

static void a_restart_that_outlasts_the_hold_time_sets_the_overload_bit(void **state)
{
    (void)state;
    restart_beside_peer();
    peer.hello_tlvs = "d3 09 02 0005 000000000001";
    peer_hello(&peer, ADJACENCY_UP);
    peer_snp(&peer, PDU_CSNP, &(struct lsp_summary){X, 1, 900, 1}, 1);
    peer_lsp(&peer, LSP(1, 0, 7), 40, 1200, "");
    network_run(4900 * MILLISECOND);
    assert_octets(last_signal(), "00");
    assert_int_equal(count_sent(peer.segment, PDU_LSP), 0);
    assert_route(a, "192.0.2.0/24", "10.0.1.101");
    network_run(200 * MILLISECOND);
    assert_true(is_overloaded(a, a));
    assert_true(need_lsp(a, LEVEL_2, LSP(1, 0, 7))->purged);
    assert_route(a, "192.0.2.0/24", "");
}

static void beside_a_neighbor_that_cannot_help_the_routes_stay_until_it_lists_us(void **state)
{
    (void)state;
    restart_beside_peer();
    peer.hello_tlvs = "";
    peer_hello(&peer, ADJACENCY_INITIALIZING);
    peer_lsp(&peer, LSP(peer.system, 0, 0), 2, 1200, AREA_1 SPEAKS_IPV4 TEST_NET);
    network_run(25 * SECOND);
    assert_route(a, "192.0.2.0/24", "10.0.1.101");
    assert_int_equal(link_count(a), 1);
    peer_lsp(&peer, LSP(peer.system, 0, 0), 3, 1200, PEER_OF_1);
    network_run(SECOND);
    assert_route(a, "192.0.2.0/24", "");
}

static void one_that_sends_nothing_after_a_restart_is_made_to_start_again(void **state)
{
    (void)state;
    restart_beside_peer();
    peer.hello_tlvs = "";
    peer_hello(&peer, ADJACENCY_UP);
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    network_run(1100 * MILLISECOND);
    assert_octets(need_tlv(last_sent(peer.segment, PDU_P2P_HELLO)->pdu.tlvs, TLV_THREE_WAY),
                  "02 00000002");
    assert_route(a, "192.0.2.0/24", "10.0.1.101");
    network_run(60 * SECOND);
    assert_route(a, "192.0.2.0/24", "");
}

static void a_start_is_overloaded_until_every_listed_lsp_has_come(void **state)
{
    (void)state;
    peer = peer_add(a = host_add(""), false, "");
    assert_octets(last_signal(), "04");
    peer.hello_tlvs = "d3 01 00";
    peer_hello(&peer, ADJACENCY_INITIALIZING);
    struct lsp_summary listed[80];
    for (size_t i = 0; i < COUNT_OF(listed); i++)
        listed[i] = (struct lsp_summary){LSP(1000 + i, 0, 0), 1, 900, 1};
    peer_snp(&peer, PDU_CSNP, listed, COUNT_OF(listed));
    peer_lsp(&peer, LSP(peer.system, 0, 0), 1, 1200, PEER_OF_1 TEST_NET);
    peer_many_lsps(&peer, 1000, 70);
    peer_many_lsps(&peer, 1071, 9);
    network_run(10 * SECOND);
    VEC_EACH (const struct captured, seen, &peer.segment->capture)
        assert_true(seen->pdu.kind != PDU_LSP ||
                    (seen->pdu.whole.at[LSP_FLAGS_OFFSET] & LSP_OVERLOAD));
    assert_octets(last_signal(), "04");
    assert_false(a->router->synchrony.is_whole);
    peer_many_lsps(&peer, 1070, 1);
    network_run(100 * MILLISECOND);
    assert_octets(last_signal(), "00");
    assert_false(is_overloaded(a, a));
    assert_route(a, "192.0.2.0/24", "10.0.1.101");
}

static void the_wait_has_a_bound_and_can_be_turned_off(void **state)
{
    (void)state;
    for (unsigned wait = 0; wait <= 20; wait += 20) {
        network_reset(NULL);
        host_set(a = host_add(""), "startup-wait = %u;", wait);
        peer = peer_add(a, false, "");
        peer.hello_tlvs = "d3 01 00";
        peer_hello(&peer, ADJACENCY_INITIALIZING);
        network_run(1500 * MILLISECOND);
        assert_octets(last_signal(), wait ? "05" : "00");
        for (unsigned second = 2; second < 25; second++) {
            peer_many_lsps(&peer, 1000 + second, 1);
            assert_int_equal(is_overloaded(a, a), second <= wait);
            network_run(SECOND);
        }
    }
}

static void a_transit_router_leaves_and_returns_without_loss(void **state)
{
    (void)state;
    square("");
    host_set(b, "spf-delay = { initial = 100; short = 200; long = 250; time-to-learn = 500; "
                "holddown = 1000; };");
    host_set(a, "spf-delay = { initial = 30; };");
    watch_traffic();
    usec began = network.now;
    host_leave(b, false);
    assert_in_range(network.now - began, 0, 500 * MILLISECOND);
    network_run(2 * SECOND);
    assert_int_equal(next_hop(a, c)->number, 4);
    host_start(b);
    network_run(1500 * MILLISECOND);
    assert_ptr_equal(next_hop(a, c), b);
    assert_int_equal(losses, 0);
}

static void a_leaf_stops_at_once_and_a_network_starts_within_a_second(void **state)
{
    (void)state;
    line("", false, "");
    EACH_HOST (host)
        host_start(host);
    network_run(SECOND);
    assert_true(delivers(a, c) && delivers(c, a));
    usec began = network.now;
    host_leave(a, false);
    assert_int_equal(network.now, began);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(a_restart_loses_nothing_and_no_neighbor_notices),
        NETWORK_TEST(a_crash_that_ends_within_the_detection_time_loses_nothing),
        NETWORK_TEST(after_a_crash_that_bfd_saw_the_routes_stay_and_the_adjacencies_return),
        NETWORK_TEST(neighbors_that_restart_together_lose_nothing),
        NETWORK_TEST(what_went_stale_meanwhile_goes_once_the_database_is_whole),
        NETWORK_TEST(a_dis_keeps_its_pseudonode_number),
        NETWORK_TEST(a_helper_acknowledges_sends_everything_and_holds_only_once),
        NETWORK_TEST(a_planned_restart_is_held_for_the_time_that_it_asks),
        NETWORK_TEST(invalid_flags_are_ignored),
        NETWORK_TEST(a_suppressed_adjacency_is_neither_advertised_nor_used),
        NETWORK_TEST(a_restart_that_outlasts_the_hold_time_sets_the_overload_bit),
        NETWORK_TEST(beside_a_neighbor_that_cannot_help_the_routes_stay_until_it_lists_us),
        NETWORK_TEST(one_that_sends_nothing_after_a_restart_is_made_to_start_again),
        NETWORK_TEST(a_start_is_overloaded_until_every_listed_lsp_has_come),
        NETWORK_TEST(the_wait_has_a_bound_and_can_be_turned_off),
        NETWORK_TEST(a_transit_router_leaves_and_returns_without_loss),
        NETWORK_TEST(a_leaf_stops_at_once_and_a_network_starts_within_a_second),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
