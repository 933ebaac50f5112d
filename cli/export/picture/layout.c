#include "cli/export/picture/layout.h"

#include <math.h>

enum {
    MAX_RANKED_NODES = 4,
    MAX_RANKED_LINES = 8,
    MAX_SPINE_NODES = 40,
    MAX_SPINES = 4,
    MAX_ROUTED_NODES = 60,
    MAX_ROUTED_LINES = 150,
    MAX_STRESS_NODES = 400,
    NEIGHBORS_AT_EASE = 5,
    LONGEST_NAME_HEEDED = 30,
};

#define INCHES_FOR_A_LETTER 0.07
#define INCHES_BESIDE_NAMES 1.1
#define INCHES_FOR_TWO_COSTS 0.6

#define NEATO "layout=neato, overlap=prism, overlap_scaling=0, pack=30, "

/*
 * Ranks are tidy for a handful. Beyond that, distances on paper should follow distances in hops,
 * which makes a ring round. The time for that grows with the square of the nodes, and the time to
 * lead lines round the nodes grows faster still.
 */
static const char *attributes_for(size_t nodes, size_t lines)
{
    if (nodes <= MAX_RANKED_NODES && lines <= MAX_RANKED_LINES)
        return "layout=dot, rankdir=LR, nodesep=0.6, ranksep=1";
    if (nodes <= MAX_ROUTED_NODES && lines <= MAX_ROUTED_LINES)
        return NEATO "overlap_shrink=false, sep=\"+22,14\", esep=\"+6\", epsilon=0.000001,\n"
                     "         maxiter=2000, nodesep=0.6, splines=true";
    if (nodes <= MAX_STRESS_NODES)
        return NEATO "sep=\"+14\", nodesep=0.5";
    return "layout=sfdp, overlap=prism, sep=\"+14\", nodesep=0.5";
}

static double mean_name_length(const struct scene *scene)
{
    size_t letters = 0;
    size_t names = 0;
    VEC_EACH (const struct scene_node, node, &scene->nodes) {
        if (node->is_shown) {
            letters +=
                strnlen(query_name(scene->search->query, node->view.id).text, LONGEST_NAME_HEEDED);
            names++;
        }
    }
    return names ? (double)letters / (double)names : 0;
}

/* Routers that reach half of all others would be squeezed together in the middle of a disc. */
static void find_spines(const struct scene *scene, struct layout *layout)
{
    size_t nodes = scene_size(scene);
    for (uint32_t node = 0; nodes <= MAX_SPINE_NODES && node < layout->neighbors.count; node++)
        if (layout->neighbors.at[node] > NEIGHBORS_AT_EASE &&
            2 * (size_t)layout->neighbors.at[node] >= nodes)
            need_memory(VEC_ADD(&layout->spines, node));
    if (layout->spines.count < 2 || layout->spines.count > MAX_SPINES ||
        scene->lines.count > MAX_ROUTED_LINES)
        layout->spines.count = 0;
}

struct layout layout_choose(const struct scene *scene)
{
    struct layout layout = {
        .line_length = INCHES_BESIDE_NAMES + INCHES_FOR_A_LETTER * mean_name_length(scene),
    };
    need_memory(VEC_RESIZE(&layout.neighbors, scene->nodes.count));
    VEC_EACH (const struct line, line, &scene->lines) {
        if (line > scene->lines.at && lines_are_parallel(line - 1, line))
            continue;
        layout.neighbors.at[line->from]++;
        if (line->to != NO_INDEX)
            layout.neighbors.at[line->to]++;
    }
    find_spines(scene, &layout);
    layout.attributes = layout.spines.count ? "layout=dot, rankdir=LR, nodesep=0.25, ranksep=1.3"
                                            : attributes_for(scene_size(scene), scene->lines.count);
    return layout;
}

void layout_free(struct layout *layout)
{
    VEC_FREE(&layout->neighbors);
    VEC_FREE(&layout->spines);
}

/* The neighbours of a hub fill a disc around it. */
double layout_line_length(const struct layout *layout, const struct line *line)
{
    uint32_t most = MAX_OF(layout->neighbors.at[line->from], NEIGHBORS_AT_EASE);
    if (line->to != NO_INDEX)
        most = MAX_OF(most, layout->neighbors.at[line->to]);
    return layout->line_length * sqrt((double)most / NEIGHBORS_AT_EASE) +
           (line_has_uneven_costs(line) ? INCHES_FOR_TWO_COSTS : 0);
}
