/*
 * Finds, among many sets of link identifiers, those that match one (see link_ids_match), in time
 * that grows with the matches and not with the sets.
 *
 * Two sets match if they agree in the types that both have. So each set is filed under every
 * choice of its types, and a search asks once for each combination of types that is on file.
 */
#ifndef LIB_TE_ID_INDEX_H
#define LIB_TE_ID_INDEX_H

#include "lib/base/vec.h"
#include "lib/wire/link_ids.h"

struct id_key {
    uint64_t hash;
    uint32_t item;
};

/* Zeroed at first. Add, sort, then search. */
struct id_index {
    VEC(struct id_key) keys;
    uint32_t combinations; /* 1 << `present`, for each set */
};

/* Only sets of one `scope` can match, and an empty set matches only another. */
bool id_index_add(struct id_index *index, uint64_t scope, const struct link_ids *ids,
                  uint32_t item);
void id_index_sort(struct id_index *index);
void id_index_clear(struct id_index *index);

/* Appends items until `found` has `most`. Keys are digests, so test each. False without memory. */
bool id_index_find(const struct id_index *index, uint64_t scope, const struct link_ids *ids,
                   size_t most, u32_vec *found);

#endif
