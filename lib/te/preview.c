#include "lib/te/preview.h"

#include "lib/wire/codes.h"

/* Takes as many entries as fit, from `*next` on. */
static bool store_fragment(struct lsdb *db, const struct entries *entries, size_t *next)
{
    uint8_t octets[PDU_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    pdu_begin(&out, PDU_LSP, db->level);
    write_number(&out, 0, 2);
    lsp_summary_write(
        &out, &(struct lsp_summary){.id = lsdb_count(db), .sequence = 1, .lifetime = UINT16_MAX});
    write_number(&out, LSP_TYPE_LEVEL_2, 1);
    while (*next < entries->list.count && writer_room(&out) >= TLV_HEADER_LENGTH + TLV_MAX_LENGTH) {
        const struct entry *entry = &entries->list.at[(*next)++];
        size_t mark = write_tlv_begin(&out, entry->type);
        write_number(&out, entry->topology, entry->topology ? 2 : 0);
        write_octets(&out, entries->octets.at + entry->offset, entry->length);
        write_length_end(&out, mark);
    }
    pdu_set_length(&out, PDU_LSP);
    struct pdu pdu;
    struct lsp *lsp = pdu_parse(writer_contents(&out), &pdu) == DROP_NONE ? lsp_new(&pdu, 0) : NULL;
    return lsp && lsdb_store(db, lsp);
}

bool preview_build(struct preview *preview, const struct entries *entries, struct reading_mode mode)
{
    *preview = (struct preview){0};
    lsdb_init(&preview->db, LEVEL_2, 0);
    preview->db.mode = mode;
    size_t next = 0;
    bool done = !entries->failed && store_fragment(&preview->db, entries, &next);
    while (done && next < entries->list.count && lsdb_count(&preview->db) <= UINT8_MAX)
        done = store_fragment(&preview->db, entries, &next);
    return done && view_build(&preview->view, &preview->db, lsdb_find_node(&preview->db, 0));
}

void preview_free(struct preview *preview)
{
    view_free(&preview->view);
    lsdb_free(&preview->db);
}
