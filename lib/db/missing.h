/* The LSPs that a database is known to lack. */
#ifndef LIB_DB_MISSING_H
#define LIB_DB_MISSING_H

#include "lib/db/database.h"

/* An entry of a CSNP or PSNP: some router knew of this LSP. Sequence 0 is a request for it. */
struct listed_lsp {
    enum levels level;
    struct lsp_summary summary;
};

typedef VEC(struct listed_lsp) listed_lsp_vec;

/* By level, then ID. */
int listed_lsp_compare(const void *left, const void *right);

/* How an LSP is known to be missing, the best evidence first. */
enum gap_kind {
    GAP_OUTDATED,   /* an SNP lists a newer copy than the one here */
    GAP_LISTED,     /* an SNP lists it */
    GAP_FRAGMENT_0, /* the node's other fragments are here */
    GAP_NEIGHBOR,   /* `witness` lists the node as a neighbour */
};

struct missing_lsp {
    lsp_id id;
    enum levels level;
    enum gap_kind kind;
    node_id witness;
};

typedef VEC(struct missing_lsp) missing_vec;

/*
 * At one level, or at both for LEVEL_NONE. `listed` is in order of level and ID, and `missing`
 * comes in order of ID and level, each once. False when memory ran out.
 */
bool missing_find(missing_vec *missing, const struct database *database, enum levels level,
                  const listed_lsp_vec *listed);

#endif
