#include "lib/isis/awaited.h"

/* LSPs come roughly in the order of their listing, so the latest tells when all are here. */
void awaited_add(struct awaited *awaited, struct awaited_lsp lsp)
{
    if (awaited->count < MAX_AWAITED)
        awaited->count++;
    awaited->at[awaited->count - 1] = lsp;
}

void awaited_forget(struct awaited *awaited, system_id neighbor, enum levels levels, lsp_id first,
                    lsp_id last)
{
    for (size_t i = awaited->count; i-- > 0;) {
        struct awaited_lsp *lsp = &awaited->at[i];
        if (lsp->neighbor == neighbor && (lsp->level & levels) && lsp->summary.id >= first &&
            lsp->summary.id <= last)
            *lsp = awaited->at[--awaited->count];
    }
}

void awaited_note_arrival(struct awaited *awaited, enum levels level, struct lsp_summary arrived)
{
    for (size_t i = awaited->count; i-- > 0;) {
        struct awaited_lsp *lsp = &awaited->at[i];
        if (lsp->summary.id == arrived.id && lsp->level == level &&
            lsp->summary.sequence <= arrived.sequence)
            *lsp = awaited->at[--awaited->count];
    }
}
