/* SNPs, retransmission, and the window and pace of RFC 9681. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define X LSP(9, 0, 0)

/* `source` fills the router's database; `sink` has yet to say hello. */
static struct host *host;
static struct peer source;
static struct peer sink;

static void prepare(const char *settings, bool broadcast, size_t lsp_count)
{
    network_reset(NULL);
    host = host_add(settings);
    source = peer_add(host, false, "");
    sink = peer_add(host, broadcast, "");
    peer_meet(&source);
    peer_many_lsps(&source, 1000, lsp_count);
    network_run(SECOND);
    capture_clear(sink.segment);
}

static size_t lsps_sent_in(usec duration)
{
    network_run(duration);
    return count_sent(sink.segment, PDU_LSP);
}

static void assert_complete_set_of_csnps(size_t lsp_count)
{
    summary_vec entries = {0};
    lsp_id next = 0;
    VEC_EACH (const struct captured, seen, &sink.segment->capture) {
        if (seen->pdu.kind != PDU_CSNP)
            continue;
        struct reader range = reader_of(seen->pdu.whole.at + 17, 16);
        lsp_id first = read_number(&range, 8);
        lsp_id last = read_number(&range, 8);
        assert_int_equal(first, next);
        next = last + 1;
        size_t at = entries.count;
        for (snp_entries(&seen->pdu, &entries); at < entries.count; at++) {
            assert_in_range(entries.at[at].id, first, last);
            first = entries.at[at].id + 1;
        }
    }
    assert_int_equal(next, 0);
    assert_int_equal(entries.count, lsp_count);
    VEC_FREE(&entries);
}

static void csnps_of_any_size_leave_no_gap(void **state)
{
    static const size_t counts[] = {1, 15, 16, 30, 31, 89, 90, 91, 92, 180, 181, 200};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        prepare("", false, counts[i] - 1);
        peer_hello(&sink, ADJACENCY_INITIALIZING);
        network_run(SECOND);
        assert_complete_set_of_csnps(counts[i]);
    }
}

static void an_unknown_lsp_is_requested_and_no_placeholder_is_flooded(void **state)
{
    (void)state;
    for (enum pdu_kind kind = PDU_CSNP; kind <= PDU_PSNP; kind++) {
        prepare("", false, 0);
        peer_meet(&sink);
        const struct lsp_summary entries[] = {{X, 5, 900, 0x1234}, {LSP(10, 0, 0), 5, 0, 0x1234}};
        peer_snp(&source, kind, entries, 2);
        network_run(30 * SECOND);
        struct lsp_summary request = {0};
        assert_int_equal(count_listed(source.segment, PDU_PSNP, X, &request), 1);
        assert_int_equal(request.sequence, 0);
        assert_int_equal(count_listed(source.segment, PDU_PSNP, LSP(10, 0, 0), NULL), 0);
        assert_null(lsp_at(host, LEVEL_2, X));
        assert_int_equal(lsps_sent_in(0), 0);
    }
}

static void a_csnp_entry_is_answered_by_its_age(void **state)
{
    (void)state;
    for (int broadcast = 0; broadcast < 2; broadcast++) {
        for (uint32_t sequence = 3; sequence <= 6; sequence++) {
            prepare("", broadcast, 0);
            struct lsp_summary entry = peer_lsp(&source, X, 5, 1200, "");
            peer_meet(&sink);
            entry.sequence = sequence;
            peer_snp(&sink, PDU_CSNP, &entry, sequence > 3); /* 3 stands for no entry */
            network_run(SECOND);
            assert_int_equal(count_sent_lsp(sink.segment, X), sequence < 5);
            assert_int_equal(count_listed(sink.segment, PDU_PSNP, X, NULL), sequence > 5);
        }
    }
}

/* The purge overtakes the LSP, so it is not stored, and only a later CSNP can show the loss. */
static void a_point_to_point_link_repeats_its_csnps(void **state)
{
    (void)state;
    prepare("", false, 0);
    peer_lsp(&source, X, 1, 0, "");
    peer_lsp(&source, X, 1, 1200, "");
    network_run(11 * SECOND);
    assert_true(count_listed(source.segment, PDU_CSNP, X, NULL) > 0);
}

static void an_lsp_is_sent_again_until_that_copy_is_acknowledged(void **state)
{
    (void)state;
    prepare("", false, 0);
    peer_meet(&sink);
    struct lsp_summary old = peer_lsp(&source, X, 1, 1200, "");
    network_run(5 * SECOND - 1);
    assert_int_equal(count_sent_lsp(sink.segment, X), 1);
    network_run(16 * SECOND);
    assert_int_equal(count_sent_lsp(sink.segment, X), 5);
    assert_int_equal(count_sent_lsp(source.segment, X), 0);
    assert_false(router_is_settled(host->router));

    peer_lsp(&source, X, 2, 1200, "");
    peer_snp(&sink, PDU_PSNP, &old, 1);
    capture_clear(sink.segment);
    assert_int_equal(lsps_sent_in(6 * SECOND), 1);
    peer_acknowledge(&sink);
    assert_int_equal(lsps_sent_in(60 * SECOND), 0);
}

static void the_same_lsp_from_the_neighbor_acknowledges_ours(void **state)
{
    (void)state;
    prepare("", false, 0);
    peer_meet(&sink);
    peer_lsp(&source, X, 1, 1200, "");
    peer_lsp(&sink, X, 1, 1100, "");
    assert_int_equal(lsps_sent_in(60 * SECOND), 1);
}

static void a_lan_has_no_acknowledgement_or_retransmission(void **state)
{
    (void)state;
    prepare("", true, 0);
    peer_meet(&sink);
    peer_lsp(&source, X, 1, 1200, "");
    peer_lsp(&sink, LSP(10, 0, 0), 1, 1200, "");
    assert_int_equal(lsps_sent_in(60 * SECOND), 1);
    assert_int_equal(count_sent(sink.segment, PDU_PSNP), 0);
}

static void an_lsp_that_could_not_be_sent_is_not_lost(void **state)
{
    (void)state;
    prepare("", true, 0);
    peer_meet(&sink);
    sink.port->refuses = true;
    peer_lsp(&source, X, 1, 1200, "");
    network_run(SECOND);
    assert_in_range(events(host, EVENT_SEND_FAILURES), 1, 110);
    sink.port->refuses = false;
    assert_int_equal(lsps_sent_in(50 * MILLISECOND), 1);
}

static void a_neighbor_without_parameters_gets_the_default_pace(void **state)
{
    (void)state;
    prepare("", false, 0);
    peer_meet(&sink);
    peer_many_lsps(&source, 1000, 300);
    assert_int_equal(lsps_sent_in(0), 10);
    assert_int_equal(lsps_sent_in(200 * MILLISECOND), 110);
    assert_int_equal(lsps_sent_in(SECOND), 300);
}

static void the_advertised_window_is_honoured(void **state)
{
    (void)state;
    prepare("", false, 99);
    sink.hello_tlvs = "15 10 0104 000003e8 0204 00000001 0602 0014";
    peer_hello(&sink, ADJACENCY_INITIALIZING);
    for (size_t round = 0; round < 3; round++) {
        assert_int_equal(lsps_sent_in(100 * MILLISECOND), 20);
        peer_acknowledge(&sink);
    }
    /* A PSNP may change it too. */
    uint8_t octets[32];
    struct writer psnp = writer_of(octets, sizeof octets);
    write_hex(&psnp, "831101001b010000 0017 00000000006600 15 04 0602 001e");
    peer_send(&sink, writer_contents(&psnp));
    assert_int_equal(lsps_sent_in(100 * MILLISECOND), 30);
}

static void a_lan_goes_at_the_pace_of_its_slowest(void **state)
{
    (void)state;
    prepare("", true, 0);
    struct peer other = peer_on(sink.port, 103);
    sink.hello_tlvs = "15 0c 0104 00000003 0204 00000064";
    other.hello_tlvs = "15 0c 0104 00000032 0204 00002710";
    peer_meet(&sink);
    peer_meet(&other);
    peer_many_lsps(&source, 1000, 100);
    assert_int_equal(lsps_sent_in(0), 3);
    assert_int_equal(lsps_sent_in(100 * MILLISECOND), 13);
}

static void a_long_interval_is_kept_up_to_ten_seconds(void **state)
{
    (void)state;
    for (int is_endless = 0; is_endless < 2; is_endless++) {
        prepare("", true, 0);
        sink.hello_tlvs =
            is_endless ? "15 0c 0104 00000001 0204 ffffffff" : "15 0c 0104 00000001 0204 001e8480";
        port_set(sink.port, "csnp-interval = 600;");
        peer_meet(&sink);
        network_run(100 * SECOND);
        capture_clear(sink.segment);
        peer_many_lsps(&source, 1000, 100);
        assert_int_equal(lsps_sent_in(41 * SECOND), is_endless ? 5 : 21);
    }
}

static void a_slow_pace_ends_when_the_neighbor_lifts_it(void **state)
{
    (void)state;
    prepare("", false, 500);
    sink.hello_tlvs = "15 0c 0104 000003e8 0204 000f4240";
    peer_meet(&sink);
    sink.hello_tlvs = "15 0c 0104 0000000a 0204 000003e8";
    peer_hello(&sink, ADJACENCY_UP);
    peer_lsp(&source, X, 1, 1200, "");
    assert_int_equal(lsps_sent_in(SECOND), 1);
}

static void acknowledgements_come_as_advertised(void **state)
{
    (void)state;
    prepare("flooding = { receive-window = 30; };", false, 0);
    network_run(3 * SECOND);
    assert_octets(
        need_tlv(last_sent(sink.segment, PDU_P2P_HELLO)->pdu.tlvs, TLV_FLOODING_PARAMETERS),
        "0104 0000001e 0204 00000002 0302 000a 0502 0014 0602 001e");
    capture_clear(source.segment);
    peer_many_lsps(&source, 1000, 25);
    assert_int_equal(count_sent(source.segment, PDU_PSNP), 2);
    network_run(20 * MILLISECOND);
    for (system_id system = 1000; system < 1025; system++)
        assert_int_equal(count_listed(source.segment, PDU_PSNP, LSP(system, 0, 0), NULL), 1);
}

static void two_routers_synchronise_at_full_speed_or_through_loss(void **state)
{
    (void)state;
    for (unsigned variant = 0; variant < 4; variant++) {
        prepare("", variant & 1, 3000);
        struct host *second = host_add("");
        port_add(second, sink.segment, "hello-interval = 1; hello-multiplier = 30;");
        port_set(sink.port, "hello-interval = 1; hello-multiplier = 30;");
        sink.segment->loss = variant & 2 ? 20 : 0;
        host_start(second);
        size_t sent = lsps_sent_in(variant & 2 ? 200 * SECOND : SECOND);
        assert_databases_equal(LEVEL_2);
        assert_in_range(sent, 3000, variant & 2 ? 6000 : 3010);
    }
}

static void an_lsp_above_the_mtu_raises_an_alarm_and_blocks_nothing(void **state)
{
    (void)state;
    prepare("lsp-size = 512;", false, 0);
    sink.port->state.mtu = 600;
    port_changed(sink.port);
    peer_meet(&sink);
    char tlvs[3 * 404 + 1];
    for (size_t i = 0; i < 3; i++)
        snprintf(tlvs + i * 404, 405, "fac8%0400d", 0);
    peer_lsp(&source, X, 1, 1200, tlvs);
    peer_lsp(&source, LSP(10, 0, 0), 1, 1200, "");
    assert_int_equal(lsps_sent_in(SECOND), 1);
    assert_int_equal(alarms(host, ALARM_LSP_TOO_LARGE), 1);
}

static void begin_a_flood(const char *settings)
{
    prepare(settings, false, 0);
    peer_meet(&sink);
    peer_many_lsps(&source, 1000, 3000);
}

/* How many LSPs arrive in ten rounds of acknowledgements. */
static size_t taken_in_ten_rounds(usec round)
{
    size_t count = 0;
    for (int i = 0; i < 10; i++) {
        network_run(round);
        count += peer_acknowledge(&sink);
    }
    return count;
}

static void prompt_acknowledgements_raise_the_pace_unless_it_is_set(void **state)
{
    (void)state;
    begin_a_flood("");
    assert_in_range(taken_in_ten_rounds(MILLISECOND), 300, 500);
    assert_in_range(taken_in_ten_rounds(MILLISECOND), 500, 650);
    begin_a_flood("flooding = { lsp-interval = 2; };");
    assert_in_range(taken_in_ten_rounds(MILLISECOND), 10, 16);
    begin_a_flood("");
    assert_in_range(taken_in_ten_rounds(200 * MILLISECOND), 1000, 1011);
}

static void losses_close_the_window_and_slow_the_pace_for_a_while(void **state)
{
    (void)state;
    begin_a_flood("flooding = { retransmit-interval = 1; };");
    taken_in_ten_rounds(MILLISECOND);
    network_run(3 * SECOND);
    assert_int_equal(circuit_of(sink.port)->pacer.window, 0);
    capture_clear(sink.segment);
    network_run(SECOND);
    assert_in_range(count_sent(sink.segment, PDU_LSP), 25, 40);
    for (int i = 0; i < 20; i++)
        taken_in_ten_rounds(200 * MILLISECOND);
    peer_many_lsps(&source, 5000, 3000);
    assert_in_range(taken_in_ten_rounds(200 * MILLISECOND), 900, 1011);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(csnps_of_any_size_leave_no_gap),
        NETWORK_TEST(an_unknown_lsp_is_requested_and_no_placeholder_is_flooded),
        NETWORK_TEST(a_csnp_entry_is_answered_by_its_age),
        NETWORK_TEST(a_point_to_point_link_repeats_its_csnps),
        NETWORK_TEST(an_lsp_is_sent_again_until_that_copy_is_acknowledged),
        NETWORK_TEST(the_same_lsp_from_the_neighbor_acknowledges_ours),
        NETWORK_TEST(a_lan_has_no_acknowledgement_or_retransmission),
        NETWORK_TEST(an_lsp_that_could_not_be_sent_is_not_lost),
        NETWORK_TEST(a_neighbor_without_parameters_gets_the_default_pace),
        NETWORK_TEST(the_advertised_window_is_honoured),
        NETWORK_TEST(a_lan_goes_at_the_pace_of_its_slowest),
        NETWORK_TEST(a_long_interval_is_kept_up_to_ten_seconds),
        NETWORK_TEST(a_slow_pace_ends_when_the_neighbor_lifts_it),
        NETWORK_TEST(acknowledgements_come_as_advertised),
        NETWORK_TEST(two_routers_synchronise_at_full_speed_or_through_loss),
        NETWORK_TEST(an_lsp_above_the_mtu_raises_an_alarm_and_blocks_nothing),
        NETWORK_TEST(prompt_acknowledgements_raise_the_pace_unless_it_is_set),
        NETWORK_TEST(losses_close_the_window_and_slow_the_pace_for_a_while),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
