/* The one way that a route takes when all its next hops have failed. */
#ifndef LIB_PATH_BACKUP_H
#define LIB_PATH_BACKUP_H

#include "lib/path/lfa.h"
#include "lib/path/repair_list.h"

/* Many routes share one. */
struct backup {
    uint32_t hop;
    enum family family;
    struct repair_list repair; /* empty for a plain alternate */
};

struct route_backup {
    uint32_t backup;    /* NO_INDEX: it has none */
    uint32_t label;     /* the destination's own, below the repair; or LABEL_IMPLICIT_NULL */
    uint8_t protection; /* against the failure of each next hop */
};

struct backup_table {
    VEC(struct backup) list;
    VEC(struct route_backup) of_route; /* by destination */
};

static inline void backup_table_free(struct backup_table *table)
{
    VEC_FREE(&table->list);
    VEC_FREE(&table->of_route);
}

/* RFC 7916 6.2: node protection comes first. The greater is the better. */
static inline unsigned protection_rank(unsigned protection)
{
    return protection & PROTECTS_LINK
               ? 1U + (protection & PROTECTS_NODE ? 2 : 0) + (protection & PROTECTS_SRLG ? 1 : 0)
               : 0;
}

#endif
