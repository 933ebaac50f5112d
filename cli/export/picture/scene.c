#include "cli/export/picture/scene.h"

#include "cli/suppose/supposition.h"
#include "lib/db/node.h"
#include "lib/te/check.h"

static void add_node(struct scene *scene, uint32_t index)
{
    const struct search *search = scene->search;
    const struct node *stored = &scene->db->nodes.at[index];
    struct scene_node *node = &scene->nodes.at[index];
    need_memory(view_build(&node->view, scene->db, index));
    node->first_end = (uint32_t)scene->ends.count;
    node->is_shown = node_is_alive(stored);
    node->has_failed =
        node->is_shown && supposition_fails_node(search->query->supposition, stored->id);
    uint32_t after = lsdb_find_node(search->db, stored->id);
    node->is_overloaded = after != NO_INDEX &&
                          node_role(&search->db->nodes.at[after], search->te.topology).overloaded;
    node->is_excluded = node->is_shown && search->te.participants && !node_pseudonode(stored->id) &&
                        !bitset_has(search->te.participants, after);
    VEC_EACH (const struct link, link, &node->view.links)
        need_memory(VEC_ADD(&scene->ends, (struct link_end){&node->view, link, &node->view, link,
                                                            .metric = link->metric}));
}

static void read_sources(struct scene *scene)
{
    struct link_values values = {0};
    VEC_EACH (struct link_end, end, &scene->ends) {
        need_memory(link_read(end->supposed_view, end->supposed_link, scene->search->te.viewpoint,
                              &values, NULL));
        end->source = values.source;
        if (scene->search->te.metric != METRIC_TE || !end->is_weighed || end->cuts ||
            !end_is_of_router(end))
            continue;
        end->is_stand_in = !link_values_has(&values, ATTR_TE_METRIC);
        ++*(end->is_stand_in ? &scene->stand_ins : &scene->te_metrics);
    }
    link_values_free(&values);
}

static int compare_links(const void *a, const void *b)
{
    return link_compare(a, b);
}

/* `link` is of another view of the same node. NULL if the scene has no such link. */
static struct link_end *find_end(const struct scene *scene, node_id id, const struct link *link)
{
    const struct scene_node *node = &scene->nodes.at[lsdb_find_node(scene->db, id)];
    const struct link *found = VEC_FIND(&node->view.links, link, compare_links);
    return found ? &scene->ends.at[node->first_end + (size_t)(found - node->view.links.at)] : NULL;
}

/* A link without identifiers is known by its metric, so a supposed one makes it another link. */
static void suppose_metrics(struct scene *scene, const struct supposition *supposition)
{
    const struct physical_links *links = &supposition->links;
    uint32_t first_number = link_number(links, scene->db->level, 0, 0);
    VEC_EACH (const struct link_setting, setting, &supposition->settings) {
        for (size_t i = 0; setting->key == KEY_IGP_METRIC && i < setting->links.count; i++) {
            ADVERTS_EACH (advert, links, setting->links.at[i]) {
                uint32_t at = advert_number(links, advert) - first_number;
                if (at < scene->ends.count &&
                    (setting->from == NO_NODE || setting->from == scene->ends.at[at].view->id))
                    scene->ends.at[at].metric = setting->metric;
            }
        }
    }
}

static void weigh_end(struct link_end *end, const struct node_view *supposed, const u32_vec *arcs,
                      const struct graph *graph, const struct bitset *on_path)
{
    struct link key = *end->link;
    key.metric = end->metric;
    const struct link *found = VEC_FIND(&supposed->links, &key, compare_links);
    uint32_t arc = found ? arcs->at[found - supposed->links.at] : NO_INDEX;
    if (arc == NO_INDEX)
        return;
    end->supposed_view = supposed;
    end->supposed_link = found;
    end->is_weighed = true;
    end->cost = graph->arcs.at[arc].cost;
    end->cuts = graph->arcs.at[arc].cuts & ~(1U << CUT_ONE_WAY);
    end->is_on_path = bitset_has(on_path, arc);
}

/* Costs and cuts are those of the graph on which paths are computed, so the two cannot differ. */
static void weigh_ends(struct scene *scene, const struct graph *graph)
{
    const struct lsdb *db = scene->search->db;
    struct bitset on_path = {0};
    u32_vec arcs = {0}; /* by link of a node's supposed view */
    need_memory(bitset_reserve(&on_path, graph->arcs.count));
    for (size_t i = 0; scene->path && i < scene->path->arcs.count; i++)
        bitset_add(&on_path, scene->path->arcs.at[i]);
    VEC_EACH (struct scene_node, node, &scene->nodes) {
        uint32_t index = lsdb_find_node(db, node->view.id);
        if (index >= graph_size(graph))
            continue;
        need_memory(view_build(&node->supposed, db, index) &&
                    VEC_RESIZE(&arcs, node->supposed.links.count));
        VEC_EACH (uint32_t, arc, &arcs)
            *arc = NO_INDEX;
        for (const struct arc *arc = graph_arcs(graph, index); arc < graph_arcs_end(graph, index);
             arc++)
            arcs.at[arc->link] = (uint32_t)(arc - graph->arcs.at);
        for (size_t i = 0; i < node->view.links.count; i++)
            weigh_end(&scene->ends.at[node->first_end + i], &node->supposed, &arcs, graph,
                      &on_path);
    }
    bitset_free(&on_path);
    VEC_FREE(&arcs);
}

static void mark_finding(void *context, const struct finding *finding)
{
    struct scene *scene = context;
    uint32_t node = lsdb_find_node(scene->db, finding->node);
    if (node == NO_INDEX)
        return;
    bool is_own_link = finding->link && !finding->sender;
    struct link_end *end = is_own_link ? find_end(scene, finding->node, finding->link) : NULL;
    const char **rule = end ? &end->finding : &scene->nodes.at[node].finding;
    *rule = *rule ? *rule : finding->rule;
}

static void mark_findings(struct scene *scene)
{
    const struct query *query = scene->search->query;
    struct finding_sink sink = {mark_finding, scene};
    for (uint32_t node = 0; node < scene->db->nodes.count; node++)
        need_memory(check_node(scene->db, node, query_rules(query), &sink));
    need_memory(check_level(scene->db, &sink));
}

static enum line_state state_of(const struct link_end *near, const struct link_end *far)
{
    if (near->link->kind != LINK_NEIGHBOR)
        return LINE_ASIDE;
    if (!far)
        return LINE_ONE_WAY;
    if (near->cuts && far->cuts)
        return LINE_EXCLUDED;
    return near->cuts || far->cuts ? LINE_HALF_EXCLUDED : LINE_USABLE;
}

/* One end may stand for several links that nothing tells apart; the path takes only the first. */
static bool take_end(struct link_end *end, bool has_failed)
{
    if (!end)
        return false;
    bool is_on_path = end->is_on_path && !has_failed;
    end->is_on_path &= has_failed;
    end->is_taken = true;
    return is_on_path;
}

static void add_line(struct scene *scene, struct link_end *near, struct link_end *far,
                     bool has_failed)
{
    struct line line = {near, far, lsdb_find_node(scene->db, near->view->id), NO_INDEX, .count = 1};
    if (near->link->kind != LINK_INTER_AS)
        line.to = lsdb_find_live_node(scene->db, near->link->to);
    line.state = has_failed ? LINE_FAILED : state_of(near, far);
    line.is_on_path = take_end(near, has_failed);
    line.is_on_path |= take_end(far, has_failed);
    if (line.is_on_path)
        scene->nodes.at[line.from].is_on_path = scene->nodes.at[line.to].is_on_path = true;
    need_memory(VEC_ADD(&scene->lines, line));
}

static bool is_drawn(const struct scene *scene, const struct link_end *end)
{
    uint16_t topology = scene->search->te.topology;
    return end->link->topology == topology || link_serves(end->view, end->link, topology);
}

/* A physical link has no end at a pseudonode, which lists each router once whatever its ports. */
static struct link_end *end_at_lan(const struct scene *scene, const struct link_end *port)
{
    uint32_t index = lsdb_find_live_node(scene->db, port->link->to);
    if (index == NO_INDEX)
        return NULL;
    const struct scene_node *lan = &scene->nodes.at[index];
    for (size_t i = 0; i < lan->view.links.count; i++) {
        struct link_end *end = &scene->ends.at[lan->first_end + i];
        if (end->link->to == port->view->id && end->link->kind == LINK_NEIGHBOR &&
            is_drawn(scene, end))
            return end;
    }
    return NULL;
}

static void add_link(struct scene *scene, const struct physical_links *links, uint32_t index)
{
    const struct supposition *supposition = scene->search->query->supposition;
    const struct physical_link *link = &links->list.at[index];
    uint32_t first_number = link_number(links, scene->db->level, 0, 0);
    struct link_end *near = NULL;
    struct link_end *far = NULL;
    ADVERTS_EACH (advert, links, index) {
        uint32_t at = advert_number(links, advert) - first_number;
        if (at < scene->ends.count && is_drawn(scene, &scene->ends.at[at]))
            *(scene->ends.at[at].view->id == link->near ? &near : &far) = &scene->ends.at[at];
    }
    if (near && node_pseudonode(link->far))
        far = end_at_lan(scene, near);
    bool has_failed = supposition && bitset_has(&supposition->failures.is_failed, index);
    if (near || far)
        add_line(scene, near ? near : far, near ? far : NULL, has_failed);
}

static void add_lines(struct scene *scene)
{
    const struct query *query = scene->search->query;
    if (!query->supposition)
        physical_links_find(&scene->links, &query->source->database);
    const struct physical_links *links =
        query->supposition ? &query->supposition->links : &scene->links;
    scene->subnets.links = links;
    for (uint32_t index = 0; scene->ends.count && index < links->list.count; index++)
        add_link(scene, links, index);
    VEC_EACH (struct link_end, end, &scene->ends)
        if (!end->is_taken && is_drawn(scene, end))
            add_line(scene, end, NULL, supposition_fails_node(query->supposition, end->view->id));
}

/* The way out of a LAN passes every rule, but is of no use where there is no way in. */
static void exclude_closed_lans(struct scene *scene)
{
    struct bitset open = {0};
    need_memory(bitset_reserve(&open, scene->nodes.count));
    VEC_EACH (const struct line, line, &scene->lines)
        if (line->state == LINE_USABLE)
            bitset_add(&open, line->to);
    VEC_EACH (struct line, line, &scene->lines)
        if (line->state == LINE_HALF_EXCLUDED && !end_is_of_router(line->far) &&
            !bitset_has(&open, line->to))
            line->state = LINE_EXCLUDED;
    bitset_free(&open);
}

void scene_build(struct scene *scene, const struct search *search, const struct path *path)
{
    const struct supposition *supposition = search->query->supposition;
    struct graph own = {0};
    scene->search = search;
    scene->path = path;
    scene->db = supposition ? &supposition->intact.levels[search->db->level - 1] : search->db;
    scene->centre = NO_INDEX;
    need_memory(VEC_RESIZE(&scene->nodes, scene->db->nodes.count));
    for (uint32_t node = 0; node < scene->db->nodes.count; node++)
        add_node(scene, node);
    if (supposition)
        suppose_metrics(scene, supposition);
    if (path)
        scene->nodes.at[lsdb_find_node(scene->db, path->from)].is_on_path = true;
    else
        need_memory(te_graph_build(&own, search->db, &search->te));
    weigh_ends(scene, path ? &path->graph : &own);
    graph_free(&own);
    if (scene_shows_application(scene))
        read_sources(scene);
    mark_findings(scene);
    add_lines(scene);
    exclude_closed_lans(scene);
}

void scene_free(struct scene *scene)
{
    VEC_EACH (struct scene_node, node, &scene->nodes) {
        view_free(&node->view);
        view_free(&node->supposed);
    }
    VEC_FREE(&scene->nodes);
    VEC_FREE(&scene->ends);
    VEC_FREE(&scene->lines);
    link_subnets_free(&scene->subnets);
    physical_links_free(&scene->links);
}

size_t scene_size(const struct scene *scene)
{
    size_t size = 0;
    VEC_EACH (const struct scene_node, node, &scene->nodes)
        size += node->is_shown;
    VEC_EACH (const struct line, line, &scene->lines)
        size += line->to == NO_INDEX;
    return size;
}

bool line_has_uneven_costs(const struct line *line)
{
    return line->state == LINE_USABLE && end_is_of_router(line->far) &&
           (line->near->cost != line->far->cost ||
            line->near->is_stand_in != line->far->is_stand_in);
}

bool lines_are_parallel(const struct line *a, const struct line *b)
{
    return a->to != NO_INDEX &&
           ((a->from == b->from && a->to == b->to) || (a->from == b->to && a->to == b->from));
}
