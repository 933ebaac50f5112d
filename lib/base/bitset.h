/* A set of dense indices. Room is reserved beforehand, so adding to it cannot fail. */
#ifndef LIB_BASE_BITSET_H
#define LIB_BASE_BITSET_H

#include "lib/base/index.h"

static inline size_t words_for(size_t bits)
{
    return (bits + 63) / 64;
}

static inline bool bit_is_set(const uint64_t *words, size_t bit)
{
    return words[bit / 64] >> bit % 64 & 1;
}

static inline void set_bit(uint64_t *words, size_t bit)
{
    words[bit / 64] |= UINT64_C(1) << bit % 64;
}

/* Returns whether `into` gained a bit. */
static inline bool merge_bits(uint64_t *into, const uint64_t *from, size_t words)
{
    uint64_t gained = 0;
    for (size_t i = 0; i < words; i++) {
        gained |= from[i] & ~into[i];
        into[i] |= from[i];
    }
    return gained != 0;
}

/* The lowest set bit from `from` on, or NO_INDEX. */
static inline uint32_t next_bit(const uint64_t *words, size_t word_count, size_t from)
{
    for (size_t at = from / 64; at < word_count; at++) {
        uint64_t word = at == from / 64 ? words[at] >> from % 64 << from % 64 : words[at];
        if (word)
            return (uint32_t)(64 * at + (size_t)__builtin_ctzll(word));
    }
    return NO_INDEX;
}

struct bitset {
    u64_vec words;
    size_t count;
};

bool bitset_reserve(struct bitset *set, size_t bits);
bool bitset_has(const struct bitset *set, uint32_t bit);
void bitset_add(struct bitset *set, uint32_t bit);
void bitset_remove(struct bitset *set, uint32_t bit);
/* The first member from `from` on, going round at the end; NO_INDEX for an empty set. */
uint32_t bitset_next(const struct bitset *set, uint32_t from);
/* Empties `from` into `into`, which must have as much room. */
void bitset_move(struct bitset *into, struct bitset *from);
void bitset_clear(struct bitset *set);
void bitset_free(struct bitset *set);

/* In order. The set must not change meanwhile. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `bit` is a name. */
#define BITSET_EACH(bit, set)                                                                      \
    for (uint32_t bit = bitset_next(set, 0); bit != NO_INDEX;                                      \
         bit = next_bit((set)->words.at, (set)->words.count, (size_t)bit + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
