#include "lib/path/neighbor_paths.h"

static bool find_own(struct neighbor_paths *paths, uint32_t origin, const struct spf_bound *bound)
{
    return spf_run_within(&paths->own.spf, paths->graph, origin, bound) &&
           risks_spread(paths->risks, paths->graph, &paths->own.spf, origin, &paths->own.risks);
}

bool neighbor_paths_find(struct neighbor_paths *paths, uint32_t origin, uint64_t radius)
{
    struct spf_bound bound = {.radius = radius};
    if (paths->lan == NO_INDEX)
        return find_own(paths, origin, &bound);
    const struct arc *onto_lan = graph_best_arc(paths->graph, origin, paths->lan);
    if (onto_lan)
        bound = (struct spf_bound){radius, &paths->shared.spf, onto_lan->cost};
    paths->graph->nodes.at[paths->lan].overloaded = true;
    bool found = find_own(paths, origin, &bound);
    paths->graph->nodes.at[paths->lan].overloaded = false;
    return found;
}

void neighbor_paths_share(struct neighbor_paths *paths, uint32_t lan)
{
    struct risky_tree spare = paths->shared;
    paths->shared = paths->own;
    paths->own = spare;
    paths->lan = lan;
}

void neighbor_paths_free(struct neighbor_paths *paths)
{
    spf_free(&paths->own.spf);
    spf_free(&paths->shared.spf);
    VEC_FREE(&paths->own.risks);
    VEC_FREE(&paths->shared.risks);
}

static uint64_t cost_in(const struct risky_tree *tree, uint32_t node)
{
    return tree->spf.nodes.at[node].cost;
}

static uint64_t cost_across_lan(const struct neighbor_paths *paths, uint32_t node)
{
    if (paths->lan == NO_INDEX || cost_in(&paths->own, paths->lan) == UNREACHABLE ||
        cost_in(&paths->shared, node) == UNREACHABLE)
        return UNREACHABLE;
    return cost_in(&paths->own, paths->lan) + cost_in(&paths->shared, node);
}

uint64_t neighbor_paths_cost(const struct neighbor_paths *paths, uint32_t node)
{
    return MIN_OF(cost_in(&paths->own, node), cost_across_lan(paths, node));
}

static bool has_risk(const struct neighbor_paths *paths, const struct risky_tree *tree,
                     uint32_t node, uint32_t hop)
{
    return bit_is_set(tree->risks.at + node * paths->risks->words, hop);
}

bool neighbor_paths_share_risk(const struct neighbor_paths *paths, uint32_t node, uint32_t hop)
{
    if (!risks_exist(paths->risks))
        return false;
    uint64_t cost = neighbor_paths_cost(paths, node);
    if (cost == cost_in(&paths->own, node) && has_risk(paths, &paths->own, node, hop))
        return true;
    return cost == cost_across_lan(paths, node) && (has_risk(paths, &paths->own, paths->lan, hop) ||
                                                    has_risk(paths, &paths->shared, node, hop));
}
