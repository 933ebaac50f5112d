#include "cli/core/gaps.h"

#include "cli/base/complain.h"
#include "common/report/nodes.h"
#include "lib/db/node.h"
#include "lib/wire/neighbor.h"

enum {
    NAMES_SHOWN = 6
};

static void add_gap(struct gaps *gaps, struct gap gap)
{
    need_memory(VEC_ADD(&gaps->missing, gap));
}

/* A request has sequence 0, and says nothing of the lifetime (ISO 10589 7.3.15.2). */
static bool lists_a_purge(const struct lsp_summary *entry)
{
    return entry->lifetime == 0 && entry->sequence != 0;
}

static void find_listed(struct gaps *gaps, const struct lsdb *db, const listed_lsp_vec *listed)
{
    VEC_EACH (const struct listed_lsp, lsp, listed) {
        if (lsp->level != db->level)
            continue;
        const struct lsp_summary *entry = &lsp->summary;
        const struct lsp *held = lsdb_find(db, entry->id);
        bool is_outdated =
            held && (lists_a_purge(entry) ? !held->purged && entry->sequence >= held->sequence
                                          : entry->sequence > held->sequence);
        if (is_outdated || (!held && !lists_a_purge(entry)))
            add_gap(gaps,
                    (struct gap){entry->id, db->level, .kind = held ? GAP_OUTDATED : GAP_LISTED});
    }
}

static int compare_listed(const void *left, const void *right)
{
    const struct listed_lsp *a = left;
    const struct listed_lsp *b = right;
    return a->level != b->level ? ORDER_OF(a->level, b->level)
                                : ORDER_OF(a->summary.id, b->summary.id);
}

/* A node whose fragment 0 was purged is gone, not missing. If an SNP lists it, that decides. */
static void need_node(struct gaps *gaps, const struct lsdb *db, const listed_lsp_vec *listed,
                      node_id node, struct gap gap)
{
    struct listed_lsp wanted = {db->level, {.id = lsp_id_of(node, 0)}};
    gap.id = wanted.summary.id;
    gap.level = db->level;
    if (!lsdb_find(db, gap.id) && !(listed->count && bsearch(&wanted, listed->at, listed->count,
                                                             sizeof wanted, compare_listed)))
        add_gap(gaps, gap);
}

static void find_implied(struct gaps *gaps, const struct lsdb *db, const listed_lsp_vec *listed,
                         const struct node *node)
{
    for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
        if (!lsp->purged && lsp_id_fragment(lsp->id))
            need_node(gaps, db, listed, node->id, (struct gap){.kind = GAP_FRAGMENT_0});
    for (struct tlv_walk walk = node_tlvs(node); node_is_alive(node) && tlv_walk_next(&walk);) {
        struct neighbor_walk neighbors;
        if (!neighbor_walk_begin(&neighbors, &walk.tlv) || neighbors.entry.kind != LINK_NEIGHBOR)
            continue;
        while (neighbor_walk_next(&neighbors))
            need_node(gaps, db, listed, neighbors.entry.neighbor,
                      (struct gap){.kind = GAP_NEIGHBOR, .witness = node->id});
    }
}

static int compare_gaps(const void *left, const void *right)
{
    const struct gap *a = left;
    const struct gap *b = right;
    if (a->id != b->id)
        return ORDER_OF(a->id, b->id);
    if (a->level != b->level)
        return ORDER_OF(a->level, b->level);
    return a->kind != b->kind ? ORDER_OF(a->kind, b->kind) : ORDER_OF(a->witness, b->witness);
}

void gaps_find(struct gaps *gaps, const struct data_source *source, enum levels level)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &source->database.levels[i];
        if (level && level != db->level)
            continue;
        find_listed(gaps, db, &source->coverage.listed);
        VEC_EACH (const struct node, node, &db->nodes)
            find_implied(gaps, db, &source->coverage.listed, node);
    }
    VEC_SORT(&gaps->missing, compare_gaps);
    struct gap *missing = gaps->missing.at;
    size_t kept = 0;
    VEC_EACH (const struct gap, gap, &gaps->missing)
        if (!kept || gap->id != missing[kept - 1].id || gap->level != missing[kept - 1].level)
            missing[kept++] = *gap;
    gaps->missing.count = kept;
    json_int_t refused = json_integer_value(json_object_get(source->status, "refused"));
    gaps->unread = source->coverage.unread + (size_t)MAX_OF(refused, 0);
    gaps->is_cut_short = source->coverage.blind_spots & BLIND_END;
}

void gaps_free(struct gaps *gaps)
{
    VEC_FREE(&gaps->missing);
}

struct lsp_name lsp_name(const struct database *database, lsp_id id)
{
    struct lsp_name name;
    node_id node = lsp_id_node(id);
    snprintf(name.text, sizeof name.text, "%.*s.%02x-%02x", SAFE_TEXT_SIZE - 1,
             node_name(database, node_of(node_system(node), 0)).text, node_pseudonode(node),
             lsp_id_fragment(id));
    return name;
}

static void list_missing(FILE *out, const struct gaps *gaps, const struct database *database)
{
    size_t count = gaps->missing.count;
    fprintf(out, "%zu LSP%s missing (", count, count == 1 ? " is" : "s are");
    for (size_t i = 0; i < MIN_OF(count, (size_t)NAMES_SHOWN); i++) {
        const struct gap *gap = &gaps->missing.at[i];
        fprintf(out, "%s%s%s at level %u", i ? ", " : "",
                gap->kind == GAP_OUTDATED ? "a newer " : "", lsp_name(database, gap->id).text,
                gap->level);
    }
    fputs(count > NAMES_SHOWN ? ", ...; --json lists them all)" : ")", out);
}

void gaps_warn(const struct gaps *gaps, const struct data_source *source, const char *what)
{
    char *text = NULL;
    size_t length;
    if (!gaps_exist(gaps))
        return;
    FILE *out = open_memstream(&text, &length);
    need_memory(out != NULL);
    if (gaps->missing.count)
        list_missing(out, gaps, &source->database);
    if (gaps->missing.count && gaps->unread)
        fputs(", and ", out);
    if (gaps->unread && source->status)
        fputs("the daemon refuses LSPs, as its database is full", out);
    else if (gaps->unread)
        fprintf(out, "%zu %s not understood", gaps->unread,
                gaps->unread == 1 ? "frame or line was" : "frames or lines were");
    if (gaps->is_cut_short)
        fprintf(out, "%sa printout seems to be cut short",
                gaps->missing.count || gaps->unread ? ", and " : "");
    need_memory(fclose(out) == 0);
    complain("%s is incomplete: %s", what, text);
    free(text);
    if (source->status && gaps->unread)
        complain("to get the rest, raise its limits.lsps or limits.database-size");
    else if (source->status)
        complain("to get the rest, wait until the daemon has synchronised; show counters has "
                 "what it dropped");
    else if (gaps->is_cut_short)
        complain("to get the rest, paste the whole database again, with the prompt after it");
    else
        complain(
            "to get the rest, add a --file: a capture of whole frames while an adjacency comes "
            "up, a printout of the whole database, or the export of a listen-only aslad");
}

json_t *gaps_json(const struct gaps *gaps)
{
    json_t *ids = json_array();
    VEC_EACH (const struct gap, gap, &gaps->missing)
        if (gap == gaps->missing.at || gap->id != gap[-1].id)
            json_array_append_new(ids, json_string_nocheck(lsp_id_text(gap->id).text));
    return ids;
}

void gaps_report(const struct gaps *gaps, struct report *report)
{
    if (!gaps_exist(gaps) || report->fields == 0)
        return;
    report_field(report, "missing", gaps_json(gaps));
    report_field(report, "unread", json_integer((json_int_t)gaps->unread));
}
