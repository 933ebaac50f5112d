#include "cli/judge/cut_tree.h"

#include "cli/base/complain.h"

#define FAILED (1U << CUT_COUNT)

void cut_tree_plant(struct cut_tree *tree, uint32_t root)
{
    size_t size = graph_size(tree->graph);
    cut_tree_restore(tree);
    tree->root = root;
    need_memory(spf_run(&tree->whole, tree->graph, root) && VEC_RESIZE(&tree->cut.nodes, size) &&
                bitset_reserve(&tree->is_touched, size));
    memcpy(tree->cut.nodes.at, tree->whole.nodes.at, size * sizeof *tree->cut.nodes.at);
}

void cut_tree_free(struct cut_tree *tree)
{
    cut_tree_restore(tree);
    spf_free(&tree->whole);
    spf_free(&tree->cut);
    VEC_FREE(&tree->touched);
    bitset_free(&tree->is_touched);
    VEC_FREE(&tree->cut_arcs);
}

static void touch(struct cut_tree *tree, uint32_t node)
{
    need_memory(bitset_has(&tree->is_touched, node) || VEC_ADD(&tree->touched, node));
    bitset_add(&tree->is_touched, node);
}

static void cut_one(struct cut_tree *tree, uint32_t index)
{
    struct arc *arc = &tree->graph->arcs.at[index];
    arc->cuts |= FAILED;
    need_memory(VEC_ADD(&tree->cut_arcs, index));
    if (tree->whole.nodes.at[arc->to].arc == index)
        touch(tree, arc->to);
}

static void cut_all_between(struct cut_tree *tree, uint32_t from, uint32_t to)
{
    const struct graph *graph = tree->graph;
    for (const struct arc *arc = graph_find_arc(graph, from, to);
         arc && arc < graph_arcs_end(graph, from) && arc->to == to; arc++)
        cut_one(tree, (uint32_t)(arc - graph->arcs.at));
}

/* ISO 10589 7.2.8.2: once a node lists no link to another, that one's links to it lapse. */
void cut_tree_cut_arc(struct cut_tree *tree, uint32_t from, uint32_t index)
{
    const struct graph *graph = tree->graph;
    uint32_t to = graph->arcs.at[index].to;
    cut_one(tree, index);
    for (const struct arc *arc = graph_find_arc(graph, from, to);
         arc < graph_arcs_end(graph, from) && arc->to == to; arc++)
        if (!(arc->cuts & FAILED))
            return;
    cut_all_between(tree, to, from);
}

void cut_tree_cut_node(struct cut_tree *tree, uint32_t node)
{
    const struct graph *graph = tree->graph;
    for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node); arc++)
        if (arc == graph_arcs(graph, node) || arc->to != arc[-1].to)
            cut_all_between(tree, arc->to, node);
}

void cut_tree_mend(struct cut_tree *tree)
{
    const struct graph *graph = tree->graph;
    for (size_t i = 0; i < tree->touched.count; i++) {
        uint32_t node = tree->touched.at[i];
        for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node);
             arc++)
            if (tree->whole.nodes.at[arc->to].parent == node)
                touch(tree, arc->to);
    }
    need_memory(spf_mend(&tree->cut, graph, tree->root, &tree->touched));
}

void cut_tree_restore(struct cut_tree *tree)
{
    VEC_EACH (const uint32_t, arc, &tree->cut_arcs)
        tree->graph->arcs.at[*arc].cuts &= ~FAILED;
    VEC_EACH (const uint32_t, node, &tree->touched) {
        bitset_remove(&tree->is_touched, *node);
        tree->cut.nodes.at[*node].cost = tree->whole.nodes.at[*node].cost;
    }
    tree->cut_arcs.count = tree->touched.count = 0;
}
