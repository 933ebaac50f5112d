/* moves: the pairs of routers whose paths change, between two files or under what is supposed. */
#include "cli/base/json.h"
#include "cli/compare/comparable.h"
#include "cli/compare/move_table.h"
#include "cli/compare/pairs.h"
#include "cli/core/queries.h"
#include "cli/core/views.h"
#include "cli/suppose/lsp_edit.h"
#include "cli/suppose/step.h"
#include "cli/suppose/supposition.h"
#include "common/report/cell.h"
#include "lib/te/migration.h"

enum {
    ROWS_SHOWN = 200, /* as text, without --detail */
    LOST_SHOWN = 10,
    WORST_SHOWN = 5,
};

/* What text begins with. Each list of rows has a bound. */
struct summary {
    json_t *views;
    json_t *first;
    json_t *lost;
    json_t *worst; /* the greatest first, by their key "growth" */
    json_t *gaining;
    uint64_t pairs;
    uint64_t unplaced;
    uint64_t moved;
    uint64_t lost_count;
};

static bool would_rank(json_t *ranking, const char *key, double score)
{
    json_t *last = json_array_get(ranking, WORST_SHOWN - 1);
    return !last || score > json_number_value(json_object_get(last, key));
}

/* Takes over the row. */
static void rank(json_t *ranking, const char *key, json_t *row)
{
    size_t at = json_array_size(ranking);
    double score = json_number_value(json_object_get(row, key));
    while (at > 0 &&
           score > json_number_value(json_object_get(json_array_get(ranking, at - 1), key)))
        at--;
    json_array_insert_new(ranking, at, row);
    json_array_remove(ranking, WORST_SHOWN);
}

/* Views have their own units, so increases are ranked by their ratio. */
static void note_for_text(struct summary *summary, struct pair_walk *walk)
{
    double growth = (double)walk->costs[NEW] / (double)MAX_OF(walk->costs[OLD], 1);
    bool is_lost = walk->costs[NEW] == UNREACHABLE;
    move_count_links(walk);
    if (json_array_size(summary->first) < ROWS_SHOWN)
        json_array_append_new(summary->first, move_json(walk));
    if (is_lost && json_array_size(summary->lost) < LOST_SHOWN)
        json_array_append_new(summary->lost, move_json(walk));
    if (!is_lost && walk->costs[NEW] > walk->costs[OLD] &&
        would_rank(summary->worst, "growth", growth)) {
        json_t *row = move_json(walk);
        put(row, "growth", json_real(growth));
        rank(summary->worst, "growth", row);
    }
}

static uint32_t old_uses(const struct level_tree *old, node_id from, node_id to, uint64_t key)
{
    struct node_view view = {0};
    uint32_t node = lsdb_find_live_node(old->graphs.db, from);
    uint32_t uses = 0;
    need_memory(node == NO_INDEX || view_build(&view, old->graphs.db, node));
    for (size_t i = 0; i < view.links.count; i++)
        if (view.links.at[i].to == to && old->link_keys.at[old->first_link.at[node] + i] == key)
            uses += old->link_uses.at[old->first_link.at[node] + i];
    view_free(&view);
    return uses;
}

static void note_gaining_links(struct summary *summary, const struct pair_walk *walk, size_t at)
{
    const struct level_tree *new = &walk->trees[NEW][at];
    struct node_view view = {0};
    for (uint32_t node = 0; node < new->first_link.count; node++) {
        need_memory(view_build(&view, new->graphs.db, node));
        for (size_t i = 0; !node_pseudonode(view.id) && i < view.links.count; i++) {
            const struct link *link = &view.links.at[i];
            size_t number = new->first_link.at[node] + i;
            json_int_t gain = new->link_uses.at[number];
            if (gain && would_rank(summary->gaining, "gain", (double)gain))
                gain -=
                    old_uses(&walk->trees[OLD][at], view.id, link->to, new->link_keys.at[number]);
            if (gain <= 0 || !would_rank(summary->gaining, "gain", (double)gain))
                continue;
            json_t *row =
                json_pack("{so so ss sI}", "from", node_json(view.id), "to", node_json(link->to),
                          "link", link_ids_text(&link->ids).text, "gain", gain);
            put_view(row, walk->view);
            rank(summary->gaining, "gain", row);
        }
    }
    view_free(&view);
}

/* Rows are written as they are found, unless a summary is to come before them. */
static void compare_view(struct summary *summary, const struct query *view,
                         const struct network_state *states, bool writes_rows)
{
    json_int_t moved = 0, lost = 0, found = 0, costlier = 0, cheaper = 0;
    struct pair_walk walk;
    pair_walk_begin(&walk, view, states);
    for (; pair_walk_next(&walk); moved++) {
        lost += walk.costs[NEW] == UNREACHABLE;
        found += walk.costs[OLD] == UNREACHABLE;
        costlier += walk.costs[NEW] > walk.costs[OLD];
        cheaper += walk.costs[NEW] < walk.costs[OLD];
        if (writes_rows)
            report_row(view->report, move_json(&walk));
        else
            note_for_text(summary, &walk);
    }
    for (size_t at = 0; moved && !writes_rows && at < LEVEL_COUNT; at++)
        note_gaining_links(summary, &walk, at);
    json_t *row = json_object();
    put_view(row, view);
    json_object_update_new(row, json_pack("{sI sI sI sI sI}", "moved", moved, "lost", lost, "found",
                                          found, "costlier", costlier - lost, "cheaper",
                                          cheaper - found));
    json_array_append_new(summary->views, row);
    summary->pairs = walk.pairs;
    summary->unplaced = walk.unplaced;
    summary->moved += (uint64_t)moved;
    summary->lost_count += (uint64_t)lost;
    pair_walk_free(&walk);
}

static void report_part(struct report *report, const char *title, const struct table *table,
                        json_t *rows, uint64_t total)
{
    if (total == 0)
        return;
    report_line(report, "\n%s\n", title);
    report_rows(report, table, rows);
    if (total > json_array_size(rows))
        report_line(report, "... and %llu more; --detail lists every pair.",
                    (unsigned long long)(total - json_array_size(rows)));
}

static void report_summary(const struct summary *summary, struct report *report)
{
    static const struct table view_table = {
        "views", .columns = {{"VIEW", .format = cell_view},
                             {"MOVED", "moved", .right = true},
                             {"LOST", "lost", .right = true},
                             {"COSTLIER", "costlier", .right = true},
                             {"CHEAPER", "cheaper", .right = true},
                             {"NEWLY CONNECTED", "found", .right = true}}};
    static const struct table gain_table = {"links",
                                            .columns = {{"VIEW", .format = cell_view},
                                                        {"FROM", "from", .format = cell_node},
                                                        {"TO", "to", .format = cell_node},
                                                        {"LINK", .key = "link"},
                                                        {"PATHS GAINED", "gain", .right = true}}};
    if (summary->moved == 0) {
        report_line(report, "No path%s moves, among %llu pairs of routers in %zu view%s.",
                    summary->unplaced ? " within a level" : "", (unsigned long long)summary->pairs,
                    json_array_size(summary->views),
                    json_array_size(summary->views) == 1 ? "" : "s");
        return;
    }
    report_line(report,
                "Of %llu pairs of routers, this many have other paths or costs in each view:\n",
                (unsigned long long)summary->pairs);
    report_rows(report, &view_table, summary->views);
    report_part(report,
                summary->unplaced ? "These pairs lose every path within a level:"
                                  : "These pairs lose every path:",
                &move_table, summary->lost, summary->lost_count);
    report_part(report, "The worst increases:", &move_table, summary->worst,
                json_array_size(summary->worst));
    report_part(report, "The links that gain most paths:", &gain_table, summary->gaining,
                json_array_size(summary->gaining));
}

static void list_moves(struct summary *summary, struct views *views,
                       const struct network_state *states)
{
    report_table(views->whole->report, &move_table);
    for (const struct query *view; (view = views_next(views));)
        compare_view(summary, view, states, true);
    report_table_end(views->whole->report);
}

static void report_as_text(struct summary *summary, struct views *views,
                           const struct network_state *states)
{
    struct report *report = views->whole->report;
    for (const struct query *view; (view = views_next(views));)
        compare_view(summary, view, states, false);
    report_summary(summary, report);
    if (summary->moved > ROWS_SHOWN && query_has(views->whole, WITH(DETAIL))) {
        report_line(report, "\nEvery pair that moves:\n");
        list_moves(summary, views, states);
    } else {
        report_part(report, "Every pair that moves:", &move_table, summary->first, summary->moved);
    }
    if (summary->unplaced)
        report_line(
            report,
            "\n%llu more pairs are in different areas, and were NOT compared. Their packets go by "
            "prefixes: trace follows one, and show routes gives a router's losses.",
            (unsigned long long)summary->unplaced);
}

static enum outcome report_moves(const struct query *query, struct views *views,
                                 const struct network_state *states)
{
    struct summary summary = {json_array(), json_array(), json_array(), json_array(),
                              .gaining = json_array()};
    struct report *report = query->report;
    report->former = states[OLD].database;
    supposition_report(query);
    if (query_has(query, WITH(TO)) && !query_has(query, WITH(STAGE)) && !query->source->status)
        report_line(report, "Every router is taken to come from %s; --stage names another stage.\n",
                    stage_table[migration_previous_stage(query->options->to)].name);
    (report->json ? list_moves : report_as_text)(&summary, views, states);
    report_fields(report,
                  json_pack("{sI sI so}", "pairs", (json_int_t)summary.pairs, "pairs-without-level",
                            (json_int_t)summary.unplaced, "views", summary.views));
    if (query->source->coverage.blind_spots & BLIND_LINK_ATTRIBUTES) {
        report_field(report, "attributes-compared", json_false());
        report_line(report,
                    "A printout shows no link attributes, so only IGP metrics were compared.");
    }
    report->former = NULL;
    json_decref(summary.first);
    json_decref(summary.lost);
    json_decref(summary.worst);
    json_decref(summary.gaining);
    return summary.moved ? OUTCOME_NO : OUTCOME_DONE;
}

static bool find_states(struct query *query, struct data_source *old, struct readings *readings)
{
    if (!query->from && !query_has(query, WITH(TO) | WITH_SUPPOSITIONS))
        return REFUSE("moves needs something to compare: a file OLD, --to STAGE, or a supposition "
                      "such as --fail-link, --set or --drain");
    if (query->from && !load_old(old, query))
        return false;
    if (query->from) {
        make_comparable(old, query->source, query->options->parts);
    } else {
        database_free(&old->database);
        database_copy(&old->database, query->intact ? query->intact : &query->source->database);
    }
    readings_init(&readings[OLD], query);
    readings_copy(&readings[NEW], &readings[OLD]);
    return (!query_has(query, WITH(TO)) ||
            suppose_named_step(query, &readings[OLD], &readings[NEW])) &&
           readings_suppose(&readings[NEW], query);
}

enum outcome run_moves(struct query *query)
{
    struct data_source old;
    struct readings readings[STATE_COUNT] = {0};
    struct views views;
    enum outcome outcome = OUTCOME_ERROR;
    data_source_init(&old, NULL);
    if (views_begin(&views, query) && find_states(query, &old, readings)) {
        views_add(&views, &old.database);
        views.covers_both_topologies = true;
        outcome = !views_exist(&views)
                      ? OUTCOME_ERROR
                      : report_moves(
                            query, &views,
                            (struct network_state[]){{&old.database, &readings[OLD]},
                                                     {&query->source->database, &readings[NEW]}});
    }
    readings_free(&readings[OLD]);
    readings_free(&readings[NEW]);
    data_source_free(&old);
    return outcome;
}
