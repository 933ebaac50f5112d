#include "lib/wire/entries.h"

#include "lib/base/hash.h"

void entries_add(struct entries *entries, struct entry entry, const struct writer *contents)
{
    entry.key = hash_number(hash_number(0, entry.key), (uint64_t)entry.type << 16 | entry.topology);
    entry.offset = (uint32_t)entries->octets.count;
    entry.length = (uint8_t)contents->used;
    if (contents->failed || !u8_vec_append(&entries->octets, contents->start, contents->used) ||
        !VEC_ADD(&entries->list, entry))
        entries->failed = true;
}

void entries_free(struct entries *entries)
{
    VEC_FREE(&entries->list);
    VEC_FREE(&entries->octets);
}
