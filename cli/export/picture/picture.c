#include "cli/export/picture/picture.h"

#include "cli/export/picture/dot.h"
#include "cli/export/picture/graphviz.h"
#include "cli/export/picture/thin.h"

enum {
    DEFAULT_RADIUS = 2,
    MAX_NODES = 2000,
    MAX_LINES = 10000,
};

static bool write_svg(FILE *out, struct scene *scene)
{
    FILE *text = graphviz_file();
    dot_write(text, scene, false);
    bool is_drawn = graphviz_draw(text, out);
    fclose(text);
    return is_drawn;
}

/* Level 2, unless it lacks the centre or, without one, has no LSP. */
static const struct lsdb *choose_level(const struct query *query, const node_id *centre)
{
    const struct lsdb *db = query_next_level(query, NULL);
    const struct lsdb *higher = query_next_level(query, db);
    if (higher && (centre ? lsdb_find_live_node(higher, *centre) != NO_INDEX : higher->live > 0))
        return higher;
    return db;
}

/* The text costs little, and may be for another program, so only drawing is refused. */
static bool is_small_enough(const struct scene *scene, bool as_svg)
{
    size_t nodes = scene_size(scene);
    if (nodes <= MAX_NODES && scene->lines.count <= MAX_LINES)
        return true;
    complain("%zu nodes and %zu links are too many to draw (at most %d and %d): %s", nodes,
             scene->lines.count, MAX_NODES, MAX_LINES,
             scene->centre == NO_INDEX ? "choose a neighbourhood with --around NODE"
                                       : "give --around a smaller --radius");
    return !as_svg;
}

static bool draw(const struct search *search, const struct path *path, const node_id *centre,
                 bool as_svg)
{
    const struct query *query = search->query;
    struct scene scene = {0};
    if (centre && lsdb_find_live_node(search->db, *centre) == NO_INDEX)
        return REFUSE("%s is not at level %u", query_name(query, *centre).text, search->db->level);
    scene_build(&scene, search, path);
    if (centre)
        scene_narrow(&scene, *centre,
                     query_has(query, WITH(RADIUS)) ? query->options->radius : DEFAULT_RADIUS);
    scene_fold_parallel_lines(&scene);
    bool is_drawn = is_small_enough(&scene, as_svg);
    if (is_drawn && as_svg)
        is_drawn = write_svg(query->report->out, &scene);
    else if (is_drawn)
        dot_write(query->report->out, &scene, true);
    scene_free(&scene);
    return is_drawn;
}

static enum outcome search_and_draw(struct search *search, struct path *path, const node_id *centre,
                                    bool as_svg)
{
    const struct query *query = search->query;
    enum outcome outcome = OUTCOME_DONE;
    if (query->from)
        outcome = path_find(path, search);
    else if (!search_at_level(search, choose_level(query, centre)))
        outcome = OUTCOME_NO;
    if (outcome == OUTCOME_NO)
        complain("%s%s", query->from ? "no path: " : "", search->problem);
    if (outcome == OUTCOME_DONE && !draw(search, query->from ? path : NULL, centre, as_svg))
        return OUTCOME_ERROR;
    return outcome;
}

static bool find_centre(const struct query *query, node_id *centre)
{
    if (query_has(query, WITH(AROUND)))
        return query_find_node(query, query->options->text[OPTION_AROUND], centre);
    return !query_has(query, WITH(RADIUS)) || REFUSE("--radius needs --around NODE");
}

static enum outcome export_picture(const struct query *query, bool as_svg)
{
    struct search search = {0};
    struct path path = {0};
    node_id centre;
    enum outcome outcome = OUTCOME_ERROR;
    if (query_has(query, WITH(FOLLOW) | WITH(TO) | WITH(IGNORE) | WITH(SEVERITY)))
        complain("--follow, --to, --ignore and --severity do not apply to a picture");
    else if (search_begin(&search, query) && find_centre(query, &centre))
        outcome = search_and_draw(&search, &path, query_has(query, WITH(AROUND)) ? &centre : NULL,
                                  as_svg);
    path_free(&path);
    search_free(&search);
    return outcome;
}

enum outcome export_dot(const struct query *query)
{
    return export_picture(query, false);
}

enum outcome export_svg(const struct query *query)
{
    return export_picture(query, true);
}
