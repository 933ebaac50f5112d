#include "lib/base/index.h"

uint32_t pool_take(struct number_pool *pool)
{
    if (pool->returned.count)
        return pool->returned.at[--pool->returned.count];
    if (!VEC_RESERVE(&pool->returned, (size_t)pool->limit + 1))
        return NO_INDEX;
    return pool->limit++;
}

void pool_give_back(struct number_pool *pool, uint32_t number)
{
    pool->returned.at[pool->returned.count++] = number;
}

static void place(struct index_bucket *buckets, size_t count, struct index_bucket bucket)
{
    size_t at = bucket.hash & (count - 1);
    while (buckets[at].index_plus_one)
        at = (at + 1) & (count - 1);
    buckets[at] = bucket;
}

static bool grow(struct index *index)
{
    size_t count = index->bucket_count ? 2 * index->bucket_count : 16;
    struct index_bucket *buckets = calloc(count, sizeof *buckets);
    if (!buckets)
        return false;
    for (size_t i = 0; i < index->bucket_count; i++)
        if (index->buckets[i].index_plus_one)
            place(buckets, count, index->buckets[i]);
    free(index->buckets);
    index->buckets = buckets;
    index->bucket_count = count;
    return true;
}

uint32_t index_add(struct index *index, uint32_t hash)
{
    if (3 * pool_in_use(&index->pool) >= 2 * index->bucket_count && !grow(index))
        return NO_INDEX;
    uint32_t number = pool_take(&index->pool);
    if (number != NO_INDEX)
        place(index->buckets, index->bucket_count, (struct index_bucket){hash, number + 1});
    return number;
}

void index_remove(struct index *index, uint32_t hash, uint32_t number)
{
    size_t mask = index->bucket_count - 1;
    size_t hole = hash & mask;
    while (index->buckets[hole].index_plus_one != number + 1)
        hole = (hole + 1) & mask;
    /* Later buckets of the run move up unless that would put them before their home. */
    for (size_t at = (hole + 1) & mask; index->buckets[at].index_plus_one; at = (at + 1) & mask) {
        if (((at - index->buckets[at].hash) & mask) >= ((at - hole) & mask)) {
            index->buckets[hole] = index->buckets[at];
            hole = at;
        }
    }
    index->buckets[hole] = (struct index_bucket){0};
    pool_give_back(&index->pool, number);
}

void index_free(struct index *index)
{
    free(index->buckets);
    VEC_FREE(&index->pool.returned);
    *index = (struct index){0};
}
