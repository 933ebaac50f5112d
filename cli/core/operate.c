/* The commands that are one request to the running daemon. */
#include "cli/core/queries.h"
#include "common/config/print.h"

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
