#include "lib/db/lsp.h"

#include "lib/base/vec.h"
#include "lib/wire/codes.h"

struct lsp *lsp_new(const struct pdu *pdu, usec now)
{
    struct lsp *lsp = malloc(sizeof *lsp + pdu->whole.left);
    if (!lsp)
        return NULL;
    struct lsp_summary summary = lsp_summary_of_pdu(pdu);
    *lsp = (struct lsp){
        .id = summary.id,
        .expires = now + (summary.lifetime ? summary.lifetime * SECOND : ZERO_AGE_LIFETIME),
        .sequence = summary.sequence,
        .references = 1,
        .length = (uint16_t)pdu->whole.left,
        .checksum = summary.checksum,
        .level = (uint8_t)pdu->level,
        .purged = summary.lifetime == 0,
    };
    memcpy(lsp->octets, pdu->whole.at, pdu->whole.left);
    return lsp;
}

struct lsp *lsp_hold(struct lsp *lsp)
{
    lsp->references++;
    return lsp;
}

void lsp_release(struct lsp *lsp)
{
    if (lsp && --lsp->references == 0)
        free(lsp);
}

struct lsp_summary lsp_summarise(const struct lsp *lsp, usec now)
{
    /* A live LSP never shows 0, which would make it a purge before it has been made one. */
    usec seconds = lsp->expires > now + SECOND ? (lsp->expires - now) / SECOND : 1;
    return (struct lsp_summary){
        .id = lsp->id,
        .sequence = lsp->sequence,
        .lifetime = lsp->purged ? 0 : (uint16_t)MIN_OF(seconds, UINT16_MAX),
        .checksum = lsp->checksum,
    };
}

void lsp_write(struct writer *out, const struct lsp *lsp, usec now)
{
    write_octets(out, lsp->octets, lsp->length);
    patch_number(out, LSP_LIFETIME_OFFSET, lsp_summarise(lsp, now).lifetime, 2);
}

/* A digest changes with every sequence number, and by custom it comes first. */
static struct reader after_authentication(const struct lsp *lsp)
{
    struct reader rest = lsp_tlvs(lsp);
    struct tlv first;
    return read_tlv(&rest, &first) && first.type == TLV_AUTHENTICATION ? rest : lsp_tlvs(lsp);
}

bool lsp_contents_differ(const struct lsp *a, const struct lsp *b)
{
    return a->purged != b->purged || lsp_flags(a) != lsp_flags(b) ||
           !readers_equal(after_authentication(a), after_authentication(b));
}
