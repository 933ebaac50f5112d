#include "cli/export/picture/thin.h"

enum {
    MAX_SEPARATE_LINES = 6
};

/* The nodes of a LAN are one step apart, so the way to its pseudonode and on is two halves. */
static void measure_half_steps(const struct scene *scene, u32_vec *distance, u32_vec *queue)
{
    const struct lsdb *db = scene->db;
    for (size_t at = 0; at < queue->count; at++) {
        uint32_t from = queue->at[at];
        const struct node_view *view = &scene->nodes.at[from].view;
        VEC_EACH (const struct link, link, &view->links) {
            uint32_t to = lsdb_find_live_node(db, link->to);
            uint32_t reached = distance->at[from] +
                               (node_pseudonode(view->id) || node_pseudonode(link->to) ? 1 : 2);
            if (to == NO_INDEX || !link_serves(view, link, scene->search->te.topology) ||
                reached > 2 * scene->radius || reached >= distance->at[to])
                continue;
            distance->at[to] = reached;
            need_memory(VEC_ADD(queue, to));
        }
    }
}

static void drop_hidden_lines(struct scene *scene)
{
    size_t kept = 0;
    VEC_EACH (const struct line, line, &scene->lines) {
        struct scene_node *from = &scene->nodes.at[line->from];
        struct scene_node *to = line->to == NO_INDEX ? from : &scene->nodes.at[line->to];
        if (from->is_shown && to->is_shown)
            scene->lines.at[kept++] = *line;
        else
            (from->is_shown ? from : to)->hidden_lines++;
    }
    scene->lines.count = kept;
}

void scene_narrow(struct scene *scene, node_id centre, uint32_t radius)
{
    u32_vec distance = {0};
    u32_vec queue = {0};
    scene->centre = lsdb_find_node(scene->db, centre);
    scene->radius = radius;
    need_memory(VEC_RESIZE(&distance, scene->nodes.count) && VEC_ADD(&queue, scene->centre));
    memset(distance.at, 0xff, distance.count * sizeof *distance.at);
    distance.at[scene->centre] = node_pseudonode(centre) ? 1 : 0;
    measure_half_steps(scene, &distance, &queue);
    for (size_t i = 0; i < scene->nodes.count; i++)
        scene->nodes.at[i].is_shown = distance.at[i] != UINT32_MAX || scene->nodes.at[i].is_on_path;
    drop_hidden_lines(scene);
    VEC_FREE(&distance);
    VEC_FREE(&queue);
}

static int compare_ends(const struct link_end *a, const struct link_end *b)
{
    if (!a || !b)
        return ORDER_OF(a != NULL, b != NULL);
    const uint64_t left[] = {a->view->id, a->link->kind, a->cost,    a->is_stand_in,
                             a->cuts,     a->source,     !a->finding};
    const uint64_t right[] = {b->view->id, b->link->kind, b->cost,    b->is_stand_in,
                              b->cuts,     b->source,     !b->finding};
    for (size_t i = 0; i < COUNT_OF(left); i++)
        if (left[i] != right[i])
            return ORDER_OF(left[i], right[i]);
    return 0;
}

static int compare_looks(const void *left, const void *right)
{
    const struct line *a = left;
    const struct line *b = right;
    if (a->state != b->state || a->is_on_path != b->is_on_path)
        return ORDER_OF(2 * a->state + a->is_on_path, 2 * b->state + b->is_on_path);
    int order = compare_ends(a->near, b->near);
    return order ? order : compare_ends(a->far, b->far);
}

void scene_fold_parallel_lines(struct scene *scene)
{
    struct line *lines = scene->lines.at;
    size_t kept = 0;
    for (size_t first = 0, limit; first < scene->lines.count; first = limit) {
        limit = first + 1;
        while (limit < scene->lines.count && lines_are_parallel(&lines[first], &lines[limit]))
            limit++;
        bool are_many = limit - first > MAX_SEPARATE_LINES;
        if (are_many)
            qsort(lines + first, limit - first, sizeof *lines, compare_looks);
        for (size_t i = first; i < limit; i++) {
            if (are_many && i > first && compare_looks(&lines[kept - 1], &lines[i]) == 0)
                lines[kept - 1].count++;
            else
                lines[kept++] = lines[i];
        }
    }
    scene->lines.count = kept;
}
