/* Point-to-point adjacencies, hellos on the wire, and following an interface. */
#include "lib/wire/codes.h"
#include "lib/wire/frame.h"
#include "tests/support/network_peer.h"

static struct three_way last_handshake(const struct peer *peer)
{
    struct hello hello;
    assert_int_equal(hello_read(&last_sent(peer->segment, PDU_P2P_HELLO)->pdu, &hello), DROP_NONE);
    return hello.three_way;
}

static enum adjacency_state state_after_a_moment(const struct peer *peer)
{
    network_run(20 * MILLISECOND);
    return last_handshake(peer).state;
}

/* RFC 5303 3.2, by our state and then the one received: up, initializing, down. */
static void handshake_follows_the_table(void **state)
{
    static const enum adjacency_state table[3][3] = {
        {ADJACENCY_UP, ADJACENCY_UP, ADJACENCY_INITIALIZING},
        {ADJACENCY_UP, ADJACENCY_UP, ADJACENCY_INITIALIZING},
        {ADJACENCY_DOWN, ADJACENCY_UP, ADJACENCY_INITIALIZING},
    };
    for (enum adjacency_state ours = 0; ours < 3; ours++) {
        for (enum adjacency_state theirs = 0; theirs < 3; theirs++) {
            network_reset(state);
            struct peer peer = peer_add(host_add(""), false, "");
            if (ours != ADJACENCY_DOWN)
                peer_hello(&peer, ours == ADJACENCY_UP ? ADJACENCY_INITIALIZING : ADJACENCY_DOWN);
            assert_int_equal(state_after_a_moment(&peer), ours);
            peer_hello(&peer, theirs);
            assert_int_equal(state_after_a_moment(&peer), table[ours][theirs]);
            assert_int_equal(neighbors_up(peer.port, LEVEL_2), table[ours][theirs] == ADJACENCY_UP);
        }
    }
}

static void hello_has_the_octets_of_the_rfcs(void **state)
{
    (void)state;
    struct peer peer = peer_add(host_add(""), false, "hello-padding = false;");
    peer_hello(&peer, ADJACENCY_DOWN);
    network_run(20 * MILLISECOND);
    const struct captured *hello = last_sent(peer.segment, PDU_P2P_HELLO);
    assert_octets(reader_of(hello->frame, 12), "09002b000005 020000000101");
    assert_octets(reader_of(hello->frame + 14, 20), "fefe03 8314010011010000 02 000000000001 0009");
    assert_octets(need_tlv(hello->pdu.tlvs, TLV_AREAS), "03 490001");
    assert_octets(need_tlv(hello->pdu.tlvs, TLV_PROTOCOLS), "cc 8e");
    assert_octets(need_tlv(hello->pdu.tlvs, TLV_IPV4_ADDRESSES), "0a000101");
    assert_octets(need_tlv(hello->pdu.tlvs, TLV_IPV6_ADDRESSES),
                  "fe800000000000000000000000000001");
    assert_octets(need_tlv(hello->pdu.tlvs, TLV_THREE_WAY), "01 00000002 000000000065 0000004d");
}

static void handshake_for_another_router_or_circuit_is_discarded(void **state)
{
    (void)state;
    struct host *host = host_add("");
    struct peer peer = peer_add(host, false, "");
    peer_hello_with(&peer, "f0 0f 01 0000004d 000000000009 00000002");
    peer_hello_with(&peer, "f0 0f 01 0000004d 000000000001 00000009");
    assert_int_equal(drops(host, DROP_THREE_WAY), 2);
    peer_hello_with(&peer, "f0 05 03 0000004d");
    peer_hello_with(&peer, "f0 03 01 0000");
    assert_int_equal(drops(host, DROP_MALFORMED), 2);
    assert_int_equal(circuit_of(peer.port)->adjacencies.count, 0);
}

static void older_handshakes_are_understood(void **state)
{
    static const char *const forms[] = {"", "f0 01 01", "f0 05 01 0000004d"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        network_reset(state);
        struct peer peer = peer_add(host_add(""), false, "");
        peer_hello_with(&peer, forms[i]);
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    }
}

static void another_circuit_id_or_router_restarts_the_handshake(void **state)
{
    (void)state;
    struct peer peer = peer_add(host_add(""), false, "");
    peer_meet(&peer);
    peer.circuit = 78;
    peer_hello(&peer, ADJACENCY_UP);
    assert_int_equal(state_after_a_moment(&peer), ADJACENCY_DOWN);
    peer_hello(&peer, ADJACENCY_INITIALIZING);
    assert_int_equal(state_after_a_moment(&peer), ADJACENCY_UP);
    assert_int_equal(last_handshake(&peer).neighbor_circuit, 78);
    peer.system = 55;
    peer_hello(&peer, ADJACENCY_DOWN);
    assert_int_equal(state_after_a_moment(&peer), ADJACENCY_INITIALIZING);
    assert_int_equal(last_handshake(&peer).neighbor, 55);
}

static void hold_time_is_the_neighbors_and_exact(void **state)
{
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        network_reset(state);
        struct peer peer = peer_add(host_add(""), broadcast, "");
        peer.holding_time = 20;
        peer_hello(&peer, ADJACENCY_INITIALIZING);
        network_run(19 * SECOND);
        peer.holding_time = 7;
        peer_hello(&peer, ADJACENCY_UP);
        network_run(7 * SECOND - 1);
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
        network_run(1);
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 0);
        assert_int_equal(times_logged(peer.port->host, "is down: the hold time ran out"), 1);
    }
}

static void hellos_are_jittered_and_triggered_ones_are_spaced(void **state)
{
    (void)state;
    struct peer peer = peer_add(host_add(""), false, "hello-interval = 4;");
    network_run(200 * SECOND);
    const struct captured *sent = peer.segment->capture.at;
    assert_in_range(peer.segment->capture.count, 52, 66);
    for (size_t i = 1; i < peer.segment->capture.count; i++)
        assert_in_range(sent[i].time - sent[i - 1].time, 3 * SECOND, 4 * SECOND);
    capture_clear(peer.segment);
    for (size_t i = 0; i < 1000; i++) {
        peer_hello(&peer, i % 2 ? ADJACENCY_DOWN : ADJACENCY_INITIALIZING);
        network_run(MILLISECOND);
    }
    assert_in_range(count_sent(peer.segment, PDU_P2P_HELLO), 50, 101);
}

static void padding_fills_every_mtu_with_a_legal_length_field(void **state)
{
    for (uint32_t mtu = 1495; mtu <= 9000; mtu = mtu == 1800 ? 9000 : mtu + 1) {
        network_reset(state);
        struct peer peer = peer_add(host_add(""), mtu % 2, "");
        peer.port->state.mtu = mtu;
        port_changed(peer.port);
        network_run(SECOND);
        const struct captured *hello =
            last_sent(peer.segment, mtu % 2 ? PDU_LAN_HELLO : PDU_P2P_HELLO);
        assert_int_equal(hello->length, 14 + mtu);
        assert_int_equal(hello->frame[12] << 8 | hello->frame[13], mtu <= 1500 ? mtu : 0x8870);
    }
}

static void use_jumbo_type(struct writer *frame)
{
    patch_number(frame, 12, 0x8870, 2);
}

static void use_long_length(struct writer *frame)
{
    patch_number(frame, 12, 1535, 2);
}

static void add_link_padding(struct writer *frame)
{
    write_hex(frame, "f0 01 02 ffff");
}

static void every_framing_is_accepted(void **state)
{
    void (*const framings[])(struct writer *) = {use_jumbo_type, use_long_length, add_link_padding};
    for (size_t i = 0; i < COUNT_OF(framings); i++) {
        network_reset(state);
        struct peer peer = peer_add(host_add(""), false, "");
        peer.tamper = framings[i];
        peer_hello_with(&peer, "");
        assert_int_equal(neighbors_up(peer.port, LEVEL_2), 1);
    }
}

static struct port *converged_pair(bool broadcast)
{
    struct segment *segment = segment_add(broadcast);
    struct port *port = port_add(host_add(""), segment, "");
    port_add(host_add(""), segment, "");
    network_converge();
    assert_route(port->host, "10.255.0.2/32", "10.0.1.2");
    return port;
}

static void an_interface_may_go_and_come_back(void **state)
{
    for (int variant = 0; variant < 8; variant++) {
        network_reset(state);
        struct port *port = converged_pair(variant & 1);
        uint32_t ifindex = variant & 2 ? 40 : port->state.ifindex;
        port->state.up = false;
        port->state.ifindex = variant & 2 ? 0 : ifindex;
        port_changed(port);
        assert_int_equal(neighbors_up(port, LEVEL_2), 0);
        assert_int_equal(port->host->fib.count, 0);
        port->state.up = true;
        port->state.ifindex = ifindex;
        port->state.mac += variant & 4 ? 0x10000 : 0;
        port_changed(port);
        network_converge();
        assert_route(port->host, "10.255.0.2/32", "10.0.1.2");
        assert_int_equal(port->host->fib.at[0].hops[0].ifindex, ifindex);
        assert_route(&network.hosts[1], "10.255.0.1/32", "10.0.1.1");
    }
}

static void an_address_may_go_and_come_back(void **state)
{
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        network_reset(state);
        struct port *port = converged_pair(broadcast);
        port_remove_addresses(port, FAMILY_IPV4);
        port_changed(port);
        network_converge();
        if (!broadcast)
            assert_route(&network.hosts[1], "10.255.0.1/32", "10.255.0.1 onlink");
        port_add_address(port, "10.0.1.1/24");
        port_changed(port);
        network_converge();
        assert_route(port->host, "10.255.0.2/32", "10.0.1.2");
        assert_route(&network.hosts[1], "10.255.0.1/32", "10.0.1.1");
    }
}

static void goodbye_spares_the_neighbor_its_hold_time(void **state)
{
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        network_reset(state);
        struct port *port = converged_pair(broadcast);
        host_stop(&network.hosts[1]);
        network_run(100 * MILLISECOND);
        assert_int_equal(neighbors_up(port, LEVEL_2), 0);
        assert_null(live_lsp_at(port->host, LEVEL_2, LSP(2, 0, 0)));
        assert_int_equal(port->host->fib.count, 0);
    }
}

static void a_one_way_link_carries_nothing(void **state)
{
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        network_reset(state);
        struct port *port = converged_pair(broadcast);
        port->deaf = true;
        network_converge();
        EACH_HOST (host)
            assert_int_equal(neighbors_up(&host->ports[1], LEVEL_2) + host->fib.count, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(handshake_follows_the_table),
        NETWORK_TEST(hello_has_the_octets_of_the_rfcs),
        NETWORK_TEST(handshake_for_another_router_or_circuit_is_discarded),
        NETWORK_TEST(older_handshakes_are_understood),
        NETWORK_TEST(another_circuit_id_or_router_restarts_the_handshake),
        NETWORK_TEST(hold_time_is_the_neighbors_and_exact),
        NETWORK_TEST(hellos_are_jittered_and_triggered_ones_are_spaced),
        NETWORK_TEST(padding_fills_every_mtu_with_a_legal_length_field),
        NETWORK_TEST(every_framing_is_accepted),
        NETWORK_TEST(an_interface_may_go_and_come_back),
        NETWORK_TEST(an_address_may_go_and_come_back),
        NETWORK_TEST(goodbye_spares_the_neighbor_its_hold_time),
        NETWORK_TEST(a_one_way_link_carries_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
