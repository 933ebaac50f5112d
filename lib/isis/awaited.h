/*
 * LSPs that a neighbour's CSNP lists, and that have not come. Flooding needs no such memory; it is
 * kept so that an answer from this database can say that it is not whole.
 */
#ifndef LIB_ISIS_AWAITED_H
#define LIB_ISIS_AWAITED_H

#include "lib/base/time.h"
#include "lib/wire/pdu.h"

enum {
    /* Enough to tell that some are lacking. The next CSNP names others as these arrive. */
    MAX_AWAITED = 64
};

struct awaited_lsp {
    struct lsp_summary summary;
    enum levels level;
    system_id neighbor;
    usec expires; /* when the listed copy does */
};

/* Zeroed at first. */
struct awaited {
    struct awaited_lsp at[MAX_AWAITED];
    size_t count;
};

void awaited_add(struct awaited *awaited, struct awaited_lsp lsp);
/* What that neighbour has said of this range holds no longer. */
void awaited_forget(struct awaited *awaited, system_id neighbor, enum levels levels, lsp_id first,
                    lsp_id last);
void awaited_note_arrival(struct awaited *awaited, enum levels level, struct lsp_summary arrived);

#endif
