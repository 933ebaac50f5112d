#include "lib/base/bitset.h"

#include <string.h>

bool bitset_reserve(struct bitset *set, size_t bits)
{
    return words_for(bits) <= set->words.count || VEC_RESIZE(&set->words, words_for(bits));
}

bool bitset_has(const struct bitset *set, uint32_t bit)
{
    return bit / 64 < set->words.count && bit_is_set(set->words.at, bit);
}

void bitset_add(struct bitset *set, uint32_t bit)
{
    set->count += !bit_is_set(set->words.at, bit);
    set_bit(set->words.at, bit);
}

void bitset_remove(struct bitset *set, uint32_t bit)
{
    if (!bitset_has(set, bit))
        return;
    set->words.at[bit / 64] &= ~(UINT64_C(1) << bit % 64);
    set->count--;
}

uint32_t bitset_next(const struct bitset *set, uint32_t from)
{
    if (set->count == 0)
        return NO_INDEX;
    uint32_t found = next_bit(set->words.at, set->words.count, from);
    return found != NO_INDEX ? found : next_bit(set->words.at, set->words.count, 0);
}

void bitset_move(struct bitset *into, struct bitset *from)
{
    for (uint32_t bit = 0; (bit = bitset_next(from, bit)) != NO_INDEX;) {
        bitset_remove(from, bit);
        bitset_add(into, bit);
    }
}

void bitset_free(struct bitset *set)
{
    VEC_FREE(&set->words);
    set->count = 0;
}

void bitset_clear(struct bitset *set)
{
    if (set->count)
        memset(set->words.at, 0, set->words.count * sizeof *set->words.at);
    set->count = 0;
}
