/* An LSP, kept as the octets that arrived. Everything else is derived from them. */
#ifndef LIB_DB_LSP_H
#define LIB_DB_LSP_H

#include "lib/base/time.h"
#include "lib/wire/pdu.h"

/* How long a purge is kept (ISO 10589 7.3.16.4). */
#define ZERO_AGE_LIFETIME (60 * SECOND)

struct lsp {
    struct lsp *next; /* the node's next fragment, while this one is in a database */
    lsp_id id;
    usec expires; /* when its lifetime ends; for a purge, when it is forgotten */
    uint32_t sequence;
    uint32_t slot; /* its dense index in the database, kept by newer copies */
    uint16_t references;
    uint16_t length;
    uint16_t checksum;
    uint8_t level;
    bool purged : 1;
    bool replaced_higher : 1; /* a listener took it in place of a higher sequence number */
    uint8_t octets[];
};

/* A copy with one reference, or NULL when memory ran out. */
struct lsp *lsp_new(const struct pdu *pdu, usec now);
/* A snapshot holds references, so that it can outlast newer copies. */
struct lsp *lsp_hold(struct lsp *lsp);
void lsp_release(struct lsp *lsp);

struct lsp_summary lsp_summarise(const struct lsp *lsp, usec now);
/* The PDU with its present lifetime. `out` must be empty. */
void lsp_write(struct writer *out, const struct lsp *lsp, usec now);

static inline uint8_t lsp_flags(const struct lsp *lsp)
{
    return lsp->octets[LSP_FLAGS_OFFSET];
}

static inline struct reader lsp_tlvs(const struct lsp *lsp)
{
    return reader_of(lsp->octets + LSP_HEADER_LENGTH, lsp->length - (size_t)LSP_HEADER_LENGTH);
}

/* False for a mere refresh. */
bool lsp_contents_differ(const struct lsp *a, const struct lsp *b);

#endif
