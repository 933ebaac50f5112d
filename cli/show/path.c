/* show spf and path. */
#include "cli/core/destination.h"
#include "cli/core/queries.h"
#include "cli/core/search.h"
#include "cli/show/equal_cost.h"
#include "cli/show/link_row.h"
#include "cli/show/segment_rows.h"
#include "cli/suppose/lost_paths.h"
#include "cli/suppose/supposition.h"
#include "common/report/tree.h"
#include "lib/te/finding.h"

static void report_cut_off(const struct search *search, node_id root)
{
    struct loss loss = {0};
    if (!search->query->supposition)
        return;
    loss_of_supposition(&loss, search->query, root, search->db->level);
    loss_report_unreachable(&loss, search->query->report);
    loss_mention_other_level(search->query, root, search->db->level);
    loss_free(&loss);
}

static enum outcome report_spf(struct search *search, node_id root, node_id selected)
{
    const struct query *query = search->query;
    struct report *report = query->report;
    const struct lsdb *db = query_level_of_root(query, root);
    if (!db)
        return OUTCOME_ERROR;
    bool is_computable = search_at_level(search, db);
    search_report(search);
    supposition_report(query);
    if (!is_computable) {
        report_fields(report, json_pack("{so ss s[]}", "root", node_json(root), "reason",
                                        search->problem, "nodes"));
        report_line(report, "No tree: %s.", search->problem);
        report_cut_off(search, root);
        return OUTCOME_NO;
    }
    if (search->te.participants &&
        !bitset_has(&search->participants, lsdb_find_node(search->db, root)))
        report_line(report, "The root does not take part, so it reaches nobody.");
    report_line(report, "Shortest paths from %s for %s\n", query_name(query, root).text,
                search_title(search).text);
    report_tree_node(report, search->db, root, &search->te, query->from ? &selected : NULL);
    report_cut_off(search, root);
    return query_selection_outcome(query);
}

enum outcome show_spf(struct query *query)
{
    struct search search = {0};
    node_id root;
    node_id selected = NO_NODE;
    bool is_sound = search_begin(&search, query) && query_find_root(query, &root) &&
                    (!query->from || query_look_up(query, query->from, &selected) != OUTCOME_ERROR);
    enum outcome outcome = is_sound ? report_spf(&search, root, selected) : OUTCOME_ERROR;
    search_free(&search);
    return outcome;
}

static const struct table hop_table = {
    "links",
    .columns = {{"FROM", "from", .format = cell_node},
                {"TO", "next", .format = cell_node},
                {"LINK", .format = cell_link, .limit = 20},
                {"COST", "cost", cell_cost, .right = true},
                {"TOTAL", "total", cell_cost, .right = true},
                {"SOURCE", .key = "source"},
                {"VALUES", .format = cell_link_values}},
};

/* One row for each link out of a router. Across a LAN, "to" is the pseudonode and "next" is not. */
static json_t *way_json(const struct path *path, const struct search *search, const u32_vec *arcs)
{
    json_t *hops = json_array();
    json_t *links = json_array();
    struct node_view view = {0};
    struct link_values values = {0};
    struct node_reading router = {0};
    json_t *row = NULL;
    uint32_t at = lsdb_find_node(search->db, path->from);
    json_array_append_new(hops, node_json(path->from));
    VEC_EACH (const uint32_t, index, arcs) {
        const struct arc *arc = &path->graph.arcs.at[*index];
        if (!path->graph.nodes.at[at].pseudonode) {
            need_memory(view_build(&view, search->db, at));
            const struct link *link = &view.links.at[arc->link];
            need_memory(link_read(&view, link, search->te.viewpoint, &values, NULL));
            row = link_json(&view, link);
            need_memory(node_read(&router, search->db, at));
            put_link_segments(row, link, &router);
            if (query_has(search->query, WITH(APP) | WITH(ALGORITHM)))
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
    node_reading_free(&router);
    return json_pack("{so so}", "hops", hops, "links", links);
}

static void cell_links(struct report *report, json_t *links)
{
    for (size_t i = 0; i < json_array_size(links); i++)
        cell_link(report, json_array_get(links, i));
}

static void report_alternatives(const struct path *path, const struct search *search)
{
    static const struct table table = {
        "alternatives",
        .columns = {{"HOPS", "hops", .format = cell_node, .limit = 50},
                    {"LINKS", "links", .format = cell_links}},
    };
    struct report *report = search->query->report;
    struct alternatives alternatives;
    alternatives_find(&alternatives, path, search->db);
    if (alternatives.count)
        report_line(report, "\nAt the same cost:\n");
    report_table(report, &table);
    for (size_t i = 0; i < alternatives.count; i++)
        report_row(report, way_json(path, search, &alternatives.arcs[i]));
    report_table_end(report);
    if (alternatives.has_more) {
        report_field(report, "more-alternatives", json_true());
        report_line(report, "There are more; show spf gives every first hop.");
    }
    alternatives_free(&alternatives);
}

static void report_missing_sid(const struct path *path, const struct search *search)
{
    const struct query *query = search->query;
    uint8_t algorithm = (uint8_t)query->options->algorithm;
    if (!algorithm || search_is_rehearsal(search) || path->from == path->to)
        return;
    bool has_sid = router_address_find(&query->source->database, path->to, algorithm, false).how;
    report_field(query->report, "has-sid", json_boolean(has_sid));
    if (!has_sid)
        report_line(
            query->report,
            "\n%s has no SID, locator or prefix for algorithm %u, so no packet can take this path.",
            query_name(query, path->to).text, algorithm);
}

/* How many other routers the node reaches. */
static size_t count_reached(const struct graph *graph, uint32_t node)
{
    struct spf spf = {0};
    size_t count = 0;
    need_memory(spf_run_within(&spf, graph, node, &(struct spf_bound){.radius = UNREACHABLE}));
    VEC_EACH (const uint32_t, reached, &spf.reached)
        count += *reached != node && !graph->nodes.at[*reached].pseudonode;
    spf_free(&spf);
    return count;
}

/* It is the end that is left with fewer routers. One that reaches the other is cut off one way. */
static json_t *cut_off_json(const struct path *path, const struct search *search)
{
    const struct query *query = search->query;
    const struct bitset *participants = search->te.participants;
    node_id ends[] = {path->from, path->to};
    uint32_t nodes[] = {lsdb_find_live_node(search->db, ends[0]),
                        lsdb_find_live_node(search->db, ends[1])};
    if (!path->has_graph)
        return NULL;
    size_t counts[] = {count_reached(&path->graph, nodes[0]),
                       count_reached(&path->graph, nodes[1])};
    size_t end = participants && !bitset_has(participants, nodes[1])
                     ? 1
                     : counts[0] >= counts[1] || (counts[0] && counts[1] == counts[0] + 1);
    struct sentence why = {{0}};
    if (supposition_fails_node(query->supposition, ends[end]))
        sentence_add(&why, "it has failed");
    else if (participants && !bitset_has(participants, nodes[end]))
        sentence_add(&why, "it does not take part in algorithm %u", query->options->algorithm);
    else if (counts[end] == 0)
        sentence_add(&why, "none of its links is usable");
    else
        sentence_add(&why, "no usable link leads %s its part of the network, which has %zu routers",
                     end ? "into" : "out of", counts[end] + 1);
    return json_pack("{so ss}", "node", node_json(ends[end]), "reason", why.text);
}

static void report_path(const struct path *path, const struct search *search)
{
    const struct query *query = search->query;
    struct report *report = query->report;
    uint64_t cost = path->spf.nodes.at[lsdb_find_node(search->db, path->to)].cost;
    json_t *way = way_json(path, search, &path->arcs);
    report_fields(report, json_pack("{si ss sI sO}", "level", search->db->level, "metric",
                                    metric_type_name(search->te.metric), "cost", (json_int_t)cost,
                                    "hops", json_object_get(way, "hops")));
    report_line(report, "Path from %s to %s for %s: cost %s\n", query_name(query, path->from).text,
                query_name(query, path->to).text, search_title(search).text,
                describe_path_cost(search->te.metric, cost).text);
    report->metric = search->te.metric;
    report_rows(report, &hop_table, json_object_get(way, "links"));
    json_decref(way);
    report_alternatives(path, search);
    report_missing_sid(path, search);
}

static void report_no_path(const struct path *path, const struct search *search)
{
    const struct query *query = search->query;
    json_t *cuts = json_array();
    json_t *cut_off = cut_off_json(path, search);
    node_id router = NO_NODE;
    node_id_parse(text_at(cut_off, "node"), &router);
    json_t *reason = cut_off
                         ? json_sprintf("%s is cut off, as %s; %s", query_name(query, router).text,
                                        text_at(cut_off, "reason"), search->problem)
                         : json_string(search->problem);
    if (path->is_cut_by_failure)
        append_text(cuts, "failure");
    for (enum cut cut = 0; cut < CUT_COUNT; cut++)
        if (path->obstacles.cuts >> cut & 1)
            append_text(cuts, cut_name(cut));
    report_fields(query->report, json_pack("{sn s[] sO so sb so*}", "cost", "hops", "reason",
                                           reason, "cut-by", cuts, "each-suffices",
                                           path->obstacles.each_suffices, "cut-off", cut_off));
    report_line(query->report, "No path from %s to %s: %s.", query_name(query, path->from).text,
                query_name(query, path->to).text, json_string_value(reason));
    json_decref(reason);
}

enum outcome run_path(struct query *query)
{
    struct search search = {0};
    struct path path = {0};
    enum outcome outcome = search_begin(&search, query) ? path_find(&path, &search) : OUTCOME_ERROR;
    if (outcome != OUTCOME_ERROR) {
        search_report(&search);
        supposition_report(query);
        report_field(query->report, "from", node_json(path.from));
        report_field(query->report, "to", node_json(path.to));
        (outcome == OUTCOME_DONE ? report_path : report_no_path)(&path, &search);
        report_cut_off(&search, path.from);
    }
    path_free(&path);
    search_free(&search);
    return outcome;
}
