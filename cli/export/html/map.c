#include "cli/export/html/map.h"

#include "cli/core/search.h"
#include "cli/core/views.h"
#include "cli/export/html/drawing.h"
#include "cli/export/html/markup.h"
#include "cli/links/physical.h"
#include "cli/show/explain.h"
#include "lib/db/node.h"

/* A line is a physical link. Arc 2n is line n from its near end, and 2n + 1 is the way back. */
struct map {
    struct report report; /* first, so that its markup finds the map */
    const struct query *query;
    struct physical_links links;
    u64_vec nodes;                            /* a set of IDs */
    VEC(struct node_view) views[LEVEL_COUNT]; /* by node */
    json_t *data;
    json_t *numbers; /* from a text to its place in "texts", where each is once */
    json_t *reading; /* that is being written */
};

static uint64_t index_of(const struct map *map, node_id node)
{
    node_id name = lan_name(&map->links, node);
    return VEC_SEEK(&map->nodes, &name, compare_u64);
}

static void append_interned(struct map *map, json_t *list, const char *text)
{
    if (!json_object_get(map->numbers, text)) {
        put_number(map->numbers, text, json_object_size(map->numbers));
        append_text(json_object_get(map->data, "texts"), text);
    }
    json_array_append(list, json_object_get(map->numbers, text));
}

static void collect_rows(struct report *report)
{
    struct map *map = (struct map *)report;
    const struct column *columns = report->table->columns;
    const char *cells = (const char *)report->page.text.at;
    for (size_t row = 0; row <= report->page.rows; row++) {
        json_t *list = json_array();
        for (size_t i = 0; i < REPORT_MAX_COLUMNS && columns[i].title; i++)
            append_interned(map, list, row ? next_cell(&cells) : columns[i].title);
        if (row)
            next_cell(&cells);
        json_array_append_new(map->reading, list);
    }
}

static void collect_paragraph(struct report *report, const char *text)
{
    struct map *map = (struct map *)report;
    append_interned(map, map->reading, text + strspn(text, "\n"));
}

/* NULL unless the arc is advertised there. */
static const struct link_advert *advert_of(const struct map *map, const struct search *search,
                                           size_t arc)
{
    ADVERTS_EACH (advert, &map->links, arc / 2)
        if (advert->level == search->db->level && advert->topology == search->te.topology &&
            advert->is_from_far == arc % 2)
            return advert;
    return NULL;
}

/* What `explain` says of each arc. The views of one application share it, by this key. */
static void add_readings(struct map *map, const struct search *search, enum app app, json_t *keys)
{
    json_t *readings = json_object_get(map->data, "readings");
    json_t *key =
        json_sprintf("%s %u %u", app_name(app).text, search->db->level, search->te.topology);
    struct query query = *map->query;
    query.report = &map->report;
    json_array_append_new(keys, key);
    if (json_object_get(readings, json_string_value(key)))
        return;
    json_t *by_arc = json_array();
    for (size_t arc = 0; arc < 2 * map->links.list.count; arc++) {
        const struct link_advert *advert = advert_of(map, search, arc);
        json_array_append_new(by_arc, map->reading = json_array());
        const struct node_view *view =
            advert ? &map->views[advert->level - 1].at[advert->node] : NULL;
        if (view)
            explain_link(&query, view, &view->links.at[advert->link], app);
    }
    put(readings, json_string_value(key), by_arc);
}

static json_t *cost_json(const struct arc *arc)
{
    if (!arc)
        return json_null();
    return arc->cuts ? json_string(cut_name((enum cut)__builtin_ctz(arc->cuts)))
                     : json_integer(arc->cost);
}

/* The way out of a LAN is the pseudonode's cheapest entry for the router. */
static const struct arc *find_arc(const struct map *map, const struct search *search,
                                  const struct graph *graph, size_t arc)
{
    bool leaves_lan = arc % 2 && node_pseudonode(map->links.list.at[arc / 2].far);
    const struct link_advert *advert = advert_of(map, search, arc - leaves_lan);
    const struct link *link =
        advert ? &map->views[advert->level - 1].at[advert->node].links.at[advert->link] : NULL;
    uint32_t to = link ? lsdb_find_live_node(search->db, link->to) : NO_INDEX;
    if (to == NO_INDEX)
        return NULL;
    if (leaves_lan)
        return graph_best_arc(graph, to, advert->node) ? graph_best_arc(graph, to, advert->node)
                                                       : graph_find_arc(graph, to, advert->node);
    const struct arc *found = graph_find_arc(graph, advert->node, to);
    while (found->link != advert->link)
        found++;
    return found;
}

/* Costs and cuts are those of the graph on which `path` computes. */
static void add_arcs(struct map *map, const struct search *search, json_t *view)
{
    json_t *costs = json_array(), *sources = json_array();
    struct link_values values = {0};
    struct graph graph = {0};
    size_t stand_ins = 0;
    need_memory(te_graph_build(&graph, search->db, &search->te));
    for (size_t arc = 0; arc < 2 * map->links.list.count; arc++) {
        const struct link_advert *advert = advert_of(map, search, arc);
        const struct arc *found = find_arc(map, search, &graph, arc);
        json_array_append_new(costs, cost_json(found));
        if (!query_has(search->query, WITH(APP) | WITH(ALGORITHM)))
            continue;
        const struct node_view *of =
            advert ? &map->views[advert->level - 1].at[advert->node] : NULL;
        need_memory(
            !of || link_read(of, &of->links.at[advert->link], search->te.viewpoint, &values, NULL));
        json_array_append_new(sources, json_integer(of ? values.source : SOURCE_NONE));
        stand_ins += of && found && !found->cuts && search->te.metric == METRIC_TE &&
                     !link_values_has(&values, ATTR_TE_METRIC);
    }
    put(view, "costs", costs);
    put(view, "sources", sources);
    if (stand_ins)
        put(view, "remark",
            json_sprintf("The IGP metric stands in for %zu direction%s of links with no TE metric.",
                         stand_ins, stand_ins == 1 ? "" : "s"));
    link_values_free(&values);
    graph_free(&graph);
}

static void add_nodes(const struct map *map, const struct search *search, json_t *view)
{
    json_t *present = json_array(), *outside = json_array(), *overloaded = json_array();
    for (uint32_t index = 0; index < search->db->nodes.count; index++) {
        const struct node *node = &search->db->nodes.at[index];
        if (!node_is_alive(node))
            continue;
        json_t *number = json_integer((json_int_t)index_of(map, node->id));
        json_array_append_new(present, number);
        if (node_role(node, search->te.topology).overloaded)
            json_array_append(overloaded, number);
        if (search->te.participants && !node_pseudonode(node->id) &&
            !bitset_has(search->te.participants, index))
            json_array_append(outside, number);
    }
    json_object_update_new(view, json_pack("{so so so}", "present", present, "outside", outside,
                                           "overloaded", overloaded));
}

/* The IGP's has every application's values, and a flex-algo without a definition has no arcs. */
static void add_view(struct map *map, const struct query *query, const struct lsdb *db,
                     uint16_t topology)
{
    struct options options = *query->options;
    struct query narrowed = *query;
    struct search search = {0};
    options.given |= WITH(TOPOLOGY);
    options.topology = topology;
    narrowed.options = &options;
    bool is_computed = search_begin(&search, &narrowed) && search_at_level(&search, db);
    struct app_set apps = query_has(query, WITH(APP) | WITH(ALGORITHM))
                              ? app_set_of(search.te.viewpoint.app)
                              : apps_with_values(query, &query->source->database);
    json_t *view =
        json_pack("{ss sb s[] s[] s[]}", "title", search_title(&search).text, "delay",
                  search.te.metric == METRIC_DELAY || search.te.metric == METRIC_MIN_DELAY,
                  "readings", "costs", "sources");
    if (is_computed)
        add_arcs(map, &search, view);
    if (!is_computed || search_is_rehearsal(&search))
        put_text(view, "remark", is_computed ? REHEARSAL_NOTE : search.problem);
    add_nodes(map, &search, view);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            add_readings(map, &search, app, json_object_get(view, "readings"));
    json_array_append_new(json_object_get(map->data, "views"), view);
    search_free(&search);
}

/* In each topology that has links. */
static void add_level(struct map *map, const struct lsdb *db)
{
    const struct query *query = map->query;
    struct views views;
    u32_vec topologies = {0};
    need_memory(VEC_RESIZE(&map->views[db->level - 1], db->nodes.count));
    for (uint32_t node = 0; node < db->nodes.count; node++)
        need_memory(view_build(&map->views[db->level - 1].at[node], db, node));
    VEC_EACH (const struct link_advert, advert, &map->links.adverts)
        if (advert->level == db->level &&
            (!query_has(query, WITH(TOPOLOGY)) || advert->topology == query->options->topology))
            need_memory(VEC_ADD(&topologies, advert->topology));
    u32_set_normalise(&topologies);
    for (size_t i = 0; i < topologies.count && views_begin(&views, query); i++)
        for (const struct query *view; (view = views_next(&views));)
            if (view->options->topology == query->options->topology)
                add_view(map, view, db, (uint16_t)topologies.at[i]);
    VEC_FREE(&topologies);
}

/* The routers and LANs of the chosen levels, and whatever their links lead to. */
static u64_vec find_lines(struct map *map)
{
    json_t *ends = json_object_get(map->data, "ends");
    u64_vec lines = {0};
    for (const struct lsdb *db = NULL; (db = query_next_level(map->query, db));)
        VEC_EACH (const struct node, node, &db->nodes)
            need_memory(!node_is_alive(node) ||
                        VEC_ADD(&map->nodes, lan_name(&map->links, node->id)));
    VEC_EACH (const struct physical_link, link, &map->links.list)
        need_memory(VEC_ADD(&map->nodes, link->near) && VEC_ADD(&map->nodes, link->far));
    VEC_SORT_UNIQUE(&map->nodes, compare_u64);
    VEC_EACH (const struct physical_link, link, &map->links.list) {
        need_memory(VEC_ADD(&lines, index_of(map, link->near) << 32 | index_of(map, link->far)));
        json_array_append_new(ends, json_integer((json_int_t)index_of(map, link->near)));
        json_array_append_new(ends, json_integer((json_int_t)index_of(map, link->far)));
    }
    return lines;
}

/* Inside a script element only "<" could end the data, and JSON has it only in strings. */
static int write_data(const char *text, size_t length, void *out)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '<')
            fputs("\\u003c", out);
        else
            putc_unlocked(text[i], out);
    }
    return 0;
}

void map_write(FILE *out, const struct query *query)
{
    static const struct markup collector = {collect_rows, collect_paragraph};
    struct map map = {
        {out, .database = query->report->database, .group_names = query->report->group_names,
         .markup = &collector},
        query,
        .data = json_pack("{s[] s[] s{} s[] s[]}", "ends", "views", "readings", "texts", "sources"),
        .numbers = json_object()};
    physical_links_find(&map.links, &query->source->database);
    u64_vec lines = find_lines(&map);
    drawing_write(out, query, &map.nodes, &lines);
    for (enum value_source source = 0; source <= SOURCE_ASLA; source++)
        append_text(json_object_get(map.data, "sources"), source_name(source));
    for (size_t at = LEVEL_COUNT; at-- > 0;)
        if (!query->options->level || query->options->level == at + 1)
            add_level(&map, &query->source->database.levels[at]);
    fputs("<script type=\"application/json\" id=\"network\">", out);
    need_memory(json_dump_callback(map.data, write_data, out, JSON_COMPACT) == 0 &&
                (report_finish(&map.report) || !map.report.out_of_memory));
    fputs("</script>\n", out);
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        VEC_EACH (struct node_view, view, &map.views[at])
            view_free(view);
        VEC_FREE(&map.views[at]);
    }
    json_decref(map.numbers);
    json_decref(map.data);
    physical_links_free(&map.links);
    VEC_FREE(&map.nodes);
    VEC_FREE(&lines);
}
