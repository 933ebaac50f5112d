/* A listener changes nothing; and no two routers with one system ID fight without pause. */
#include "tests/support/network_peer.h"

#define LISTENER "listen-only = true; "

static struct host *ear;

static size_t count_sent_by(const struct segment *segment, const struct host *host,
                            enum pdu_kind kind)
{
    size_t count = 0;
    VEC_EACH (const struct captured, frame, &segment->capture)
        count += frame->from->host == host && frame->pdu.kind == kind;
    return count;
}

static void assert_sent_only_its_own_lsp(const struct segment *segment)
{
    VEC_EACH (const struct captured, frame, &segment->capture)
        if (frame->from->host == ear && frame->pdu.kind == PDU_LSP)
            assert_int_equal(lsp_summary_of_pdu(&frame->pdu).id, LSP(ear->system, 0, 0));
    assert_int_equal(count_sent_by(segment, ear, PDU_CSNP), 0);
}

/* The listener comes last, so it has the highest MAC address. */
static struct segment *lan_of(const char *first, const char *second)
{
    struct segment *lan = segment_add(true);
    port_add(host_add(""), lan, first);
    if (second)
        port_add(host_add(""), lan, second);
    network_converge();
    ear = host_add(LISTENER);
    port_add(ear, lan, "priority = 127;");
    lan->capturing = true;
    return lan;
}

static void it_never_stands_in_for_a_living_dis(void **state)
{
    (void)state;
    struct segment *lan = lan_of("priority = 0;", "");
    network_converge();
    assert_databases_equal(LEVEL_2);
    struct peer dis = peer_on(&ear->ports[1], 2);
    dis.mac = network.hosts[1].ports[1].state.mac;
    dis.priority = 64;
    dis.holding_time = 3;
    peer_hello(&dis, ADJACENCY_DOWN);
    network_run(20 * SECOND);
    assert_sent_only_its_own_lsp(lan);
    assert_int_equal(need_lsp(&network.hosts[0], LEVEL_2, LSP(2, 1, 0))->purged, false);
    assert_databases_equal(LEVEL_2);
}

static void it_stays_out_of_an_election_that_it_would_win(void **state)
{
    (void)state;
    struct segment *lan = lan_of("priority = 0;", "priority = 0;");
    uint64_t elections = events(&network.hosts[0], EVENT_DIS_CHANGES);
    host_start(ear);
    network_run(30 * SECOND);
    assert_int_equal(events(&network.hosts[0], EVENT_DIS_CHANGES), elections);
    assert_int_equal(neighbors_up(&network.hosts[0].ports[1], LEVEL_2), 1);
    assert_int_equal(neighbors_up(&ear->ports[1], LEVEL_2), 0);
    assert_problem(&ear->ports[1], "this listener would be elected DIS");
    assert_sent_only_its_own_lsp(lan);

    port_set(&network.hosts[0].ports[1], "priority = 1;");
    network_converge();
    assert_databases_equal(LEVEL_2);
}

static void it_serves_a_lone_router_until_another_comes(void **state)
{
    (void)state;
    struct segment *lan = lan_of("priority = 0;", NULL);
    network_converge();
    assert_true(circuit_of(&ear->ports[1])->level[1].is_dis);
    assert_databases_equal(LEVEL_2);

    port_add(host_add(""), lan, "priority = 0;")->state.mac = 0x020000000001;
    network_converge();
    assert_false(circuit_of(&ear->ports[1])->level[1].is_dis);
    assert_route(&network.hosts[0], "10.255.0.3/32", "10.0.1.3");
}

static void a_router_of_another_area_is_no_shield(void **state)
{
    (void)state;
    struct segment *lan = segment_add(true);
    for (size_t i = 0; i < 3; i++)
        port_add(host_add("level = 1;"), lan, i < 2 ? "priority = 0;" : "");
    network.hosts[2].area = 2;
    ear = host_add(LISTENER "level = 1;");
    ear->further_area = 2;
    port_add(ear, lan, "");
    network_converge();
    network_run(30 * SECOND);
    assert_route(&network.hosts[0], "10.255.0.2/32", "10.0.1.2");
    assert_int_equal(neighbors_up(&ear->ports[1], LEVEL_1), 1);
}

static void it_purges_no_fragment_of_an_overloaded_twin(void **state)
{
    (void)state;
    ear = host_add(LISTENER);
    struct peer peer = peer_add(ear, false, "");
    peer_meet(&peer);
    peer.lsp_flags |= LSP_OVERLOAD;
    peer_lsp(&peer, LSP(1, 0, 2), 9, 1200, LINK_TO("07"));
    peer_lsp(&peer, LSP(1, 0, 1), 9, 1200, TEST_NET);
    peer_lsp(&peer, LSP(1, 0, 0), 9, 1200, AREA_1 "89 02 7231");
    network_run(10 * SECOND);
    assert_int_equal(count_sent(peer.segment, PDU_LSP), 0);
    assert_int_equal(alarms(ear, ALARM_DUPLICATE_SYSTEM_ID), 1);
}

static void it_passes_nothing_on_and_purges_nothing(void **state)
{
    (void)state;
    ear = host_add(LISTENER);
    struct peer left = peer_add(ear, false, "");
    struct peer right = peer_add(ear, false, "");
    peer_meet(&left);
    peer_meet(&right);
    peer_lsp(&left, LSP(7, 0, 0), 5, 20, AREA_1);
    peer_snp(&right, PDU_CSNP, NULL, 0);
    peer_lsp(&right, LSP(7, 0, 0), 4, 10, AREA_1);
    assert_int_equal(need_lsp(ear, LEVEL_2, LSP(7, 0, 0))->sequence, 5);
    network_run(30 * SECOND);
    assert_null(lsp_at(ear, LEVEL_2, LSP(7, 0, 0)));
    assert_sent_only_its_own_lsp(left.segment);
    assert_sent_only_its_own_lsp(right.segment);
}

static void it_follows_a_router_whose_earlier_life_only_it_remembers(void **state)
{
    (void)state;
    ear = host_add(LISTENER);
    struct peer peer = peer_add(ear, false, "");
    peer_meet(&peer);
    peer_lsp(&peer, LSP(7, 0, 0), 50, 1200, AREA_1);
    peer_lsp(&peer, LSP(peer.system, 0, 0), 50, 1200, AREA_1);
    peer_lsp(&peer, LSP(peer.system, 0, 0), 1, 1200, AREA_2);
    assert_int_equal(need_lsp(ear, LEVEL_2, LSP(peer.system, 0, 0))->sequence, 1);

    network_run(10 * SECOND);
    struct lsp_summary reborn = {
        .id = LSP(7, 0, 0), .sequence = 1, .checksum = 1, .lifetime = 1199};
    capture_clear(peer.segment);
    peer_snp(&peer, PDU_CSNP, &reborn, 1);
    network_run(SECOND);
    assert_int_equal(count_listed(peer.segment, PDU_PSNP, reborn.id, NULL), 1);
    peer_lsp(&peer, reborn.id, 1, 1198, AREA_2);
    assert_int_equal(need_lsp(ear, LEVEL_2, reborn.id)->sequence, 1);

    peer_lsp(&peer, LSP(7, 0, 1), 50, 1200, TEST_NET);
    peer_snp(&peer, PDU_CSNP, &reborn, 1);
    assert_non_null(lsp_at(ear, LEVEL_2, LSP(7, 0, 1)));
    network_run(10 * SECOND);
    peer_snp(&peer, PDU_CSNP, &reborn, 1);
    assert_null(lsp_at(ear, LEVEL_2, LSP(7, 0, 1)));
    assert_non_null(lsp_at(ear, LEVEL_2, LSP(peer.system, 0, 0)));
}

/* Host 1 is the DIS of a LAN with host 2. Host 3, behind host 2, has host 1's system ID. */
static struct host *add_twin(const char *settings)
{
    struct segment *lan = segment_add(true);
    port_add(host_add(""), lan, "priority = 100;");
    port_add(host_add(""), lan, "");
    struct host *twin = host_add(settings);
    link_add(&network.hosts[1], twin, "");
    twin->system = 1;
    host_start(&network.hosts[0]);
    host_start(&network.hosts[1]);
    network_run(20 * SECOND);
    host_start(twin);
    return twin;
}

static void it_gives_way_to_a_twin(void **state)
{
    (void)state;
    ear = add_twin(LISTENER);
    uint64_t originated = events(&network.hosts[0], EVENT_LSPS_ORIGINATED);
    network_run(60 * SECOND);
    assert_in_range(events(&network.hosts[0], EVENT_LSPS_ORIGINATED) - originated, 0, 1);
    assert_int_equal(alarms(ear, ALARM_DUPLICATE_SYSTEM_ID), 1);
    assert_problem(&ear->ports[1], "this listener gives way");
    assert_int_equal(neighbors_up(&network.hosts[1].ports[2], LEVEL_2), 0);
    assert_route(&network.hosts[1], "10.255.0.1/32", "10.0.1.1");

    host_stop(&network.hosts[0]);
    network_run(1300 * SECOND);
    assert_int_equal(neighbors_up(&ear->ports[1], LEVEL_2), 1);
    assert_databases_equal(LEVEL_2);
}

static void a_contest_for_a_pseudonode_is_throttled_too(void **state)
{
    (void)state;
    struct host *host = host_add("");
    struct peer peer = peer_add(host, false, "");
    peer_meet(&peer);
    for (uint32_t sequence = 1; sequence <= 2000; sequence++) {
        peer_lsp(&peer, LSP(1, 9, 0), sequence, 1200, LINK_TO("07"));
        network_run(10 * MILLISECOND);
    }
    assert_in_range(count_sent_lsp(peer.segment, LSP(1, 9, 0)), 6, 16);
    assert_true(alarms(host, ALARM_DUPLICATE_SYSTEM_ID) > 0);
}

static void two_routers_with_one_system_id_slow_down(void **state)
{
    (void)state;
    struct host *twin = add_twin("");
    network_run(60 * SECOND);
    assert_in_range(events(&network.hosts[0], EVENT_LSPS_ORIGINATED), 10, 60);
    assert_true(alarms(twin, ALARM_DUPLICATE_SYSTEM_ID) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(it_never_stands_in_for_a_living_dis),
        NETWORK_TEST(it_stays_out_of_an_election_that_it_would_win),
        NETWORK_TEST(it_serves_a_lone_router_until_another_comes),
        NETWORK_TEST(a_router_of_another_area_is_no_shield),
        NETWORK_TEST(it_purges_no_fragment_of_an_overloaded_twin),
        NETWORK_TEST(it_passes_nothing_on_and_purges_nothing),
        NETWORK_TEST(it_follows_a_router_whose_earlier_life_only_it_remembers),
        NETWORK_TEST(it_gives_way_to_a_twin),
        NETWORK_TEST(a_contest_for_a_pseudonode_is_throttled_too),
        NETWORK_TEST(two_routers_with_one_system_id_slow_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
