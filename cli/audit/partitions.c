/* Routers that reach each other are one part, and share two searches: a sound network needs no
 * more. */
#include "cli/audit/partitions.h"

#include "cli/audit/reverse.h"
#include "lib/base/hash.h"

enum direction {
    OUTWARD,
    INWARD,
};

struct parts {
    const struct algorithm_graph *algorithm;
    struct graph reversed;
    const struct graph *graphs[2];
    struct spf searches[2];
    u32_vec roots; /* by node: that of its part, plus 1; 0 for no member, NO_INDEX until known */
    uint32_t main_root;
    size_t main_size;
    uint64_t connected_pairs;
};

static bool is_overloaded(const struct parts *parts, uint32_t node)
{
    return parts->algorithm->graph.nodes.at[node].overloaded;
}

/* An overloaded router reaches further than it lets others, so it is a part by itself. */
static void find_part(struct parts *parts, uint32_t root)
{
    const struct spf *outward = &parts->searches[OUTWARD];
    size_t reached = 0, size = 0, sharers = 0;
    spf_reach(&parts->searches[OUTWARD], parts->graphs[OUTWARD], root);
    bool is_alone = outward->reached.count == 1 || is_overloaded(parts, root);
    if (!is_alone)
        spf_reach(&parts->searches[INWARD], parts->graphs[INWARD], root);
    VEC_EACH (const uint32_t, node, &outward->reached) {
        if (!parts->roots.at[*node])
            continue;
        reached++;
        if (*node != root && (is_alone || !spf_has_reached(&parts->searches[INWARD], *node)))
            continue;
        size++;
        if (*node == root || !is_overloaded(parts, *node)) {
            parts->roots.at[*node] = root + 1;
            sharers++;
        }
    }
    parts->connected_pairs += sharers * (reached - 1);
    if (size > parts->main_size) {
        parts->main_size = size;
        parts->main_root = root;
    }
}

/* What stops a search: a link that is cut, or a router that lets nothing through. */
struct obstacle {
    enum cut cut;
    node_id culprit;
    const struct node_view *view;
    const struct link *link;
};

/* A link that lacks the metric tells most, and a neighbour that does not take part least. */
static unsigned telling_rank(enum cut cut)
{
    return cut == CUT_NONE ? 0 : cut == CUT_NOT_PARTICIPATING ? 1 : cut == CUT_NO_METRIC ? 3 : 2;
}

static struct obstacle find_obstacle(struct parts *parts, uint32_t root, enum direction direction)
{
    const struct surveyed_node *nodes = parts->algorithm->level->nodes.at;
    const struct graph *graph = parts->graphs[direction];
    const struct spf *search = &parts->searches[direction];
    struct obstacle best = {CUT_NONE};
    spf_reach(&parts->searches[direction], graph, root);
    VEC_EACH (const uint32_t, node, &search->reached) {
        for (const struct arc *arc = graph_arcs(graph, *node); arc < graph_arcs_end(graph, *node);
             arc++) {
            const struct node_view *view = &nodes[direction == OUTWARD ? *node : arc->to].view;
            if (spf_has_reached(search, arc->to) || arc->cuts >> CUT_ONE_WAY & 1)
                continue;
            enum cut cut = arc->cuts >> CUT_NOT_PARTICIPATING & 1 ? CUT_NOT_PARTICIPATING
                           : arc->cuts ? (enum cut)__builtin_ctz(arc->cuts)
                                       : CUT_OVERLOAD;
            node_id culprit = cut == CUT_NOT_PARTICIPATING ? nodes[arc->to].view.id
                              : cut == CUT_OVERLOAD        ? nodes[*node].view.id
                                                           : view->id;
            if (telling_rank(cut) > telling_rank(best.cut))
                best = (struct obstacle){cut, culprit, view, &view->links.at[arc->link]};
        }
    }
    return best;
}

static void describe_obstacle(struct sentence *text, const struct algorithm_graph *algorithm,
                              const struct obstacle *obstacle)
{
    const struct survey *survey = algorithm->survey;
    if (obstacle->cut == CUT_NOT_PARTICIPATING || obstacle->cut == CUT_OVERLOAD)
        sentence_add(text, ": %s %s", survey_name(survey, obstacle->culprit).text,
                     obstacle->cut == CUT_OVERLOAD ? "is overloaded" : "does not take part");
    else if (obstacle->cut == CUT_NO_METRIC)
        sentence_add(text, ": %s has no %s metric",
                     survey_link_name(survey, obstacle->view, obstacle->link).text,
                     metric_type_name(algorithm->definition.metric));
    else if (obstacle->cut)
        sentence_add(text, ": %s is ruled out by %s",
                     survey_link_name(survey, obstacle->view, obstacle->link).text,
                     cut_name(obstacle->cut));
}

/* Members that are cut off from the main part, by their own. */
struct outsider {
    uint32_t root;
    uint32_t node;
    node_id id;
    bool is_cut[2];
};

static void report_part(struct parts *parts, const struct outsider *first, size_t count)
{
    const struct algorithm_graph *algorithm = parts->algorithm;
    struct survey *survey = algorithm->survey;
    struct obstacle obstacle =
        find_obstacle(parts, first->node, first->is_cut[OUTWARD] ? OUTWARD : INWARD);
    struct fault fault = {
        "algorithm-partitioned",
        algorithm->level->db->level,
        first->id,
        /* Where nobody reaches anybody, the algorithm itself is the cause. */
        .cause = parts->main_size == 1 ? algorithm->definition.algorithm
                                       : hash_number(obstacle.cut, obstacle.culprit),
        .algorithm = algorithm->definition.algorithm,
        .rests_on_absence = true,
    };
    struct sentence text = {{0}};
    sentence_add(&text, "in algorithm %u, %s", fault.algorithm,
                 survey_name(survey, first->id).text);
    if (count == 2)
        sentence_add(&text, " and %s", survey_name(survey, first[1].id).text);
    else if (count > 2)
        sentence_add(&text, " and %zu more", count - 1);
    sentence_add(&text, " cannot %s %s",
                 !first->is_cut[OUTWARD] ? "be reached from"
                 : first->is_cut[INWARD] ? "reach, or be reached from,"
                                         : "reach",
                 survey_name(survey, algorithm->level->nodes.at[parts->main_root].view.id).text);
    if (parts->main_size > 1)
        sentence_add(&text, " and %zu more", parts->main_size - 1);
    describe_obstacle(&text, algorithm, &obstacle);
    findings_add(&survey->findings, &fault, "%s", text.text);
    for (size_t i = 1; i < count; i++)
        findings_add_node(&survey->findings, &fault, first[i].id);
}

static int compare_outsiders(const void *left, const void *right)
{
    const struct outsider *a = left, *b = right;
    return a->root != b->root ? ORDER_OF(a->root, b->root) : ORDER_OF(a->id, b->id);
}

static void report_outsiders(struct parts *parts)
{
    VEC(struct outsider) outsiders = {0};
    for (enum direction direction = OUTWARD; direction <= INWARD; direction++)
        spf_reach(&parts->searches[direction], parts->graphs[direction], parts->main_root);
    VEC_EACH (const uint32_t, node, &parts->algorithm->members) {
        struct outsider outsider = {parts->roots.at[*node],
                                    *node,
                                    parts->algorithm->level->nodes.at[*node].view.id,
                                    {!spf_has_reached(&parts->searches[INWARD], *node),
                                     !spf_has_reached(&parts->searches[OUTWARD], *node)}};
        if (outsider.is_cut[OUTWARD] || outsider.is_cut[INWARD])
            need_memory(VEC_ADD(&outsiders, outsider));
    }
    VEC_SORT(&outsiders, compare_outsiders);
    for (size_t first = 0, end = 0; first < outsiders.count; first = end) {
        while (end < outsiders.count && outsiders.at[end].root == outsiders.at[first].root)
            end++;
        report_part(parts, &outsiders.at[first], end - first);
    }
    VEC_FREE(&outsiders);
}

uint64_t find_partitions(const struct algorithm_graph *algorithm)
{
    struct parts parts = {algorithm, .graphs = {&algorithm->graph, &parts.reversed}};
    graph_reverse(&parts.reversed, &algorithm->graph);
    need_memory(VEC_RESIZE(&parts.roots, graph_size(&algorithm->graph)));
    VEC_EACH (const uint32_t, node, &algorithm->members)
        parts.roots.at[*node] = NO_INDEX;
    VEC_EACH (const uint32_t, node, &algorithm->members)
        if (parts.roots.at[*node] == NO_INDEX)
            find_part(&parts, *node);
    report_outsiders(&parts);
    graph_free(&parts.reversed);
    spf_free(&parts.searches[OUTWARD]);
    spf_free(&parts.searches[INWARD]);
    VEC_FREE(&parts.roots);
    return parts.connected_pairs;
}
