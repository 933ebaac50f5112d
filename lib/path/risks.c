#include "lib/path/risks.h"

/* The hops in each SRLG that has any. */
struct groups {
    u32_vec srlgs; /* a set */
    u64_vec hops;
};

bool risks_add_hop(struct risks *risks, uint32_t hop, const u32_vec *srlgs)
{
    VEC_EACH (const uint32_t, srlg, srlgs)
        if (!VEC_ADD(&risks->memberships, (uint64_t)*srlg << 32 | hop))
            return false;
    return true;
}

static bool gather_groups(struct risks *risks, struct groups *groups)
{
    VEC_SORT(&risks->memberships, compare_u64);
    VEC_EACH (const uint64_t, membership, &risks->memberships) {
        uint32_t srlg = (uint32_t)(*membership >> 32);
        bool is_new = !groups->srlgs.count || groups->srlgs.at[groups->srlgs.count - 1] != srlg;
        if ((is_new && !VEC_ADD(&groups->srlgs, srlg)) ||
            !VEC_RESIZE(&groups->hops, groups->srlgs.count * risks->words))
            return false;
        set_bit(groups->hops.at + groups->hops.count - risks->words, (uint32_t)*membership);
    }
    return true;
}

static int compare_srlgs(const void *a, const void *b)
{
    return ORDER_OF(*(const uint32_t *)a, *(const uint32_t *)b);
}

static void mark_arc(struct risks *risks, const struct groups *groups, size_t arc,
                     const u32_vec *srlgs)
{
    VEC_EACH (const uint32_t, srlg, srlgs) {
        const uint32_t *found =
            bsearch(srlg, groups->srlgs.at, groups->srlgs.count, sizeof *srlg, compare_srlgs);
        if (found)
            merge_bits(risks->by_arc.at + arc * risks->words,
                       groups->hops.at + (size_t)(found - groups->srlgs.at) * risks->words,
                       risks->words);
    }
}

bool risks_mark_arcs(struct risks *risks, const struct graph *graph, const struct lsdb *db,
                     struct viewpoint viewpoint)
{
    struct groups groups = {0};
    struct node_view view = {0};
    struct link_values values = {0};
    if (!risks_exist(risks))
        return true;
    bool done = gather_groups(risks, &groups) &&
                VEC_RESIZE(&risks->by_arc, graph->arcs.count * risks->words);
    for (uint32_t node = 0; done && groups.srlgs.count && node < graph_size(graph); node++) {
        done = view_build(&view, db, node);
        for (const struct arc *arc = graph_arcs(graph, node);
             done && arc < graph_arcs_end(graph, node); arc++) {
            done = link_read(&view, &view.links.at[arc->link], viewpoint, &values, NULL);
            mark_arc(risks, &groups, (size_t)(arc - graph->arcs.at), &values.srlgs);
        }
    }
    VEC_FREE(&groups.srlgs);
    VEC_FREE(&groups.hops);
    view_free(&view);
    link_values_free(&values);
    return done;
}

static bool pass_on(const struct risks *risks, const struct graph *graph, const struct arc *arc,
                    uint32_t from, uint64_t *by_node)
{
    size_t words = risks->words;
    uint64_t *onward = by_node + arc->to * words;
    bool gained = merge_bits(onward, by_node + from * words, words);
    return merge_bits(onward, risks->by_arc.at + (size_t)(arc - graph->arcs.at) * words, words) ||
           gained;
}

bool risks_spread(const struct risks *risks, const struct graph *graph, const struct spf *spf,
                  uint32_t origin, u64_vec *by_node)
{
    const struct spf_node *tree = spf->nodes.at;
    struct bitset pending = {0};
    if (!risks_exist(risks))
        return true;
    if (!VEC_RESIZE(by_node, graph_size(graph) * risks->words) ||
        !bitset_reserve(&pending, graph_size(graph)))
        return false;
    VEC_EACH (const uint32_t, node, &spf->reached) {
        memset(by_node->at + *node * risks->words, 0, risks->words * sizeof(uint64_t));
        bitset_add(&pending, *node);
    }
    for (uint32_t from = 0; (from = bitset_next(&pending, from)) != NO_INDEX;) {
        bitset_remove(&pending, from);
        for (const struct arc *arc = graph_arcs(graph, from);
             graph_allows_transit(graph, from) && arc < graph_arcs_end(graph, from); arc++)
            if (arc_is_usable(graph, arc) && arc->to != origin &&
                tree[from].cost + arc->cost == tree[arc->to].cost &&
                pass_on(risks, graph, arc, from, by_node->at))
                bitset_add(&pending, arc->to);
    }
    bitset_free(&pending);
    return true;
}

void risks_free(struct risks *risks)
{
    VEC_FREE(&risks->memberships);
    VEC_FREE(&risks->by_arc);
}
