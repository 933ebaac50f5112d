/*
 * Whether we have all that each neighbour had when it came up (RFC 8706 3.4). Its first whole set
 * of CSNPs says what that is. A neighbour may send none for a long time; then the database is
 * taken to be whole once no more LSPs come, and those that are here imply no others.
 */
#ifndef LIB_ISIS_SYNCHRONY_H
#define LIB_ISIS_SYNCHRONY_H

#include "lib/isis/circuit.h"

/* Zeroed at first. */
struct synchrony {
    bool is_whole;
    u64_vec lacking[LEVEL_COUNT]; /* LSP IDs; some may have come since */
    usec news_at;                 /* of a neighbour, or of an LSP that we did not have */
    usec look_at;                 /* for implied LSPs, no sooner than this */
};

/* The first neighbour of that level has come up there. */
void synchrony_begin(struct router *router, struct circuit *circuit, enum levels level);
/* A CSNP has this range; or lists this LSP, which we lack. */
void synchrony_note_range(struct circuit_level *state, lsp_id first, lsp_id last);
void synchrony_note_lacking(struct router *router, const struct circuit *circuit, enum levels level,
                            lsp_id id);
/* Returns when to call again. */
usec synchrony_run(struct router *router);
void synchrony_free(struct synchrony *synchrony);

/* Whether the LSPs show each of our adjacencies from its far end, so that SPF can use it. */
bool synchrony_is_linked(struct router *router);
/* Whether we have the LSPs of our last life, and every neighbour that they lead to. */
bool synchrony_has_regained(struct router *router);

#endif
