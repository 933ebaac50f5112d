/* A walk from the destination back to the source, over the arcs that lie on a shortest path. */
#include "cli/show/equal_cost.h"

/* Only links that cost nothing make dead ends, but a mesh of them makes too many to try. */
enum {
    TRIES_PER_ARC = 4 * MAX_ALTERNATIVES
};

/* The two-way check means that the arcs into a node come from the ends of those out of it. */
struct step {
    uint32_t node;
    const struct arc *out; /* towards the node before it, which is being tried */
    const struct arc *in;  /* from there; NULL before the first */
};

struct walk {
    const struct path *path;
    uint32_t source;
    VEC(struct step) steps;
    struct bitset is_on_way;
    size_t tries_left;
};

static bool is_shortest(const struct walk *walk, uint32_t from, const struct arc *arc)
{
    const struct graph *graph = &walk->path->graph;
    const struct spf_node *nodes = walk->path->spf.nodes.at;
    return arc_is_usable(graph, arc) && nodes[from].cost != UNREACHABLE &&
           nodes[from].cost + arc->cost == nodes[arc->to].cost &&
           (from == walk->source || graph_allows_transit(graph, from)) &&
           !bitset_has(&walk->is_on_way, from);
}

static bool advance(struct walk *walk, struct step *step)
{
    const struct graph *graph = &walk->path->graph;
    while (step->out < graph_arcs_end(graph, step->node) && walk->tries_left > 0) {
        uint32_t from = step->out->to;
        walk->tries_left--;
        step->in = step->in ? step->in + 1 : graph_find_arc(graph, from, step->node);
        if (step->in && step->in < graph_arcs_end(graph, from) && step->in->to == step->node) {
            if (is_shortest(walk, from, step->in))
                return true;
            continue;
        }
        step->in = NULL;
        while (step->out < graph_arcs_end(graph, step->node) && step->out->to == from)
            step->out++;
    }
    return false;
}

static void enter(struct walk *walk, uint32_t node)
{
    struct step step = {node, .out = graph_arcs(&walk->path->graph, node)};
    bitset_add(&walk->is_on_way, node);
    need_memory(VEC_ADD(&walk->steps, step));
}

static void record(const struct walk *walk, struct alternatives *alternatives)
{
    u32_vec arcs = {0};
    for (size_t i = walk->steps.count; i-- > 0;)
        need_memory(VEC_ADD(&arcs, (uint32_t)(walk->steps.at[i].in - walk->path->graph.arcs.at)));
    bool is_another = !u32_sets_equal(&arcs, &walk->path->arcs);
    alternatives->has_more = is_another && alternatives->count == MAX_ALTERNATIVES;
    if (is_another && !alternatives->has_more)
        alternatives->arcs[alternatives->count++] = arcs;
    else
        VEC_FREE(&arcs);
}

void alternatives_find(struct alternatives *alternatives, const struct path *path,
                       const struct lsdb *db)
{
    struct walk walk = {path, lsdb_find_node(db, path->from),
                        .tries_left = TRIES_PER_ARC * path->graph.arcs.count};
    *alternatives = (struct alternatives){0};
    if (path->from == path->to)
        return;
    need_memory(bitset_reserve(&walk.is_on_way, graph_size(&path->graph)));
    enter(&walk, lsdb_find_node(db, path->to));
    while (walk.steps.count && !alternatives->has_more) {
        struct step *step = &walk.steps.at[walk.steps.count - 1];
        if (!advance(&walk, step)) {
            bitset_remove(&walk.is_on_way, step->node);
            walk.steps.count--;
        } else if (step->out->to == walk.source) {
            record(&walk, alternatives);
        } else {
            enter(&walk, step->out->to);
        }
    }
    alternatives->has_more |= walk.tries_left == 0;
    VEC_FREE(&walk.steps);
    bitset_free(&walk.is_on_way);
}

void alternatives_free(struct alternatives *alternatives)
{
    for (size_t i = 0; i < alternatives->count; i++)
        VEC_FREE(&alternatives->arcs[i]);
}
