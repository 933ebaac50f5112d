/* show ted: every link, as one application or each of them sees it. */
#include "cli/core/queries.h"
#include "cli/show/link_row.h"
#include "cli/show/segment_rows.h"
#include "common/report/tree.h"

/* A terminal has the heading for that, but grep would lose it. */
static void cell_application(struct report *report, json_t *name)
{
    if (!report_is_on_terminal(report))
        cell_plain(report, name);
}

static const struct table link_table = {
    "links",
    "No links.",
    .columns = {{"FROM", "from", .format = cell_node},
                {"TO", .format = cell_link_target, .limit = 20},
                {"L", .key = "level"},
                {"LINK", .format = cell_link, .limit = 20},
                {"IGP", "metric", .right = true},
                {"APP", "application", .format = cell_application},
                {"SOURCE", .key = "source"},
                {"VALUES", .format = cell_link_values}},
};

struct listing {
    const struct query *query;
    node_id from; /* each counts only if the query has that argument */
    node_id to;
    bool has_heading; /* of the application that is being listed */
    struct viewpoint viewpoint;
    struct node_view view;
    struct link_values values;
    struct node_reading router;
};

static bool leads_to(const struct lsdb *db, const struct link *link, node_id to)
{
    struct node_view lan = {0};
    uint32_t index = node_pseudonode(link->to) ? lsdb_find_live_node(db, link->to) : NO_INDEX;
    bool leads = link->to == to;
    need_memory(index == NO_INDEX || view_build(&lan, db, index));
    VEC_EACH (const struct link, onward, &lan.links)
        leads |= onward->to == to;
    view_free(&lan);
    return leads;
}

/* It waits for the first row, so that none stands over nothing. */
static void write_heading(struct listing *listing)
{
    struct report *report = listing->query->report;
    struct viewpoint viewpoint = listing->viewpoint;
    if (!listing->has_heading)
        report_line(report, "%sLinks as %s sees them (stage %s, rules %s)\n",
                    report->rows ? "\n" : "", app_name(viewpoint.app).text,
                    stage_table[viewpoint.stage].name, rules_name(viewpoint.rules));
    listing->has_heading = true;
}

static void list_links(void *context, const struct lsdb *db, uint32_t node)
{
    struct listing *listing = context;
    if (listing->query->from && db->nodes.at[node].id != listing->from)
        return;
    need_memory(view_build(&listing->view, db, node));
    need_memory(node_read(&listing->router, db, node));
    VEC_EACH (const struct link, link, &listing->view.links) {
        if (!query_covers_link(listing->query, &listing->view, link) ||
            (listing->query->to && !leads_to(db, link, listing->to)))
            continue;
        need_memory(link_read(&listing->view, link, listing->viewpoint, &listing->values, NULL));
        json_t *row = link_json(&listing->view, link);
        if (!query_has(listing->query, WITH(APP)))
            put_text(row, "application", app_name(listing->viewpoint.app).text);
        put_link_values(row, listing->viewpoint.app, &listing->values);
        put_link_segments(row, link, &listing->router);
        write_heading(listing);
        report_row(listing->query->report, row);
    }
}

enum outcome show_ted(struct query *query)
{
    struct report *report = query->report;
    struct listing listing = {query, .from = NO_NODE, .to = NO_NODE};
    if ((query->from && query_look_up(query, query->from, &listing.from) == OUTCOME_ERROR) ||
        (query->to && query_look_up(query, query->to, &listing.to) == OUTCOME_ERROR))
        return OUTCOME_ERROR;
    struct app_set apps = apps_in_use(query);
    if (query_has(query, WITH(APP)))
        report_viewpoint(report, query_viewpoint(query, query->options->app));
    else
        report_field(report, "application", json_null());
    report_table(report, &link_table);
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(apps, app))
            continue;
        listing.viewpoint = query_viewpoint(query, app);
        listing.has_heading = false;
        query_each_node(query, NULL, list_links, &listing);
    }
    report_table_end(report);
    view_free(&listing.view);
    link_values_free(&listing.values);
    node_reading_free(&listing.router);
    return query_selection_outcome(query);
}
