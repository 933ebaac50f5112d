#include "lib/te/id_index.h"

#include "lib/base/hash.h"

/* Of a set that has the types `present`, the values of those `chosen`. */
static uint64_t key_hash(uint64_t scope, unsigned present, unsigned chosen,
                         const struct link_ids *ids)
{
    uint64_t hash = hash_number(scope, present << LINK_ID_TYPE_COUNT | chosen);
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++)
        if (chosen >> type & 1)
            hash = hash_octets(hash, link_ids_get(ids, type).at, link_id_length(type));
    return hash;
}

bool id_index_add(struct id_index *index, uint64_t scope, const struct link_ids *ids, uint32_t item)
{
    unsigned chosen = ids->present;
    index->combinations |= UINT32_C(1) << ids->present;
    do {
        if (!VEC_ADD(&index->keys,
                     (struct id_key){key_hash(scope, ids->present, chosen, ids), item}))
            return false;
        chosen = (chosen - 1) & ids->present;
    } while (chosen);
    return true;
}

static int compare_keys(const void *left, const void *right)
{
    const struct id_key *a = left;
    const struct id_key *b = right;
    return a->hash != b->hash ? ORDER_OF(a->hash, b->hash) : ORDER_OF(a->item, b->item);
}

void id_index_sort(struct id_index *index)
{
    VEC_SORT(&index->keys, compare_keys);
}

void id_index_clear(struct id_index *index)
{
    index->keys.count = 0;
    index->combinations = 0;
}

static bool find_key(const struct id_index *index, uint64_t hash, size_t most, u32_vec *found)
{
    size_t at = 0;
    for (size_t end = index->keys.count; at < end;) {
        size_t middle = at + (end - at) / 2;
        if (index->keys.at[middle].hash < hash)
            at = middle + 1;
        else
            end = middle;
    }
    for (; at < index->keys.count && index->keys.at[at].hash == hash && found->count < most; at++)
        if (!VEC_ADD(found, index->keys.at[at].item))
            return false;
    return true;
}

bool id_index_find(const struct id_index *index, uint64_t scope, const struct link_ids *ids,
                   size_t most, u32_vec *found)
{
    for (uint32_t rest = index->combinations; rest; rest &= rest - 1) {
        unsigned present = (unsigned)__builtin_ctz(rest);
        unsigned shared = present & ids->present;
        if ((shared || present == ids->present) &&
            !find_key(index, key_hash(scope, present, shared, ids), most, found))
            return false;
    }
    return true;
}
