#include "lib/path/reachable.h"

#include "lib/db/node.h"
#include "lib/path/graph.h"
#include "lib/wire/codes.h"
#include "lib/wire/neighbor.h"

/* Nodes that reach each other. An overloaded router belongs to every part that it touches. */
struct part {
    uint32_t start;
    size_t routers;
    bool is_open;  /* it lists a node whose LSP is missing, so it may reach further */
    bool is_stale; /* it lists a node that has stopped listing it */
};

struct survey {
    const struct lsdb *db;
    struct graph graph;
    struct bitset lists_missing;
    u32_vec seen_in; /* by node: the number of the last flood that reached it */
    uint32_t floods;
    u32_vec reached; /* by the last flood */
    VEC(struct part) parts;
};

static int compare_arcs(const void *a, const void *b)
{
    return ORDER_OF(((const struct arc *)a)->to, ((const struct arc *)b)->to);
}

static bool add_entry(struct survey *survey, uint32_t from, const struct neighbor_entry *entry)
{
    struct arc arc = {.to = lsdb_find_live_node(survey->db, entry->neighbor),
                      .cuts = entry->metric == MAX_LINK_METRIC ? 1U << CUT_MAX_METRIC : 0};
    if (arc.to != NO_INDEX)
        return VEC_ADD(&survey->graph.arcs, arc);
    if (!lsdb_find(survey->db, lsp_id_of(entry->neighbor, 0)))
        bitset_add(&survey->lists_missing, from);
    return true;
}

static bool add_node(struct survey *survey, uint32_t index)
{
    const struct node *node = &survey->db->nodes.at[index];
    struct graph *graph = &survey->graph;
    size_t first = graph->arcs.count;
    graph_add_node(graph, node_role(node, TOPOLOGY_STANDARD).overloaded, node_pseudonode(node->id));
    for (struct tlv_walk tlvs = node_tlvs(node); node_is_alive(node) && tlv_walk_next(&tlvs);) {
        struct neighbor_walk walk;
        if (!neighbor_walk_begin(&walk, &tlvs.tlv) || walk.entry.kind != LINK_NEIGHBOR)
            continue;
        while (neighbor_walk_next(&walk))
            if (!add_entry(survey, index, &walk.entry))
                return false;
    }
    vec_sort(graph->arcs.at + first, graph->arcs.count - first, sizeof *graph->arcs.at,
             compare_arcs);
    return true;
}

static bool build_graph(struct survey *survey)
{
    size_t size = survey->db->nodes.count;
    if (!graph_begin(&survey->graph, size) || !bitset_reserve(&survey->lists_missing, size) ||
        !VEC_RESIZE(&survey->seen_in, size) || !VEC_RESERVE(&survey->reached, size))
        return false;
    for (uint32_t node = 0; node < size; node++)
        if (!add_node(survey, node))
            return false;
    graph_finish(&survey->graph);
    return true;
}

static void reach(struct survey *survey, uint32_t node)
{
    if (survey->seen_in.at[node] != survey->floods)
        survey->reached.at[survey->reached.count++] = node;
    survey->seen_in.at[node] = survey->floods;
}

static struct part flood(struct survey *survey, uint32_t start)
{
    const struct graph *graph = &survey->graph;
    struct part part = {.start = start};
    survey->floods++;
    survey->reached.count = 0;
    reach(survey, start);
    for (size_t i = 0; i < survey->reached.count; i++) {
        uint32_t node = survey->reached.at[i];
        part.routers += !graph->nodes.at[node].pseudonode;
        if (node != start && !graph_allows_transit(graph, node))
            continue;
        part.is_open |= bitset_has(&survey->lists_missing, node);
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++) {
            part.is_stale |= arc->cuts >> CUT_ONE_WAY & 1;
            if (arc_is_usable(graph, arc))
                reach(survey, arc->to);
        }
    }
    return part;
}

static void take_part(struct survey *survey, uint32_t start, struct bitset *reachable)
{
    flood(survey, start);
    VEC_EACH (const uint32_t, node, &survey->reached)
        bitset_add(reachable, *node);
}

static size_t standing_of(const struct part *part)
{
    return 2 * part->routers + !part->is_stale;
}

static bool take_largest_parts(struct survey *survey, struct bitset *reachable)
{
    const struct lsdb *db = survey->db;
    size_t best = 0;
    survey->graph.waived = 1U << CUT_MAX_METRIC; /* so that reaching is mutual */
    for (uint32_t node = 0; node < db->nodes.count; node++) {
        if (survey->seen_in.at[node] || !node_is_alive(&db->nodes.at[node]) ||
            survey->graph.nodes.at[node].overloaded)
            continue;
        struct part part = flood(survey, node);
        best = MAX_OF(best, standing_of(&part));
        if (!VEC_ADD(&survey->parts, part))
            return false;
    }
    bool is_open = false;
    VEC_EACH (const struct part, part, &survey->parts)
        is_open |= standing_of(part) == best && part->is_open;
    VEC_EACH (const struct part, part, &survey->parts)
        if (standing_of(part) == best || (is_open && part->is_open))
            take_part(survey, part->start, reachable);
    /* An overloaded router starts no part, and may yet be one with the largest. */
    for (uint32_t node = 0; node < db->nodes.count; node++)
        if (survey->graph.nodes.at[node].overloaded &&
            (best < standing_of(&(struct part){.routers = 2, .is_stale = true}) ||
             (is_open && bitset_has(&survey->lists_missing, node))))
            bitset_add(reachable, node);
    return true;
}

bool find_reachable(const struct lsdb *db, node_id viewer, struct bitset *reachable)
{
    struct survey survey = {.db = db};
    uint32_t root = viewer == NO_VIEWER ? NO_INDEX : lsdb_find_live_node(db, viewer);
    bool found = bitset_reserve(reachable, db->nodes.count) && build_graph(&survey);
    if (found && root != NO_INDEX)
        take_part(&survey, root, reachable);
    else if (found)
        found = take_largest_parts(&survey, reachable);
    graph_free(&survey.graph);
    bitset_free(&survey.lists_missing);
    VEC_FREE(&survey.seen_in);
    VEC_FREE(&survey.reached);
    VEC_FREE(&survey.parts);
    return found;
}
