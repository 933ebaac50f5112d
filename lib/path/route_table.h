/* The routes of one router, over both levels, both topologies and all its algorithms. */
#ifndef LIB_PATH_ROUTE_TABLE_H
#define LIB_PATH_ROUTE_TABLE_H

#include "lib/path/tree.h"

struct route {
    uint32_t metric; /* at most MAX_PATH_METRIC */
    uint8_t rank;    /* RANK_NONE: there is no route */
    uint8_t algorithm;
    uint8_t level : 2;
    uint8_t plane : 1;
    uint8_t kind : 2; /* of its offers */
    bool own : 1;     /* the root's: it has no next hop */
    bool external : 1;
    bool may_have_attributes : 1; /* in the LSPs of the router that offers it */
    /* No route, though the IGP reaches it: its algorithm does not, or no first hop can forward it.
     */
    bool stranded : 1;
};

/* What may have changed, of the things that a border router advertises. */
struct border_news {
    uint8_t routes; /* enum levels */
    bool capabilities_or_attached;
};

/* A router's SRGB, as a part of `ranges`; it has none if that is empty. */
struct block_place {
    uint32_t node;
    uint32_t first;
    uint32_t count;
};

/* RFC 8660 2. Empty unless the root has MPLS. */
struct label_space {
    VEC(struct label_range) ranges;
    VEC(struct block_place) blocks; /* by hop, and then the root's own */
    uint64_t digest;                /* of those */
    u32_vec indices;                /* by destination: its SID, or NO_INDEX */
    u32_vec owners;                 /* by index: the destination that has it, or NO_INDEX */
    struct bitset touched;          /* the indices whose routes the last update may have changed */
};

/* Who defines the algorithms, and maps the SIDs. It is followed only for a root that needs it. */
struct authorities {
    bool is_followed;
    bool has_changed;             /* since the elections */
    u32_vec digests[LEVEL_COUNT]; /* by node; 0 unless it is an authority, and is reachable */
    struct flex_election elections[LEVEL_COUNT];
    uint64_t root_digest;
};

/* Zeroed at first. Compute it again as often as needed: it keeps its memory. */
struct route_table {
    first_hop_vec hops; /* from adjacencies, or first_hops_from_lsps */
    bool ignores_attached;
    bool always_elects; /* though the root's LSP lists no algorithm */
    /* Optional: is told, perhaps often, of each advertisement that cannot be used as it stands. */
    void (*on_conflict)(void *context, const char *message);
    void *context;

    VEC(struct route) routes; /* by destination */
    u64_vec hop_bits;         /* `words` for each route: bit i means hops.at[i] */
    size_t words;
    bool attached[PLANE_COUNT]; /* another area can be reached at level 2 */
    struct tree trees[LEVEL_COUNT][PLANE_COUNT];
    VEC(struct tree) flex_trees; /* by slot, level and plane */
    struct label_space labels;
    struct authorities authorities;

    struct bitset touched; /* the destinations whose routes the last update chose again */
    struct border_news news;

    bool takes_default[PLANE_COUNT]; /* from the attached bit */
    u64_vec forwarders;              /* `words` for each family: the hops that can forward it */
    struct bitset moved;
};

static inline const struct tree *table_tree(const struct route_table *table, unsigned slot,
                                            enum levels level, enum plane plane)
{
    return slot ? &table->flex_trees
                       .at[((size_t)(slot - 1) * LEVEL_COUNT + level - 1) * PLANE_COUNT + plane]
                : &table->trees[level - 1][plane];
}

static inline size_t table_tree_count(const struct route_table *table)
{
    return (size_t)LEVEL_COUNT * PLANE_COUNT + table->flex_trees.count;
}

/* The IGP's come first. */
static inline const struct tree *table_tree_at(const struct route_table *table, size_t i)
{
    return table_tree(table, (unsigned)(i / PLANE_COUNT / LEVEL_COUNT),
                      LEVEL_1 + i / PLANE_COUNT % LEVEL_COUNT, i % PLANE_COUNT);
}

/* Of a route that has a rank. */
static inline const struct tree *route_tree(const struct route_table *table,
                                            const struct topology *topology,
                                            const struct route *route)
{
    return table_tree(
        table,
        algorithm_slot(&topology->data_planes, route->kind == OFFER_IP_ALGORITHM, route->algorithm),
        route->level, route->plane);
}

/* Whether it is a route of that tree, and has next hops. */
static inline bool route_leaves_by(const struct route_table *table, const struct topology *topology,
                                   const struct route *route, const struct tree *tree)
{
    return route->rank != RANK_NONE && !route->own && route_tree(table, topology, route) == tree;
}

/* Whether the IGP reaches the router that makes the offer. */
static inline bool offer_is_reachable(const struct route_table *table, const struct offer *offer)
{
    return tree_reaches(&table->trees[rank_level(offer->rank) - 1][offer->plane], offer->node);
}

/* The first of a route's next hops from `from` on, as an index into `hops`; or NO_INDEX. */
static inline uint32_t route_next_hop(const struct route_table *table, size_t destination,
                                      size_t from)
{
    return next_bit(table->hop_bits.at + destination * table->words, table->words, from);
}

#endif
