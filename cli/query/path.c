/* show spf and path. */
#include "cli/query/link.h"
#include "cli/query/queries.h"
#include "cli/query/search.h"
#include "common/report/tree.h"

static enum outcome report_spf(struct search *search, node_id root)
{
    const struct query *query = search->query;
    struct report *report = query->report;
    const struct database *database = &query->source->database;
    const struct lsdb *db =
        query->options->level ? query_next_level(query, NULL) : node_level(database, root);
    if (db && lsdb_find_live_node(db, root) == NO_INDEX) {
        complain("%s is not at level %u", query_name(query, root).text, db->level);
        return OUTCOME_ERROR;
    }
    bool is_computable = search_at_level(search, db ? db : &database->levels[LEVEL_2 - 1]);
    search_report(search);
    if (!is_computable) {
        report_fields(report, json_pack("{so ss s[]}", "root", node_json(root), "reason",
                                        search->problem, "nodes"));
        report_line(report, "No tree: %s.", search->problem);
        return OUTCOME_NO;
    }
    if (search->te.participants &&
        !bitset_has(&search->participants, lsdb_find_node(search->db, root)))
        report_line(report, "The root does not take part, so it reaches nobody.");
    report_line(report, "Shortest paths from %s for %s\n", query_name(query, root).text,
                search_title(search).text);
    report_tree_nodes(report, search->db, root, &search->te);
    return OUTCOME_DONE;
}

enum outcome show_spf(struct query *query)
{
    struct search search = {0};
    node_id root;
    enum outcome outcome = search_begin(&search, query) && query_find_root(query, &root)
                               ? report_spf(&search, root)
                               : OUTCOME_ERROR;
    search_free(&search);
    return outcome;
}

static const struct table hop_table = {
    "links",
    .columns = {{"FROM", "from", .format = cell_node},
                {"TO", "next", .format = cell_node},
                {"LINK", .format = cell_link, .limit = 20},
                {"COST", "cost", .right = true},
                {"TOTAL", "total", .right = true},
                {"SOURCE", .key = "source"},
                {"VALUES", .format = cell_link_values}},
};

/* One row for each link out of a router. Across a LAN, "to" is the pseudonode and "next" is not. */
static void collect_hops(const struct path *path, const struct search *search, json_t *hops,
                         json_t *links)
{
    struct node_view view = {0};
    struct link_values values = {0};
    json_t *row = NULL;
    uint32_t at = lsdb_find_node(search->db, path->from);
    json_array_append_new(hops, node_json(path->from));
    VEC_EACH (const uint32_t, index, &path->arcs) {
        const struct arc *arc = &path->graph.arcs.at[*index];
        if (!path->graph.nodes.at[at].pseudonode) {
            need_memory(view_build(&view, search->db, at));
            const struct link *link = &view.links.at[arc->link];
            need_memory(link_read(&view, link, search->te.viewpoint, &values, NULL));
            row = link_json(&view, link);
            put_link_values(row, search->te.viewpoint.app, &values);
            put_number(row, "cost", arc->cost);
            json_array_append_new(links, row);
        }
        at = arc->to;
        if (!path->graph.nodes.at[at].pseudonode) {
            json_array_append_new(hops, node_json(search->db->nodes.at[at].id));
            put(row, "next", node_json(search->db->nodes.at[at].id));
            put_number(row, "total", path->spf.nodes.at[at].cost);
        }
    }
    view_free(&view);
    link_values_free(&values);
}

static void report_path(const struct path *path, const struct search *search)
{
    const struct query *query = search->query;
    struct report *report = query->report;
    uint64_t cost = path->spf.nodes.at[lsdb_find_node(search->db, path->to)].cost;
    json_t *hops = json_array();
    json_t *links = json_array();
    collect_hops(path, search, hops, links);
    report_fields(report, json_pack("{si ss sI so}", "level", search->db->level, "metric",
                                    metric_type_name(search->te.metric), "cost", (json_int_t)cost,
                                    "hops", hops));
    bool is_delay = search->te.metric == METRIC_DELAY || search->te.metric == METRIC_MIN_DELAY;
    char total[sizeof(struct phrase)];
    snprintf(total, sizeof total, "%llu", (unsigned long long)cost);
    report_line(report, "Path from %s to %s for %s: cost %s\n", query_name(query, path->from).text,
                query_name(query, path->to).text, search_title(search).text,
                is_delay ? describe_number(UNIT_MICROSECONDS, (double)cost).text : total);
    report_rows(report, &hop_table, links);
    json_decref(links);
}

static void report_no_path(const struct path *path, const struct search *search)
{
    const struct query *query = search->query;
    json_t *cuts = json_array();
    for (enum cut cut = 0; cut < CUT_COUNT; cut++)
        if (path->obstacles.cuts >> cut & 1)
            append_text(cuts, cut_name(cut));
    report_fields(query->report,
                  json_pack("{sn s[] ss so sb}", "cost", "hops", "reason", search->problem,
                            "cut-by", cuts, "each-suffices", path->obstacles.each_suffices));
    report_line(query->report, "No path from %s to %s: %s.", query_name(query, path->from).text,
                query_name(query, path->to).text, search->problem);
}

enum outcome run_path(struct query *query)
{
    if (!query_has(query, WITH(APP) | WITH(ALGORITHM))) {
        complain("path needs --app APP or --algorithm N");
        return OUTCOME_ERROR;
    }
    struct search search = {0};
    struct path path = {0};
    enum outcome outcome = search_begin(&search, query) ? path_find(&path, &search) : OUTCOME_ERROR;
    if (outcome != OUTCOME_ERROR) {
        search_report(&search);
        report_field(query->report, "from", node_json(path.from));
        report_field(query->report, "to", node_json(path.to));
        (outcome == OUTCOME_DONE ? report_path : report_no_path)(&path, &search);
    }
    path_free(&path);
    search_free(&search);
    return outcome;
}
