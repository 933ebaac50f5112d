/* The daemon's state as JSON. Each returns a new reference, or NULL when memory ran out. */
#ifndef DAEMON_STATUS_H
#define DAEMON_STATUS_H

#include "lib/isis/router.h"

#include <jansson.h>

struct daemon;

json_t *status_json(struct daemon *daemon);
json_t *counters_json(struct daemon *daemon);
/* The alarms' counts too. */
void counters_clear(struct daemon *daemon);
/* "system-id", "hostname", "interface" and "level": what names an adjacency. */
json_t *neighbor_json(const struct router *router, const struct circuit *circuit,
                      const struct adjacency *adjacency, enum levels level);
/* The same for a BFD session, with "address" in place of "level". */
json_t *session_json(const struct router *router, const struct circuit *circuit,
                     const struct neighbor_session *session);
/* Any octets, as text that is safe to show. */
json_t *safe_string(const void *octets, size_t length);

#endif
