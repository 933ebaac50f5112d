/* Reading a client's request line. */
#ifndef COMMON_CONTROL_REQUEST_H
#define COMMON_CONTROL_REQUEST_H

#include "common/control/protocol.h"

#include <stddef.h>

enum request_kind {
    REQUEST_STATUS,
    REQUEST_RELOAD,
    REQUEST_CONFIG,
    REQUEST_SNAPSHOT,
    REQUEST_WATCH,
    REQUEST_CLEAR_ADJACENCY,
    REQUEST_CLEAR_COUNTERS,
    REQUEST_DEBUG_ON,
    REQUEST_DEBUG_OFF,
    REQUEST_RESTART,
    REQUEST_COUNT,
};

struct request {
    enum request_kind kind;
    char interface[CONTROL_MAX_REQUEST]; /* empty if none is named */
};

/* Returns NULL, or why it is refused. */
const char *request_parse(const char *line, size_t length, struct request *request);

#endif
