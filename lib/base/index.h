/*
 * Dense indices for keys that the caller keeps in an array of its own: a hash table from a key's
 * hash to its index, and the list of indices that are free again.
 */
#ifndef LIB_BASE_INDEX_H
#define LIB_BASE_INDEX_H

#include "lib/base/vec.h"

#define NO_INDEX UINT32_MAX

struct index_bucket {
    uint32_t hash;
    uint32_t index_plus_one;
};

/* Hands out the numbers 0, 1, 2 ... and reuses those given back. */
struct number_pool {
    uint32_t limit; /* every number in use is below this */
    u32_vec returned;
};

/* Returns NO_INDEX when memory ran out. Giving back never fails. */
uint32_t pool_take(struct number_pool *pool);
void pool_give_back(struct number_pool *pool, uint32_t number);

static inline size_t pool_in_use(const struct number_pool *pool)
{
    return pool->limit - pool->returned.count;
}

struct index {
    struct index_bucket *buckets;
    size_t bucket_count; /* a power of two */
    struct number_pool pool;
};

/* Yields each index that has this hash, then NO_INDEX. `*step` starts at 0. */
static inline uint32_t index_probe(const struct index *index, uint32_t hash, size_t *step)
{
    while (index->bucket_count) {
        struct index_bucket bucket = index->buckets[(hash + (*step)++) & (index->bucket_count - 1)];
        if (bucket.index_plus_one == 0 || bucket.hash == hash)
            return bucket.index_plus_one - 1;
    }
    return NO_INDEX;
}

/* The new index is at most the old `pool.limit`. NO_INDEX when memory ran out. */
uint32_t index_add(struct index *index, uint32_t hash);
void index_remove(struct index *index, uint32_t hash, uint32_t number);
void index_free(struct index *index);

#endif
