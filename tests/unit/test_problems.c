/* Why an adjacency does not form: each reason is shown, counted, and logged at a limited rate. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define KEY(algorithm, key)                                                                        \
    "authentication = { algorithm = \"" algorithm "\"; key = \"" key "\"; };"

static struct port *ours;
static struct port *theirs;

static void pair(bool broadcast, const char *our_settings, const char *their_settings)
{
    network_reset(NULL);
    struct segment *segment = segment_add(broadcast);
    ours = port_add(host_add(our_settings), segment, "");
    theirs = port_add(host_add(their_settings), segment, "");
}

static void expect_refusal(const char *problem, enum drop drop)
{
    network_converge();
    network_run(100 * SECOND);
    assert_problem(ours, problem);
    assert_int_equal(times_logged(ours->host, problem), 1);
    assert_int_equal(neighbors_up(ours, LEVEL_1) + neighbors_up(ours, LEVEL_2), 0);
    assert_true(drop == DROP_NONE || drops(ours->host, drop) > 0);
}

static void expect_recovery(void)
{
    network_converge();
    assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
    assert_problem(ours, "");
    assert_problem(theirs, "");
}

static void area_and_level(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(broadcast, "level = \"1\";", "level = \"1-2\";");
        theirs->host->area = 2;
        expect_refusal("area mismatch: 0000.0000.0002 is in area 49.0002, and we in 49.0001",
                       DROP_AREA);
        theirs->host->area = 1;
        host_reload(theirs->host);
        expect_recovery();

        pair(broadcast, "level = \"1\";", "");
        expect_refusal("level mismatch: 0000.0000.0002 is level 2, and this interface level 1",
                       DROP_LEVEL);
        host_set(ours->host, "level = \"1-2\";");
        expect_recovery();
    }
}

static void different_areas_are_no_problem_at_level_2(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(broadcast, "level = \"1-2\";", "level = \"1-2\";");
        theirs->host->area = 2;
        expect_recovery();
        assert_int_equal(neighbors_up(ours, LEVEL_1), 0);
    }
}

static void circuit_type(void **state)
{
    (void)state;
    pair(false, "", "");
    theirs->broadcast = true;
    expect_refusal("sends broadcast hellos, but network is \"point-to-point\"", DROP_CIRCUIT_TYPE);
    assert_problem(theirs, "sends point-to-point hellos, but network is \"broadcast\"");
    ours->broadcast = true;
    host_reload(ours->host);
    expect_recovery();
}

static void keys(void **state)
{
    static const char *const cases[][2] = {
        {"", "sends hellos without a key"},
        {KEY("hmac-md5", "other"), "sends hellos with another key"},
        {KEY("hmac-sha-1", "secret"), "sends hellos with another algorithm or key ID"},
    };
    (void)state;
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        pair(i % 2, "", "");
        port_set(ours, KEY("hmac-md5", "secret"));
        port_set(theirs, "%s", cases[i / 2][0]);
        expect_refusal(cases[i / 2][1], DROP_AUTHENTICATION);
        if (i < 2)
            assert_problem(theirs, "uses a key, and this interface has none");
        assert_int_equal(times_logged(ours->host, "secret"), 0);
        port_set(theirs, KEY("hmac-md5", "secret"));
        expect_recovery();
    }
    pair(false, KEY("hmac-md5", "secret"), "");
    host_start(ours->host);
    host_start(theirs->host);
    network_run(20 * SECOND);
    assert_problem(ours, "SNPs without a key");
}

static void mtus_that_differ(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        pair(variant & 1, "", "");
        ours->state.mtu = 9000;
        expect_refusal("MTU mismatch: 0000.0000.0002 pads its hellos to 1500, and our MTU is 9000",
                       DROP_NONE);
        assert_problem(theirs, "hellos padded to a larger MTU than ours would not arrive");
        if (variant & 2) {
            port_set(ours, "hello-padding = false;");
        } else {
            theirs->state.mtu = 9000;
            port_changed(theirs);
        }
        expect_recovery();
    }
}

static void a_hello_above_our_mtu(void **state)
{
    (void)state;
    struct peer peer = peer_add(host_add("lsp-size = 512;"), false, "");
    char padding[3 * 404 + 1];
    for (size_t i = 0; i < 3; i++)
        snprintf(padding + i * 404, 405, "08c8%0400d", 0);
    peer.port->state.mtu = 600;
    port_changed(peer.port);
    peer_hello_with(&peer, padding);
    assert_problem(peer.port, "pads its hellos to 644, and our MTU is 600");
    assert_int_equal(drops(peer.port->host, DROP_MTU), 1);
}

static void mtu_below_the_lsp_size(void **state)
{
    (void)state;
    for (int by_reload = 0; by_reload < 2; by_reload++) {
        pair(false, "", "lsp-size = 1397;");
        ours->state.mtu = theirs->state.mtu = 1400;
        expect_refusal("MTU 1400 is too small for lsp-size 1492; raise the MTU to 1495", DROP_NONE);
        if (by_reload) {
            host_set(ours->host, "lsp-size = 1397;");
        } else {
            ours->state.mtu = theirs->state.mtu = 1495;
            port_changed(ours);
            port_changed(theirs);
        }
        expect_recovery();
    }
}

static void subnet(void **state)
{
    static const char problem[] = "subnet mismatch: 0000.0000.0002 has address 10.9.9.2";
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(broadcast, "", "");
        port_remove_addresses(theirs, FAMILY_IPV4);
        port_add_address(theirs, "10.9.9.2/24");
        if (broadcast) {
            port_set(theirs, "ipv6 = false;");
            expect_refusal(problem, DROP_SUBNET);
        }
        network_converge();
        assert_problem(ours, problem);
        port_add_address(theirs, "10.0.1.2/24");
        port_changed(theirs);
        expect_recovery();
    }
}

static void families(void **state)
{
    (void)state;
    pair(false, "", "ipv6 = false;");
    port_set(ours, "ipv4 = false;");
    network_converge();
    network_run(15 * SECOND);
    assert_problem(ours, "neither IPv4 nor IPv6 in common");
    assert_problem(theirs, "neither IPv4 nor IPv6 in common");
    port_set(ours, " ");
    expect_recovery();
}

static void topologies(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        pair(broadcast, "multi-topology = true;", "");
        network_converge();
        assert_problem(ours, "has IPv6 in the single topology, and we in its own");
        assert_problem(theirs, "has IPv6 in its own topology, and we in the single one");
        assert_route(ours->host, "10.255.0.2/32", "10.0.1.2");
        assert_route(ours->host, "2001:db8:ffff::2/128", "");
        struct reader value;
        assert_false(find_tlv(lsp_tlvs(need_lsp(ours->host, LEVEL_2, LSP(1, 0, 0))),
                              TLV_MT_NEIGHBORS, &value));
        host_set(theirs->host, "multi-topology = true;");
        expect_recovery();
        assert_route(ours->host, "2001:db8:ffff::2/128", "fe80::2");
    }
    pair(false, "multi-topology = true;", "");
    port_set(ours, "ipv4 = false;");
    expect_refusal("is in none of this interface's topologies", DROP_TOPOLOGY);
}

static void the_interface_itself(void **state)
{
    (void)state;
    pair(false, "", "");
    ours->state.ethernet = false;
    expect_refusal("it is not an Ethernet", DROP_INTERFACE_INACTIVE);
    assert_string_equal(circuit_state_name(circuit_of(ours)), "down");
    ours->state.up = false;
    port_changed(ours);
    assert_problem(ours, "is down or has no carrier");
    ours->state.ifindex = 0;
    port_changed(ours);
    assert_problem(ours, "there is no such interface");
    assert_string_equal(circuit_state_name(circuit_of(ours)), "missing");
    assert_string_equal(circuit_state_name(circuit_of(ours->host->ports)), "passive");
}

static void a_deaf_neighbor(void **state)
{
    (void)state;
    pair(false, "", "");
    theirs->deaf = true;
    expect_refusal("0000.0000.0002 does not hear or accept our hellos", DROP_NONE);
    theirs->deaf = false;
    expect_recovery();
}

static void allow_four_areas(struct writer *frame)
{
    patch_number(frame, 17 + 7, 4, 1);
}

static void address_another_instance(struct writer *frame)
{
    patch_number(frame, 0, 0x01005e900002, 6);
}

static void other_parameters_and_instances(void **state)
{
    (void)state;
    struct peer peer = peer_add(host_add(""), false, "");
    peer.tamper = allow_four_areas;
    peer_hello(&peer, ADJACENCY_DOWN);
    assert_problem(peer.port, "allows 4 area addresses, and we 3");
    peer.tamper = address_another_instance;
    peer_hello(&peer, ADJACENCY_DOWN);
    assert_int_equal(drops(peer.port->host, DROP_MAX_AREAS), 1);
    assert_int_equal(drops(peer.port->host, DROP_DESTINATION), 1);
    assert_int_equal(circuit_of(peer.port)->adjacencies.count, 0);
}

static void our_own_system_id(void **state)
{
    (void)state;
    pair(true, "", "");
    theirs->host->system = 1;
    expect_refusal("duplicate system ID: 02:00:00:00:02:01 has ours", DROP_DUPLICATE_SYSTEM_ID);
    assert_true(alarms(ours->host, ALARM_DUPLICATE_SYSTEM_ID) > 0);
}

static void no_neighbor_can_flood_the_log(void **state)
{
    (void)state;
    struct host *host = host_add("");
    struct peer peer = peer_add(host, false, "");
    for (unsigned i = 0; i < 10000; i++) {
        peer.system = i % 5 ? 2 + i : 1;
        peer.level = i % 3 ? LEVEL_2 : LEVEL_1;
        peer_hello(&peer, ADJACENCY_INITIALIZING);
        network_run(10 * MILLISECOND);
    }
    /* In 100 s: the burst, a line a second, and an alarm every 30 s. */
    assert_in_range(host->log_lines, 100, 35 + 100 + 4);
    assert_int_equal(times_logged(host, "alarm duplicate-system-id"), 4);
    assert_true(times_logged(host, "earlier lines suppressed") > 0);
    assert_true(events(host, EVENT_LOG_LINES_SUPPRESSED) > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(area_and_level),
        NETWORK_TEST(different_areas_are_no_problem_at_level_2),
        NETWORK_TEST(circuit_type),
        NETWORK_TEST(keys),
        NETWORK_TEST(mtus_that_differ),
        NETWORK_TEST(a_hello_above_our_mtu),
        NETWORK_TEST(mtu_below_the_lsp_size),
        NETWORK_TEST(subnet),
        NETWORK_TEST(families),
        NETWORK_TEST(topologies),
        NETWORK_TEST(the_interface_itself),
        NETWORK_TEST(a_deaf_neighbor),
        NETWORK_TEST(other_parameters_and_instances),
        NETWORK_TEST(our_own_system_id),
        NETWORK_TEST(no_neighbor_can_flood_the_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
