/* watch: the daemon's events, and those that its LSPs imply, as JSON lines. */
#include "cli/compare/changes.h"
#include "cli/core/queries.h"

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

/* False when the watch is over. */
static bool take_event(struct changes *changes, struct control_client *client)
{
    const struct query *query = changes->query;
    json_t *record = control_json(client);
    if (!record)
        return REFUSE("%s", client->error);
    bool is_overrun = strcmp(text_at(record, "event"), "overrun") == 0;
    json_t *status = json_incref(json_object_get(record, "status"));
    json_t *event = event_json("", 0);
    json_object_del(record, "status");
    json_object_update(event, record);
    json_decref(record);
    report_event(query->report, event);
    if (status) {
        json_decref(query->source->status);
        query->source->status = status;
        changes_take_settings(changes);
    }
    return !is_overrun || REFUSE("the reader fell behind and was dropped; start again with "
                                 "--snapshot to catch up");
}

static bool take_record(struct changes *changes, struct control_client *client)
{
    if (client->type == RECORD_END) {
        changes_check_levels(changes);
        return REFUSE("the daemon ended the watch");
    }
    if (client->type == RECORD_JSON)
        return take_event(changes, client);
    struct lsp *lsp = data_source_read_lsp(changes->query->source, client);
    if (lsp)
        changes_take_lsp(changes, lsp);
    return lsp != NULL;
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
    FILE *out = query->report->out;
    struct changes changes;
    if (query_has(query, WITH(SNAPSHOT)))
        announce_adjacencies(query);
    changes_begin(&changes, query, client, query_has(query, WITH(SNAPSHOT)));
    announce_gaps(query);
    control_wait_forever(client);
    while (take_record(&changes, client) && fflush(out) == 0) {
        if (!control_has_more(client))
            changes_check_levels(&changes);
        if (fflush(out) != 0 || !(control_read(client) || REFUSE("%s", client->error)))
            break;
    }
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
