#include "common/control/request.h"

#include "common/control/protocol.h"

#include <jansson.h>
#include <string.h>

static const char *identify(const json_t *json, enum request *request)
{
    static const char *const names[REQUEST_COUNT] = {"status", "reload", "snapshot", "watch"};
    const char *name = json_string_value(json_object_get(json, "request"));
    if (!name)
        return "the request cannot be read; use aslactl";
    if (json_integer_value(json_object_get(json, "version")) != CONTROL_VERSION)
        return "aslactl and aslad are of different versions; restart the daemon after an upgrade";
    for (*request = 0; *request < REQUEST_COUNT; ++*request)
        if (strcmp(name, names[*request]) == 0)
            return NULL;
    return "the daemon does not know that request";
}

const char *request_parse(const char *line, size_t length, enum request *request)
{
    json_t *json = json_loadb(line, length, 0, NULL);
    const char *refusal = identify(json, request);
    json_decref(json);
    return refusal;
}
