/* lib/db: the database against a plain table, and a node's fragments read as one. */
#include "lib/db/node.h"
#include "lib/wire/codes.h"
#include "tests/support/lsp_builder.h"

enum {
    FRAGMENTS = 3,
    LSPS = 20 * FRAGMENTS,
};

static lsp_id id_at(size_t at)
{
    return router_lsp(1 + at / FRAGMENTS, (uint8_t)(at % FRAGMENTS));
}

/* A sequence number of 0 means that the LSP is absent. */
static void assert_database_is(const struct lsp_header *model)
{
    size_t count = 0;
    size_t live = 0;
    size_t first = random_below(LSPS);
    size_t walk = lsdb_seek(level_2, id_at(first));
    for (size_t at = 0; at < LSPS; at++) {
        const struct lsp *lsp = lsdb_find(level_2, id_at(at));
        bool is_live = model[at].sequence && !model[at].purge;
        assert_int_equal(lsp ? lsp->sequence : 0, model[at].sequence);
        count += lsp != NULL;
        live += is_live;
        if (lsp)
            assert_ptr_equal(level_2->slots.at[lsp->slot], lsp);
        if (lsp && at >= first)
            assert_ptr_equal(lsdb_next(level_2, &walk), lsp);
        if (at % FRAGMENTS == 0)
            assert_int_equal(lsdb_find_live_node(level_2, lsp_id_node(id_at(at))) != NO_INDEX,
                             is_live);
    }
    assert_null(lsdb_next(level_2, &walk));
    assert_int_equal(lsdb_count(level_2), count);
    assert_int_equal(level_2->live, live);
}

static void lsdb_trial(void)
{
    struct lsp_header model[LSPS] = {{0}};
    for (uint32_t step = 1; step < 600; step++) {
        size_t at = random_below(LSPS);
        if (model[at].sequence && one_in(2)) {
            lsdb_remove(level_2, lsdb_find(level_2, id_at(at)));
            model[at].sequence = 0;
        } else {
            model[at] = (struct lsp_header){id_at(at), .purge = one_in(5), .sequence = step};
            store_lsp(model[at], hex("137[%02x]", random_below(2)));
        }
        if (one_in(10))
            assert_database_is(model);
    }
    for (size_t at = 0; at < LSPS; at++) {
        model[at].level_1 = true;
        if (model[at].sequence && !model[at].purge)
            store_lsp(model[at], hex(" "));
    }
    assert_int_equal(database.levels[0].digest, level_2->digest);
    for (size_t at = 0; at < LSPS; at++)
        if (model[at].sequence)
            lsdb_remove(level_2, lsdb_find(level_2, id_at(at)));
    assert_true(level_2->octets == 0 && level_2->digest == 0);
    assert_int_equal(pool_in_use(&level_2->node_index.pool), 0);
}

TEST_FUNCTION(lsdb_agrees_with_a_plain_table)
{
    for_each_seed(10, lsdb_trial);
}

TEST_FUNCTION(a_refresh_is_no_change)
{
    put_lsp(1, 0, "10[36 01] 137[61]");
    bitset_clear(&level_2->changed);
    put_lsp(1, 0, "10[36 02] 137[61]");
    assert_int_equal(level_2->changed.count, 0);
    put_lsp(1, 0, "10[36 02] 137[62]");
    assert_true(bitset_has(&level_2->changed, router_index(1)));
    bitset_clear(&level_2->changed);
    store_lsp((struct lsp_header){router_lsp(1, 0), .flags = 0x04}, hex("10[36 02] 137[62]"));
    assert_int_equal(level_2->changed.count, 1);
}

static const struct lsp *offer(uint32_t sequence, bool purge)
{
    struct pdu pdu =
        lsp_pdu((struct lsp_header){0x10000, .purge = purge, .sequence = sequence}, hex(" "));
    assert_int_equal(database_take_newest(&database, &pdu, 0), DROP_NONE);
    return lsdb_find(level_2, 0x10000);
}

TEST_FUNCTION(the_newest_copy_wins_and_purges_apply)
{
    assert_int_equal(offer(5, false)->sequence, 5);
    assert_false(offer(4, true)->purged);
    assert_true(offer(5, true)->purged);
    assert_true(offer(5, false)->purged);
    assert_false(offer(6, false)->purged);
}

TEST_FUNCTION(a_held_lsp_ages_and_outlasts_its_replacement)
{
    put_lsp(1, 0, "250[aabb]");
    struct lsp *held = lsp_hold(lsdb_find(level_2, 0x10000));
    put_lsp(1, 0, "137[62]");
    uint8_t octets[64];
    struct writer out = writer_of(octets, sizeof octets);
    lsp_write(&out, held, 200 * SECOND);
    assert_octets(writer_contents(&out),
                  "831b010014010000 001f 03e8 0000000000010000 00000000 0001 03 250[aabb]");
    assert_int_equal(lsp_summarise(held, 5000 * SECOND).lifetime, 1);
    lsp_release(held);
}

TEST_FUNCTION(a_hostname_is_found_in_any_live_fragment_of_either_level)
{
    assert_int_equal(database_hostname(&database, 1).left, 0);
    store_lsp((struct lsp_header){router_lsp(1, 0), .level_1 = true}, hex("137[61]"));
    store_lsp((struct lsp_header){router_lsp(1, 1), .purge = true}, hex("137[62]"));
    assert_octets(database_hostname(&database, 1), "61");
    put_lsp(1, 2, "137[63]");
    assert_octets(database_hostname(&database, 1), "63");
}

TEST_FUNCTION(a_role_is_read_for_each_topology)
{
    store_lsp((struct lsp_header){router_lsp(1, 0), .flags = 0x40}, hex("229[0000 8002] 129[8e]"));
    const struct node *node = &level_2->nodes.at[router_index(1)];
    assert_true(node_role(node, 0).attached && !node_role(node, 0).overloaded);
    assert_true(node_role(node, 2).overloaded && !node_role(node, 2).attached);
    assert_false(node_role(node, 3).member);
    assert_true(node_speaks(node, NLPID_IPV6) && !node_speaks(node, NLPID_IPV4));
}

TEST_FUNCTION(areas_are_shared_only_when_equal)
{
    struct area ours = {3, {0x49, 0, 1}};
    assert_true(areas_shared(hex("1[{47}] 1[{4900} {490001}]"), &ours, 1));
    assert_false(areas_shared(hex("1[{4900} {49000100}] 2[{490001}]"), &ours, 1));
    assert_false(areas_shared(hex("1[{} {490001}] 1[04 490001]"), &ours, 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(lsdb_agrees_with_a_plain_table),
        TEST(a_refresh_is_no_change),
        TEST(the_newest_copy_wins_and_purges_apply),
        TEST(a_held_lsp_ages_and_outlasts_its_replacement),
        TEST(a_hostname_is_found_in_any_live_fragment_of_either_level),
        TEST(a_role_is_read_for_each_topology),
        TEST(areas_are_shared_only_when_equal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
