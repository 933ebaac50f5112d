#include "lib/isis/label_table.h"

enum {
    PAGE_SIZE = 1024
};

bool label_table_reserve(struct label_table *table, uint32_t label)
{
    size_t page = label / PAGE_SIZE;
    size_t count = (page + 1) * PAGE_SIZE;
    if (page >= table->pages.count &&
        !(bitset_reserve(&table->installed, count) && bitset_reserve(&table->changed, count) &&
          bitset_reserve(&table->yielded, count) && bitset_reserve(&table->settled, count) &&
          VEC_RESIZE(&table->pages, page + 1)))
        return false;
    if (!table->pages.at[page])
        table->pages.at[page] = calloc(PAGE_SIZE, sizeof(uint64_t));
    return table->pages.at[page] != NULL;
}

uint64_t label_table_digest(const struct label_table *table, uint32_t label)
{
    return bitset_has(&table->installed, label)
               ? table->pages.at[label / PAGE_SIZE][label % PAGE_SIZE]
               : 0;
}

void label_table_record(struct label_table *table, uint32_t label, uint64_t digest)
{
    table->pages.at[label / PAGE_SIZE][label % PAGE_SIZE] = digest;
    (digest ? bitset_add : bitset_remove)(&table->installed, label);
}

void label_table_free(struct label_table *table)
{
    for (size_t page = 0; page < table->pages.count; page++)
        free(table->pages.at[page]);
    VEC_FREE(&table->pages);
    bitset_free(&table->installed);
    bitset_free(&table->changed);
    bitset_free(&table->yielded);
    bitset_free(&table->settled);
}
