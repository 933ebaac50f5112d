/*
 * The nodes that the daemon is connected with (RFC 9552 5.9). A link counts if both ends list it,
 * in any topology and whatever its metric or their overload bits: then LSPs still arrive over it.
 */
#ifndef CLI_BGP_LS_REACHABLE_H
#define CLI_BGP_LS_REACHABLE_H

#include "lib/db/lsdb.h"

/* Set the first two and zero the rest. Each node that joins or leaves is marked as changed. */
struct reachable {
    struct lsdb *db;
    node_id root;
    struct bitset nodes;

    u32_vec former; /* the node that is about to change, and its neighbours */
    struct wave {
        struct bitset seen;
        u32_vec queue;
        size_t next;
    } waves[2];
};

/* Around each change of a node's LSPs. To start, call the second for the root. */
void reachable_before(struct reachable *reachable, node_id id);
void reachable_after(struct reachable *reachable, node_id id);
void reachable_free(struct reachable *reachable);

#endif
