#include "cli/compare/move_table.h"

#include "cli/base/json.h"
#include "cli/core/views.h"
#include "common/report/cell.h"

static void cell_way_cost(struct report *report, json_t *way)
{
    enum metric_type metric = METRIC_IGP;
    metric_type_parse(text_at(way, "metric"), &metric);
    cell_add(report, json_is_null(way)
                         ? "none"
                         : describe_path_cost(metric, (uint64_t)number_at(way, "cost")).text);
}

/* The hops that are shown may be the same, where it is another of several paths that has changed.
 */
static void cell_change(struct report *report, json_t *row)
{
    json_t *old = json_object_get(json_object_get(row, "old"), "hops");
    json_t *new = json_object_get(json_object_get(row, "new"), "hops");
    bool is_same = json_equal(old, new);
    if (old)
        cell_node(report, old);
    if (!is_same)
        cell_add(report, !old  ? "(no path)" CELL_GAP "->" CELL_GAP
                         : new ? CELL_GAP "->" CELL_GAP
                               : CELL_GAP "->" CELL_GAP "(no path)");
    if (new && !is_same)
        cell_node(report, new);
    if (json_equal(json_object_get(row, "old"), json_object_get(row, "new")))
        cell_add(report, CELL_GAP "(with other paths of that cost)");
}

const struct table move_table = {
    "moves",
    .columns = {{"VIEW", .format = cell_view},
                {"FROM", "from", .format = cell_node},
                {"TO", "to", .format = cell_node},
                {"OLD", "old", cell_way_cost, .right = true},
                {"NEW", "new", cell_way_cost, .right = true},
                {"PATH", .format = cell_change}},
};
