/* Frames, PDU headers, hellos, lists and identifiers, against octets laid out from the standards.
 */
#include "lib/wire/codes.h"
#include "lib/wire/frame.h"
#include "lib/wire/hello.h"
#include "lib/wire/list.h"
#include "tests/support/lsp_builder.h"

#define LAN_HELLO "831b01000f010000 01 000000000001 001e 001b 40 00000000000203"
#define P2P_HELLO(length) "8314010011010000 03 000000000001 0009 " length " 07 "
/* The checksum is the one pair of octets that brings both Fletcher sums to zero. */
#define LSP(checksum)                                                                              \
    "831b010014010000 001f 04b0 0000000000010000 00000005 " checksum " 03 137[7231]"

static uint8_t buffer[2048];

static struct pdu parsed(const char *notation)
{
    struct pdu pdu;
    assert_int_equal(pdu_parse(hex("%s", notation), &pdu), DROP_NONE);
    return pdu;
}

static const struct {
    const char *octets;
    const char *name;
    enum levels level;
} pdus[] = {
    {LAN_HELLO, "lan-hello", LEVEL_1},
    {"831b010010010000 02 000000000001 001e 001b 40 00000000000203", "lan-hello", LEVEL_2},
    {P2P_HELLO("0014"), "p2p-hello", LEVEL_NONE},
    {"831b010012010000 001b 04b0 0000000000010000 00000005 0001 01", "lsp", LEVEL_1},
    {LSP("c9fd"), "lsp", LEVEL_2},
    {"8321010018010000 0021 00000000000100 0000000000000000 ffffffffffffffff", "csnp", LEVEL_1},
    {"8321010019010000 0021 00000000000100 0000000000000000 ffffffffffffffff", "csnp", LEVEL_2},
    {"831101001a010000 0011 00000000000100", "psnp", LEVEL_1},
    {"831101001b010000 0011 00000000000100", "psnp", LEVEL_2},
};

TEST_FUNCTION(each_header_is_read_and_written)
{
    for (size_t i = 0; i < COUNT_OF(pdus); i++) {
        struct pdu pdu;
        struct writer out = writer_of(buffer, sizeof buffer);
        assert_int_equal(pdu_parse(hex("%s 000000", pdus[i].octets), &pdu), DROP_NONE);
        assert_string_equal(pdu_kind_name(pdu.kind), pdus[i].name);
        assert_int_equal(pdu.level, pdus[i].level);
        assert_octets(pdu.whole, pdus[i].octets);
        pdu_begin(&out, pdu.kind, pdu.level);
        assert_int_equal(out.used, 8);
        assert_memory_equal(buffer, pdu.whole.at, 8);
    }
}

TEST_FUNCTION(a_pdu_cut_at_any_length_is_truncated)
{
    for (size_t i = 0; i < COUNT_OF(pdus); i++) {
        struct reader whole = hex("%s", pdus[i].octets);
        struct pdu pdu;
        for (size_t length = 1; length < whole.left; length++)
            assert_int_equal(pdu_parse(copy_of(whole.at, length), &pdu), DROP_TRUNCATED);
    }
}

TEST_FUNCTION(a_bad_header_is_dropped_under_its_reason)
{
    static const char *const cases[][2] = {
        {"821101001a010000 0011", "not-isis"},   {"831001001a010000 0011", "bad-header"},
        {"831102001a010000 0011", "bad-header"}, {"831101051a010000 0011", "bad-header"},
        {"831101001a020000 0011", "bad-header"}, {"831101001a010000 0010", "bad-header"},
        {"83110106fa01ff03 0011", "none"},       {"8311010013010000 0011", "unknown-pdu-type"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct pdu pdu;
        assert_string_equal(drop_name(pdu_parse(hex("%s" R2, cases[i][0]), &pdu)), cases[i][1]);
    }
    for (enum drop drop = 0; drop < DROP_COUNT; drop++)
        assert_non_null(drop_name(drop));
}

TEST_FUNCTION(the_checksum_covers_all_but_the_lifetime)
{
    struct pdu pdu = parsed(LSP("0000"));
    struct writer out = writer_of(buffer, sizeof buffer);
    assert_false(lsp_checksum_is_valid(&pdu));
    write_octets(&out, pdu.whole.at, pdu.whole.left);
    lsp_set_checksum(&out);
    assert_octets(writer_contents(&out), LSP("c9fd"));
    for (size_t bit = (size_t)8 * 10; bit < 8 * out.used; bit++) {
        buffer[bit / 8] ^= (uint8_t)(1 << bit % 8);
        assert_int_equal(pdu_parse(writer_contents(&out), &pdu), DROP_NONE);
        assert_int_equal(lsp_checksum_is_valid(&pdu), bit / 8 < 12);
        buffer[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    pdu = parsed("831b010014010000 001b 0000 0000000000010000 00000005 0000 03");
    assert_true(lsp_checksum_is_valid(&pdu));
}

static void checksum_trial(void)
{
    struct writer out = writer_of(buffer, 27 + random_below(1500));
    while (writer_room(&out))
        write_number(&out, random_below(256), 1);
    lsp_set_checksum(&out);
    unsigned c0 = 0;
    unsigned c1 = 0;
    for (size_t i = 12; i < out.used; i++) {
        c0 = (c0 + buffer[i]) % 255;
        c1 = (c1 + c0) % 255;
    }
    assert_true(c0 == 0 && c1 == 0 && buffer[24] != 0 && buffer[25] != 0);
}

TEST_FUNCTION(any_checksum_brings_both_sums_to_zero)
{
    for_each_seed(600, checksum_trial);
}

TEST_FUNCTION(summaries_order_by_sequence_then_purge_then_checksum)
{
    const struct lsp_summary rising[] = {
        {7, 1, 0, 9}, {7, 2, 900, 1}, {7, 2, 5, 2}, {7, 2, 0, 0}, {7, 0x80000000, 0x4b0, 0xabcd}};
    for (size_t a = 0; a < COUNT_OF(rising); a++)
        for (size_t b = 0; b < COUNT_OF(rising); b++)
            assert_int_equal(lsp_summary_compare(&rising[a], &rising[b]), ORDER_OF(a, b));
    struct writer out = writer_of(buffer, sizeof buffer);
    lsp_summary_write(&out, &rising[4]);
    assert_octets(writer_contents(&out), "04b0 0000000000000007 80000000 abcd");
}

TEST_FUNCTION(a_frame_has_a_length_up_to_1500_and_is_jumbo_beyond)
{
    static const size_t mtus[] = {1499, 1500, 1501, 1508, 1535, 1536, 9000};
    for (size_t i = 0; i < COUNT_OF(mtus); i++) {
        struct writer out = writer_of(buffer, sizeof buffer);
        struct frame frame;
        struct reader expected =
            hex("0180c2000015 020000000001 %04zx fefe03", mtus[i] <= 1500 ? mtus[i] : 0x8870);
        frame_write_header(&out, MAC_ALL_LEVEL_2, 0x020000000001, mtus[i] - 3);
        assert_octets(writer_contents(&out), hex_text(expected));
        assert_true(frame_parse(hex("%s 83", hex_text(expected)), &frame));
        assert_true(frame.destination == MAC_ALL_LEVEL_2 && frame.source == 0x020000000001);
        assert_octets(frame.payload, "83");
        for (size_t length = 0; length < expected.left; length++)
            assert_false(frame_parse(copy_of(expected.at, length), &frame));
    }
}

TEST_FUNCTION(other_protocols_are_not_frames)
{
    struct frame frame;
    assert_true(frame_parse(hex("0180c2000015 020000000001 05e4 fefe03"), &frame));
    assert_false(frame_parse(hex("0180c2000015 020000000001 0800 fefe03"), &frame));
    assert_false(frame_parse(hex("0180c2000015 020000000001 0030 424203"), &frame));
}

static enum drop read_hello(const char *tlvs, struct hello *hello)
{
    struct pdu pdu =
        parsed(hex_text(hex(P2P_HELLO("%04zx") "%s", 20 + hex("%s", tlvs).left, tlvs)));
    return hello_read(&pdu, hello);
}

TEST_FUNCTION(a_lan_hello_is_read_and_written)
{
    struct pdu pdu = parsed(LAN_HELLO);
    struct hello hello;
    struct writer out = writer_of(buffer, sizeof buffer);
    assert_int_equal(hello_read(&pdu, &hello), DROP_NONE);
    assert_true(hello.source == 1 && hello.holding_time == 30 && hello.priority == 64);
    assert_true(hello.lan == 0x203 && hello.circuit_levels == LEVEL_1 && !hello.padded);
    hello_write_header(&out, &hello);
    pdu_set_length(&out, PDU_LAN_HELLO);
    assert_octets(writer_contents(&out), LAN_HELLO);
    buffer[8] = 0x02; /* a level 1 hello from a level 2 circuit */
    assert_int_equal(pdu_parse(writer_contents(&out), &pdu), DROP_NONE);
    assert_int_equal(hello_read(&pdu, &hello), DROP_MALFORMED);
}

TEST_FUNCTION(the_three_way_tlv_has_four_lengths)
{
    static const char value[] = "010000000400000000000200000009";
    struct hello hello;
    for (int length = 0; length <= 15; length++) {
        bool valid = length == 1 || length == 5 || length == 11 || length == 15;
        assert_int_equal(read_hello(hex_text(hex("240[%.*s]", 2 * length, value)), &hello),
                         valid ? DROP_NONE : DROP_MALFORMED);
    }
    assert_int_equal(hello.three_way.state, ADJACENCY_INITIALIZING);
    assert_true(hello.three_way.circuit == 4 && hello.three_way.neighbor == 2);
    struct writer out = writer_of(buffer, sizeof buffer);
    hello_write_header(&out, &hello);
    three_way_write(&out, &hello.three_way);
    pdu_set_length(&out, PDU_P2P_HELLO);
    assert_octets(writer_contents(&out),
                  P2P_HELLO("0025") "240[01 00000004 000000000002 00000009]");
    assert_int_equal(read_hello("240[03]", &hello), DROP_MALFORMED);
}

TEST_FUNCTION(lists_in_a_hello_are_joined)
{
    struct hello hello;
    read_hello("6[020000000001 0200] 129[cc] 6[020000000002] 129[8e] 8[00]", &hello);
    assert_true(hello_lists_mac(&hello, 0x020000000001) && hello_lists_mac(&hello, 0x020000000002));
    assert_false(hello_lists_mac(&hello, 0x0200));
    assert_true(hello_lists_protocol(&hello, NLPID_IPV6) && hello.padded);
    assert_true(hello_lists_topology(&hello, 0) && !hello_lists_topology(&hello, 2));
    read_hello("229[0003] 229[c002] 240[02] 240[00]", &hello);
    assert_true(hello_lists_topology(&hello, 2) && !hello_lists_topology(&hello, 0));
    assert_int_equal(hello.three_way.state, ADJACENCY_DOWN);
}

TEST_FUNCTION(padding_fills_any_room_of_two_octets_or_more)
{
    for (size_t room = 2; room < 1100; room++) {
        struct writer out = writer_of(buffer, room);
        hello_pad(&out);
        assert_int_equal(out.used, room);
        size_t at = 0;
        for (; at < room; at += 2U + buffer[at + 1])
            assert_int_equal(buffer[at], 8);
        assert_int_equal(at, room);
    }
}

TEST_FUNCTION(flooding_parameters_change_only_where_given)
{
    struct flooding_parameters parameters = {10, 1000, 15, 200, 60};
    struct writer out = writer_of(buffer, sizeof buffer);
    flooding_parameters_write(&out, &parameters);
    assert_octets(writer_contents(&out), "21[1[0000000a] 2[000003e8] 3[000f] 5[00c8] 6[003c]]");
    flooding_parameters_update(hex("21[1[00000014] 2[01] 6[0080]] 22[2[00000001]]"), &parameters);
    assert_true(parameters.burst == 20 && parameters.interval == 1000 && parameters.window == 128);
    flooding_parameters_update(hex("21[2[00000001]]"), &parameters);
    assert_int_equal(parameters.interval, 1);
}

TEST_FUNCTION(a_long_list_goes_on_in_further_tlvs)
{
    /* Entries, their size, the topology, and the TLVs they need. */
    static const uint8_t cases[][4] = {{15, 16, 0, 1}, {16, 16, 0, 2}, {200, 16, 0, 14},
                                       {42, 6, 0, 1},  {43, 6, 0, 2},  {51, 5, 0, 1},
                                       {51, 5, 2, 2}};
    static uint8_t room[4000];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct writer out = writer_of(room, sizeof room);
        struct list_writer list = {.out = &out};
        size_t tlvs = 0;
        size_t entries = 0;
        for (size_t entry = 0; entry < cases[i][0]; entry++)
            assert_true(list_add(&list, 9, cases[i][2], reader_of(buffer, cases[i][1])));
        for (size_t at = 0; at < out.used; at += 2U + room[at + 1], tlvs++) {
            assert_int_equal((room[at + 1] - (cases[i][2] ? 2 : 0)) % cases[i][1], 0);
            entries += (size_t)room[at + 1] / cases[i][1];
        }
        assert_true(tlvs == cases[i][3] && entries == cases[i][0]);
    }
    struct writer out = writer_of(buffer, 7);
    struct list_writer list = {.out = &out};
    assert_true(list_add_number(&list, 9, 0x0102, 2) && list_add_number(&list, 9, 0x0304, 2));
    assert_false(list_add_number(&list, 9, 0x0506, 2) || out.failed);
    assert_octets(writer_contents(&out), "9[0102 0304]");
}

TEST_FUNCTION(no_length_wraps_and_no_write_overruns)
{
    struct writer out = writer_of(buffer, sizeof buffer);
    size_t mark = write_tlv_begin(&out, 1);
    write_zeros(&out, 256);
    write_length_end(&out, mark);
    assert_true(out.failed);
    out = writer_of(buffer, 3);
    write_number(&out, 1, 4);
    write_octets(&out, "a", 1);
    write_zeros(&out, 1);
    lsp_set_checksum(&out);
    assert_true(out.failed && out.used == 0);
}

TEST_FUNCTION(identifiers_are_printed_and_parsed)
{
    node_id node;
    assert_string_equal(system_id_text(0x0123456789ab).text, "0123.4567.89ab");
    assert_string_equal(lsp_id_text(0xf123456789ab02ff).text, "f123.4567.89ab.02-ff");
    assert_string_equal(mac_text(MAC_ALL_ROUTERS).text, "09:00:2b:00:00:05");
    assert_string_equal(levels_text(LEVEL_1_2), "1-2");
    assert_true(node_id_parse("0123.4567.89AB.02", &node));
    assert_string_equal(node_id_text(node).text, "0123.4567.89ab.02");
    assert_true(node_id_parse("0000.0000.0001", &node) && node == 0x100);
    static const char *const bad[] = {
        "", "r1", "0000.0000", "deadbeefcafe", "0000..0000.0001", "0000.0000.0001.00.00"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(node_id_parse(bad[i], &node));
}

TEST_FUNCTION(a_bad_net_says_why)
{
    static const char *const cases[][2] = {
        {"49.001.0000.0000.0001.00", "pairs"},
        {"0000.0000.0001.00", "too short"},
        {"49.0001.0002.0003.0004.0005.0006.07.0000.0000.0001.00", "longer"},
        {"49.0001.0000.0000.0001.01", ".00"},
        {"49.0001.0000.0000.0000.00", "zeros"},
    };
    struct area area;
    system_id system;
    assert_null(net_parse("49.0001.0000.0000.0a01.00", &area, &system));
    assert_string_equal(area_text(&area).text, "49.0001");
    assert_int_equal(system, 0xa01);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_non_null(strstr(net_parse(cases[i][0], &area, &system), cases[i][1]));
}

static bool contains(const char *outer, const char *inner)
{
    struct prefix prefixes[2];
    assert_true(prefix_parse(outer, &prefixes[0]) && prefix_parse(inner, &prefixes[1]));
    return prefix_contains(&prefixes[0], &prefixes[1]);
}

TEST_FUNCTION(prefixes_are_parsed_masked_and_compared)
{
    static const char *const bad[] = {
        "10.0.0", "10.0.0.0/33", "10.0.0.0/",
        "::/+1",  "::/1x",       "0000:0000:0000:0000:0000:0000:0000:0000:0000:0000"};
    struct prefix prefix;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(prefix_parse(bad[i], &prefix));
    assert_true(prefix_parse("febf::1/11", &prefix) && prefix_is_link_local(&prefix));
    prefix = prefix_masked(prefix);
    assert_string_equal(prefix_text(&prefix).text, "fea0::/11");
    assert_true(contains("10.0.0.1/9", "10.127.0.1") && contains("::/0", "2001:db8::1"));
    assert_false(contains("10.0.0.0/9", "10.128.0.1") || contains("10.0.0.0/9", "10.0.0.0/8"));
    assert_false(contains("0.0.0.0/0", "::"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(each_header_is_read_and_written),
        TEST(a_pdu_cut_at_any_length_is_truncated),
        TEST(a_bad_header_is_dropped_under_its_reason),
        TEST(the_checksum_covers_all_but_the_lifetime),
        TEST(any_checksum_brings_both_sums_to_zero),
        TEST(summaries_order_by_sequence_then_purge_then_checksum),
        TEST(a_frame_has_a_length_up_to_1500_and_is_jumbo_beyond),
        TEST(other_protocols_are_not_frames),
        TEST(a_lan_hello_is_read_and_written),
        TEST(the_three_way_tlv_has_four_lengths),
        TEST(lists_in_a_hello_are_joined),
        TEST(padding_fills_any_room_of_two_octets_or_more),
        TEST(flooding_parameters_change_only_where_given),
        TEST(a_long_list_goes_on_in_further_tlvs),
        TEST(no_length_wraps_and_no_write_overruns),
        TEST(identifiers_are_printed_and_parsed),
        TEST(a_bad_net_says_why),
        TEST(prefixes_are_parsed_masked_and_compared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
