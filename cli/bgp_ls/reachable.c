#include "cli/bgp_ls/reachable.h"

#include "cli/base/complain.h"
#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/neighbor.h"

/* Over the neighbours that a node lists. Zeroed at first, but for `tlvs`. */
struct listing {
    struct tlv_walk tlvs;
    struct neighbor_walk neighbors;
    bool is_in_tlv;
};

static bool next_neighbor(struct listing *listing, node_id *id)
{
    struct neighbor_walk *walk = &listing->neighbors;
    while (!listing->is_in_tlv || !neighbor_walk_next(walk)) {
        if (!tlv_walk_next(&listing->tlvs))
            return false;
        listing->is_in_tlv =
            neighbor_walk_begin(walk, &listing->tlvs.tlv) && walk->entry.kind == LINK_NEIGHBOR;
    }
    *id = walk->entry.neighbor;
    return true;
}

uint64_t reachable_digest(const struct lsdb *db, node_id id)
{
    uint32_t node = lsdb_find_live_node(db, id);
    if (node == NO_INDEX)
        return 0;
    uint64_t digest = 1;
    struct listing listing = {.tlvs = node_tlvs(&db->nodes.at[node])};
    for (node_id neighbor; next_neighbor(&listing, &neighbor);)
        digest += hash_number(db->seed, neighbor);
    return digest;
}

static uint64_t arc_of(uint32_t from, uint32_t to)
{
    return (uint64_t)from << 32 | to;
}

/* Sorted, so that the way back is found without reading a hub's LSPs for each of its spokes. */
static void list_arcs(const struct lsdb *db, u64_vec *arcs)
{
    for (uint32_t from = 0; from < db->nodes.count; from++) {
        if (!node_is_alive(&db->nodes.at[from]))
            continue;
        struct listing listing = {.tlvs = node_tlvs(&db->nodes.at[from])};
        for (node_id neighbor; next_neighbor(&listing, &neighbor);) {
            uint32_t to = lsdb_find_live_node(db, neighbor);
            if (to != NO_INDEX)
                need_memory(VEC_ADD(arcs, arc_of(from, to)));
        }
    }
    VEC_SORT(arcs, compare_u64);
}

static void search(const struct lsdb *db, uint32_t root, struct bitset *found)
{
    u64_vec arcs = {0};
    u32_vec queue = {0};
    list_arcs(db, &arcs);
    need_memory(VEC_ADD(&queue, root));
    bitset_add(found, root);
    for (size_t i = 0; arcs.count && i < queue.count; i++) {
        uint32_t from = queue.at[i];
        struct listing listing = {.tlvs = node_tlvs(&db->nodes.at[from])};
        for (node_id neighbor; next_neighbor(&listing, &neighbor);) {
            uint32_t to = lsdb_find_live_node(db, neighbor);
            uint64_t back = arc_of(to, from);
            if (to == NO_INDEX || bitset_has(found, to) ||
                !bsearch(&back, arcs.at, arcs.count, sizeof back, compare_u64))
                continue;
            bitset_add(found, to);
            need_memory(VEC_ADD(&queue, to));
        }
    }
    VEC_FREE(&arcs);
    VEC_FREE(&queue);
}

void reachable_update(struct bitset *reachable, struct lsdb *db, node_id root)
{
    struct bitset found = {0};
    uint32_t start = lsdb_find_live_node(db, root);
    need_memory(bitset_reserve(&found, db->nodes.count));
    if (start != NO_INDEX)
        search(db, start, &found);
    for (uint32_t node = 0; node < db->nodes.count; node++)
        if (bitset_has(&found, node) != bitset_has(reachable, node))
            bitset_add(&db->changed, node);
    bitset_free(reachable);
    *reachable = found;
}
