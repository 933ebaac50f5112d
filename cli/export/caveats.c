#include "cli/export/caveats.h"

#include "cli/input/export_tlv.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"
#include "lib/wire/list.h"

enum {
    PSNP_SIZE = 1492
};

struct psnps {
    struct pdu_output output;
    usec now;
    enum levels level;
    struct reader instance; /* the LSPs' TLV 7, if they have one */
    uint8_t octets[PSNP_SIZE];
    struct writer out; /* empty while no PSNP is begun */
    struct list_writer entries;
};

static void flush(struct psnps *psnps)
{
    if (psnps->out.used) {
        pdu_set_length(&psnps->out, PDU_PSNP);
        psnps->output.write(psnps->output.out, writer_contents(&psnps->out), psnps->now);
    }
    psnps->out = writer_of(psnps->octets, sizeof psnps->octets);
    psnps->entries = (struct list_writer){.out = &psnps->out};
}

/* For a caveat, and so for an entry. The PSNP's source is no router. */
static void make_room(struct psnps *psnps)
{
    if (writer_room(&psnps->out) < CAVEAT_MAX_LENGTH)
        flush(psnps);
    if (psnps->out.used)
        return;
    pdu_begin(&psnps->out, PDU_PSNP, psnps->level);
    write_zeros(&psnps->out, 2 + NODE_ID_LENGTH);
    if (psnps->instance.left)
        write_tlv(&psnps->out, TLV_INSTANCE, psnps->instance.at, psnps->instance.left);
}

static void add_entry(struct psnps *psnps, const struct listed_lsp *entry)
{
    uint8_t octets[LSP_SUMMARY_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    lsp_summary_write(&out, &entry->summary);
    if (entry->level != psnps->level)
        flush(psnps);
    psnps->level = entry->level;
    make_room(psnps);
    list_add(&psnps->entries, TLV_LSP_ENTRIES, 0, writer_contents(&out));
}

static void add_caveat(struct psnps *psnps, struct caveat caveat)
{
    make_room(psnps);
    caveat_write(&psnps->out, &caveat);
}

static int compare_gap_with_entry(const void *left, const void *right)
{
    const struct missing_lsp *gap = left;
    const struct listed_lsp *entry = right;
    return gap->id != entry->summary.id ? ORDER_OF(gap->id, entry->summary.id)
                                        : ORDER_OF(gap->level, entry->level);
}

static bool is_among(const struct gaps *gaps, const struct listed_lsp *entry)
{
    return VEC_FIND(&gaps->missing, entry, compare_gap_with_entry) != NULL;
}

/* Those that show an LSP to be missing, and the purges of those that would seem to be. */
static void add_entries(struct psnps *psnps, const struct query *query)
{
    struct data_source unlisted = *query->source;
    unlisted.coverage.listed = (listed_lsp_vec){0};
    struct gaps seeming = {0};
    gaps_find(&seeming, &unlisted, query->options->level);
    VEC_EACH (const struct listed_lsp, entry, &query->source->coverage.listed)
        if (is_among(&query->gaps, entry) || is_among(&seeming, entry))
            add_entry(psnps, entry);
    gaps_free(&seeming);
}

static void add_caveats(struct psnps *psnps, const struct query *query)
{
    const struct database *database = &query->source->database;
    struct caveat caveat = {(uint32_t)MIN_OF(query->gaps.unread, (size_t)UINT32_MAX),
                            .blind_spots = query->source->coverage.blind_spots};
    if (caveat.unread || caveat.blind_spots)
        add_caveat(psnps, caveat);
    VEC_EACH (const struct alias, alias, &database->aliases) {
        struct reader name = database_hostname(database, alias->system);
        /* The LSP that names it may be of the level that is left out. */
        if (name.at == alias->name.at || query->options->level)
            add_caveat(psnps, (struct caveat){.system = alias->system, .name = name});
    }
}

void caveats_write(const struct query *query, struct pdu_output output)
{
    struct psnps psnps = {output, query->source->now,
                          .level = query_next_level(query, NULL)->level};
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        struct lsdb *db = &query->source->database.levels[i];
        size_t at = lsdb_seek(db, 0);
        const struct lsp *first = lsdb_next(db, &at);
        if (first)
            find_tlv(lsp_tlvs(first), TLV_INSTANCE, &psnps.instance);
    }
    add_entries(&psnps, query);
    add_caveats(&psnps, query);
    flush(&psnps);
}
