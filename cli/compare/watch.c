/* watch: the daemon's events, and those that its LSPs imply, as JSON lines. */
#include "cli/compare/changes.h"
#include "cli/core/queries.h"
#include "cli/input/watch_stream.h"

static void announce_adjacencies(const struct query *query)
{
    static const char *const keys[] = {"system-id", "hostname", "interface", "level"};
    json_t *neighbors = query_status(query, "neighbors");
    for (size_t i = 0; i < json_array_size(neighbors); i++) {
        json_t *neighbor = json_array_get(neighbors, i);
        json_t *event = event_json("adjacency", 0);
        for (size_t key = 0; key < COUNT_OF(keys); key++)
            json_object_set(event, keys[key], json_object_get(neighbor, keys[key]));
        put(event, "old", json_null());
        put_text(event, "new", text_at(neighbor, "state"));
        report_event(query->report, event);
    }
}

static void take_lsp(void *changes, struct lsp *lsp)
{
    changes_take_lsp(changes, lsp);
}

static void take_event(void *context, json_t *record, bool has_new_status)
{
    struct changes *changes = context;
    json_t *event = event_json("", 0);
    json_object_update(event, record);
    report_event(changes->query->report, event);
    if (has_new_status)
        changes_take_settings(changes);
}

static void catch_up(void *changes)
{
    changes_check_levels(changes);
}

/* Of the database that the watch starts from. */
static void announce_gaps(const struct query *query)
{
    struct gaps gaps = {0};
    gaps_find(&gaps, query->source, query->options->level);
    gaps_warn(&gaps, query->source, "the database");
    if (gaps_exist(&gaps) && query_has(query, WITH(SNAPSHOT))) {
        json_t *event = event_json("incomplete", 0);
        put(event, "missing", missing_json(&gaps.missing));
        put(event, "unread", json_integer((json_int_t)gaps.unread));
        report_event(query->report, event);
    }
    gaps_free(&gaps);
}

static void follow(struct query *query, struct control_client *client)
{
    struct changes changes;
    if (query_has(query, WITH(SNAPSHOT)))
        announce_adjacencies(query);
    changes_begin(&changes, query, client, query_has(query, WITH(SNAPSHOT)));
    announce_gaps(query);
    watch_follow(
        &(struct watch_reader){query->source, client, &changes, take_lsp, take_event, catch_up},
        query->report->out);
    changes_free(&changes);
}

/* It has no good end: it goes on until it is killed, or something fails. */
enum outcome run_watch(struct query *query)
{
    struct control_client client;
    query->report->names_findings = query_has(query, WITH(DETAIL));
    if (data_source_begin_watch(query->source, &client))
        follow(query, &client);
    control_close(&client);
    return OUTCOME_ERROR;
}
