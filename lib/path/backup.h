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
    VEC(struct route_backup) plain;    /* the same without repair lists; empty if none was sought */
};

static inline void backup_table_free(struct backup_table *table)
{
    VEC_FREE(&table->list);
    VEC_FREE(&table->of_route);
    VEC_FREE(&table->plain);
}

/* For a forwarding table that can take repairs by labels, by SRv6, by both or by neither. */
static inline const struct route_backup *usable_backup(const struct backup_table *table,
                                                       uint32_t destination, bool has_labels,
                                                       bool has_srv6)
{
    const struct route_backup *best = &table->of_route.at[destination];
    const struct repair_list *repair =
        best->backup != NO_INDEX ? &table->list.at[best->backup].repair : NULL;
    return !repair || !repair->count || (repair->form == REPAIR_LABELS ? has_labels : has_srv6)
               ? best
               : &table->plain.at[destination];
}

/*
 * RFC 7916 6.2: node protection comes first. The greater is the better. The least is another router
 * on the same LAN, which does not protect the link.
 */
static inline unsigned protection_rank(unsigned protection)
{
    unsigned of_node = protection & PROTECTS_NODE ? 1 : 0;
    return protection & PROTECTS_LINK ? 2 + 2 * of_node + (protection & PROTECTS_SRLG ? 1 : 0)
                                      : of_node;
}

#endif
