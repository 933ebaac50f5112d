/* BFD (RFC 5880, 5881), and what it does to adjacencies (RFC 5882, 6213). */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define FAST "bfd = { interval = \"20ms\"; multiplier = 3; };"
#define LISTS_BFD "94 03 0000cc"

static struct host *a;
static struct host *b;
static struct segment *wire;
static struct peer peer;

static void pair(const char *settings, bool broadcast)
{
    network_reset(NULL);
    a = host_add(settings);
    b = host_add(settings);
    wire = segment_add(broadcast);
    port_add(a, wire, "");
    port_add(b, wire, "");
    network_converge();
}

static size_t sessions_up(const struct host *host)
{
    size_t count = 0;
    VEC_EACH (const struct neighbor_session, session, &host->router->liveness.sessions)
        count += session->bfd.state == BFD_UP;
    return count;
}

static const struct bfd_session *session_of(const struct host *host)
{
    assert_true(host->router->liveness.sessions.count > 0);
    return &host->router->liveness.sessions.at->bfd;
}

static void meet_peer(const char *settings, const char *tlvs)
{
    network_reset(NULL);
    a = host_add(settings);
    peer = peer_add(a, false, "");
    peer.hello_tlvs = tlvs;
    peer_hello(&peer, ADJACENCY_INITIALIZING);
}

/* From discriminator 7. `head` is the first four octets, and `pace` the two intervals. */
static void send_on(struct port *port, const char *head, uint32_t yours, const char *pace,
                    uint8_t ttl)
{
    uint8_t octets[64];
    struct writer out = writer_of(octets, sizeof octets);
    write_hex(&out, head);
    write_number(&out, 7, 4);
    write_number(&out, yours, 4);
    write_hex(&out, pace);
    write_number(&out, 0, 4);
    port_receive_datagram(port,
                          (struct datagram){ENDPOINT_BFD_LISTENER, .remote = peer.port->sent.remote,
                                            .payload = writer_contents(&out), .ttl = ttl});
}

static void peer_says(const char *head)
{
    send_on(peer.port, head, session_of(a)->discriminator, "00004e20 00004e20", 255);
}

static void assert_sent(const char *head, const char *tail)
{
    struct reader sent = peer.port->sent.payload;
    assert_octets(read_block(&sent, 4), head);
    assert_int_equal(read_u32(&sent), session_of(a)->discriminator);
    assert_octets(sent, tail);
    assert_int_equal(peer.port->sent.remote_port, 3784);
}

static void the_packets_are_those_of_the_rfc(void **state)
{
    (void)state;
    meet_peer(FAST, "");
    assert_sent("20 40 03 18", "00000000 000f4240 00004e20 00000000");
    send_on(peer.port, "20 40 03 18", 0, "000f4240 00004e20", 255);
    assert_sent("20 80 03 18", "00000007 000f4240 00004e20 00000000");
    peer_says("20 c0 03 18");
    assert_sent("20 e0 03 18", "00000007 00004e20 00004e20 00000000");
    peer_says("20 e0 03 18");
    assert_sent("20 d0 03 18", "00000007 00004e20 00004e20 00000000");
    peer_says("20 d0 05 18");
    network_run(99 * MILLISECOND);
    assert_sent("20 c0 03 18", "00000007 00004e20 00004e20 00000000");
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    network_run(MILLISECOND);
    assert_sent("21 40 03 18", "00000000 000f4240 00004e20 00000000");
    assert_int_equal(neighbors_up(peer.port, LEVEL_2), 0);
}

static void a_wrong_packet_is_counted_and_changes_nothing(void **state)
{
    static const struct {
        const char *head;
        uint32_t flipped; /* bits of our discriminator */
        uint8_t ttl;
        enum drop drop;
    } cases[] = {
        {"20 40 03 18", 0, 254, DROP_BFD_TTL},
        {"20 40 03 18", 1, 255, DROP_BFD_DISCRIMINATOR},
        {"40 40 03 18", 0, 255, DROP_BFD_MALFORMED},
        {"20 40 00 18", 0, 255, DROP_BFD_MALFORMED},
        {"20 40 03 17", 0, 255, DROP_BFD_MALFORMED},
        {"20 40 03 19", 0, 255, DROP_BFD_MALFORMED},
        {"20 41 03 18", 0, 255, DROP_BFD_MALFORMED},
        {"20 44 03 18", 0, 255, DROP_BFD_AUTHENTICATION},
    };
    (void)state;
    meet_peer(FAST, "");
    struct peer other = peer_add(a, false, "");
    peer_says("20 80 03 18");
    uint32_t ours = session_of(a)->discriminator;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint64_t before = drops(a, cases[i].drop);
        send_on(peer.port, cases[i].head, ours ^ cases[i].flipped, "00000001 00000001",
                cases[i].ttl);
        assert_int_equal(drops(a, cases[i].drop), before + 1);
    }
    send_on(peer.port, "20 c0 03 18", 0, "00000001 00000001", 255);
    assert_int_equal(drops(a, DROP_BFD_DISCRIMINATOR), 2);
    send_on(other.port, "20 40 03 18", ours, "00000001 00000001", 255);
    assert_int_equal(drops(a, DROP_BFD_INTERFACE), 1);
    send_on(other.port, "20 40 03 18", 0, "00000001 00000001", 255);
    assert_int_equal(drops(a, DROP_BFD_NO_SESSION), 1);
    assert_int_equal(sessions_up(a), 1);
    assert_int_equal(bfd_detection_time(session_of(a)), 60 * MILLISECOND);
}

static void a_neighbor_sets_our_pace_or_stops_it(void **state)
{
    static const struct {
        const char *head, *pace;
        size_t least, most;
    } cases[] = {{"20 d0 ff 18", "00004e20 00004e20", 55, 67},
                 {"20 d0 ff 18", "00004e20 000186a0", 11, 14},
                 {"20 d0 ff 18", "00004e20 00000000", 0, 0},
                 {"20 d2 ff 18", "00004e20 00004e20", 0, 0}};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        meet_peer(FAST, "");
        peer_says("20 80 03 18");
        send_on(peer.port, cases[i].head, session_of(a)->discriminator, cases[i].pace, 255);
        peer.port->datagram_count = 0;
        network_run(SECOND);
        assert_in_range(peer.port->datagram_count, cases[i].least, cases[i].most);
        network_run(5 * SECOND);
        peer.port->datagram_count = 0;
        network_run(2 * SECOND);
        assert_in_range(peer.port->datagram_count, 2, 3);
    }
}

static void a_silent_failure_ends_the_adjacency_in_the_detection_time(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(FAST, broadcast);
        assert_int_equal(sessions_up(a) + sessions_up(b), 4);
        wire->cut = true;
        network_run(40 * MILLISECOND);
        assert_route(a, "10.255.0.2/32", "10.0.1.2");
        network_run(21 * MILLISECOND);
        assert_route(a, "10.255.0.2/32", "");
        assert_route(b, "10.255.0.1/32", "");
        assert_int_equal(times_logged(a, "is down: its BFD session failed"), 1);
        network_run(20 * SECOND);
        assert_int_equal(a->router->liveness.sessions.count, 0);
        wire->cut = false;
        network_converge();
        assert_int_equal(sessions_up(a), 2);
        assert_route(a, "10.255.0.2/32", "10.0.1.2");
    }
}

static void a_router_that_has_asked_for_patience_may_stall(void **state)
{
    (void)state;
    pair(FAST, false);
    for (int may_stall = 1; may_stall >= 0; may_stall--) {
        liveness_brace(b->router, may_stall);
        host_step(b);
        network_run(may_stall ? MILLISECOND : 20 * MILLISECOND);
        wire->ports.at[1]->refuses = true;
        network_run(may_stall ? 990 * MILLISECOND : 61 * MILLISECOND);
        wire->ports.at[1]->refuses = false;
        assert_int_equal(sessions_up(a), may_stall ? 2 : 0);
    }
}

static void a_neighbor_without_bfd_gets_its_adjacency(void **state)
{
    (void)state;
    pair("", false);
    assert_int_equal(wire->ports.at[0]->datagram_count, 0);
    host_kill(a);
    host_set(a, FAST);
    capture_clear(wire);
    network_converge();
    assert_route(a, "10.255.0.2/32", "10.0.1.2");
    assert_int_equal(sessions_up(a), 0);
    VEC_EACH (const struct captured, seen, &wire->capture) {
        struct reader value;
        if (seen->pdu.kind == PDU_P2P_HELLO && seen->from->host == a)
            assert_octets(need_tlv(seen->pdu.tlvs, TLV_BFD_ENABLED), "0000cc 00008e");
        else
            assert_false(find_tlv(seen->pdu.tlvs, TLV_BFD_ENABLED, &value));
    }
}

static void a_link_that_passes_hellos_and_no_ip_has_no_adjacency(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(FAST, broadcast);
        wire->drops_datagrams[FAMILY_IPV6] = true;
        network_run(60 * SECOND);
        assert_int_equal(events(a, EVENT_ADJACENCY_CHANGES), 2);
        assert_problem(wire->ports.at[0], "BFD with 0000.0000.0002 does not come up");
        wire->drops_datagrams[FAMILY_IPV6] = false;
        network_run(1500 * MILLISECOND);
        assert_route(a, "10.255.0.2/32", "10.0.1.2");
    }
    meet_peer(FAST, LISTS_BFD);
    network_run(SECOND);
    assert_int_equal(
        need_tlv(last_sent(peer.segment, PDU_P2P_HELLO)->pdu.tlvs, TLV_THREE_WAY).at[0],
        ADJACENCY_DOWN);
}

static void with_two_topologies_only_the_failed_one_goes(void **state)
{
    (void)state;
    pair(FAST "multi-topology = true;", false);
    wire->drops_datagrams[FAMILY_IPV6] = true;
    network_run(30 * SECOND);
    assert_route(a, "10.255.0.2/32", "10.0.1.2");
    assert_route(a, "2001:db8:ffff::2/128", "");
    wire->drops_datagrams[FAMILY_IPV6] = false;
    network_run(1500 * MILLISECOND);
    assert_route(a, "2001:db8:ffff::2/128", "fe80::2");
    assert_int_equal(events(a, EVENT_ADJACENCY_CHANGES), 1);
}

static void turning_it_on_retiming_it_and_turning_it_off_flap_nothing(void **state)
{
    static const char *const steps[] = {"bfd = true;", FAST,
                                        "bfd = { interval = \"2s\"; multiplier = 1; };", FAST, ""};
    static const usec detection[] = {300 * MILLISECOND, 60 * MILLISECOND, 2 * SECOND,
                                     60 * MILLISECOND, 0};
    (void)state;
    pair("", false);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        EACH_HOST (host) {
            host_set(host, "%s", steps[i]);
            network_run(12 * SECOND);
        }
        assert_int_equal(sessions_up(a) ? bfd_detection_time(session_of(a)) : 0, detection[i]);
    }
    assert_int_equal(a->router->liveness.sessions.count, 0);
    assert_int_equal(events(a, EVENT_ADJACENCY_CHANGES), 1);
    assert_int_equal(events(a, EVENT_BFD_FAILURES) + events(b, EVENT_BFD_FAILURES), 0);
}

/* RFC 6213 4. */
static void an_adjacency_whose_new_session_never_comes_up_runs_out(void **state)
{
    (void)state;
    meet_peer(FAST, "");
    peer.holding_time = 9;
    for (unsigned second = 0; second < 10; second++) {
        peer_hello(&peer, ADJACENCY_UP);
        peer.hello_tlvs = LISTS_BFD;
        network_run(SECOND);
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), second < 8);
    }
}

static void on_a_lan_each_neighbor_has_sessions_that_both_levels_share(void **state)
{
    (void)state;
    wire = segment_add(true);
    for (int i = 0; i < 4; i++)
        port_add(host_add("level = \"1-2\";" FAST), wire, i == 3 ? "bfd = false;" : "");
    network_converge();
    a = network.hosts;
    assert_int_equal(sessions_up(a), 4);
    assert_int_equal(neighbors_up(wire->ports.at[0], LEVEL_1), 3);
    host_kill(&network.hosts[1]);
    network_run(61 * MILLISECOND);
    assert_int_equal(neighbors_up(wire->ports.at[0], LEVEL_1), 2);
    assert_int_equal(neighbors_up(wire->ports.at[0], LEVEL_2), 2);
}

static void an_unnumbered_link_has_a_session_between_borrowed_addresses(void **state)
{
    (void)state;
    a = host_add(FAST "ipv6 = false;");
    b = host_add(FAST "ipv6 = false;");
    wire = link_add(a, b, "");
    VEC_EACH (struct port *, port, &wire->ports)
        port_remove_addresses(*port, FAMILY_IPV4);
    network_converge();
    assert_int_equal(sessions_up(a), 1);
    assert_string_equal(address_text(&wire->ports.at[0]->sent.local).text, "10.255.0.1");
    host_kill(b);
    network_run(61 * MILLISECOND);
    assert_route(a, "10.255.0.2/32", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(the_packets_are_those_of_the_rfc),
        NETWORK_TEST(a_wrong_packet_is_counted_and_changes_nothing),
        NETWORK_TEST(a_neighbor_sets_our_pace_or_stops_it),
        NETWORK_TEST(a_silent_failure_ends_the_adjacency_in_the_detection_time),
        NETWORK_TEST(a_router_that_has_asked_for_patience_may_stall),
        NETWORK_TEST(a_neighbor_without_bfd_gets_its_adjacency),
        NETWORK_TEST(a_link_that_passes_hellos_and_no_ip_has_no_adjacency),
        NETWORK_TEST(with_two_topologies_only_the_failed_one_goes),
        NETWORK_TEST(turning_it_on_retiming_it_and_turning_it_off_flap_nothing),
        NETWORK_TEST(an_adjacency_whose_new_session_never_comes_up_runs_out),
        NETWORK_TEST(on_a_lan_each_neighbor_has_sessions_that_both_levels_share),
        NETWORK_TEST(an_unnumbered_link_has_a_session_between_borrowed_addresses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
