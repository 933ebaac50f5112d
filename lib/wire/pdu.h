/* The headers of all PDUs (ISO 10589 9), and the LSP checksum. */
#ifndef LIB_WIRE_PDU_H
#define LIB_WIRE_PDU_H

#include "lib/wire/drop.h"
#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

enum pdu_kind {
    PDU_LAN_HELLO,
    PDU_P2P_HELLO,
    PDU_LSP,
    PDU_CSNP,
    PDU_PSNP,
    PDU_KIND_COUNT,
};

enum {
    ISIS_DISCRIMINATOR = 0x83,
    PDU_TYPE_OFFSET = 4,
    PDU_TYPE_BITS = 0x1f,
    PDU_LAST_HELLO_TYPE = 17,
    PDU_LAST_LSP_TYPE = 20,
    PDU_MAX_LENGTH = 65535,
    LSP_LIFETIME_OFFSET = 10,
    LSP_ID_OFFSET = 12,
    LSP_CHECKSUM_OFFSET = 24,
    LSP_FLAGS_OFFSET = 26,
    LSP_HEADER_LENGTH = 27,
    LSP_SUMMARY_LENGTH = 16,
};

enum lsp_flags {
    LSP_TYPE_LEVEL_1 = 0x01,
    LSP_TYPE_LEVEL_2 = 0x03,
    LSP_OVERLOAD = 0x04,
    LSP_ATTACHED = 0x08,
    LSP_ATTACHED_ANY = 0x78, /* some speakers use the bit of another metric */
    LSP_PARTITION_REPAIR = 0x80,
};

/* It points into the caller's buffer. */
struct pdu {
    enum pdu_kind kind;
    enum levels level; /* LEVEL_NONE for a point-to-point hello */
    uint8_t max_areas;
    struct reader whole; /* without the link's padding */
    struct reader fixed; /* the header after its eight common octets */
    struct reader tlvs;
};

enum drop pdu_parse(struct reader in, struct pdu *pdu);
const char *pdu_kind_name(enum pdu_kind kind);

/* The common header; the caller writes the rest, with zero for the length. */
void pdu_begin(struct writer *out, enum pdu_kind kind, enum levels level);
void pdu_set_length(struct writer *out, enum pdu_kind kind);

/* What tells one copy of an LSP from another: in its header, and as an entry of an SNP. */
struct lsp_summary {
    lsp_id id;
    uint32_t sequence;
    uint16_t lifetime; /* 0: a purge */
    uint16_t checksum;
};

struct lsp_summary lsp_summary_read(struct reader *in);
void lsp_summary_write(struct writer *out, const struct lsp_summary *summary);
struct lsp_summary lsp_summary_of_pdu(const struct pdu *pdu);
/* Above 0 if `a` is newer, below if older. */
int lsp_summary_compare(const struct lsp_summary *a, const struct lsp_summary *b);

/* Zero is never valid (RFC 3719 7). A purge always passes: its body, and checksum, may be gone. */
bool lsp_checksum_is_valid(const struct pdu *pdu);
void lsp_set_checksum(struct writer *whole_lsp);

#endif
