#include "lib/db/missing.h"

#include "lib/db/node.h"
#include "lib/wire/neighbor.h"

struct search {
    missing_vec *missing;
    const listed_lsp_vec *listed;
    bool failed;
};

static void add_gap(struct search *search, struct missing_lsp gap)
{
    search->failed |= !VEC_ADD(search->missing, gap);
}

/* A request has sequence 0, and says nothing of the lifetime (ISO 10589 7.3.15.2). */
static bool lists_a_purge(const struct lsp_summary *entry)
{
    return entry->lifetime == 0 && entry->sequence != 0;
}

static void find_listed(struct search *search, const struct lsdb *db)
{
    VEC_EACH (const struct listed_lsp, lsp, search->listed) {
        if (lsp->level != db->level)
            continue;
        const struct lsp_summary *entry = &lsp->summary;
        const struct lsp *held = lsdb_find(db, entry->id);
        bool is_outdated =
            held && (lists_a_purge(entry) ? !held->purged && entry->sequence >= held->sequence
                                          : entry->sequence > held->sequence);
        if (is_outdated || (!held && !lists_a_purge(entry)))
            add_gap(search, (struct missing_lsp){entry->id, db->level,
                                                 .kind = held ? GAP_OUTDATED : GAP_LISTED});
    }
}

int listed_lsp_compare(const void *left, const void *right)
{
    const struct listed_lsp *a = left;
    const struct listed_lsp *b = right;
    return a->level != b->level ? ORDER_OF(a->level, b->level)
                                : ORDER_OF(a->summary.id, b->summary.id);
}

/* A node whose fragment 0 was purged is gone, not missing. If an SNP lists it, that decides. */
static void need_node(struct search *search, const struct lsdb *db, node_id node,
                      struct missing_lsp gap)
{
    struct listed_lsp wanted = {db->level, {.id = lsp_id_of(node, 0)}};
    gap.id = wanted.summary.id;
    gap.level = db->level;
    if (!lsdb_find(db, gap.id) && !VEC_FIND(search->listed, &wanted, listed_lsp_compare))
        add_gap(search, gap);
}

static void find_implied(struct search *search, const struct lsdb *db, const struct node *node)
{
    for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
        if (!lsp->purged && lsp_id_fragment(lsp->id))
            need_node(search, db, node->id, (struct missing_lsp){.kind = GAP_FRAGMENT_0});
    for (struct tlv_walk walk = node_tlvs(node); node_is_alive(node) && tlv_walk_next(&walk);) {
        struct neighbor_walk neighbors;
        if (!neighbor_walk_begin(&neighbors, &walk.tlv) || neighbors.entry.kind != LINK_NEIGHBOR)
            continue;
        while (neighbor_walk_next(&neighbors))
            need_node(search, db, neighbors.entry.neighbor,
                      (struct missing_lsp){.kind = GAP_NEIGHBOR, .witness = node->id});
    }
}

static int compare_gaps(const void *left, const void *right)
{
    const struct missing_lsp *a = left;
    const struct missing_lsp *b = right;
    if (a->id != b->id)
        return ORDER_OF(a->id, b->id);
    if (a->level != b->level)
        return ORDER_OF(a->level, b->level);
    return a->kind != b->kind ? ORDER_OF(a->kind, b->kind) : ORDER_OF(a->witness, b->witness);
}

bool missing_find(missing_vec *missing, const struct database *database, enum levels level,
                  const listed_lsp_vec *listed)
{
    struct search search = {missing, listed, false};
    size_t kept = 0;
    missing->count = 0;
    for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++) {
        if (level && level != db->level)
            continue;
        find_listed(&search, db);
        VEC_EACH (const struct node, node, &db->nodes)
            find_implied(&search, db, node);
    }
    VEC_SORT(missing, compare_gaps);
    VEC_EACH (const struct missing_lsp, gap, missing)
        if (!kept || gap->id != missing->at[kept - 1].id ||
            gap->level != missing->at[kept - 1].level)
            missing->at[kept++] = *gap;
    missing->count = kept;
    return !search.failed;
}
