#include "cli/input/watch_stream.h"

#include "cli/base/complain.h"
#include "cli/base/json.h"

static const char overrun[] = "the daemon dropped the watch, which had fallen behind";

static const char *take_json(const struct watch_reader *reader)
{
    json_t *record = control_json(reader->client);
    if (!record)
        return reader->client->error;
    bool is_overrun = strcmp(text_at(record, "event"), "overrun") == 0;
    bool is_event = json_object_get(record, "event") != NULL;
    json_t *event = is_event ? json_incref(record) : json_object();
    json_t *status = json_incref(is_event ? json_object_get(record, "status") : record);
    json_object_del(event, "status");
    if (status)
        data_source_take_status(reader->source, status);
    if (reader->take_event)
        reader->take_event(reader->context, event, status != NULL);
    json_decref(event);
    json_decref(record);
    return is_overrun ? overrun : NULL;
}

const char *watch_take_record(const struct watch_reader *reader)
{
    reader->source->now = time_of_day();
    if (reader->client->type == RECORD_END)
        return "the daemon ended the watch";
    if (reader->client->type == RECORD_JSON)
        return take_json(reader);
    struct lsp *lsp = data_source_read_lsp(reader->source, reader->client);
    if (lsp)
        reader->take_lsp(reader->context, lsp);
    return lsp ? NULL : "the daemon cannot be followed";
}

void watch_follow(const struct watch_reader *reader, FILE *out)
{
    struct control_client *client = reader->client;
    const char *ending = NULL;
    control_wait_forever(client);
    while (!ending) {
        ending = watch_take_record(reader);
        if (fflush(out) == 0 && reader->catch_up && ending != overrun &&
            (ending || !control_has_more(client)))
            reader->catch_up(reader->context);
        if (fflush(out) != 0 || ferror(out))
            return;
        ending = ending || control_read(client) ? ending : client->error;
    }
    complain("%s", ending == overrun ? "the reader fell behind and was dropped; start again, and "
                                       "give watch --snapshot to catch up"
                                     : ending);
}
