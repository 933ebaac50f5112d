#include "cli/suppose/lsp_edit.h"

#include "cli/base/complain.h"

#include <stdlib.h>

void database_init_like(struct database *database, const struct database *model)
{
    database_init(database, model->levels[0].seed);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        database->levels[i].mode = model->levels[i].mode;
    need_memory(database_copy_aliases(database, model));
}

void edit_leave_out(struct tlv_edit *edit, const uint8_t *start, const uint8_t *end)
{
    struct reader kept = read_block(&edit->rest, (size_t)(start - edit->rest.at));
    write_octets(&edit->out, kept.at, kept.left);
    read_block(&edit->rest, (size_t)(end - start));
}

void edit_set_number(struct tlv_edit *edit, const uint8_t *at, uint64_t number, size_t length)
{
    edit_leave_out(edit, at, at + length);
    write_number(&edit->out, number, length);
}

static struct lsp *lsp_copy(const struct lsp *lsp)
{
    struct lsp *copy = malloc(sizeof *lsp + lsp->length);
    need_memory(copy != NULL);
    memcpy(copy, lsp, sizeof *lsp + lsp->length);
    copy->next = NULL;
    copy->references = 1;
    return copy;
}

struct lsp *lsp_edited(const struct lsp *lsp, tlv_editor *editor, const void *context)
{
    struct lsp *copy = lsp_copy(lsp);
    struct writer out = writer_of(copy->octets, copy->length);
    struct reader in = lsp_tlvs(lsp);
    struct reader unread = in;
    write_octets(&out, lsp->octets, LSP_HEADER_LENGTH);
    for (struct tlv tlv; read_tlv(&in, &tlv); unread = in) {
        uint8_t value[TLV_MAX_LENGTH];
        struct tlv_edit edit = {writer_of(value, sizeof value), tlv.value};
        if (!editor(context, &edit, &tlv))
            continue;
        write_octets(&edit.out, edit.rest.at, edit.rest.left);
        write_tlv(&out, tlv.type, value, edit.out.used);
    }
    write_octets(&out, unread.at, unread.left);
    pdu_set_length(&out, PDU_LSP);
    copy->length = (uint16_t)out.used;
    return copy;
}

struct lsp *lsp_empty_sibling(const struct lsp *lsp, uint8_t fragment)
{
    struct lsp *copy = lsp_copy(lsp);
    copy->id = lsp_id_of(lsp_id_node(lsp->id), fragment);
    copy->octets[LSP_ID_OFFSET + NODE_ID_LENGTH] = fragment;
    copy->length = LSP_HEADER_LENGTH;
    return copy;
}

struct lsp *lsp_extended(struct lsp *copy, struct reader *tlvs)
{
    size_t size = MIN_OF(copy->length + tlvs->left, (size_t)UINT16_MAX);
    copy = realloc(copy, sizeof *copy + size);
    need_memory(copy != NULL);
    struct writer out = {copy->octets, copy->length, .size = size};
    struct tlv tlv;
    for (struct reader rest = *tlvs;
         read_tlv(&rest, &tlv) && TLV_HEADER_LENGTH + tlv.value.left <= writer_room(&out);
         *tlvs = rest)
        write_tlv(&out, tlv.type, tlv.value.at, tlv.value.left);
    pdu_set_length(&out, PDU_LSP);
    copy->length = (uint16_t)out.used;
    return copy;
}

void database_add(struct database *database, const struct database *other)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_EACH (const struct node, node, &other->levels[i].nodes)
            for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
                if (!lsdb_find(&database->levels[i], lsp->id))
                    need_memory(lsdb_store(&database->levels[i], lsp_copy(lsp)));
}

void database_copy(struct database *database, const struct database *model)
{
    database_init_like(database, model);
    database_add(database, model);
}
