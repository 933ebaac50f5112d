/*
 * Issuing this router's LSPs: sequence numbers, refresh, and answering stale copies of them
 * (ISO 10589 7.3.4 to 7.3.8, 7.3.16.1). What they say is decided in originate.c.
 */
#ifndef LIB_ISIS_OWN_H
#define LIB_ISIS_OWN_H

#include "lib/base/time.h"
#include "lib/isis/pack.h"
#include "lib/wire/pdu.h"

struct router;

struct own_fragment {
    uint32_t sequence; /* the highest that we have issued or seen */
    bool in_use;
    bool superseded; /* a copy in the network outranks ours */
    bool wrapped;    /* it ran out of sequence numbers, and must stay away until `held_until` */
    uint8_t contests;
    usec contested_at;
    usec held_until;
    usec refresh_at;
};

/* The router itself, or a pseudonode of its, at one level. */
struct own_node {
    VEC(struct own_fragment) fragments;
    home_vec homes;
};

struct own {
    VEC(struct own_node) nodes[LEVEL_COUNT]; /* by pseudonode number */
    usec generate_at;                        /* for a change; NEVER if there is none */
    usec generated_at;
    usec refresh_at;
};

/* Something that the LSPs depend on may have changed. Only those that differ are sent. */
void own_schedule(struct router *router);
/* Generates if `generate_at` or `refresh_at` has come. */
void own_run(struct router *router);
/* After a restart: replaces the LSPs of our last life, and purges those that are left over. */
void own_take_over(struct router *router);

enum defence {
    DEFENCE_NOT_NEEDED, /* it is to be treated as any other LSP */
    DEFENCE_MADE,       /* it is one of ours that must not stand, and is being replaced or purged */
    DEFENCE_FAILED,     /* the same, but memory ran out */
    DEFENCE_NEEDS_THE_LSP, /* a listener first looks whose it is */
};

/* For each copy of an LSP that a neighbour shows: whole, or as an entry of an SNP. */
enum defence own_defend(struct router *router, enum levels level, const struct lsp_summary *theirs,
                        bool is_whole);

/* Purges them all, and sends the purges at once. */
void own_withdraw(struct router *router, enum levels levels);
void own_free(struct own *own);

#endif
