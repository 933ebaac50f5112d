#include "lib/wire/pdu.h"

#include "lib/base/vec.h"

enum {
    COMMON_HEADER_LENGTH = 8,
    PROTOCOL_VERSION = 1,
};

static const struct layout {
    const char *name;
    uint8_t type[LEVEL_COUNT];
    uint8_t header_length;
    uint8_t length_offset;
} layouts[PDU_KIND_COUNT] = {
    [PDU_LAN_HELLO] = {"lan-hello", {15, 16}, 27, 17},
    [PDU_P2P_HELLO] = {"p2p-hello", {17, 17}, 20, 17},
    [PDU_LSP] = {"lsp", {18, 20}, LSP_HEADER_LENGTH, 8},
    [PDU_CSNP] = {"csnp", {24, 25}, 33, 8},
    [PDU_PSNP] = {"psnp", {26, 27}, 17, 8},
};

const char *pdu_kind_name(enum pdu_kind kind)
{
    return layouts[kind].name;
}

static bool identify(uint8_t type, struct pdu *pdu)
{
    for (enum pdu_kind kind = 0; kind < PDU_KIND_COUNT; kind++) {
        for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
            if (layouts[kind].type[level - 1] == type) {
                pdu->kind = kind;
                pdu->level = kind == PDU_P2P_HELLO ? LEVEL_NONE : level;
                return true;
            }
        }
    }
    return false;
}

enum drop pdu_parse(struct reader in, struct pdu *pdu)
{
    struct reader header = in;
    if (read_u8(&header) != ISIS_DISCRIMINATOR)
        return DROP_NOT_ISIS;
    uint8_t header_length = read_u8(&header);
    uint8_t version_extension = read_u8(&header);
    uint8_t id_length = read_u8(&header);
    uint8_t type = read_u8(&header) & PDU_TYPE_BITS;
    uint8_t version = read_u8(&header);
    read_u8(&header);
    pdu->max_areas = read_u8(&header);
    if (header.failed)
        return DROP_TRUNCATED;
    if (!identify(type, pdu))
        return DROP_UNKNOWN_TYPE;
    const struct layout *layout = &layouts[pdu->kind];
    if (version != PROTOCOL_VERSION || version_extension != PROTOCOL_VERSION ||
        (id_length != 0 && id_length != SYSTEM_ID_LENGTH) || header_length != layout->header_length)
        return DROP_BAD_HEADER;

    read_block(&header, layout->length_offset - (size_t)COMMON_HEADER_LENGTH);
    size_t length = read_u16(&header);
    if (header.failed || length > in.left)
        return DROP_TRUNCATED;
    if (length < header_length)
        return DROP_BAD_HEADER;
    pdu->whole = pdu->tlvs = read_block(&in, length);
    read_block(&pdu->tlvs, COMMON_HEADER_LENGTH);
    pdu->fixed = read_block(&pdu->tlvs, header_length - (size_t)COMMON_HEADER_LENGTH);
    return DROP_NONE;
}

void pdu_begin(struct writer *out, enum pdu_kind kind, enum levels level)
{
    /* An ID length of 0 means 6, and a maximum of 0 areas means 3. */
    uint8_t header[COMMON_HEADER_LENGTH] = {ISIS_DISCRIMINATOR,
                                            layouts[kind].header_length,
                                            PROTOCOL_VERSION,
                                            0,
                                            layouts[kind].type[level == LEVEL_2],
                                            PROTOCOL_VERSION};
    write_octets(out, header, sizeof header);
}

void pdu_set_length(struct writer *out, enum pdu_kind kind)
{
    patch_number(out, layouts[kind].length_offset, out->used, 2);
}

struct lsp_summary lsp_summary_read(struct reader *in)
{
    struct lsp_summary summary;
    summary.lifetime = read_u16(in);
    summary.id = read_number(in, LSP_ID_LENGTH);
    summary.sequence = read_u32(in);
    summary.checksum = read_u16(in);
    return summary;
}

void lsp_summary_write(struct writer *out, const struct lsp_summary *summary)
{
    write_number(out, summary->lifetime, 2);
    write_number(out, summary->id, LSP_ID_LENGTH);
    write_number(out, summary->sequence, 4);
    write_number(out, summary->checksum, 2);
}

struct lsp_summary lsp_summary_of_pdu(const struct pdu *pdu)
{
    struct reader in = pdu->whole;
    read_block(&in, LSP_LIFETIME_OFFSET);
    return lsp_summary_read(&in);
}

/* ISO 10589 7.3.16; between live copies of one sequence number, RFC 3719 10. */
int lsp_summary_compare(const struct lsp_summary *a, const struct lsp_summary *b)
{
    if (a->sequence != b->sequence)
        return ORDER_OF(a->sequence, b->sequence);
    if (a->lifetime == 0 || b->lifetime == 0)
        return (a->lifetime == 0) - (b->lifetime == 0);
    return ORDER_OF(a->checksum, b->checksum);
}

struct fletcher {
    uint64_t plain;
    uint64_t weighted;
};

/* The two sums of ISO 8473 annex C, over everything from the LSP ID on. */
static struct fletcher fletcher_sums(struct reader lsp)
{
    struct fletcher sums = {0};
    for (size_t i = LSP_ID_OFFSET; i < lsp.left; i++) {
        sums.plain += lsp.at[i];
        sums.weighted += sums.plain;
    }
    return (struct fletcher){sums.plain % 255, sums.weighted % 255};
}

bool lsp_checksum_is_valid(const struct pdu *pdu)
{
    struct lsp_summary summary = lsp_summary_of_pdu(pdu);
    struct fletcher sums = fletcher_sums(pdu->whole);
    return summary.lifetime == 0 || (summary.checksum != 0 && !sums.plain && !sums.weighted);
}

void lsp_set_checksum(struct writer *whole_lsp)
{
    patch_number(whole_lsp, LSP_CHECKSUM_OFFSET, 0, 2);
    if (whole_lsp->failed)
        return;
    struct fletcher sums = fletcher_sums(writer_contents(whole_lsp));
    uint64_t following = whole_lsp->used - LSP_CHECKSUM_OFFSET - 1;
    uint64_t first = (following * sums.plain + 255 - sums.weighted) % 255;
    uint64_t second = (510 - sums.plain - first) % 255;
    patch_number(whole_lsp, LSP_CHECKSUM_OFFSET,
                 (first ? first : 255) << 8 | (second ? second : 255), 2);
}
