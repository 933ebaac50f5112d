/* The commands that are one request to the running daemon. */
#include "cli/base/clock.h"
#include "cli/core/queries.h"
#include "common/config/print.h"

#define RESTART_PATIENCE (60 * SECOND)

/* Returns the answer, which has become the JSON document as well; NULL after a complaint. */
static json_t *order(struct query *query, const char *request, const char *about)
{
    struct control_client client;
    json_t *answer = control_ask_about(&client, query->source->socket, request, about);
    if (!answer)
        complain("%s", client.error);
    else
        report_fields(query->report, json_incref(answer));
    return answer;
}

static enum outcome order_and_say(struct query *query, const char *request, const char *done)
{
    json_t *answer = order(query, request, NULL);
    if (!answer)
        return OUTCOME_ERROR;
    report_line(query->report, "%s", done);
    json_decref(answer);
    return OUTCOME_DONE;
}

enum outcome show_config(struct query *query)
{
    json_t *settings = order(query, "config", NULL);
    if (!settings)
        return OUTCOME_ERROR;
    if (!query->report->json)
        config_print(settings, query->report->out);
    json_decref(settings);
    return OUTCOME_DONE;
}

enum outcome clear_adjacency(struct query *query)
{
    if (query->from && !query->from[0]) {
        complain("the interface's name is empty");
        return OUTCOME_ERROR;
    }
    json_t *name = query->from ? adjacency_name(query) : NULL;
    if (query->from && !name)
        return OUTCOME_ERROR;
    json_t *answer = order(query, "clear-adjacency", json_string_value(name));
    json_decref(name);
    if (!answer)
        return OUTCOME_ERROR;
    long long count = number_at(answer, "cleared");
    report_line(query->report, "Cleared %lld %s.", count, count == 1 ? "adjacency" : "adjacencies");
    json_decref(answer);
    return OUTCOME_DONE;
}

enum outcome clear_counters(struct query *query)
{
    return order_and_say(query, "clear-counters", "Cleared the counters.");
}

enum outcome debug_on(struct query *query)
{
    return order_and_say(query, "debug-on", "Debug is on: the daemon logs each PDU and each drop.");
}

enum outcome debug_off(struct query *query)
{
    return order_and_say(query, "debug-off", "Debug is off.");
}

/* For a request that has the daemon read its file. `done` is the verdict's key. */
static bool order_reading(struct query *query, const char *request, const char *done)
{
    json_t *verdict = order(query, request, NULL);
    bool is_done = json_is_true(json_object_get(verdict, done));
    json_t *messages = json_object_get(verdict, "messages");
    for (size_t i = 0; i < json_array_size(messages); i++)
        if (json_is_string(json_array_get(messages, i)))
            fprintf(stderr, "%s\n", json_string_value(json_array_get(messages, i)));
    if (verdict && !is_done)
        complain("not %s: the daemon keeps its present configuration", done);
    json_decref(verdict);
    return is_done;
}

enum outcome run_reload(struct query *query)
{
    if (!order_reading(query, "reload", "reloaded"))
        return OUTCOME_ERROR;
    report_line(query->report, "Reloaded.");
    return OUTCOME_DONE;
}

/* When the daemon that answers was started, by its own clock; 0 if none answers. */
static long long ask_start_time(const struct query *query)
{
    struct control_client client;
    json_t *status = control_ask(&client, query->source->socket, "status");
    long long started = number_at(status, "started");
    json_decref(status);
    return started;
}

enum outcome run_restart(struct query *query)
{
    long long old = ask_start_time(query);
    if (!order_reading(query, "restart", "restarted"))
        return OUTCOME_ERROR;
    for (usec end = monotonic_now() + RESTART_PATIENCE; monotonic_now() < end;) {
        pause_for(20 * MILLISECOND);
        long long started = ask_start_time(query);
        if (started && started != old) {
            report_line(query->report, "Restarted.");
            return OUTCOME_DONE;
        }
    }
    complain("the daemon has not come back; its log says why");
    return OUTCOME_ERROR;
}
