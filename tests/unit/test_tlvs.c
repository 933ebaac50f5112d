/* Masks, attributes, and the neighbour, prefix and SRLG TLVs, against octets from the RFCs. */
#include "lib/te/describe.h"
#include "tests/support/readings.h"

static uint8_t buffer[512];

TEST_FUNCTION(masks_have_the_least_length_and_no_stray_bit)
{
    static const struct {
        struct app_set apps;
        bool flag;
        const char *octets;
    } cases[] = {
        {{0, 0}, false, "00 00"},
        {{0, 0}, true, "80 00"},
        {{1 << APP_RSVP_TE, 0}, false, "01 00 80"},
        {{1 << APP_SR_POLICY, 0}, true, "81 00 40"},
        {{1 << APP_LFA, 0}, false, "01 00 20"},
        {{1 << APP_FLEX_ALGO, 1 << 3}, false, "01 01 10 10"},
        {{0, 1 << 7}, false, "00 01 01"},
        {{0, 1 << 8}, false, "00 02 0080"},
        {{15, UINT64_C(1) << 63 | 1}, true, "81 08 f0 8000000000000001"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct writer out = writer_of(buffer, sizeof buffer);
        struct reader in = hex("%s", cases[i].octets);
        struct app_mask mask;
        app_mask_write(&out, cases[i].apps, cases[i].flag);
        assert_octets(writer_contents(&out), cases[i].octets);
        assert_int_equal(app_mask_size(cases[i].apps), in.left);
        for (size_t length = 0; length < in.left; length++) {
            struct reader cut = copy_of(in.at, length);
            assert_false(app_mask_read(&cut, &mask));
        }
        assert_true(app_mask_read(&in, &mask) && in.left == 0 && !mask.has_unknown_bits);
        assert_true(app_set_equal(mask.apps, cases[i].apps) && mask.legacy_flag == cases[i].flag);
    }
}

TEST_FUNCTION(keywords_are_parsed_in_any_case)
{
    enum app app;
    enum stage stage;
    enum rules rules;
    assert_true(app_parse("User-63", &app) && app == APP_COUNT - 1);
    assert_true(app_parse("SR-Policy", &app) && app == APP_SR_POLICY);
    assert_true(stage_parse("Use-ASLA", &stage) && stage == STAGE_USE_ASLA);
    assert_true(rules_parse("DRAFT-04", &rules) && rules == RULES_DRAFT_04);
    assert_false(app_parse("user-64", &app) || stage_parse("unset", &stage) ||
                 rules_parse("rfc8919", &rules));
}

static const struct {
    const char *octets;
    double numbers[ATTRIBUTE_MAX_NUMBERS];
    bool anomalous;
    const char *words;
} attributes[] = {
    {"9[503a43b7]", {100e9}, false, "100 Gb/s"},
    {"10[" TEN_GIGABITS "]", {10e9}, false, "10 Gb/s"},
    {"11[3f800000 40000000 40400000 40800000 40a00000 40c00000 40e00000 00000000]",
     {8, 16, 24, 32, 40, 48, 56, 0},
     false,
     "8 b/s, 16 b/s, 24 b/s, 32 b/s, 40 b/s, 48 b/s, 56 b/s, 0 b/s"},
    {"17[80 fffffe]", {128, 16777214}, false, "128:16777214"},
    {"18[fffffe]", {16777214}, false, "16777214"},
    {"33[800005dc]", {1500}, true, "1.5 ms (anomalous)"},
    {"34[80000064 00ffffff]", {100, 16777215}, true, "100 us, 16.777215 s (anomalous)"},
    {"35[00000007]", {7}, false, "7 us"},
    {"36[000186a0]", {0.3}, false, "0.3 %"},
    {"36[80fffffe]", {50.331642}, true, "50.331642 % (anomalous)"},
    {"37[" GIGABIT "]", {1e9}, false, "1 Gb/s"},
    {"38[42fa0000]", {1000}, false, "1 kb/s"},
    {"39[00000000]", {0}, false, "0 b/s"},
};

TEST_FUNCTION(each_attribute_is_read_and_written)
{
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        struct tlv tlv = tlv_of(attributes[i].octets);
        struct writer out = writer_of(buffer, sizeof buffer);
        double numbers[ATTRIBUTE_MAX_NUMBERS] = {0};
        enum attribute attribute;
        assert_true(attribute_from_code(tlv.type, &attribute));
        assert_true(attribute_accept(attribute, &tlv.value));
        attribute_decode(attribute, tlv.value, numbers);
        assert_memory_equal(numbers, attributes[i].numbers, sizeof numbers);
        assert_string_equal(describe_value(attribute, tlv.value).text, attributes[i].words);
        attribute_write(&out, attribute, numbers, attributes[i].anomalous);
        assert_octets(writer_contents(&out), attributes[i].octets);
        assert_true(numbers[0] <= attribute_maximum(attribute));
    }
}

TEST_FUNCTION(an_attribute_of_any_other_length_is_malformed)
{
    static const uint8_t zeros[64] = {0};
    static const uint8_t lengths[40] = {
        [3] = 4,  [9] = 4,  [10] = 4, [11] = 32, [17] = 4, [18] = 3, [33] = 4,
        [34] = 8, [35] = 4, [36] = 4, [37] = 4,  [38] = 4, [39] = 4};
    for (size_t code = 0; code < COUNT_OF(lengths); code++) {
        enum attribute attribute;
        bool known = attribute_from_code((uint8_t)code, &attribute);
        assert_int_equal(known, lengths[code] || code == 14);
        for (size_t length = 1; known && length < sizeof zeros; length++) {
            struct reader value = copy_of(zeros, length);
            assert_int_equal(attribute_accept(attribute, &value),
                             length == lengths[code] || (code == 14 && length % 4 == 0) ||
                                 (code >= 37 && length == 5));
        }
    }
}

TEST_FUNCTION(odd_attribute_encodings_are_read_as_meant)
{
    put_lsp(1, 0,
            LINK("9[7fc00000] 10[bf800000] 38[7f800000] 37[ff" GIGABIT "] 33[7f000005] "
                 "33[00000005] 34[00000001 ff000002] 35[80000003] 14[]"));
    assert_reads(APP_LFA, STAGE_LEGACY,
                 "legacy: delay 5 us; min-max-delay 1 us, 2 us; delay-variation 3 us; "
                 "residual-bandwidth 1 Gb/s");
    assert_string_equal(verdicts(APP_LFA, STAGE_LEGACY, RULES_RFC9479),
                        "malformed malformed malformed used used repeat used used");
    assert_false(attribute_equal(ATTR_DELAY, hex("80000005"), hex("00000005")));
    assert_true(
        attribute_equal(ATTR_EXTENDED_ADMIN_GROUP, hex("00000001"), hex("0000000100000000")));
}

TEST_FUNCTION(admin_groups_count_from_the_low_bit_of_each_word)
{
    put_lsp(1, 0, LINK("14[00000002 00000101 80000000] 3[80000001]"));
    assert_reads(APP_LFA, STAGE_LEGACY, "legacy: admin-groups 0,31,32,40,95");
    put_lsp(1, 0, LINK("14[00000002 00000100]"));
    assert_reads(APP_LFA, STAGE_LEGACY, "legacy: admin-groups 1,40");
    assert_true(attribute_maximum(ATTR_ADMIN_GROUP) >= 63 * 32 - 1);
}

static const char *entries_in(struct tlv tlv)
{
    static struct text text;
    struct neighbor_walk neighbors;
    struct reach_walk reach;
    bool failed;
    text.at[0] = '\0';
    if (neighbor_walk_begin(&neighbors, &tlv)) {
        for (const struct neighbor_entry *entry = &neighbors.entry; neighbor_walk_next(&neighbors);)
            text_add(&text, "%s t%u n%x m%u #%x <%s>;", link_kind_name(entry->kind),
                     entry->topology, (unsigned)entry->neighbor, entry->metric,
                     entry->member | entry->router_id, hex_text(entry->sub_tlvs));
        failed = neighbors.in.failed;
    } else {
        assert_true(reach_walk_begin(&reach, &tlv));
        for (const struct reach_entry *entry = &reach.entry; reach_walk_next(&reach);)
            text_add(&text, "%s t%u m%u%s%s%s;", prefix_text(&entry->prefix).text, entry->topology,
                     entry->metric, entry->down ? " down" : "", entry->external ? " external" : "",
                     entry->external_metric ? " metric" : "");
        failed = reach.in.failed;
    }
    text_add(&text, "%s", failed ? "!" : "");
    return text.at;
}

/* A "!" marks a TLV that is malformed. */
static const char *const walks[][2] = {
    {"2[00 4a808080" R2 "3f808080" R3 "]",
     "neighbor t0 n200 m10 #0 <>;neighbor t0 n300 m63 #0 <>;"},
    {"22[" R2 "010203 {250[aa]}" R3 "000001 {}]",
     "neighbor t0 n200 m66051 #0 <fa01aa>;neighbor t0 n300 m1 #0 <>;"},
    {"23[" R2 "000001 {}]", "neighbor-attributes t0 n200 m1 #0 <>;"},
    {"222[f002" R2 "000001 {}]", "neighbor t2 n200 m1 #0 <>;"},
    {"222[0000" R2 "000001 {}]", ""},
    {"223[0fff" R2 "000001 {}]", "neighbor-attributes t4095 n200 m1 #0 <>;"},
    {"141[c0000201 000005 c0 {24[0000fde8]}]", "inter-as t0 n0 m5 #c0000201 <18040000fde8>;"},
    {"25[" R2 "80 6[c0000200] {02 00000011 00000012 250[]} {01 00000013}]",
     "bundle-member t0 n200 m0 #11 <fa00>;bundle-member t0 n200 m0 #12 <fa00>;"
     "bundle-member t0 n200 m0 #13 <>;"},
    {"25[" R2 "7f {02 00000011} {00} {01 00000013}]", "bundle-member t0 n200 m0 #13 <>;!"},
    {"128[8a808080 0a010203 ffff0000]", "10.1.0.0/16 t0 m10 down;"},
    {"128[4a808080 0a000000 ff000000 01808080 0a000000 ff00ff00 01808080 00000000 00000000]",
     "0.0.0.0/0 t0 m1;!"},
    {"130[4a808080 0a000001 ffffffff]", "10.0.0.1/32 t0 m10 external metric;"},
    {"135[0000000a 58 0a0102 {} 00000001 89 0aff 00000002 00]",
     "10.1.2.0/24 t0 m10;10.128.0.0/9 t0 m1 down;0.0.0.0/0 t0 m2;"},
    {"135[0000000a 21 0a01020304 00000001 08 0b]", "11.0.0.0/8 t0 m1;!"},
    {"235[0003 00000001 08 0b]", "11.0.0.0/8 t3 m1;"},
    {"236[00000001 e0 20 20010db8 {1[00000007]} 00000002 00 80" IPV6_A "]",
     "2001:db8::/32 t0 m1 down external;2001:db8::a/128 t0 m2;"},
    {"236[00000001 00 81" IPV6_A "80 00000002 00 00]", "::/0 t0 m2;!"},
    {"237[0002 00000001 00 10 2001]", "2001::/16 t2 m1;"},
    {"237[0000 00000001 00 10 2001]", ""},
};

TEST_FUNCTION(neighbor_and_prefix_tlvs_are_read)
{
    for (size_t i = 0; i < COUNT_OF(walks); i++)
        assert_string_equal(entries_in(tlv_of(walks[i][0])), walks[i][1]);
}

TEST_FUNCTION(a_tlv_cut_at_any_length_gives_only_its_whole_entries)
{
    for (size_t i = 0; i < COUNT_OF(walks); i++) {
        struct tlv whole = tlv_of(walks[i][0]);
        for (size_t length = 0; length < whole.value.left; length++) {
            const char *read =
                entries_in((struct tlv){whole.type, copy_of(whole.value.at, length)});
            assert_int_equal(strncmp(read, walks[i][1], strcspn(read, "!")), 0);
            if (length + 1 == whole.value.left && walks[i][1][0])
                assert_non_null(strchr(read, '!'));
        }
    }
}

TEST_FUNCTION(neighbors_and_prefixes_are_written)
{
    struct writer out = writer_of(buffer, sizeof buffer);
    struct reach_entry entry = {.metric = 10, .down = true, .external = true};
    neighbor_write(&out, 0x200, 0x010203, hex("250[aa]"));
    assert_true(prefix_parse("10.128.0.0/9", &entry.prefix));
    reach_write(&out, &entry);
    assert_true(prefix_parse("2001:db8::/33", &entry.prefix));
    reach_write(&out, &entry);
    assert_octets(writer_contents(&out),
                  R2 "010203 {250[aa]} 0000000a 89 0a80 0000000a c0 21 20010db800");
}

static const struct {
    const char *header;
    const char *ids;
    const char *text;
} srlg_tlvs[] = {
    {"138[" R2 "01 c0000200 c0000201", IPV4_IDS, "192.0.2.0"},
    {"138[" R2 "01 c0000200 00000000", "6[c0000200]", "192.0.2.0"},
    {"138[" R2 "00 00000004 00000009", "4[00000004 00000009]", "id 4"},
    {"139[" R2 "00" IPV6_A, "12[" IPV6_A "]", "2001:db8::a"},
    {"139[" R2 "01" IPV6_A IPV6_B, "12[" IPV6_A "] 13[" IPV6_B "]", "2001:db8::a"},
    {"238[" R2 "01 00 20 {" IPV4_IDS "}", IPV4_IDS, "192.0.2.0"},
    {"238[" R2 "81 00 20 {4[00000004 00000009]}", "4[00000004 00000009]", "id 4"},
    {"238[" R2 "00 00 {12[" IPV6_A "]}", "12[" IPV6_A "]", "2001:db8::a"},
};

TEST_FUNCTION(srlg_tlvs_are_read_and_written)
{
    for (size_t i = 0; i < COUNT_OF(srlg_tlvs); i++) {
        struct tlv tlv = tlv_of(hex_text(hex("%s 00000007 ffffffff]", srlg_tlvs[i].header)));
        struct writer out = writer_of(buffer, sizeof buffer);
        struct srlg_tlv srlg;
        assert_true(srlg_tlv_read(&tlv, &srlg) && srlg.flaw == SRLG_VALID);
        assert_octets(srlg.values, "00000007 ffffffff");
        assert_string_equal(link_ids_text(&srlg.ids).text, srlg_tlvs[i].text);
        link_ids_write(&out, &srlg.ids);
        assert_octets(writer_contents(&out), srlg_tlvs[i].ids);

        out.used = 0;
        if (tlv.type == 238)
            srlg_write_app_header(&out, 0x200, &srlg.ids, srlg.mask.apps, srlg.mask.legacy_flag);
        else
            assert_int_equal(srlg_write_legacy_header(&out, 0x200, &srlg.ids), tlv.type);
        assert_int_equal(out.used, tlv.value.left - 8);
        assert_memory_equal(buffer, tlv.value.at, out.used);
        for (size_t length = 0; length < tlv.value.left; length++) {
            srlg_tlv_read(&(struct tlv){tlv.type, copy_of(tlv.value.at, length)}, &srlg);
            assert_int_equal(srlg.flaw == SRLG_VALID, length == out.used || length == out.used + 4);
        }
    }
}

TEST_FUNCTION(reversed_identifiers_are_the_far_ends)
{
    struct writer out = writer_of(buffer, sizeof buffer);
    put_lsp(1, 0, LINK("12[" IPV6_A "] 4[00000004 00000009]"));
    struct link_ids reversed = link_ids_reversed(&own_view()->links.at->ids);
    link_ids_write(&out, &reversed);
    assert_octets(writer_contents(&out),
                  "4[00000009 00000004] 6[c0000201] 8[c0000200] 13[" IPV6_A "]");
}

TEST_FUNCTION(a_long_description_ends_in_dots)
{
    struct phrase phrase = describe_apps((struct app_set){15, UINT64_MAX});
    assert_int_equal(strncmp(phrase.text, "rsvp-te, sr-policy, lfa, flex-algo, user-0, ", 44), 0);
    assert_string_equal(strrchr(phrase.text, ','), ", ...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(masks_have_the_least_length_and_no_stray_bit),
        TEST(keywords_are_parsed_in_any_case),
        TEST(each_attribute_is_read_and_written),
        TEST(an_attribute_of_any_other_length_is_malformed),
        TEST(odd_attribute_encodings_are_read_as_meant),
        TEST(admin_groups_count_from_the_low_bit_of_each_word),
        TEST(neighbor_and_prefix_tlvs_are_read),
        TEST(a_tlv_cut_at_any_length_gives_only_its_whole_entries),
        TEST(neighbors_and_prefixes_are_written),
        TEST(srlg_tlvs_are_read_and_written),
        TEST(reversed_identifiers_are_the_far_ends),
        TEST(a_long_description_ends_in_dots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
