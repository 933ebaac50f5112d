/*
 * The link-state database of one level. Nodes and LSPs have dense indices, so that what is known
 * about them elsewhere (graphs, flooding state) can be plain arrays and bit sets.
 */
#ifndef LIB_DB_LSDB_H
#define LIB_DB_LSDB_H

#include "lib/base/bitset.h"
#include "lib/db/lsp.h"

/* A router or pseudonode. It exists while it has an LSP or is held, as by a link towards it. */
struct node {
    node_id id;
    struct lsp *fragments; /* by number */
    uint32_t references;   /* 0: this index is free */
};

/* Of a multi-part TLV, what is read. A router without RFC 9885 keeps one part (RFC 9885 4). */
enum which_parts {
    PARTS_JOINED,
    PARTS_FIRST,
    PARTS_LAST,
};

/* How the LSPs are to be read. All zero for a router, and for LSPs as they were sent. */
struct reading_mode {
    enum which_parts parts;
    bool rates_are_rounded;        /* so small differences between them mean nothing */
    bool hides_multi_part_support; /* so the lack of capability 30 means nothing */
    bool hides_link_identifiers;   /* so parallel links may look like the parts of one */
    bool flex_algo_falls_back;     /* on legacy values, as some routers do against RFC 9350 12 */
};

struct lsdb {
    enum levels level;
    struct reading_mode mode;
    uint64_t seed;
    VEC(struct node) nodes;
    struct index node_index;
    struct bitset changed; /* nodes with new contents; whoever derives from them clears it */

    VEC(struct lsp *) slots; /* NULL where free */
    struct number_pool slot_pool;
    u64_vec ids;       /* of all LSPs, and of some that have gone, */
    size_t ids_sorted; /* in order up to here */

    size_t live;     /* LSPs that are not purges */
    size_t octets;   /* of memory in all LSPs */
    uint64_t digest; /* equal on two routers that have the same live LSPs */
};

void lsdb_init(struct lsdb *db, enum levels level, uint64_t seed);
void lsdb_free(struct lsdb *db);

/* Purges count too. */
static inline size_t lsdb_count(const struct lsdb *db)
{
    return pool_in_use(&db->slot_pool);
}

struct lsp *lsdb_find(const struct lsdb *db, lsp_id id);
/* Replaces any other copy. It takes over the reference, also when memory runs out (false). */
bool lsdb_store(struct lsdb *db, struct lsp *lsp);
void lsdb_remove(struct lsdb *db, struct lsp *lsp);
void lsdb_mark_all_changed(struct lsdb *db);

/*
 * To walk in order of ID: `at = lsdb_seek(db, first)`, then lsdb_next until NULL. Storing or
 * removing ends the walk.
 */
size_t lsdb_seek(struct lsdb *db, lsp_id first);
struct lsp *lsdb_next(const struct lsdb *db, size_t *at);

/* Both return an index into `nodes`, or NO_INDEX: not known; out of memory. */
uint32_t lsdb_find_node(const struct lsdb *db, node_id id);
uint32_t lsdb_hold_node(struct lsdb *db, node_id id);
void lsdb_release_node(struct lsdb *db, uint32_t index);
/* Only a hint that the node will soon be sought. */
void lsdb_expect_node(const struct lsdb *db, node_id id);

/* ISO 10589 7.2.5: without a live fragment 0, the other fragments do not count. */
static inline bool node_is_alive(const struct node *node)
{
    return node->fragments && lsp_id_fragment(node->fragments->id) == 0 && !node->fragments->purged;
}

/* NO_INDEX unless the node is alive. */
uint32_t lsdb_find_live_node(const struct lsdb *db, node_id id);

#endif
