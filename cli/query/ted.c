/* show ted: every link, as one application or each of them sees it. */
#include "cli/query/link.h"
#include "cli/query/queries.h"
#include "common/report/tree.h"

static const struct table link_table = {
    "links",
    "No links.",
    .columns = {{"FROM", "from", .format = cell_node},
                {"TO", .format = cell_link_target, .limit = 20},
                {"L", .key = "level"},
                {"LINK", .format = cell_link, .limit = 20},
                {"IGP", "metric", .right = true},
                {"SOURCE", .key = "source"},
                {"VALUES", .format = cell_link_values}},
};

struct listing {
    const struct query *query;
    struct viewpoint viewpoint;
    struct node_view view;
    struct link_values values;
};

static void list_links(void *context, const struct lsdb *db, uint32_t node)
{
    struct listing *listing = context;
    need_memory(view_build(&listing->view, db, node));
    VEC_EACH (const struct link, link, &listing->view.links) {
        if (!query_covers_link(listing->query, &listing->view, link))
            continue;
        need_memory(link_read(&listing->view, link, listing->viewpoint, &listing->values, NULL));
        json_t *row = link_json(&listing->view, link);
        if (!query_has(listing->query, WITH(APP)))
            put_text(row, "application", app_name(listing->viewpoint.app).text);
        put_link_values(row, listing->viewpoint.app, &listing->values);
        report_row(listing->query->report, row);
    }
}

enum outcome show_ted(struct query *query)
{
    struct report *report = query->report;
    struct listing listing = {.query = query};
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
        report_line(report, "%sLinks as %s sees them (stage %s, rules %s)\n",
                    app == app_set_first(apps) ? "" : "\n", app_name(app).text,
                    stage_table[listing.viewpoint.stage].name, rules_name(listing.viewpoint.rules));
        query_each_node(query, NULL, list_links, &listing);
    }
    report_table_end(report);
    view_free(&listing.view);
    link_values_free(&listing.values);
    return OUTCOME_DONE;
}
