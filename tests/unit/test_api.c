/* libasla as its users see it. */
#include "lib/api/asla.h"
#include "tests/support/lsp_builder.h"

#define TO(router, values) " 22[0000.0000.000" #router ".00 00000a {" values "}] "
#define FOR_SR_POLICY(values) " 16[0100 40 " values "] "

static struct asla_db *db;
static struct asla_spf *spf;

static struct reader lsp_of(system_id router, uint32_t sequence, const char *tlvs)
{
    struct lsp_header header = {.id = router_lsp(router, 0), .sequence = sequence};
    struct reader lsp = lsp_pdu(header, hex("%s", tlvs)).whole;
    lsp_set_checksum(&(struct writer){(uint8_t *)lsp.at, lsp.left, lsp.left, false});
    return lsp;
}

static void add(system_id router, uint32_t sequence, const char *tlvs)
{
    struct reader lsp = lsp_of(router, sequence, tlvs);
    assert_int_equal(asla_db_add(db, lsp.at, lsp.left), ASLA_OK);
}

/* A square, 1-2-4 and 1-3-4. The link from 1 to 2 has a legacy metric of 7, and an ASLA of 5. */
static int make_square(void **state)
{
    db = asla_db_new();
    spf = asla_spf_new(db);
    add(1, 1,
        "137[61]" TO(2, IPV4_IDS "18[000007]" FOR_SR_POLICY("18[000005] 3[00000002] 33[00000064]"))
            TO(3, "") APP_SRLGS("0100 40", "00000009 00000008"));
    add(2, 1, "137[621b]" TO(1, "") TO(4, ""));
    add(3, 1, "137[74]" TO(1, "") TO(4, ""));
    add(4, 1, "137[74]" TO(2, "") TO(3, ""));
    return start_afresh(state);
}

static int free_square(void **state)
{
    asla_spf_free(spf);
    asla_db_free(db);
    return start_afresh(state);
}

static uint64_t cost_to_4(void)
{
    assert_int_equal(asla_spf_run(spf, 0x100), ASLA_OK);
    assert_int_equal(asla_spf_node(spf, 3), 0x400);
    return asla_spf_cost(spf, 3);
}

TEST_FUNCTION(the_tree_follows_the_options)
{
    const asla_node *hops;
    assert_int_equal(cost_to_4(), 15);
    assert_int_equal(asla_spf_count(spf), 4);
    assert_int_equal(asla_spf_parent(spf, 0), 0x100);
    assert_int_equal(asla_spf_parent(spf, 3), 0x200);
    assert_int_equal(asla_spf_set(spf, "stage", "legacy"), ASLA_OK);
    assert_int_equal(cost_to_4(), 17);
    assert_int_equal(asla_spf_set(spf, "metric", "igp"), ASLA_OK);
    assert_int_equal(cost_to_4(), 20);
    assert_int_equal(asla_spf_first_hops(spf, 3, &hops), 2);
    assert_true(hops[0] == 0x200 && hops[1] == 0x300);
    assert_int_equal(asla_spf_first_hops(spf, 4, &hops), 0);
    assert_int_equal(asla_spf_set(spf, "level", "1"), ASLA_OK);
    assert_int_equal(asla_spf_run(spf, 0x100), ASLA_NO_SUCH_NODE);
    assert_int_equal(asla_spf_count(spf), 0);
    assert_int_equal(asla_spf_set(spf, "level", "3"), ASLA_BAD_OPTION);
    assert_int_equal(asla_spf_set(spf, "topology", "4096"), ASLA_BAD_OPTION);
    assert_int_equal(asla_spf_set(spf, "app", "bgp"), ASLA_BAD_OPTION);
}

static bool avoid_group_1(const struct asla_link *link, uint32_t *weight, void *calls)
{
    const uint32_t *srlgs;
    double delay = 0;
    ++*(int *)calls;
    if (!asla_link_in_admin_group(link, 1)) {
        *weight = 3 * asla_link_igp_metric(link);
        return true;
    }
    assert_true(asla_link_from(link) == 0x100 && asla_link_to(link) == 0x200 && *weight == 5);
    assert_true(asla_link_value(link, "delay", 0, &delay) && delay == 100);
    assert_false(asla_link_value(link, "delay", 1, &delay) ||
                 asla_link_value(link, "loss", 0, &delay) ||
                 asla_link_value(link, "colour", 0, &delay));
    assert_false(asla_link_in_admin_group(link, UINT32_MAX));
    assert_int_equal(asla_link_srlgs(link, &srlgs), 2);
    assert_true(srlgs[0] == 8 && srlgs[1] == 9);
    return false;
}

TEST_FUNCTION(the_hook_weighs_and_prunes)
{
    int calls = 0;
    asla_spf_set_hook(spf, avoid_group_1, &calls);
    assert_int_equal(asla_spf_run(spf, 0x100), ASLA_OK);
    assert_int_equal(calls, 8);
    assert_int_equal(asla_spf_node(spf, 3), 0x200);
    assert_int_equal(asla_spf_cost(spf, 3), 90);
}

TEST_FUNCTION(only_a_whole_newer_lsp_is_taken)
{
    add(2, 3, TO(1, ""));
    add(2, 2, TO(1, "") TO(4, ""));
    assert_int_equal(cost_to_4(), 20);
    struct reader lsp = lsp_of(2, 4, "137[61]");
    assert_int_equal(asla_db_add(db, lsp.at, lsp.left - 1), ASLA_MALFORMED);
    assert_int_equal(asla_db_add(db, lsp.at + 1, lsp.left - 1), ASLA_NOT_AN_LSP);
    assert_int_equal(asla_db_add_frame(db, lsp.at, lsp.left), ASLA_NOT_AN_LSP);
    struct reader frame = hex("0180c2000015 020000000001 0021 fefe03 %s", hex_text(lsp));
    assert_int_equal(asla_db_add_frame(db, frame.at, frame.left), ASLA_OK);
    ((uint8_t *)lsp.at)[lsp.left - 1]++;
    assert_string_equal(asla_status_text(asla_db_add(db, lsp.at, lsp.left)), "wrong checksum");
}

TEST_FUNCTION(names_are_unique_and_safe)
{
    asla_node node = 0;
    char text[32];
    assert_true(asla_db_find(db, "a", &node) == ASLA_OK && node == 0x100);
    assert_true(asla_db_find(db, "0000.0000.0004", &node) == ASLA_OK && node == 0x400);
    assert_int_equal(asla_db_find(db, "t", &node), ASLA_NO_SUCH_NODE);
    assert_string_equal(asla_db_name(db, 0x200, text, sizeof text), "b\\x1b");
    assert_string_equal(asla_db_name(db, 0x901, text, sizeof text), "0000.0000.0009.01");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_tree_follows_the_options, make_square, free_square),
        cmocka_unit_test_setup_teardown(the_hook_weighs_and_prunes, make_square, free_square),
        cmocka_unit_test_setup_teardown(only_a_whole_newer_lsp_is_taken, make_square, free_square),
        cmocka_unit_test_setup_teardown(names_are_unique_and_safe, make_square, free_square),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
