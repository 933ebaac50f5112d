/* What enters the database and what leaves it: other routers' LSPs, ageing, purges and limits. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define X LSP(9, 0, 0)

static struct host *host;
static struct peer left;
static struct peer right;

static void prepare(const char *settings)
{
    network_reset(NULL);
    host = host_add(settings);
    left = peer_add(host, false, "");
    right = peer_add(host, false, "");
    peer_meet(&right);
    peer_meet(&left);
    peer_acknowledge(&right);
}

static void newer_is_flooded_older_is_answered_same_is_acknowledged(void **state)
{
    (void)state;
    for (uint32_t sequence = 4; sequence <= 6; sequence++) {
        prepare("");
        peer_lsp(&left, X, 5, 1200, "");
        peer_meet(&right);
        capture_clear(left.segment);
        peer_lsp(&left, X, sequence, 1200, "");
        network_run(SECOND);
        assert_int_equal(need_lsp(host, LEVEL_2, X)->sequence, MAX_OF(sequence, 5));
        assert_int_equal(count_sent_lsp(left.segment, X), sequence < 5);
        assert_int_equal(count_listed(left.segment, PDU_PSNP, X, NULL), sequence >= 5);
        assert_int_equal(count_sent_lsp(right.segment, X), sequence > 5);
    }
}

/* RFC 3719 10. */
static void of_one_sequence_number_the_higher_checksum_wins(void **state)
{
    (void)state;
    for (int order = 0; order < 2; order++) {
        prepare("");
        uint16_t first = peer_lsp(&left, X, 5, 1200, order ? "89 01 61" : "89 01 62").checksum;
        uint16_t second = peer_lsp(&left, X, 5, 1200, order ? "89 01 62" : "89 01 61").checksum;
        assert_int_equal(need_lsp(host, LEVEL_2, X)->checksum, MAX_OF(first, second));
    }
}

static void unknown_and_malformed_tlvs_are_flooded_untouched(void **state)
{
    static const char *const bodies[] = {"fa 03 010203 00 00", "16 03 ffffff 89 01 61", "87 ff 00"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        prepare("");
        left.lsp_flags = 0xc0;
        uint16_t checksum = peer_lsp(&left, X, 1, 1200, bodies[i]).checksum;
        const struct pdu *sent = &last_sent_lsp(right.segment, X)->pdu;
        assert_octets(sent->tlvs, bodies[i]);
        assert_int_equal(lsp_summary_of_pdu(sent).checksum, checksum);
    }
}

static void corrupt(struct writer *frame)
{
    frame->start[frame->used - 1] ^= 1;
}

static void clear_checksum(struct writer *frame)
{
    patch_number(frame, 17 + LSP_CHECKSUM_OFFSET, 0, 2);
}

static void cut_short(struct writer *frame)
{
    frame->used--;
}

static void a_damaged_lsp_is_dropped_and_not_purged(void **state)
{
    void (*const damages[])(struct writer *) = {corrupt, clear_checksum, cut_short};
    (void)state;
    prepare("");
    peer_lsp(&left, X, 0, 1200, "");
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        left.tamper = damages[i];
        peer_lsp(&left, X, 1, 1200, "89 01 61");
    }
    network_run(SECOND);
    assert_int_equal(drops(host, DROP_MALFORMED), 1);
    assert_int_equal(drops(host, DROP_BAD_CHECKSUM), 2);
    assert_int_equal(drops(host, DROP_TRUNCATED), 1);
    assert_null(lsp_at(host, LEVEL_2, X));
    assert_int_equal(count_sent(left.segment, PDU_PSNP), 0);
}

static void an_lsp_ages_is_purged_and_is_forgotten(void **state)
{
    (void)state;
    prepare("");
    peer_lsp(&left, LSP(101, 0, 0), 7, 1500, PEER_OF_1 TEST_NET);
    network_run(1000 * SECOND);
    const struct captured *sent = last_sent_lsp(right.segment, LSP(101, 0, 0));
    assert_in_range(lsp_summary_of_pdu(&sent->pdu).lifetime, 499, 505);
    network_run(499 * SECOND);
    assert_route(host, "192.0.2.0/24", "10.0.1.101");
    network_run(2 * SECOND);
    assert_route(host, "192.0.2.0/24", "");
    sent = last_sent_lsp(left.segment, LSP(101, 0, 0));
    assert_int_equal(lsp_summary_of_pdu(&sent->pdu).lifetime, 0);
    assert_int_equal(lsp_summary_of_pdu(&sent->pdu).sequence, 7);
    assert_octets(sent->pdu.tlvs, "0d 07 01 000000000001 89 02 7231");
    network_run(58 * SECOND);
    assert_non_null(lsp_at(host, LEVEL_2, LSP(101, 0, 0)));
    network_run(3 * SECOND);
    assert_null(lsp_at(host, LEVEL_2, LSP(101, 0, 0)));
}

/* RFC 7987. */
static void a_short_lifetime_is_not_believed(void **state)
{
    (void)state;
    prepare("");
    peer_lsp(&left, X, 1, 5, "");
    assert_int_equal(events(host, EVENT_SHORT_LIFETIMES), 0);
    network_run(61 * SECOND);
    peer_lsp(&left, X, 2, 5, "");
    assert_int_equal(events(host, EVENT_SHORT_LIFETIMES), 1);
    network_run(1199 * SECOND);
    assert_non_null(live_lsp_at(host, LEVEL_2, X));
    network_run(2 * SECOND);
    assert_null(live_lsp_at(host, LEVEL_2, X));
}

static void a_repeated_purge_is_gone_after_a_minute(void **state)
{
    (void)state;
    prepare("");
    peer_lsp(&left, X, 1, 1200, "");
    network_run(SECOND);
    for (usec time = 0; time < 300; time += 30) {
        capture_clear(left.segment);
        peer_lsp(&left, X, 1, 0, "");
        assert_int_equal(lsp_at(host, LEVEL_2, X) != NULL, time < 60);
        network_run(30 * SECOND);
        assert_int_equal(count_listed(left.segment, PDU_PSNP, X, NULL), 1);
    }
}

static void a_purge_of_an_unknown_lsp_is_acknowledged_and_not_stored(void **state)
{
    (void)state;
    prepare("");
    left.tamper = clear_checksum;
    peer_lsp(&left, X, 3, 0, "");
    network_run(SECOND);
    assert_int_equal(count_listed(left.segment, PDU_PSNP, X, NULL), 1);
    assert_null(lsp_at(host, LEVEL_2, X));
    assert_int_equal(count_sent_lsp(right.segment, X), 0);
}

static void a_parting_purge_queues_nothing_for_a_neighbor_that_has_left(void **state)
{
    (void)state;
    for (uint32_t sequence = 4; sequence <= 6; sequence++) {
        prepare("");
        peer_lsp(&left, LSP(101, 0, 0), 5, 1200, "");
        peer_hello(&left, ADJACENCY_DOWN);
        peer_lsp(&left, LSP(101, 0, 0), sequence, 0, "");
        assert_int_equal(need_lsp(host, LEVEL_2, LSP(101, 0, 0))->purged, sequence >= 5);
        peer_meet(&right);
        assert_true(router_is_settled(host->router));
    }
}

/* RFC 6232 3. */
static void a_purge_names_its_origin(void **state)
{
    static const char *const cases[][3] = {
        {"", "", "0d 0d 02 000000000001 000000000065 89 02 7231"},
        {"", "0d 07 01 000000000042 fa 00", "0d 07 01 000000000042 fa 00"},
        {"", "0a 02 01 61", "0a 02 01 61"}, /* we have no key to sign it anew */
        {"purge-origin = false;", "", ""},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        prepare(cases[i][0]);
        peer_lsp(&left, X, 1, 1200, "");
        peer_lsp(&left, X, 1, 0, cases[i][1]);
        assert_octets(last_sent_lsp(right.segment, X)->pdu.tlvs, cases[i][2]);
    }
}

static void the_body_of_a_purge_counts_for_nothing(void **state)
{
    (void)state;
    prepare("purge-origin = false;");
    peer_lsp(&left, LSP(101, 0, 0), 1, 1200, PEER_OF_1);
    peer_lsp(&left, LSP(101, 0, 1), 1, 1200, TEST_NET);
    network_run(SECOND);
    assert_route(host, "192.0.2.0/24", "10.0.1.101");
    peer_lsp(&left, LSP(101, 0, 1), 1, 0, TEST_NET);
    network_run(SECOND);
    assert_route(host, "192.0.2.0/24", "");
}

static bool is_overloaded(void)
{
    return lsp_flags(need_lsp(host, LEVEL_2, LSP(1, 0, 0))) & LSP_OVERLOAD;
}

static void a_full_database_sets_the_overload_bit_and_recovers(void **state)
{
    static const char *const limits[] = {"limits = { lsps = 100; };",
                                         "limits = { database-size = \"64KiB\"; };"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        prepare(limits[i]);
        peer_many_lsps(&left, 1000, 1000);
        network_run(SECOND);
        size_t taken = lsdb_count(router_lsdb(host->router, LEVEL_2)) - 1;
        assert_in_range(taken, 99, i ? 999 : 99);
        assert_int_equal(drops(host, DROP_DATABASE_FULL), 1000 - taken);
        assert_int_equal(count_listed(left.segment, PDU_PSNP, LSP(1999, 0, 0), NULL), 0);
        assert_int_equal(times_logged(host, "alarm database-full"), 1);
        assert_true(is_overloaded());

        peer_lsp(&left, LSP(1000, 0, 0), 2, 1200, "");
        assert_int_equal(need_lsp(host, LEVEL_2, LSP(1000, 0, 0))->sequence, 2);
        for (system_id system = 1000; system < 2000; system++)
            peer_lsp(&left, LSP(system, 0, 0), 2, 0, "");
        network_run(62 * SECOND);
        assert_false(is_overloaded());
        peer_lsp(&left, X, 1, 1200, "");
        assert_non_null(live_lsp_at(host, LEVEL_2, X));
    }
}

static void of_too_many_listed_lsps_the_last_is_awaited(void **state)
{
    (void)state;
    struct awaited awaited = {0};
    const lsp_id last = (lsp_id)MAX_AWAITED * 3;
    for (lsp_id id = 1; id <= last; id++)
        awaited_add(&awaited, (struct awaited_lsp){{id, .sequence = 5}, LEVEL_2, .neighbor = 7});
    for (lsp_id id = 1; id < last; id++)
        awaited_note_arrival(&awaited, LEVEL_2, (struct lsp_summary){id, .sequence = 5});
    awaited_note_arrival(&awaited, LEVEL_1, (struct lsp_summary){last, .sequence = 5});
    awaited_note_arrival(&awaited, LEVEL_2, (struct lsp_summary){last, .sequence = 4});
    awaited_forget(&awaited, 8, LEVEL_1_2, 0, UINT64_MAX);
    awaited_forget(&awaited, 7, LEVEL_1_2, 0, last - 1);
    assert_true(awaited.count == 1 && awaited.at[0].summary.id == last);
    awaited_forget(&awaited, 7, LEVEL_2, last, last);
    assert_int_equal(awaited.count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(newer_is_flooded_older_is_answered_same_is_acknowledged),
        NETWORK_TEST(of_one_sequence_number_the_higher_checksum_wins),
        NETWORK_TEST(unknown_and_malformed_tlvs_are_flooded_untouched),
        NETWORK_TEST(a_damaged_lsp_is_dropped_and_not_purged),
        NETWORK_TEST(an_lsp_ages_is_purged_and_is_forgotten),
        NETWORK_TEST(a_short_lifetime_is_not_believed),
        NETWORK_TEST(a_repeated_purge_is_gone_after_a_minute),
        NETWORK_TEST(a_purge_of_an_unknown_lsp_is_acknowledged_and_not_stored),
        NETWORK_TEST(a_parting_purge_queues_nothing_for_a_neighbor_that_has_left),
        NETWORK_TEST(a_purge_names_its_origin),
        NETWORK_TEST(the_body_of_a_purge_counts_for_nothing),
        NETWORK_TEST(a_full_database_sets_the_overload_bit_and_recovers),
        cmocka_unit_test(of_too_many_listed_lsps_the_last_is_awaited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
