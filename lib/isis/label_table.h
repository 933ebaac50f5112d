/* Which incoming labels the forwarding table has, and which of them need a change. */
#ifndef LIB_ISIS_LABEL_TABLE_H
#define LIB_ISIS_LABEL_TABLE_H

#include "lib/base/bitset.h"

struct label_table {
    VEC(uint64_t *) pages; /* a digest for each label, or 0; blocks may lie far apart */
    struct bitset installed;
    struct bitset changed;
    struct bitset yielded; /* another protocol has the label */
    struct bitset settled; /* found or written during this audit */
};

/* It must come before the label is recorded or put in a set. False when memory ran out. */
bool label_table_reserve(struct label_table *table, uint32_t label);
uint64_t label_table_digest(const struct label_table *table, uint32_t label);
void label_table_record(struct label_table *table, uint32_t label, uint64_t digest);
void label_table_free(struct label_table *table);

#endif
