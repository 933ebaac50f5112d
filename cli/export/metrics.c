/* Whatever can be listed beforehand is given even at zero: rates and alerts need the zeros. */
#include "cli/export/metrics.h"

#include "cli/audit/audit.h"
#include "cli/show/finding_row.h"
#include "cli/show/forms.h"
#include "cli/show/link_row.h"
#include "lib/base/text.h"
#include "lib/isis/report.h"

struct label {
    const char *name;
    const char *value; /* safe to print */
};

/* A metric whose samples are being written. */
struct metric {
    FILE *out;
    const char *name;
};

static struct metric metric_begin(const struct query *query, const char *name, const char *help)
{
    FILE *out = query->report->out;
    const char *last_word = strrchr(name, '_');
    bool is_counter = last_word && strcmp(last_word, "_total") == 0;
    fprintf(out, "# HELP aslad_%s %s\n# TYPE aslad_%s %s\n", name, help, name,
            is_counter ? "counter" : "gauge");
    return (struct metric){out, name};
}

static void write_label_value(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '\\' || *text == '"' || *text == '\n')
            fputc('\\', out);
        fputc(*text == '\n' ? 'n' : *text, out);
    }
}

/* The labels end with one that has no name. */
static void write_sample(struct metric metric, double value, const struct label *labels)
{
    fprintf(metric.out, "aslad_%s", metric.name);
    for (const struct label *label = labels; label->name; label++) {
        fprintf(metric.out, "%c%s=\"", label == labels ? '{' : ',', label->name);
        write_label_value(metric.out, label->value);
        fputs(label[1].name ? "\"" : "\"}", metric.out);
    }
    fprintf(metric.out, " %.15g\n", value);
}

#define SAMPLE(metric, value, ...)                                                                 \
    write_sample(metric, (double)(value), (const struct label[]){__VA_ARGS__, {0}})

static void write_single(const struct query *query, const char *name, const char *help,
                         json_int_t value)
{
    SAMPLE(metric_begin(query, name, help), value, {0});
}

/* From an object of counts. */
static void write_counts(const struct query *query, const char *name, const char *help,
                         const char *label, json_t *counts)
{
    struct metric metric = metric_begin(query, name, help);
    for (void *at = json_object_iter(counts); at; at = json_object_iter_next(counts, at))
        SAMPLE(metric, json_integer_value(json_object_iter_value(at)),
               {label, json_object_iter_key(at)});
}

static enum levels level_of(json_t *neighbor)
{
    return number_at(neighbor, "level") == LEVEL_1 ? LEVEL_1 : LEVEL_2;
}

static bool is_up(json_t *neighbor)
{
    return strcmp(text_at(neighbor, "state"), "up") == 0;
}

/* A router with two ports on a LAN has two rows, but no series may be given twice. */
static json_t *one_row_for_each_series(json_t *neighbors)
{
    json_t *rows = json_object();
    for (size_t i = 0; i < json_array_size(neighbors); i++) {
        json_t *row = json_array_get(neighbors, i);
        char key[SAFE_TEXT_SIZE];
        snprintf(key, sizeof key, "%s %d %s", text_at(row, "system-id"), (int)level_of(row),
                 text_at(row, "interface"));
        if (is_up(row) || !json_object_get(rows, key))
            put(rows, key, json_incref(row));
    }
    return rows;
}

static void write_neighbors(const struct query *query)
{
    json_t *rows = one_row_for_each_series(query_status(query, "neighbors"));
    struct metric metric =
        metric_begin(query, "adjacency_up", "1 for an adjacency that is up, 0 while it forms.");
    for (void *at = json_object_iter(rows); at; at = json_object_iter_next(rows, at)) {
        json_t *row = json_object_iter_value(at);
        SAMPLE(metric, is_up(row), {"interface", text_at(row, "interface")},
               {"level", levels_text(level_of(row))}, {"system_id", text_at(row, "system-id")},
               {"hostname", text_at(row, "hostname")});
    }
    json_decref(rows);
}

static void write_adjacencies(const struct query *query)
{
    json_t *neighbors = query_status(query, "neighbors");
    size_t up[LEVEL_COUNT] = {0};
    for (size_t i = 0; i < json_array_size(neighbors); i++) {
        json_t *row = json_array_get(neighbors, i);
        up[level_of(row) - 1] += is_up(row);
    }
    struct metric metric = metric_begin(query, "adjacencies", "Adjacencies that are up.");
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        SAMPLE(metric, up[level - 1], {"level", levels_text(level)});
}

static void write_interfaces(const struct query *query)
{
    json_t *interfaces = query_status(query, "interfaces");
    struct metric metric = metric_begin(query, "interface_neighbors",
                                        "Neighbours on each interface that is not passive.");
    for (size_t i = 0; i < json_array_size(interfaces); i++) {
        json_t *row = json_array_get(interfaces, i);
        if (strcmp(text_at(row, "state"), "passive") != 0)
            SAMPLE(metric, number_at(row, "neighbors"), {"interface", text_at(row, "name")});
    }
}

static void write_sessions(const struct query *query)
{
    json_t *sessions = query_status(query, "bfd");
    if (json_array_size(sessions) == 0)
        return;
    struct metric metric = metric_begin(query, "bfd_session_up", "1 for a BFD session that is up.");
    for (size_t i = 0; i < json_array_size(sessions); i++) {
        json_t *row = json_array_get(sessions, i);
        SAMPLE(metric, is_up(row), {"interface", text_at(row, "interface")},
               {"address", text_at(row, "address")}, {"system_id", text_at(row, "system-id")},
               {"hostname", text_at(row, "hostname")});
    }
}

static void write_measurements(const struct query *query)
{
    static const struct {
        const char *name, *help, *key;
        size_t index;
        double divisor;
    } figures[] = {
        {"link_delay_seconds", "The mean one-way delay of the last period.", "delay", 0, 1e6},
        {"link_min_delay_seconds", "The least.", "min-max-delay", 0, 1e6},
        {"link_max_delay_seconds", "The greatest.", "min-max-delay", 1, 1e6},
        {"link_delay_variation_seconds", "Its mean change from probe to probe.", "delay-variation",
         0, 1e6},
        {"link_loss_ratio", "The share of probes without a reply.", "loss", 0, 100},
        {"link_probes_total", "Probes sent.", "probes", 0, 1},
        {"link_replies_total", "Replies taken.", "replies", 0, 1},
    };
    json_t *interfaces = query_status(query, "interfaces");
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        struct metric metric = {0};
        for (size_t k = 0; k < json_array_size(interfaces); k++) {
            json_t *row = json_array_get(interfaces, k);
            json_t *value = json_object_get(json_object_get(row, "measured"), figures[i].key);
            if (!value)
                continue;
            if (!metric.out)
                metric = metric_begin(query, figures[i].name, figures[i].help);
            value = json_is_array(value) ? json_array_get(value, figures[i].index) : value;
            SAMPLE(metric, json_number_value(value) / figures[i].divisor,
                   {"interface", text_at(row, "name")});
        }
    }
}

static void write_alarms(const struct query *query)
{
    json_t *raised = query_status(query, "alarms");
    json_t *counts = json_object();
    for (enum alarm alarm = 0; alarm < ALARM_COUNT; alarm++)
        put_number(counts, alarm_name(alarm), 0);
    for (size_t i = 0; i < json_array_size(raised); i++) {
        json_t *row = json_array_get(raised, i);
        put_number(counts, text_at(row, "alarm"), (uint64_t)number_at(row, "count"));
    }
    write_counts(query, "alarms_total", "Times that each alarm was raised.", "alarm", counts);
    json_decref(counts);
}

static void write_daemon(const struct query *query)
{
    json_t *status = query->source->status;
    json_t *counters = query_status(query, "counters");
    json_t *events = json_object_get(counters, "events");
    SAMPLE(metric_begin(query, "info", "The router that the daemon is."), 1,
           {"system_id", text_at(status, "system-id")}, {"hostname", text_at(status, "hostname")});
    write_single(query, "overload", "1 while the daemon sets the overload bit.",
                 json_is_true(query_status(query, "overload")));
    write_single(query, "routes", "Routes that the daemon has computed.",
                 number_at(status, "routes"));
    write_neighbors(query);
    write_adjacencies(query);
    write_interfaces(query);
    write_sessions(query);
    write_measurements(query);
    write_alarms(query);
    write_single(query, "spf_runs_total", "Route computations.",
                 number_at(events, event_name(EVENT_SPF_RUNS)));
    write_counts(query, "received_pdus_total", "PDUs received.", "type",
                 json_object_get(counters, "received"));
    write_counts(query, "sent_pdus_total", "PDUs sent.", "type", json_object_get(counters, "sent"));
    write_counts(query, "dropped_pdus_total", "Frames and PDUs dropped.", "reason",
                 json_object_get(counters, "dropped"));
    write_counts(query, "events_total", "The other counters of show counters.", "event", events);
}

/* What one pass over the database counts. */
struct census {
    const struct query *query;
    struct app_set apps;
    struct viewpoint viewpoints[APP_COUNT];
    struct node_view view;
    struct link_values values;

    size_t octets[LEVEL_COUNT];
    size_t routers[LEVEL_COUNT];
    size_t links[APP_COUNT][SOURCE_ASLA + 1];
    size_t senders[APP_COUNT][SENT_MIXED + 1];
    json_t *findings; /* counts, by rule */
};

static void count_findings(struct census *census, json_t *findings)
{
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const char *rule = text_at(json_array_get(findings, i), "rule");
        put_number(census->findings, rule, (uint64_t)number_at(census->findings, rule) + 1);
    }
    json_decref(findings);
}

static void count_application(struct census *census, struct viewpoint viewpoint, bool is_router)
{
    const struct node_view *view = &census->view;
    VEC_EACH (const struct link, link, &view->links) {
        need_memory(link_read(view, link, viewpoint, &census->values, NULL));
        census->links[viewpoint.app][census->values.source]++;
    }
    if (is_router)
        census->senders[viewpoint.app]
                       [node_sent_form(view, viewpoint.app, viewpoint.rules, &census->values)]++;
}

static void count_node(void *context, const struct lsdb *db, uint32_t index)
{
    struct census *census = context;
    const struct node *node = &db->nodes.at[index];
    bool is_router = node_is_alive(node) && !node_pseudonode(node->id);
    census->routers[db->level - 1] += is_router;
    for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
        census->octets[db->level - 1] += lsp->purged ? 0 : lsp->length;
    count_findings(census, findings_of_node(db, index, query_rules(census->query)));
    need_memory(view_build(&census->view, db, index));
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(census->apps, app))
            count_application(census, census->viewpoints[app], is_router);
}

static void write_by_level(const struct query *query, const char *name, const char *help,
                           const size_t counts[LEVEL_COUNT])
{
    struct metric metric = metric_begin(query, name, help);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));)
        SAMPLE(metric, counts[db->level - 1], {"level", levels_text(db->level)});
}

static void write_applications(const struct census *census)
{
    const struct query *query = census->query;
    struct metric metric = metric_begin(
        query, "links", "The links of show ted, by where the application takes their values from.");
    for (enum app app = 0; app < APP_COUNT; app++)
        for (enum value_source source = 0; app_set_has(census->apps, app) && source <= SOURCE_ASLA;
             source++)
            SAMPLE(metric, census->links[app][source], {"application", app_name(app).text},
                   {"source", source_name(source)});
    metric = metric_begin(query, "routers",
                          "The routers of show nodes, by the form in which they send the values.");
    for (enum app app = 0; app < APP_COUNT; app++)
        for (enum sent_form form = 0; app_set_has(census->apps, app) && form <= SENT_MIXED; form++)
            SAMPLE(metric, census->senders[app][form], {"application", app_name(app).text},
                   {"sends", sent_form_name(form)});
    metric = metric_begin(query, "stage_info", "The stage at which the links were read.");
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(census->apps, app))
            SAMPLE(metric, 1, {"application", app_name(app).text},
                   {"stage", stage_table[census->viewpoints[app].stage].name});
}

static void write_database(const struct query *query)
{
    const struct lsdb *levels = query->source->database.levels;
    struct census census = {query, apps_in_use(query), .findings = json_object()};
    for (enum app app = 0; app < APP_COUNT; app++)
        census.viewpoints[app] = query_viewpoint(query, app);
    query_each_node(query, NULL, count_node, &census);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));)
        count_findings(&census, findings_of_level(db));
    write_by_level(query, "database_lsps", "LSPs that are not purges.",
                   (size_t[]){levels[0].live, levels[1].live});
    write_by_level(query, "database_bytes", "The length of those LSPs.", census.octets);
    write_by_level(query, "database_routers", "Routers with a live LSP.", census.routers);
    write_single(query, "database_missing_lsps", "LSPs that are known to exist, and are not here.",
                 (json_int_t)query->gaps.missing.count);
    write_single(query, "database_unread", "IS-IS frames or printout lines not understood.",
                 (json_int_t)query->gaps.unread);
    write_counts(query, "findings", "The findings of check. A rule without any is left out.",
                 "rule", census.findings);
    write_applications(&census);
    json_decref(census.findings);
    view_free(&census.view);
    link_values_free(&census.values);
}

static void write_algorithms(const struct query *query, json_t *rows, const char *name,
                             const char *help, const char *key)
{
    struct metric metric = metric_begin(query, name, help);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        char algorithm[sizeof "255"];
        snprintf(algorithm, sizeof algorithm, "%u", (uint8_t)number_at(row, "algorithm"));
        if (json_object_get(row, key))
            SAMPLE(metric, number_at(row, key), {"algorithm", algorithm},
                   {"level", levels_text(level_of(row))},
                   {"data_plane", text_at(row, "data-plane")});
    }
}

static void write_audit(const struct query *query)
{
    json_t *counts = audit_counts(query);
    json_t *algorithms = json_object_get(counts, "algorithms");
    json_t *rules = json_object_get(counts, "rules");
    write_algorithms(query, algorithms, "algorithm_participants", "Routers that take part.",
                     "participants");
    write_algorithms(query, algorithms, "algorithm_unreachable_pairs",
                     "Ordered pairs of them that have no path.", "unreachable-pairs");
    write_counts(query, "audit_findings", "The findings of audit, but for loop and black-hole.",
                 "severity", json_object_get(counts, "severities"));
    struct metric metric = metric_begin(query, "audit_rule_findings",
                                        "The same by rule. A rule without any is left out.");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        json_t *row = json_array_get(rules, i);
        SAMPLE(metric, number_at(row, "count"), {"rule", text_at(row, "rule")},
               {"severity", text_at(row, "severity")});
    }
    json_decref(counts);
}

enum outcome export_prometheus(const struct query *query)
{
    option_set known =
        WITH_GENERAL | WITH(FORMAT) | WITH(APP) | WITH(LEVEL) | WITH(STAGE) | WITH(RULES);
    if (query->from || query_has(query, ~known)) {
        complain(
            "metrics are of the whole network: only --app, --level, --stage and --rules apply");
        return OUTCOME_ERROR;
    }
    if (query->source->status)
        write_daemon(query);
    write_database(query);
    write_audit(query);
    return OUTCOME_DONE;
}
