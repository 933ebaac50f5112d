#include "cli/history/churn.h"

#include "cli/base/json.h"
#include "cli/input/moment.h"
#include "common/report/cell.h"

enum {
    MOST_SHOWN = 10
};

void cell_time(struct report *report, json_t *time)
{
    cell_add(report, moment_text((usec)(json_number_value(time) * (double)SECOND + 0.5)).text);
}

static void count(json_t **rows, const char *key, json_t *event, json_t *node, size_t lsp)
{
    *rows = *rows ? *rows : json_object();
    if (!json_object_get(*rows, key))
        put(*rows, key,
            json_pack("{sO sO* sO*}", "node", node, "to", json_object_get(event, "to"),
                      "identifier", json_object_get(event, "identifier")));
    json_t *row = json_object_get(*rows, key);
    put_number(row, "changes",
               (uint64_t)number_at(row, "changes") + ((size_t)number_at(row, "lsp") != lsp));
    put_number(row, "lsp", lsp);
    json_object_set(row, "time", json_object_get(event, "time"));
}

void churn_count(struct churn *churn, json_t *event, size_t lsp)
{
    json_t *from = json_object_get(event, "from");
    json_t *node = from ? from : json_object_get(event, "node");
    char key[200];
    if (json_object_get(event, "rule"))
        return;
    count(&churn->routers, json_string_value(node), event, node, lsp);
    snprintf(key, sizeof key, "%s %s %s", text_at(event, "from"), text_at(event, "to"),
             text_at(event, "identifier"));
    if (from)
        count(&churn->links, key, event, node, lsp);
}

/* Of equals, the one that changed first stays ahead. */
static void report_most(struct report *report, const char *what, const struct table *table,
                        json_t *rows)
{
    if (!rows)
        return;
    report_line(report, "\nThe %s that changed most, of %zu:", what, json_object_size(rows));
    report_table(report, table);
    while (json_object_size(rows) && report->rows < MOST_SHOWN) {
        void *most = json_object_iter(rows);
        for (void *at = most; at; at = json_object_iter_next(rows, at))
            if (number_at(json_object_iter_value(at), "changes") >
                number_at(json_object_iter_value(most), "changes"))
                most = at;
        report_row(report, json_incref(json_object_iter_value(most)));
        json_object_del(rows, json_object_iter_key(most));
    }
    report_table_end(report);
    json_decref(rows);
}

void churn_finish(struct churn *churn, struct report *report)
{
    static const struct table links = {"links", .columns = {{"FROM", "node", .format = cell_node},
                                                            {"TO", "to", .format = cell_node},
                                                            {"LINK", .key = "identifier"},
                                                            {"CHANGES", "changes", .right = true},
                                                            {"LAST", "time", .format = cell_time}}};
    static const struct table routers = {"routers",
                                         .columns = {{"ROUTER", "node", .format = cell_node},
                                                     {"CHANGES", "changes", .right = true},
                                                     {"LAST", "time", .format = cell_time}}};
    report_most(report, "links", &links, churn->links);
    report_most(report, "routers", &routers, churn->routers);
}
