/*
 * A change costs what it moves. New links spread the set. Where a link has gone, waves start from
 * both its ends: they soon meet, or else the smaller side runs out, and that has been cut off.
 */
#include "cli/bgp_ls/reachable.h"

#include "cli/base/complain.h"
#include "lib/db/node.h"
#include "lib/wire/neighbor.h"

/* Over the live neighbours that a node lists. */
struct listing {
    const struct lsdb *db;
    struct tlv_walk tlvs;
    struct neighbor_walk entries;
    bool is_in_tlv;
    uint32_t neighbor;
};

static struct listing listing_of(const struct lsdb *db, uint32_t node)
{
    return (struct listing){db, .tlvs = node_tlvs(&db->nodes.at[node])};
}

static bool next_neighbor(struct listing *listing)
{
    struct neighbor_walk *walk = &listing->entries;
    for (listing->neighbor = NO_INDEX; listing->neighbor == NO_INDEX;) {
        if (listing->is_in_tlv && neighbor_walk_next(walk))
            listing->neighbor = lsdb_find_live_node(listing->db, walk->entry.neighbor);
        else if (tlv_walk_next(&listing->tlvs))
            listing->is_in_tlv =
                neighbor_walk_begin(walk, &listing->tlvs.tlv) && walk->entry.kind == LINK_NEIGHBOR;
        else
            return false;
    }
    return true;
}

static bool lists(const struct lsdb *db, uint32_t from, uint32_t to)
{
    for (struct listing listing = listing_of(db, from); next_neighbor(&listing);)
        if (listing.neighbor == to)
            return true;
    return false;
}

static void mark(struct reachable *reachable, uint32_t node, bool is_reached)
{
    if (bitset_has(&reachable->nodes, node) != is_reached)
        bitset_add(&reachable->db->changed, node);
    (is_reached ? bitset_add : bitset_remove)(&reachable->nodes, node);
}

static void wave_take(struct wave *wave, uint32_t node)
{
    need_memory(bitset_reserve(&wave->seen, (size_t)node + 1) && VEC_ADD(&wave->queue, node));
    bitset_add(&wave->seen, node);
}

static void wave_begin(struct wave *wave, uint32_t node)
{
    VEC_EACH (const uint32_t, seen, &wave->queue)
        bitset_remove(&wave->seen, *seen);
    wave->queue.count = wave->next = 0;
    wave_take(wave, node);
}

/* Goes on from one more node, to those that are not in `ahead`. True if it has met one that is. */
static bool wave_step(struct wave *wave, const struct lsdb *db, const struct bitset *ahead)
{
    bool has_met = false;
    uint32_t from = wave->queue.at[wave->next++];
    for (struct listing listing = listing_of(db, from); next_neighbor(&listing);) {
        bool is_ahead = bitset_has(ahead, listing.neighbor);
        if (bitset_has(&wave->seen, listing.neighbor) || (is_ahead && has_met) ||
            !lists(db, listing.neighbor, from))
            continue;
        has_met |= is_ahead;
        if (!is_ahead)
            wave_take(wave, listing.neighbor);
    }
    return has_met;
}

static void spread_from(struct reachable *reachable, uint32_t node, uint32_t root)
{
    struct wave *wave = reachable->waves;
    wave_begin(wave, node);
    if (!wave_step(wave, reachable->db, &reachable->nodes) && node != root &&
        !bitset_has(&reachable->nodes, node))
        return;
    while (wave->next < wave->queue.count)
        wave_step(wave, reachable->db, &reachable->nodes);
    VEC_EACH (const uint32_t, found, &wave->queue)
        mark(reachable, *found, true);
}

/* Both were reached. Drops whichever is no longer, and returns one that may still be. */
static uint32_t drop_cut_off(struct reachable *reachable, uint32_t a, uint32_t b, uint32_t root)
{
    struct wave *waves = reachable->waves;
    size_t side = 0;
    wave_begin(&waves[0], a);
    wave_begin(&waves[1], b);
    for (; waves[side].next < waves[side].queue.count; side = !side)
        if (wave_step(&waves[side], reachable->db, &waves[!side].seen))
            return a;
    if (bitset_has(&waves[side].seen, root)) {
        for (uint32_t node = 0; node < reachable->db->nodes.count; node++)
            mark(reachable, node, bitset_has(&waves[side].seen, node));
        return root;
    }
    VEC_EACH (const uint32_t, lost, &waves[side].queue)
        mark(reachable, *lost, false);
    return side ? a : b;
}

void reachable_before(struct reachable *reachable, node_id id)
{
    uint32_t node = lsdb_find_live_node(reachable->db, id);
    if (node == NO_INDEX || !bitset_has(&reachable->nodes, node))
        return;
    need_memory(VEC_ADD(&reachable->former, node));
    for (struct listing listing = listing_of(reachable->db, node); next_neighbor(&listing);)
        need_memory(listing.neighbor == node || VEC_ADD(&reachable->former, listing.neighbor));
}

void reachable_after(struct reachable *reachable, node_id id)
{
    const struct lsdb *db = reachable->db;
    uint32_t root = lsdb_find_live_node(db, reachable->root);
    uint32_t node = lsdb_find_live_node(db, id), anchor = node;
    u32_vec kept = {0};
    need_memory(bitset_reserve(&reachable->nodes, db->nodes.count));
    for (uint32_t each = 0; root == NO_INDEX && reachable->nodes.count; each++)
        mark(reachable, each, false);
    if (node != NO_INDEX) {
        spread_from(reachable, node, root);
        for (struct listing listing = listing_of(db, node); next_neighbor(&listing);)
            need_memory(VEC_ADD(&kept, listing.neighbor));
        u32_set_normalise(&kept);
    } else if (reachable->former.count) {
        mark(reachable, reachable->former.at[0], false);
    }
    VEC_EACH (const uint32_t, other, &reachable->former)
        if (*other != anchor && bitset_has(&reachable->nodes, *other) &&
            !u32_set_has(&kept, *other))
            anchor = anchor == NO_INDEX ? *other : drop_cut_off(reachable, anchor, *other, root);
    reachable->former.count = 0;
    VEC_FREE(&kept);
}

void reachable_free(struct reachable *reachable)
{
    bitset_free(&reachable->nodes);
    VEC_FREE(&reachable->former);
    for (size_t i = 0; i < COUNT_OF(reachable->waves); i++) {
        bitset_free(&reachable->waves[i].seen);
        VEC_FREE(&reachable->waves[i].queue);
    }
}
