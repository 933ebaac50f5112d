/* What a source says of its own gaps. A daemon's has only the LSPs that it awaits. */
#ifndef CLI_INPUT_COVERAGE_H
#define CLI_INPUT_COVERAGE_H

#include "lib/base/vec.h"
#include "lib/wire/pdu.h"

/* An entry of a CSNP or PSNP: some router knew of this LSP. Sequence 0 is a request for it. */
struct listed_lsp {
    enum levels level;
    struct lsp_summary summary;
};

typedef VEC(struct listed_lsp) listed_lsp_vec;

/* What the form of a source cannot show, so that no verdict may rest on it. */
enum blind_spot {
    BLIND_MULTI_PART_CAPABILITY = 1 << 0, /* the absence of capability 30 proves nothing */
    BLIND_EXACT_BANDWIDTH = 1 << 1,       /* bandwidths are rounded */
    BLIND_SYSTEM_IDS = 1 << 2,            /* some system IDs are made up */
    BLIND_LINK_ATTRIBUTES = 1 << 3,       /* sub-TLVs are left out: no TE proves nothing */
    BLIND_END = 1 << 4,                   /* it seems to be cut short */
};

/* A made-up system ID is fe, then 40 bits of the name's hash. */
#define MADE_UP_MARK (UINT64_C(0xfe) << 40)

static inline bool system_is_made_up(system_id system)
{
    return system >> 40 << 40 == MADE_UP_MARK;
}

struct coverage {
    listed_lsp_vec listed; /* the newest entry for each LSP, in order of level and ID */
    size_t unread;         /* frames that may hold IS-IS, and lines, that were not understood */
    unsigned blind_spots;  /* of enum blind_spot */
};

#endif
