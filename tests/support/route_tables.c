#include "tests/support/route_tables.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void assert_trees_equal(const struct tree *tree, const struct tree *whole)
{
    assert_int_equal(tree->families, whole->families);
    for (size_t node = 0; node < whole->spf.nodes.count; node++) {
        assert_int_equal(tree_reaches(tree, node), tree_reaches(whole, node));
        if (!tree_reaches(whole, node))
            continue;
        assert_int_equal(tree->spf.nodes.at[node].cost, whole->spf.nodes.at[node].cost);
        assert_memory_equal(spf_first_hops(&tree->spf, node), spf_first_hops(&whole->spf, node),
                            whole->spf.words * sizeof(uint64_t));
    }
}

/* A daemon claims its subnets afterwards, and holds destinations that came after its last run. */
static void assert_routes_equal(const struct route_table *table, const struct route_table *whole)
{
    for (size_t i = 0; i < whole->routes.count; i++) {
        const struct route *wanted = &whole->routes.at[i];
        const struct route *route = i < table->routes.count ? &table->routes.at[i] : NULL;
        assert_int_equal(route ? route->rank : RANK_NONE, wanted->rank);
        assert_true(route ? route->own || route->stranded == wanted->stranded : !wanted->stranded);
        if (!route || !wanted->rank)
            continue;
        assert_int_equal(route->metric, wanted->metric);
        assert_int_equal(route->external, wanted->external);
        assert_true(route->own || !wanted->own);
        if (!route->own)
            assert_memory_equal(table->hop_bits.at + i * table->words,
                                whole->hop_bits.at + i * whole->words,
                                whole->words * sizeof(uint64_t));
    }
}

void assert_as_if_whole(const struct route_table *table, const struct topology *topology,
                        system_id root)
{
    struct route_table whole = {table->hops, .ignores_attached = table->ignores_attached};
    assert_true(routes_compute(&whole, topology, root));
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        assert_int_equal(table->attached[plane], whole.attached[plane]);
        for (size_t i = 0; i < LEVEL_COUNT; i++)
            assert_trees_equal(&table->trees[i][plane], &whole.trees[i][plane]);
    }
    assert_routes_equal(table, &whole);
    whole.hops = (first_hop_vec){0};
    routes_free(&whole);
}
