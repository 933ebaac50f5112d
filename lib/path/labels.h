/* SR-MPLS (RFC 8660): which SID a labelled destination has, and its labels here and at the next
 * hop. */
#ifndef LIB_PATH_LABELS_H
#define LIB_PATH_LABELS_H

#include "lib/path/route_table.h"

#define NO_LABEL UINT32_MAX

/* Whether a reachable router gives it a SID, though another destination may have won that. */
static inline bool has_sid(const struct route_table *table, uint32_t destination)
{
    return destination < table->labels.indices.count &&
           table->labels.indices.at[destination] != NO_INDEX;
}

/* The destination that has this SID, or NO_INDEX. */
static inline uint32_t sid_owner(const struct route_table *table, uint32_t index)
{
    return index < table->labels.owners.count ? table->labels.owners.at[index] : NO_INDEX;
}

/* NO_INDEX if it has no SID, or has lost it in a collision. */
static inline uint32_t sid_index(const struct route_table *table, uint32_t destination)
{
    return has_sid(table, destination) &&
                   sid_owner(table, table->labels.indices.at[destination]) == destination
               ? table->labels.indices.at[destination]
               : NO_INDEX;
}

/* The root's own label for a SID; NO_LABEL if its block is too small. */
uint32_t own_label(const struct route_table *table, uint32_t index);
/* The inverse; NO_INDEX for a label outside the block. */
uint32_t index_of_own_label(const struct route_table *table, uint32_t label);

/*
 * The label with which a router must get the traffic of a labelled destination that has a route:
 * LABEL_IMPLICIT_NULL if with none, and NO_LABEL if it cannot take it. `block` is its SRGB.
 */
uint32_t label_for_router(const struct route_table *table, const struct topology *topology,
                          uint32_t destination, uint32_t node, const struct label_range *block,
                          size_t count);
/* The same for the neighbour of one of the table's hops. */
uint32_t label_for_hop(const struct route_table *table, const struct topology *topology,
                       uint32_t destination, uint32_t hop);

/* The steps of computing a table. The first two are false when memory ran out. */
bool labels_read_blocks(struct route_table *table, const struct topology *topology);
/* For every destination, or for those that are touched; it then touches any that gain or lose a
 * SID. */
bool labels_assign(struct route_table *table, const struct topology *topology, bool is_whole);
/* RFC 8660 2.10.1: takes away the next hops whose neighbours have no label for it. */
void labels_limit_hops(const struct route_table *table, const struct topology *topology,
                       uint32_t destination, uint64_t *hops);
void labels_free(struct label_space *labels);

#endif
