#include "cli/input/printout/lsps/keymap.h"

#include "cli/base/complain.h"

static uint32_t find_entry(const struct keymap *map, uint64_t key)
{
    size_t step = 0;
    uint32_t at;
    do
        at = index_probe(&map->index, (uint32_t)key, &step);
    while (at != NO_INDEX && map->entries.at[at].key != key);
    return at;
}

uint32_t keymap_get(const struct keymap *map, uint64_t key)
{
    uint32_t at = find_entry(map, key);
    return at == NO_INDEX ? NO_INDEX : map->entries.at[at].value;
}

uint32_t *keymap_place(struct keymap *map, uint64_t key)
{
    uint32_t at = find_entry(map, key);
    if (at == NO_INDEX) {
        at = index_add(&map->index, (uint32_t)key);
        need_memory(at != NO_INDEX && VEC_ADD(&map->entries, (struct keymap_entry){key, NO_INDEX}));
    }
    return &map->entries.at[at].value;
}

void keymap_free(struct keymap *map)
{
    index_free(&map->index);
    VEC_FREE(&map->entries);
}
