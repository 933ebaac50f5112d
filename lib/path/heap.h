/* Dijkstra's candidates, the least first. A node may be in it more than once. */
#ifndef LIB_PATH_HEAP_H
#define LIB_PATH_HEAP_H

#include "lib/base/vec.h"

struct spf_candidate {
    uint64_t rank;
    uint32_t node;
};

typedef VEC(struct spf_candidate) candidate_heap;

/* At equal cost a pseudonode goes first, so that the routers behind it get all their hops. */
static inline bool heap_push(candidate_heap *heap, uint32_t node, uint64_t cost, bool pseudonode)
{
    struct spf_candidate candidate = {cost << 1 | !pseudonode, node};
    if (!VEC_RESERVE(heap, heap->count + 1))
        return false;
    size_t at = heap->count++;
    for (; at > 0 && heap->at[(at - 1) / 2].rank > candidate.rank; at = (at - 1) / 2)
        heap->at[at] = heap->at[(at - 1) / 2];
    heap->at[at] = candidate;
    return true;
}

static inline struct spf_candidate heap_pop(candidate_heap *heap)
{
    struct spf_candidate *items = heap->at;
    struct spf_candidate least = items[0];
    size_t count = --heap->count;
    struct spf_candidate moved = items[count];
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += items[child + 1].rank < items[child].rank; /* items[count] is `moved`: harmless */
        if (items[child].rank >= moved.rank)
            break;
        items[at] = items[child];
    }
    items[at] = moved;
    return least;
}

static inline uint64_t candidate_cost(struct spf_candidate candidate)
{
    return candidate.rank >> 1;
}

#endif
