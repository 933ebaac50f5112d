/*
 * A table from keys to numbers. A key is a 64-bit hash from a secret seed, and stands for what was
 * hashed: among the millions of names in the largest printout, two do not meet.
 */
#ifndef CLI_INPUT_PRINTOUT_LSPS_KEYMAP_H
#define CLI_INPUT_PRINTOUT_LSPS_KEYMAP_H

#include "lib/base/hash.h"
#include "lib/base/index.h"

struct keymap_entry {
    uint64_t key;
    uint32_t value;
};

/* Zeroed at first. */
struct keymap {
    struct index index;
    VEC(struct keymap_entry) entries;
};

/* NO_INDEX if the key is absent. */
uint32_t keymap_get(const struct keymap *map, uint64_t key);
/* The key's value, which is NO_INDEX if it is new. Valid until the next key is added. */
uint32_t *keymap_place(struct keymap *map, uint64_t key);
void keymap_free(struct keymap *map);

static inline uint64_t key_of(uint64_t seed, uint64_t first, uint64_t second)
{
    return hash_number(hash_number(seed, first), second);
}

#endif
