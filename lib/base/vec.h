/* Growable arrays. A zeroed vector is empty; a failed growth leaves it as it was. */
#ifndef LIB_BASE_VEC_H
#define LIB_BASE_VEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
/* -1, 0 or 1, as qsort wants it. */
#define ORDER_OF(a, b) (((a) > (b)) - ((a) < (b)))

/* NOLINTBEGIN(bugprone-macro-parentheses): these arguments are types and names. */
#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

#define VEC_EACH(type, item, vec)                                                                  \
    for (type *item = (vec)->at; item && item < (vec)->at + (vec)->count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

#define VEC_HAS_ROOM(vec, wanted) ((vec)->at && (wanted) <= (vec)->capacity)

/*
 * These three are false when memory ran out; otherwise `at` is not NULL afterwards. VEC_RESIZE
 * zeroes the elements that it adds.
 */
#define VEC_RESERVE(vec, wanted)                                                                   \
    (VEC_HAS_ROOM(vec, wanted) ||                                                                  \
     ((vec)->at = vec_grow((vec)->at, &(vec)->capacity, (wanted), sizeof *(vec)->at),              \
      VEC_HAS_ROOM(vec, wanted)))
#define VEC_ADD(vec, ...)                                                                          \
    (VEC_RESERVE(vec, (vec)->count + 1) && ((vec)->at[(vec)->count++] = (__VA_ARGS__), true))
#define VEC_RESIZE(vec, wanted)                                                                    \
    (VEC_RESERVE(vec, wanted) &&                                                                   \
     ((vec)->count = vec_zero_tail((vec)->at, (vec)->count, (wanted), sizeof *(vec)->at), true))

#define VEC_SORT(vec, compare) vec_sort((vec)->at, (vec)->count, sizeof *(vec)->at, (compare))
#define VEC_SEEK(vec, key, compare)                                                                \
    vec_seek((vec)->at, (vec)->count, sizeof *(vec)->at, key, compare)
#define VEC_FIND(vec, key, compare)                                                                \
    vec_find((vec)->at, (vec)->count, sizeof *(vec)->at, key, compare)
#define VEC_SORT_UNIQUE(vec, compare)                                                              \
    ((vec)->count = vec_sort_unique((vec)->at, (vec)->count, sizeof *(vec)->at, (compare)))
#define VEC_FREE(vec) (free((vec)->at), (vec)->at = NULL, (vec)->count = (vec)->capacity = 0)

void *vec_grow(void *at, size_t *capacity, size_t wanted, size_t size);
size_t vec_zero_tail(void *at, size_t count, size_t wanted, size_t size);
void vec_sort(void *at, size_t count, size_t size, int (*compare)(const void *, const void *));
/* Keeps one of each run of equal elements, and returns how many are left. */
size_t vec_sort_unique(void *at, size_t count, size_t size,
                       int (*compare)(const void *, const void *));
/* Among sorted elements, the first that equals `key`; or NULL. */
void *vec_find(void *at, size_t count, size_t size, const void *key,
               int (*compare)(const void *, const void *));

/* Among sorted elements, the first that does not come before `key`. Inline, with its `compare`. */
static inline size_t vec_seek(const void *at, size_t count, size_t size, const void *key,
                              int (*compare)(const void *, const void *))
{
    size_t low = 0;
    while (count > 0) {
        size_t half = count / 2;
        bool is_above = compare((const uint8_t *)at + (low + half) * size, key) < 0;
        low += is_above ? half + 1 : 0;
        count = is_above ? count - half - 1 : half;
    }
    return low;
}

typedef VEC(uint8_t) u8_vec;
typedef VEC(uint32_t) u32_vec;
typedef VEC(uint64_t) u64_vec;

bool u8_vec_append(u8_vec *vec, const void *octets, size_t length);

int compare_u64(const void *a, const void *b);

/* A set is a vector that is sorted and has no repeats. */
void u32_set_normalise(u32_vec *set);
bool u32_set_has(const u32_vec *set, uint32_t value);
bool u32_sets_meet(const u32_vec *a, const u32_vec *b);
bool u32_sets_equal(const u32_vec *a, const u32_vec *b);

#endif
