#include "lib/db/lsdb.h"

#include "lib/base/hash.h"

void lsdb_init(struct lsdb *db, enum levels level, uint64_t seed)
{
    *db = (struct lsdb){.level = level, .seed = seed};
}

void lsdb_free(struct lsdb *db)
{
    for (size_t slot = 0; slot < db->slots.count; slot++)
        lsp_release(db->slots.at[slot]);
    VEC_FREE(&db->slots);
    VEC_FREE(&db->slot_pool.returned);
    VEC_FREE(&db->nodes);
    VEC_FREE(&db->ids);
    index_free(&db->node_index);
    bitset_free(&db->changed);
    lsdb_init(db, db->level, db->seed);
}

static uint32_t node_hash(const struct lsdb *db, node_id id)
{
    return (uint32_t)hash_number(db->seed, id);
}

uint32_t lsdb_find_node(const struct lsdb *db, node_id id)
{
    uint32_t hash = node_hash(db, id);
    size_t step = 0;
    uint32_t index;
    do
        index = index_probe(&db->node_index, hash, &step);
    while (index != NO_INDEX && db->nodes.at[index].id != id);
    return index;
}

void lsdb_expect_node(const struct lsdb *db, node_id id)
{
    size_t step = 0;
    uint32_t index = index_probe(&db->node_index, node_hash(db, id), &step);
    if (index != NO_INDEX)
        __builtin_prefetch(&db->nodes.at[index]);
}

uint32_t lsdb_find_live_node(const struct lsdb *db, node_id id)
{
    uint32_t index = lsdb_find_node(db, id);
    return index != NO_INDEX && node_is_alive(&db->nodes.at[index]) ? index : NO_INDEX;
}

uint32_t lsdb_hold_node(struct lsdb *db, node_id id)
{
    uint32_t index = lsdb_find_node(db, id);
    if (index == NO_INDEX) {
        size_t room = db->nodes.count + 1;
        if (!VEC_RESERVE(&db->nodes, room) || !bitset_reserve(&db->changed, room))
            return NO_INDEX;
        index = index_add(&db->node_index, node_hash(db, id));
        if (index == NO_INDEX)
            return NO_INDEX;
        db->nodes.count = db->node_index.pool.limit;
        db->nodes.at[index] = (struct node){.id = id};
    }
    db->nodes.at[index].references++;
    return index;
}

void lsdb_release_node(struct lsdb *db, uint32_t index)
{
    struct node *node = &db->nodes.at[index];
    if (--node->references == 0)
        index_remove(&db->node_index, node_hash(db, node->id), index);
}

/* The link of the node's list where this LSP is, or belongs. */
static struct lsp **place_of(struct node *node, lsp_id id)
{
    struct lsp **place = &node->fragments;
    while (*place && (*place)->id < id)
        place = &(*place)->next;
    return place;
}

struct lsp *lsdb_find(const struct lsdb *db, lsp_id id)
{
    uint32_t index = lsdb_find_node(db, lsp_id_node(id));
    struct lsp *lsp = index == NO_INDEX ? NULL : *place_of(&db->nodes.at[index], id);
    return lsp && lsp->id == id ? lsp : NULL;
}

static void account(struct lsdb *db, const struct lsp *lsp, bool adding)
{
    size_t size = sizeof *lsp + lsp->length;
    db->octets = adding ? db->octets + size : db->octets - size;
    if (lsp->purged)
        return;
    db->live = adding ? db->live + 1 : db->live - 1;
    db->digest ^=
        hash_number(hash_number(0, lsp->id), (uint64_t)lsp->sequence << 16 | lsp->checksum);
}

/* New IDs are only appended, so that a load stays linear. This merges them in. */
static void sort_ids(struct lsdb *db)
{
    uint64_t *ids = db->ids.at;
    size_t old = db->ids_sorted;
    size_t added = db->ids.count - old;
    if (added == 0)
        return;
    uint64_t *tail = malloc(added * sizeof *tail);
    if (tail) {
        memcpy(tail, ids + old, added * sizeof *tail);
        vec_sort(tail, added, sizeof *tail, compare_u64);
        for (size_t to = db->ids.count; added > 0;)
            ids[--to] = old > 0 && ids[old - 1] > tail[added - 1] ? ids[--old] : tail[--added];
        free(tail);
    } else {
        VEC_SORT(&db->ids, compare_u64);
    }
    db->ids_sorted = db->ids.count;
}

static void forget_removed_ids(struct lsdb *db)
{
    db->ids.count = db->ids_sorted = 0;
    for (size_t slot = 0; slot < db->slots.count; slot++)
        if (db->slots.at[slot])
            db->ids.at[db->ids.count++] = db->slots.at[slot]->id;
}

size_t lsdb_seek(struct lsdb *db, lsp_id first)
{
    sort_ids(db);
    return VEC_SEEK(&db->ids, &first, compare_u64);
}

struct lsp *lsdb_next(const struct lsdb *db, size_t *at)
{
    while (*at < db->ids.count) {
        size_t here = (*at)++;
        /* An LSP that went and came back is listed twice. */
        if (here > 0 && db->ids.at[here - 1] == db->ids.at[here])
            continue;
        struct lsp *lsp = lsdb_find(db, db->ids.at[here]);
        if (lsp)
            return lsp;
    }
    return NULL;
}

static bool take_slot(struct lsdb *db, struct lsp *lsp)
{
    if (!VEC_RESERVE(&db->slots, db->slots.count + 1) || !VEC_RESERVE(&db->ids, db->ids.count + 1))
        return false;
    lsp->slot = pool_take(&db->slot_pool);
    if (lsp->slot == NO_INDEX)
        return false;
    db->slots.count = db->slot_pool.limit;
    db->ids.at[db->ids.count++] = lsp->id;
    return true;
}

static void discard(struct lsdb *db, struct lsp *lsp, uint32_t node)
{
    account(db, lsp, false);
    lsp->next = NULL;
    lsp_release(lsp);
    lsdb_release_node(db, node);
}

bool lsdb_store(struct lsdb *db, struct lsp *lsp)
{
    uint32_t node = lsdb_hold_node(db, lsp_id_node(lsp->id));
    if (node == NO_INDEX) {
        lsp_release(lsp);
        return false;
    }
    struct lsp **place = place_of(&db->nodes.at[node], lsp->id);
    struct lsp *old = *place && (*place)->id == lsp->id ? *place : NULL;
    if (!old && !take_slot(db, lsp)) {
        lsdb_release_node(db, node);
        lsp_release(lsp);
        return false;
    }
    if (!old || lsp_contents_differ(old, lsp))
        bitset_add(&db->changed, node);
    lsp->next = old ? old->next : *place;
    *place = lsp;
    if (old) {
        lsp->slot = old->slot;
        discard(db, old, node);
    }
    db->slots.at[lsp->slot] = lsp;
    account(db, lsp, true);
    return true;
}

void lsdb_remove(struct lsdb *db, struct lsp *lsp)
{
    uint32_t node = lsdb_find_node(db, lsp_id_node(lsp->id));
    if (!lsp->purged)
        bitset_add(&db->changed, node);
    *place_of(&db->nodes.at[node], lsp->id) = lsp->next;
    db->slots.at[lsp->slot] = NULL;
    pool_give_back(&db->slot_pool, lsp->slot);
    discard(db, lsp, node);
    if (db->ids.count > 2 * lsdb_count(db) + 16)
        forget_removed_ids(db);
}

void lsdb_mark_all_changed(struct lsdb *db)
{
    for (uint32_t node = 0; node < db->nodes.count; node++)
        if (db->nodes.at[node].fragments)
            bitset_add(&db->changed, node);
}
