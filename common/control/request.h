/* Reading a client's request line. */
#ifndef COMMON_CONTROL_REQUEST_H
#define COMMON_CONTROL_REQUEST_H

#include <stddef.h>

enum request {
    REQUEST_STATUS,
    REQUEST_RELOAD,
    REQUEST_SNAPSHOT,
    REQUEST_WATCH,
    REQUEST_COUNT,
};

/* Returns NULL, or why it is refused. */
const char *request_parse(const char *line, size_t length, enum request *request);

#endif
