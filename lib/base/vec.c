#include "lib/base/vec.h"

#include <string.h>

void *vec_grow(void *at, size_t *capacity, size_t wanted, size_t size)
{
    size_t grown = MAX_OF(wanted, *capacity + *capacity / 2 + 4);
    if (grown > SIZE_MAX / size)
        return at;
    void *moved = realloc(at, grown * size);
    if (!moved)
        return at;
    *capacity = grown;
    return moved;
}

size_t vec_zero_tail(void *at, size_t count, size_t wanted, size_t size)
{
    if (wanted > count)
        memset((uint8_t *)at + count * size, 0, (wanted - count) * size);
    return wanted;
}

void vec_sort(void *at, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(at, count, size, compare);
}

size_t vec_sort_unique(void *at, size_t count, size_t size,
                       int (*compare)(const void *, const void *))
{
    uint8_t *octets = at;
    size_t kept = 0;
    vec_sort(at, count, size, compare);
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || compare(octets + (kept - 1) * size, octets + i * size) != 0)
            memmove(octets + kept++ * size, octets + i * size, size);
    return kept;
}

void *vec_find(void *at, size_t count, size_t size, const void *key,
               int (*compare)(const void *, const void *))
{
    size_t index = vec_seek(at, count, size, key, compare);
    void *found = index < count ? (uint8_t *)at + index * size : NULL;
    return found && compare(found, key) == 0 ? found : NULL;
}

bool u8_vec_append(u8_vec *vec, const void *octets, size_t length)
{
    if (!VEC_RESERVE(vec, vec->count + length))
        return false;
    if (length)
        memcpy(vec->at + vec->count, octets, length);
    vec->count += length;
    return true;
}

static int compare_u32(const void *a, const void *b)
{
    return ORDER_OF(*(const uint32_t *)a, *(const uint32_t *)b);
}

int compare_u64(const void *a, const void *b)
{
    return ORDER_OF(*(const uint64_t *)a, *(const uint64_t *)b);
}

void u32_set_normalise(u32_vec *set)
{
    VEC_SORT(set, compare_u32);
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++)
        if (kept == 0 || set->at[kept - 1] != set->at[i])
            set->at[kept++] = set->at[i];
    set->count = kept;
}

bool u32_set_has(const u32_vec *set, uint32_t value)
{
    return set->count && bsearch(&value, set->at, set->count, sizeof value, compare_u32);
}

bool u32_sets_meet(const u32_vec *a, const u32_vec *b)
{
    for (size_t i = 0; i < a->count; i++)
        if (u32_set_has(b, a->at[i]))
            return true;
    return false;
}

bool u32_sets_equal(const u32_vec *a, const u32_vec *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->at, b->at, a->count * sizeof *a->at) == 0);
}
