/* What only a running daemon knows. It has made every string in its status safe to print. */
#include "cli/core/queries.h"
#include "common/config/keys.h"
#include "common/config/units.h"

#include <strings.h>

static void cell_duration(struct report *report, json_t *value)
{
    long long seconds = (long long)json_number_value(value);
    if (seconds < 120)
        cell_printf(report, "%lld s", seconds);
    else if (seconds < 7200)
        cell_printf(report, "%lld min", seconds / 60);
    else if (seconds < 172800)
        cell_printf(report, "%lld h", seconds / 3600);
    else
        cell_printf(report, "%lld days", seconds / 86400);
}

static void cell_neighbor(struct report *report, json_t *row)
{
    cell_add(report, text_at(row, text_at(row, "hostname")[0] ? "hostname" : "system-id"));
}

static void cell_addresses(struct report *report, json_t *row)
{
    static const char *const keys[] = {"ipv4", "ipv6"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (text_at(row, keys[i])[0]) {
            cell_separate(report, CELL_GAP);
            cell_add(report, text_at(row, keys[i]));
        }
    }
}

/* The rows that have the text under one of the keys: as it is, or else in any case. */
static json_t *rows_with(json_t *rows, const char *const *keys, const char *text)
{
    static int (*const comparisons[])(const char *, const char *) = {strcmp, strcasecmp};
    json_t *found = json_array();
    for (size_t pass = 0; pass < COUNT_OF(comparisons); pass++)
        for (const char *const *key = keys; *key && json_array_size(found) == 0; key++)
            for (size_t i = 0; i < json_array_size(rows); i++)
                if (comparisons[pass](text_at(json_array_get(rows, i), *key), text) == 0)
                    json_array_append(found, json_array_get(rows, i));
    return found;
}

static void complain_of_no_row(json_t *rows, const char *key, const char *what, const char *text)
{
    VEC(const char *) names = {0};
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (text_at(json_array_get(rows, i), key)[0])
            need_memory(VEC_ADD(&names, text_at(json_array_get(rows, i), key)));
    const char *nearest = nearest_word(text, names.at, names.count);
    if (nearest)
        complain("there is no %s \"%s\"; did you mean \"%s\"?", what, text, nearest);
    else
        complain("there is no %s \"%s\"", what, text);
    VEC_FREE(&names);
}

/* Only the LSPs know router IDs, so they are fetched for that alone. NULL after an error. */
static json_t *selected_neighbors(const struct query *query)
{
    static const char *const keys[] = {"hostname", "interface", "ipv4", "ipv6", NULL};
    static const char *const id_keys[] = {"system-id", NULL};
    json_t *found = rows_with(query_status(query, "neighbors"), keys, query->from);
    struct prefix router_id;
    node_id node;
    if (json_array_size(found))
        return found;
    if (prefix_parse(query->from, &router_id)) {
        enum outcome outcome = data_source_fetch_snapshot(query->source)
                                   ? query_look_up(query, query->from, &node)
                                   : OUTCOME_ERROR;
        if (outcome == OUTCOME_NO)
            return found;
        if (outcome == OUTCOME_ERROR) {
            json_decref(found);
            return NULL;
        }
    } else if (!node_id_or_net_parse(query->from, &node)) {
        complain_of_no_row(query_status(query, "neighbors"), "hostname", "neighbor", query->from);
        return found;
    }
    json_decref(found);
    return rows_with(query_status(query, "neighbors"), id_keys,
                     system_id_text(node_system(node)).text);
}

/* The one interface or neighbour that has the name in any case, as it spells it; or NULL. */
static const char *listed_name(const struct query *query)
{
    static const char *const keys[] = {"name", "hostname", NULL};
    json_t *rows = json_array();
    json_array_extend(rows, query_status(query, "interfaces"));
    json_array_extend(rows, query_status(query, "neighbors"));
    json_t *found = rows_with(rows, keys, query->from);
    const char *name = NULL;
    for (size_t i = 0; i < json_array_size(found) && (i == 0 || name); i++) {
        json_t *row = json_array_get(found, i);
        const char *its = text_at(row, text_at(row, "name")[0] ? "name" : "hostname");
        name = i == 0 || strcmp(name, its) == 0 ? its : NULL;
    }
    json_decref(found);
    json_decref(rows);
    return name;
}

json_t *adjacency_name(const struct query *query)
{
    struct prefix router_id;
    node_id node;
    if (!data_source_fetch_status(query->source))
        return NULL;
    const char *listed = listed_name(query);
    if (listed)
        return json_string_nocheck(listed);
    if (strcasecmp(query->from, "all") == 0 || strcmp(query->from, "*") == 0)
        return json_null();
    if (prefix_parse(query->from, &router_id)) {
        if (!data_source_fetch_snapshot(query->source) ||
            query_look_up(query, query->from, &node) != OUTCOME_DONE)
            return NULL;
    } else if (!node_id_or_net_parse(query->from, &node) || node_pseudonode(node)) {
        return json_string_nocheck(query->from);
    }
    return json_string(system_id_text(node_system(node)).text);
}

enum outcome show_neighbors(struct query *query)
{
    static const struct table table = {
        "neighbors",
        "No neighbors. If one is expected, show interfaces says why.",
        .columns = {{"NEIGHBOR", .format = cell_neighbor},
                    {"INTERFACE", .key = "interface"},
                    {"LEVEL", "level", .right = true},
                    {"STATE", .key = "state"},
                    {"HOLD", "holdtime", cell_duration, .right = true},
                    {"UP FOR", "uptime", cell_duration, .right = true},
                    {"ADDRESSES", .format = cell_addresses}},
    };
    json_t *rows =
        query->from ? selected_neighbors(query) : json_incref(query_status(query, "neighbors"));
    if (query->from && !rows)
        return OUTCOME_ERROR;
    json_t *at_level = json_array();
    enum levels level = query->options->level;
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (!level || (level & number_at(json_array_get(rows, i), "level")))
            json_array_append(at_level, json_array_get(rows, i));
    report_rows(query->report, &table, at_level);
    json_decref(at_level);
    json_decref(rows);
    return query_selection_outcome(query);
}

static void cell_microseconds(struct report *report, json_t *value)
{
    if (value)
        cell_add(report, quantity_text(QUANTITY_MICROSECONDS, json_number_value(value)).text);
}

enum outcome show_bfd(struct query *query)
{
    static const struct table table = {
        "sessions",
        "No BFD sessions. Each needs the setting bfd, and a neighbor.",
        .columns = {{"NEIGHBOR", .format = cell_neighbor},
                    {"INTERFACE", .key = "interface"},
                    {"STATE", .key = "state"},
                    {"FOR", "uptime", cell_duration, .right = true},
                    {"INTERVAL", "interval", cell_microseconds, .right = true},
                    {"MULTIPLIER", "multiplier", .right = true},
                    {"DETECTS IN", "detection-time", cell_microseconds, .right = true},
                    {"ADDRESS", .key = "address"}},
    };
    static const char *const keys[] = {"hostname", "interface", "address", "system-id", NULL};
    json_t *all = query_status(query, "bfd");
    json_t *rows = query->from ? rows_with(all, keys, query->from) : json_incref(all);
    if (query->from && json_array_size(rows) == 0)
        complain_of_no_row(all, "hostname", "BFD session with", query->from);
    report_rows(query->report, &table, rows);
    json_decref(rows);
    return query_selection_outcome(query);
}

static void cell_measured(struct report *report, json_t *measured)
{
    json_t *range = json_object_get(measured, "min-max-delay");
    json_t *times[] = {json_object_get(measured, "delay"), json_array_get(range, 0),
                       json_array_get(range, 1), json_object_get(measured, "delay-variation")};
    static const char *const leads[] = {"delay ", " (", " to ", ")\nvariation "};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        cell_add(report, leads[i]);
        cell_microseconds(report, times[i]);
    }
    cell_printf(report, ", loss %.3g%%%s", json_number_value(json_object_get(measured, "loss")),
                json_is_true(json_object_get(measured, "anomalous")) ? ", anomalous" : "");
}

static void cell_notes(struct report *report, json_t *row)
{
    json_t *dis = json_object_get(row, "dis");
    for (void *at = json_object_iter(dis); at; at = json_object_iter_next(dis, at)) {
        cell_separate(report, "\n");
        cell_printf(report, "level %s DIS: %s", json_object_iter_key(at),
                    text_at(dis, json_object_iter_key(at)));
    }
    if (json_object_get(row, "measured")) {
        cell_separate(report, "\n");
        cell_measured(report, json_object_get(row, "measured"));
    }
    if (text_at(row, "problem")[0]) {
        cell_separate(report, "\n");
        cell_printf(report, "problem: %s", text_at(row, "problem"));
    }
}

static void cell_addresses_and_notes(struct report *report, json_t *row)
{
    json_t *addresses = json_object_get(row, "addresses");
    if (addresses)
        cell_plain(report, addresses);
    cell_notes(report, row);
}

/* Only a last column can go under its row, and a terminal of 80 has no room for addresses. */
static struct table with_notes_among_addresses(struct table table)
{
    struct column *last = table.columns;
    while (strcmp(last->title, "ADDRESSES") != 0)
        last++;
    last[0] = (struct column){"ADDRESSES AND NOTES", .format = cell_addresses_and_notes};
    last[1] = (struct column){0};
    return table;
}

enum outcome show_interfaces(struct query *query)
{
    static const struct table table = {
        "interfaces",
        "No interfaces.",
        .columns = {{"INTERFACE", .key = "name"},
                    {"STATE", .key = "state"},
                    {"NETWORK", .key = "network"},
                    {"LEVEL", "level", .right = true},
                    {"METRIC", "metric", .right = true},
                    {"MTU", "mtu", .right = true},
                    {"NEIGHBORS", "neighbors", .right = true},
                    {"ADDRESSES", .key = "addresses"},
                    {"NOTES", .format = cell_notes}},
    };
    static const char *const keys[] = {"name", NULL};
    json_t *all = query_status(query, "interfaces");
    json_t *rows = query->from ? rows_with(all, keys, query->from) : json_incref(all);
    if (query->from && json_array_size(rows) == 0)
        complain_of_no_row(all, "name", "interface", query->from);
    struct table fitted =
        report_is_on_terminal(query->report) ? with_notes_among_addresses(table) : table;
    report_rows(query->report, &fitted, rows);
    json_decref(rows);
    return query_selection_outcome(query);
}

static void report_alarms(const struct query *query)
{
    static const struct table table = {
        "alarms",
        "No alarms.",
        .columns = {{"ALARM", .key = "alarm"},
                    {"COUNT", "count", .right = true},
                    {"MESSAGE", .key = "message"}},
    };
    report_line(query->report, "%s", "");
    report_rows(query->report, &table, query_status(query, "alarms"));
}

static void print_counters(struct report *report, json_t *groups)
{
    static const struct table table = {
        .if_empty = "Nothing has been counted.",
        .columns = {{"GROUP", .key = "group"},
                    {"COUNTER", .key = "name"},
                    {"COUNT", "count", .right = true}},
    };
    report_table(report, &table);
    for (void *group = json_object_iter(groups); group;
         group = json_object_iter_next(groups, group)) {
        json_t *counters = json_object_iter_value(group);
        for (void *at = json_object_iter(counters); at; at = json_object_iter_next(counters, at))
            if (json_number_value(json_object_iter_value(at)) != 0)
                report_row(report, json_pack("{ss ss sO}", "group", json_object_iter_key(group),
                                             "name", json_object_iter_key(at), "count",
                                             json_object_iter_value(at)));
    }
    report_table_end(report);
}

enum outcome show_counters(struct query *query)
{
    json_t *counters = query_status(query, "counters");
    if (query->report->json)
        report_field(query->report, "counters", counters ? json_incref(counters) : json_object());
    else
        print_counters(query->report, counters);
    report_alarms(query);
    return OUTCOME_DONE;
}

static size_t count_up(json_t *list)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(list); i++)
        count += strcmp(text_at(json_array_get(list, i), "state"), "up") == 0;
    return count;
}

static void print_summary(const struct query *query)
{
    struct report *report = query->report;
    json_t *status = query->source->status;
    json_t *databases = query_status(query, "databases");
    report_line(report, "Router       %s%s%s, level %s, process %lld", text_at(status, "hostname"),
                text_at(status, "hostname")[0] ? ", " : "", text_at(status, "system-id"),
                text_at(status, "level"), number_at(status, "pid"));
    const char *phase = text_at(status, "phase");
    report_line(report, "State        %s%s%s",
                json_is_true(query_status(query, "settled")) ? "settled"
                : phase[0] && strcmp(phase, "running") != 0  ? phase
                                                             : "converging",
                json_is_true(query_status(query, "overload")) ? ", overload bit set" : "",
                json_is_true(query_status(query, "debug")) ? ", debug on" : "");
    report_line(report, "Adjacencies  %zu up", count_up(query_status(query, "neighbors")));
    for (size_t i = 0; i < json_array_size(databases); i++)
        report_line(report, "Level %lld      %lld LSPs",
                    number_at(json_array_get(databases, i), "level"),
                    number_at(json_array_get(databases, i), "lsps"));
    report_line(report, "Routes       %lld", number_at(status, "routes"));
    report_line(report, "Rules        %s", text_at(status, "rules"));
    for (enum app app = 0; app < APP_COUNT; app++) {
        enum stage stage = query_daemon_stage(query, app);
        if (app < APP_USER_0 || stage == STAGE_LEGACY_FLAG)
            report_line(report, "%-13s%-11s%s", app == 0 ? "Stages" : "", app_name(app).text,
                        stage_table[stage].name);
    }
}

enum outcome show_status(struct query *query)
{
    static const char *const keys[] = {
        "system-id",      "hostname",  "pid",   "level",  "settled", "overload", "routes",
        "routes-pending", "databases", "rules", "stages", "debug",   "phase",    "synchronised"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (query_status(query, keys[i]))
            report_field(query->report, keys[i], json_incref(query_status(query, keys[i])));
    report_field(query->report, "adjacencies",
                 json_integer((json_int_t)count_up(query_status(query, "neighbors"))));
    print_summary(query);
    report_alarms(query);
    return OUTCOME_DONE;
}
