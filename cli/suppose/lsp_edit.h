/* Changed copies of LSPs, for a database that is only supposed. Checksums are left as they were. */
#ifndef CLI_SUPPOSE_LSP_EDIT_H
#define CLI_SUPPOSE_LSP_EDIT_H

#include "lib/db/database.h"

/* Without LSPs, but with the model's aliases, and to be read as it is. */
void database_init_like(struct database *database, const struct database *model);

/* The same, with the LSPs. */
void database_copy(struct database *database, const struct database *model);
/* Adds copies of the LSPs that `database` does not hold. */
void database_add(struct database *database, const struct database *other);

/* The value of one TLV on its way into the copy. Whatever is not touched is copied. */
struct tlv_edit {
    struct writer out;
    struct reader rest;
};

/* Each goes on from where the last one ended. The pointers are into the value. */
void edit_leave_out(struct tlv_edit *edit, const uint8_t *start, const uint8_t *end);
void edit_set_number(struct tlv_edit *edit, const uint8_t *at, uint64_t number, size_t length);

/* False to leave out the whole TLV. */
typedef bool tlv_editor(const void *context, struct tlv_edit *edit, const struct tlv *tlv);

/* It is outside any database, and has one reference. */
struct lsp *lsp_edited(const struct lsp *lsp, tlv_editor *editor, const void *context);
/* Likewise: another fragment of the same node, with no TLVs. */
struct lsp *lsp_empty_sibling(const struct lsp *lsp, uint8_t fragment);
/* Takes over such a copy, and as many of the TLVs as its length field allows. */
struct lsp *lsp_extended(struct lsp *copy, struct reader *tlvs);

#endif
