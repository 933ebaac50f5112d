/* Routes as other routers compute them, from what other routers send. */
#include "tests/support/network_peer.h"

#define NEIGHBOR(node, metric) "16 0b 0000000000" node " " metric " 00 "
#define PREFIX(metric) "87 08 " metric " 18 c00002 "
#define TARGET "192.0.2.0/24"

static struct host *host;
static struct peer left;
static struct peer right;

/* Routers 2 and 3 are our neighbours, at 10 each. */
static void between_two_peers(const char *settings)
{
    network_reset(NULL);
    host = host_add(settings);
    left = peer_on(peer_add(host, false, "").port, 2);
    right = peer_on(peer_add(host, false, "").port, 3);
    peer_meet(&left);
    peer_meet(&right);
}

static void flood(system_id system, uint8_t pseudonode, uint8_t fragment, const char *tlvs)
{
    const struct lsp *held = lsp_at(host, left.level, LSP(system, pseudonode, fragment));
    peer_lsp(&left, LSP(system, pseudonode, fragment), held ? held->sequence + 1 : 1, 1200, tlvs);
    network_run(400 * MILLISECOND);
}

static uint32_t metric_to(const char *text)
{
    struct prefix prefix;
    assert_true(prefix_parse(text, &prefix));
    const struct decision *decision = &host->router->decision;
    uint32_t destination = topology_find_destination(&decision->topology, &prefix);
    assert_true(destination < decision->table.routes.count);
    return decision->table.routes.at[destination].metric;
}

static void of_a_repeated_prefix_the_least_counts_unless_told_otherwise(void **state)
{
    (void)state;
    static const char *const repeats[][2] = {
        {PEER_OF_1 PREFIX("00000064") PREFIX("00000000"), ""},
        {PEER_OF_1 PREFIX("00000064"), PREFIX("00000000")},
        {PEER_OF_1 PREFIX("00000064") "87 0f 00000000 58 c00002 06 0104 00000007", ""},
        {PEER_OF_1 PREFIX("00000064") "80 0c 00808080 c0000200 ffffff00", ""},
        {PEER_OF_1 PREFIX("ffffffff") PREFIX("00000000"), ""},
    };
    for (size_t i = 0; i < COUNT_OF(repeats); i++) {
        between_two_peers("");
        flood(3, 0, 0, PEER_OF_1 PREFIX("00000032"));
        flood(2, 0, 0, repeats[i][0]);
        flood(2, 0, 1, repeats[i][1]);
        assert_route(host, TARGET, "10.0.1.2");
        assert_int_equal(metric_to(TARGET), 10);
        host_set(host, "repeated-metric = \"first\";");
        network_run(SECOND);
        assert_route(host, TARGET, "10.0.2.3");
        assert_int_equal(metric_to(TARGET), 60);
    }
}

static void of_a_repeated_link_the_least_counts_unless_told_otherwise(void **state)
{
    (void)state;
    static const char *const repeats[] = {
        PEER_OF_1 "16 11 00000000000400 000064 06 0604c0000201 "
                  "16 11 00000000000400 000001 06 0604c0000201",
        PEER_OF_1 "16 11 00000000000400 ffffff 06 0604c0000201 "
                  "16 11 00000000000400 000001 06 0604c0000201",
        PEER_OF_1 NEIGHBOR("0400", "000064") "02 0c 00 01808080 00000000000400",
    };
    for (size_t i = 0; i < COUNT_OF(repeats); i++) {
        between_two_peers("");
        flood(2, 0, 0, repeats[i]);
        flood(3, 0, 0, PEER_OF_1 LINK_TO("04"));
        flood(4, 0, 0, AREA_1 LINK_TO("02") LINK_TO("03") PREFIX("00000000"));
        assert_route(host, TARGET, "10.0.1.2");
        assert_int_equal(metric_to(TARGET), 11);
        host_set(host, "repeated-metric = \"first\";");
        network_run(SECOND);
        assert_route(host, TARGET, "10.0.2.3");
    }
}

static void a_pseudonode_s_metrics_count(void **state)
{
    (void)state;
    between_two_peers("");
    flood(2, 0, 0, PEER_OF_1 NEIGHBOR("0201", "00000a"));
    flood(3, 0, 0, PEER_OF_1 NEIGHBOR("0400", "000064"));
    flood(4, 0, 0, AREA_1 NEIGHBOR("0201", "00000a") LINK_TO("03") PREFIX("00000000"));
    flood(2, 1, 0, NEIGHBOR("0200", "000000") NEIGHBOR("0400", "000005"));
    assert_route(host, TARGET, "10.0.1.2");
    assert_int_equal(metric_to(TARGET), 25);
    flood(2, 1, 0, NEIGHBOR("0200", "000000") NEIGHBOR("0400", "0003e8"));
    assert_route(host, TARGET, "10.0.2.3");
    assert_int_equal(metric_to(TARGET), 110);
}

/* Router 2 is the DIS. Router 3 is on the LAN too, with an adjacency only if `right` meets us. */
static void on_a_lan(const char *pseudonode)
{
    network_reset(NULL);
    host = host_add("");
    left = peer_on(peer_add(host, true, "priority = 1;").port, 2);
    right = peer_on(left.port, 3);
    left.priority = 64;
    peer_meet(&left);
    node_id lan = circuit_of(left.port)->level[1].lan;
    assert_int_equal(lan, node_of(2, 1));
    flood(2, 0, 0, AREA_1 SPEAKS_IPV4 NEIGHBOR("0201", "00000a"));
    flood(3, 0, 0, AREA_1 SPEAKS_IPV4 NEIGHBOR("0201", "00000a") PREFIX("00000000"));
    flood(2, 1, 0, pseudonode);
}

#define US_AND_THE_DIS NEIGHBOR("0100", "000000") NEIGHBOR("0200", "000000")

static void our_own_lan_s_pseudonode_metrics_count(void **state)
{
    (void)state;
    on_a_lan(US_AND_THE_DIS NEIGHBOR("0300", "0003e8"));
    peer_meet(&right);
    network_run(SECOND);
    assert_route(host, TARGET, "10.0.1.3");
    assert_int_equal(metric_to(TARGET), 1010);
    flood(2, 1, 0, US_AND_THE_DIS NEIGHBOR("0300", "ffffff"));
    assert_route(host, TARGET, "");
}

static void a_lan_s_stranger_is_reached_by_the_dis(void **state)
{
    (void)state;
    on_a_lan(US_AND_THE_DIS NEIGHBOR("0300", "000002"));
    assert_route(host, TARGET, "10.0.1.2");
    assert_int_equal(metric_to(TARGET), 12);
    left.lsp_flags |= LSP_OVERLOAD;
    flood(2, 0, 0, AREA_1 SPEAKS_IPV4 NEIGHBOR("0201", "00000a"));
    assert_route(host, TARGET, "");
    peer_meet(&right);
    network_run(SECOND);
    assert_route(host, TARGET, "10.0.1.3");
}

static void a_dis_that_would_send_it_back_gets_no_stranger_s_traffic(void **state)
{
    (void)state;
    struct segment *lan = segment_add(true);
    for (size_t i = 0; i < 3; i++)
        port_add(host_add("level = 1;"), lan, "");
    struct host *dis = &network.hosts[2];
    network.hosts[1].area = dis->further_area = 2;
    link_add(network.hosts, dis, "");
    network_converge();
    assert_route(network.hosts, "10.255.0.2/32", "10.0.1.3");
    port_set(&dis->ports[1], "metric = 20;");
    network_converge();
    assert_route(network.hosts, "10.255.0.2/32", "");
}

/* Host 3 is the DIS, and host 2 is a stranger to host 1. Host 4 is beyond a further segment. */
static struct port *beside_a_stranger(bool broadcast, const char *settings)
{
    network_reset(NULL);
    struct segment *lan = segment_add(true);
    struct segment *further = segment_add(broadcast);
    for (size_t i = 0; i < 3; i++)
        port_add(host_add("level = 1;"), lan, "");
    network.hosts[1].area = network.hosts[2].further_area = 2;
    port_add(network.hosts, further, "");
    struct port *beyond = port_add(host_add(settings), further, "");
    network_converge();
    return beyond;
}

static void a_further_lan_hides_the_stranger_only_if_it_could_bring_traffic_back(void **state)
{
    (void)state;
    struct port *beyond = beside_a_stranger(true, "level = 1;");
    struct host *dis = &network.hosts[2];
    assert_route(network.hosts, "10.255.0.2/32", "10.0.1.3");
    port_add(dis, beyond->segment, "");
    host_reload(dis);
    network_converge();
    assert_route(network.hosts, "10.255.0.2/32", "10.0.1.3");
    port_set(&dis->ports[1], "metric = 20;");
    network_converge();
    assert_route(network.hosts, "10.255.0.2/32", "");
}

static void a_listener_hides_no_stranger(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        struct port *beyond = beside_a_stranger(broadcast, "level = 1; listen-only = true;");
        port_set(beyond, "metric = 1;");
        port_set(&network.hosts[2].ports[1], "metric = 20;");
        network_converge();
        assert_route(network.hosts, "10.255.0.2/32", "10.0.1.3");
    }
}

static void costs_are_compared_before_they_are_limited(void **state)
{
    (void)state;
    const char *offer = "prefixes = ({ prefix = \"" TARGET "\"; metric = 0xFDFFFFFF; });";
    struct host *chain[] = {host_add(offer), host_add(""), host_add(""), host_add(offer)};
    for (size_t i = 0; i < 3; i++)
        link_add(chain[i], chain[i + 1], "");
    network_converge();
    assert_route(chain[0], TARGET, "");
    assert_route(chain[1], TARGET, "10.0.1.1");
    assert_route(chain[2], TARGET, "10.0.3.4");
    host = chain[1];
    assert_int_equal(metric_to(TARGET), 0xfe000000);
}

#define IN_BOTH_TOPOLOGIES(ipv6)                                                                   \
    AREA_1 "81 02 cc8e  e5 04 0000 " ipv6 " " LINK_TO("01") "de 0d 0002 00000000000100 00000a 00 "

static void the_header_s_attached_bit_serves_ipv6_as_it_does_for_frr(void **state)
{
    (void)state;
    host = host_add("level = \"1\"; multi-topology = true;");
    left = peer_on(peer_add(host, false, "").port, 2);
    left.level = LEVEL_1;
    left.hello_tlvs = "81 01 8e  e5 04 0000 0002  e8 10 fe80000000000000 0000000000000002";
    peer_meet(&left);
    flood(2, 0, 0, IN_BOTH_TOPOLOGIES("0002"));
    assert_route(host, "::/0", "");
    left.lsp_flags |= LSP_ATTACHED;
    flood(2, 0, 0, IN_BOTH_TOPOLOGIES("0002"));
    assert_route(host, "::/0", "fe80::2");
    flood(2, 0, 0, IN_BOTH_TOPOLOGIES("0002") "f2 07 c0000202 00 1e00");
    assert_route(host, "::/0", "");
    assert_route(host, "0.0.0.0/0", "10.0.1.2");
    flood(2, 0, 0, IN_BOTH_TOPOLOGIES("4002") "f2 07 c0000202 00 1e00");
    assert_route(host, "::/0", "fe80::2");

    host_set(host, "level = \"1\"; multi-topology = true; ignore-attached = true;");
    network_run(SECOND);
    assert_route(host, "::/0", "");
    assert_route(host, "0.0.0.0/0", "");
    flood(2, 0, 1, "87 05 00000001 00");
    assert_route(host, "0.0.0.0/0", "10.0.1.2");
}

static void unsigned_snps_are_taken_only_when_asked(void **state)
{
    (void)state;
#define KEY "authentication = { algorithm = \"hmac-md5\"; key = \"k\"; };"
    const struct lsp_summary wanted = {
        .id = LSP(9, 0, 0), .sequence = 1, .checksum = 1, .lifetime = 9};
    host = host_add(KEY);
    left = peer_add(host, true, "");
    peer_hello(&left, ADJACENCY_UP);
    peer_snp(&left, PDU_CSNP, &wanted, 1);
    network_run(100 * MILLISECOND);
    assert_problem(left.port, "authenticate snp validate), or set accept-unsigned-snps = true");
    assert_int_equal(count_listed(left.segment, PDU_PSNP, wanted.id, NULL), 0);

    host_set(host, KEY "accept-unsigned-snps = true;");
    peer_snp(&left, PDU_CSNP, &wanted, 1);
    network_run(100 * MILLISECOND);
    assert_int_equal(count_listed(left.segment, PDU_PSNP, wanted.id, NULL), 1);
    peer_lsp(&left, wanted.id, 1, 1200, AREA_1);
    assert_null(lsp_at(host, LEVEL_2, wanted.id));
    struct auth_key wrong = {AUTH_HMAC_MD5, .length = 1, .secret = "x"};
    left.keys = (keychain){&wrong, 1, 1};
    peer_snp(&left, PDU_CSNP, &wanted, 1);
    assert_int_equal(drops(host, DROP_AUTHENTICATION), 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(of_a_repeated_prefix_the_least_counts_unless_told_otherwise),
        NETWORK_TEST(of_a_repeated_link_the_least_counts_unless_told_otherwise),
        NETWORK_TEST(a_pseudonode_s_metrics_count),
        NETWORK_TEST(our_own_lan_s_pseudonode_metrics_count),
        NETWORK_TEST(a_lan_s_stranger_is_reached_by_the_dis),
        NETWORK_TEST(a_dis_that_would_send_it_back_gets_no_stranger_s_traffic),
        NETWORK_TEST(a_further_lan_hides_the_stranger_only_if_it_could_bring_traffic_back),
        NETWORK_TEST(a_listener_hides_no_stranger),
        NETWORK_TEST(costs_are_compared_before_they_are_limited),
        NETWORK_TEST(the_header_s_attached_bit_serves_ipv6_as_it_does_for_frr),
        NETWORK_TEST(unsigned_snps_are_taken_only_when_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
