#include "common/control/request.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

static const char *identify(const json_t *json, struct request *request)
{
    static const char *const names[REQUEST_COUNT] = {
        [REQUEST_STATUS] = "status",
        [REQUEST_RELOAD] = "reload",
        [REQUEST_CONFIG] = "config",
        [REQUEST_SNAPSHOT] = "snapshot",
        [REQUEST_WATCH] = "watch",
        [REQUEST_CLEAR_ADJACENCY] = "clear-adjacency",
        [REQUEST_CLEAR_COUNTERS] = "clear-counters",
        [REQUEST_DEBUG_ON] = "debug-on",
        [REQUEST_DEBUG_OFF] = "debug-off",
        [REQUEST_RESTART] = "restart",
    };
    const json_t *interface = json_object_get(json, "interface");
    const char *name = json_string_value(json_object_get(json, "request"));
    if (!name || (interface && json_string_length(interface) == 0))
        return "the request cannot be read; use aslactl";
    if (json_integer_value(json_object_get(json, "version")) != CONTROL_VERSION)
        return "aslactl and aslad are of different versions; restart the daemon after an upgrade";
    snprintf(request->interface, sizeof request->interface, "%s",
             interface ? json_string_value(interface) : "");
    for (request->kind = 0; request->kind < REQUEST_COUNT; request->kind++)
        if (strcmp(name, names[request->kind]) == 0)
            return NULL;
    return "the daemon does not know that request";
}

const char *request_parse(const char *line, size_t length, struct request *request)
{
    json_t *json = json_loadb(line, length, 0, NULL);
    const char *refusal = identify(json, request);
    json_decref(json);
    return refusal;
}
