/* lib/base: the containers against plain arrays, and safe text. */
#include "tests/support/lsp_builder.h"

enum {
    KEYS = 200
};

static bool index_yields(const struct index *index, uint32_t hash, uint32_t number)
{
    size_t step = 0;
    for (uint32_t found; (found = index_probe(index, hash, &step)) != NO_INDEX;)
        if (found == number)
            return true;
    return false;
}

static void index_trial(void)
{
    struct index index = {0};
    uint32_t hashes[KEYS] = {0};
    bool used[KEYS] = {false};
    size_t count = 0;
    size_t most = 0;
    /* Few hashes, either side of zero, make long runs that wrap round the table. */
    uint32_t spread = 1 + random_below(300);
    assert_false(index_yields(&index, 0, 0));
    for (int step = 0; step < 500; step++) {
        uint32_t number = random_below(KEYS);
        if (used[number]) {
            index_remove(&index, hashes[number], number);
            count--;
        } else {
            uint32_t hash = random_below(spread) - spread / 2;
            number = index_add(&index, hash);
            most = MAX_OF(most, count + 1);
            assert_in_range(number, 0, most - 1);
            assert_false(used[number]);
            hashes[number] = hash;
            count++;
        }
        used[number] = !used[number];
        assert_int_equal(pool_in_use(&index.pool), count);
        for (uint32_t each = 0; step % 10 == 0 && each < KEYS; each++)
            assert_int_equal(index_yields(&index, hashes[each], each), used[each]);
    }
    index_free(&index);
}

TEST_FUNCTION(index_agrees_with_a_plain_array)
{
    for_each_seed(20, index_trial);
}

static uint32_t next_in_model(const bool *model, uint32_t from)
{
    for (uint32_t step = 0; step < KEYS; step++)
        if (model[(from + step) % KEYS])
            return (from + step) % KEYS;
    return NO_INDEX;
}

static void bitset_trial(void)
{
    struct bitset set = {0};
    struct bitset other = {0};
    bool model[KEYS] = {false};
    assert_false(bitset_has(&set, 7));
    assert_true(bitset_reserve(&set, KEYS) && bitset_reserve(&other, KEYS));
    for (int step = 0; step < 300; step++) {
        uint32_t bit = random_below(KEYS);
        model[bit] = one_in(2);
        (model[bit] ? bitset_add : bitset_remove)(&set, bit);
        if (one_in(100)) {
            bitset_clear(&set);
            memset(model, 0, sizeof model);
        } else if (one_in(20)) {
            bitset_move(&other, &set);
            assert_int_equal(set.count, 0);
            bitset_move(&set, &other);
        }
        size_t count = 0;
        for (uint32_t each = 0; each < KEYS; each++) {
            assert_int_equal(bitset_has(&set, each), model[each]);
            count += model[each];
        }
        assert_int_equal(set.count, count);
        bit = random_below(KEYS);
        assert_int_equal(bitset_next(&set, bit), next_in_model(model, bit));
    }
    bitset_free(&set);
    bitset_free(&other);
}

TEST_FUNCTION(bitset_agrees_with_a_plain_array)
{
    for_each_seed(10, bitset_trial);
}

TEST_FUNCTION(a_growth_that_cannot_be_met_leaves_the_vector_alone)
{
    u32_vec numbers = {0};
    assert_true(VEC_ADD(&numbers, 7) && VEC_RESIZE(&numbers, 40));
    assert_false(VEC_RESERVE(&numbers, SIZE_MAX / 2));
    assert_true(numbers.count == 40 && numbers.at[0] == 7 && numbers.at[39] == 0);
    VEC_FREE(&numbers);
}

TEST_FUNCTION(sets_are_sorted_and_free_of_repeats)
{
    u32_vec set = {(uint32_t[]){UINT32_MAX, 3, 0, 3}, 4, 4};
    u32_vec none = {0};
    u32_set_normalise(&set);
    assert_true(u32_sets_equal(&set, &(u32_vec){(uint32_t[]){0, 3, UINT32_MAX}, 3, 3}));
    assert_true(u32_sets_meet(&set, &(u32_vec){(uint32_t[]){1, 3}, 2, 2}));
    assert_false(u32_sets_meet(&set, &(u32_vec){(uint32_t[]){1, 4}, 2, 2}));
    assert_false(u32_sets_meet(&set, &none) || u32_sets_equal(&set, &none));
}

TEST_FUNCTION(unsafe_octets_become_escapes)
{
    static const char *const cases[][2] = {
        {"72 31 20 22", "r1 \""},
        {"1b 5b 0a 00 7f 5c", "\\x1b[\\x0a\\x00\\x7f\\x5c"},
        {"c3a9 e282ac f09f9982", "\xc3\xa9\xe2\x82\xac\xf0\x9f\x99\x82"},
        {"c29b", "\\xc2\\x9b"},               /* a C1 control */
        {"e280ae", "\\xe2\\x80\\xae"},        /* a direction override */
        {"c0af", "\\xc0\\xaf"},               /* overlong */
        {"eda080", "\\xed\\xa0\\x80"},        /* a surrogate */
        {"f4908080", "\\xf4\\x90\\x80\\x80"}, /* beyond Unicode */
        {"c341 ff e282", "\\xc3A\\xff\\xe2\\x82"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char safe[SAFE_TEXT_SIZE];
        struct reader in = hex("%s", cases[i][0]);
        text_make_safe(safe, sizeof safe, in.at, in.left);
        assert_string_equal(safe, cases[i][1]);
    }
}

TEST_FUNCTION(safe_text_is_cut_between_characters)
{
    static const size_t lengths[] = {0, 1, 1, 3, 3, 3, 3, 7};
    for (size_t size = 1; size <= COUNT_OF(lengths); size++) {
        char safe[COUNT_OF(lengths)];
        text_make_safe(safe, size, "a\xc3\xa9\n", 4);
        assert_int_equal(strlen(safe), lengths[size - 1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(index_agrees_with_a_plain_array),
        TEST(bitset_agrees_with_a_plain_array),
        TEST(a_growth_that_cannot_be_met_leaves_the_vector_alone),
        TEST(sets_are_sorted_and_free_of_repeats),
        TEST(unsafe_octets_become_escapes),
        TEST(safe_text_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
