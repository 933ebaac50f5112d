#include "cli/suppose/borders.h"

#include "cli/base/complain.h"
#include "cli/suppose/lsp_edit.h"
#include "lib/db/node.h"
#include "lib/path/spf.h"
#include "lib/path/te_graph.h"
#include "lib/path/topology.h"
#include "lib/wire/codes.h"

struct listing {
    struct prefix prefix;
    uint16_t topology;
    uint32_t node;
    uint32_t metric;
};

/* One level, before or after, and the way through it from one border router at a time. */
struct survey {
    const struct lsdb *db;
    VEC(struct listing) listings; /* in order */
    struct graph graphs[PLANE_COUNT];
    struct spf trees[PLANE_COUNT];
    uint32_t roots[PLANE_COUNT]; /* of the trees; NO_INDEX before the first */
};

static int compare_listings(const void *left, const void *right)
{
    const struct listing *a = left;
    const struct listing *b = right;
    return a->topology != b->topology ? ORDER_OF(a->topology, b->topology)
                                      : prefix_compare(&a->prefix, &b->prefix);
}

/* RFC 5302 2: what was carried down is not carried up again. */
static void list_prefixes(struct survey *survey, uint32_t node)
{
    for (struct tlv_walk tlvs = node_tlvs(&survey->db->nodes.at[node]); tlv_walk_next(&tlvs);) {
        struct reach_walk walk;
        for (bool is_reach = reach_walk_begin(&walk, &tlvs.tlv);
             is_reach && reach_walk_next(&walk);) {
            struct listing listing = {walk.entry.prefix, walk.entry.topology, node,
                                      walk.entry.metric};
            if (!walk.entry.down || survey->db->level == LEVEL_2)
                need_memory(VEC_ADD(&survey->listings, listing));
        }
    }
}

static void survey_init(struct survey *survey, const struct lsdb *db)
{
    *survey = (struct survey){.db = db};
    for (uint32_t node = 0; node < db->nodes.count; node++)
        list_prefixes(survey, node);
    VEC_SORT(&survey->listings, compare_listings);
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        struct te_query igp = {
            {APP_FLEX_ALGO, .stage = STAGE_ASLA_ONLY}, plane_topology(plane), .metric = METRIC_IGP};
        need_memory(te_graph_build(&survey->graphs[plane], db, &igp));
        survey->roots[plane] = NO_INDEX;
    }
}

static void survey_free(struct survey *survey)
{
    VEC_FREE(&survey->listings);
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        graph_free(&survey->graphs[plane]);
        spf_free(&survey->trees[plane]);
    }
}

static uint64_t cost_to(struct survey *survey, enum plane plane, uint32_t root, uint32_t node)
{
    if (survey->roots[plane] != root)
        need_memory(spf_run(&survey->trees[plane], &survey->graphs[plane], root));
    survey->roots[plane] = root;
    return survey->trees[plane].nodes.at[node].cost;
}

/* UNREACHABLE too if the router lists the prefix itself: then it has no need to carry it. */
static uint64_t route_metric(struct survey *survey, node_id router, const struct reach_entry *entry)
{
    struct listing wanted = {entry->prefix, .topology = entry->topology};
    enum plane plane = entry->topology == TOPOLOGY_IPV6 ? PLANE_IPV6 : PLANE_STANDARD;
    const struct listing *all = survey->listings.at;
    const struct listing *first =
        all ? bsearch(&wanted, all, survey->listings.count, sizeof wanted, compare_listings) : NULL;
    if (!first || entry->topology != plane_topology(plane))
        return UNREACHABLE;
    const struct listing *end = first;
    while (first > all && compare_listings(first - 1, &wanted) == 0)
        first--;
    while (end < all + survey->listings.count && compare_listings(end, &wanted) == 0)
        end++;
    uint32_t root = lsdb_find_node(survey->db, router);
    for (const struct listing *listing = first; listing < end; listing++)
        if (listing->node == root)
            return UNREACHABLE;
    uint64_t least = UNREACHABLE;
    for (const struct listing *listing = first; listing < end; listing++) {
        uint64_t cost = cost_to(survey, plane, root, listing->node);
        if (cost != UNREACHABLE)
            least = MIN_OF(least, cost + listing->metric);
    }
    return least;
}

/* One router's LSPs at one level, and the surveys of the other. */
struct border {
    node_id router;
    struct survey *before;
    struct survey *after;
    bool is_detached[PLANE_COUNT];
};

static void follow_prefixes(const struct border *border, struct tlv_edit *edit,
                            struct reach_walk *walk)
{
    const struct reach_entry *entry = &walk->entry;
    bool carries_down = border->before->db->level == LEVEL_2;
    for (const uint8_t *start = walk->in.at; reach_walk_next(walk); start = walk->in.at) {
        uint64_t was = entry->down == carries_down
                           ? route_metric(border->before, border->router, entry)
                           : UNREACHABLE;
        uint64_t is = was == UNREACHABLE ? was : route_metric(border->after, border->router, entry);
        if (is == UNREACHABLE && was != UNREACHABLE)
            edit_leave_out(edit, start, walk->in.at);
        else if (is > was && !entry->narrow && !walk->in.failed && entry->metric <= MAX_PATH_METRIC)
            edit_set_number(edit, start, MIN_OF(entry->metric + is - was, MAX_PATH_METRIC), 4);
    }
}

static bool follow_tlv(const void *context, struct tlv_edit *edit, const struct tlv *tlv)
{
    const struct border *border = context;
    struct reach_walk walk;
    if (reach_walk_begin(&walk, tlv))
        follow_prefixes(border, edit, &walk);
    for (struct reader in = tlv->value; tlv->type == TLV_TOPOLOGIES && in.left >= 2;) {
        const uint8_t *at = in.at;
        uint16_t entry = read_u16(&in);
        bool is_ipv6 = (entry & TOPOLOGY_ID_MASK) == TOPOLOGY_IPV6;
        if (border->is_detached[is_ipv6 ? PLANE_IPV6 : PLANE_STANDARD])
            edit_set_number(edit, at, entry & ~(unsigned)TOPOLOGY_ATTACHED, 2);
    }
    return true;
}

static bool is_in_another_area(const struct node *router, const struct node *other)
{
    struct reader areas;
    if (node_pseudonode(other->id) || !node_find_tlv(router, TLV_AREAS, &areas))
        return false;
    for (struct area area; area_read(&areas, &area);)
        if (areas_shared(lsp_tlvs(other->fragments), &area, 1))
            return false;
    return true;
}

/* ISO 10589 7.2.9.2. Another area is usually a hop or two away, so this seldom goes far. */
static bool reaches_another_area(const struct survey *survey, enum plane plane, node_id router)
{
    const struct graph *graph = &survey->graphs[plane];
    const struct node *nodes = survey->db->nodes.at;
    uint32_t root = lsdb_find_node(survey->db, router);
    struct bitset seen = {0};
    u32_vec queue = {0};
    bool reaches = false;
    need_memory(bitset_reserve(&seen, graph_size(graph)) && VEC_ADD(&queue, root));
    for (size_t i = 0; i < queue.count && !reaches; i++) {
        uint32_t node = queue.at[i];
        if (bitset_has(&seen, node) || (node != root && !graph_allows_transit(graph, node)))
            continue;
        bitset_add(&seen, node);
        reaches = is_in_another_area(&nodes[root], &nodes[node]);
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++)
            need_memory(!arc_is_usable(graph, arc) || VEC_ADD(&queue, arc->to));
    }
    bitset_free(&seen);
    VEC_FREE(&queue);
    return reaches;
}

static void follow_router(struct border border, struct lsdb *db, uint32_t index)
{
    for (enum plane plane = 0; db->level == LEVEL_1 && plane < PLANE_COUNT; plane++)
        border.is_detached[plane] =
            node_role(&db->nodes.at[index], plane_topology(plane)).attached &&
            !reaches_another_area(border.after, plane, border.router) &&
            reaches_another_area(border.before, plane, border.router);
    for (const struct lsp *lsp = db->nodes.at[index].fragments; lsp; lsp = lsp->next) {
        struct lsp *copy = lsp_edited(lsp, follow_tlv, &border);
        if (border.is_detached[PLANE_STANDARD])
            copy->octets[LSP_FLAGS_OFFSET] &= (uint8_t)~LSP_ATTACHED_ANY;
        need_memory(lsdb_store(db, copy));
        lsp = copy;
    }
}

static void follow_level(const struct lsdb *other_before, const struct lsdb *other_after,
                         struct lsdb *db)
{
    struct survey before;
    struct survey after;
    survey_init(&before, other_before);
    survey_init(&after, other_after);
    for (uint32_t index = 0; index < db->nodes.count; index++) {
        const struct node *node = &db->nodes.at[index];
        if (node_is_alive(node) && !node_pseudonode(node->id) &&
            lsdb_find_live_node(other_after, node->id) != NO_INDEX)
            follow_router((struct border){node->id, &before, .after = &after}, db, index);
    }
    survey_free(&before);
    survey_free(&after);
}

/* Up first: what is carried down into one area was carried up from another. */
void borders_follow(const struct database *before, struct database *after)
{
    if (!before->levels[0].live || !before->levels[1].live)
        return;
    follow_level(&before->levels[0], &after->levels[0], &after->levels[1]);
    follow_level(&before->levels[1], &after->levels[1], &after->levels[0]);
}
