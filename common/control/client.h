/* The client's end of the control socket. It blocks, with a time limit. */
#ifndef COMMON_CONTROL_CLIENT_H
#define COMMON_CONTROL_CLIENT_H

#include "common/control/protocol.h"
#include "lib/base/vec.h"

#include <jansson.h>
#include <stdio.h>
#include <time.h>

struct control_client {
    int fd;
    u8_vec received;       /* octets from the socket, */
    size_t taken;          /* of which this many have been read */
    enum record_type type; /* of the record last read, */
    u8_vec record;         /* and its contents */
    bool waits_forever;
    time_t opened_at;
    bool was_dropped; /* the daemon gave up on us, as it does if we are suspended: ask again */
    char error[512];  /* why the last call failed, as a sentence for the user */
};

/* Sends the request. Call control_close afterwards, whatever the result. */
bool control_open(struct control_client *client, const char *path, const char *request);
/* Lifts the time limit, for a watch. */
void control_wait_forever(struct control_client *client);
bool control_read(struct control_client *client);
/* Keeps what has arrived for later reads, so that the daemon does not drop a busy client. */
void control_read_ahead(struct control_client *client);
/* Whether anything of a further record has arrived. */
bool control_has_more(struct control_client *client);
/* The JSON record last read, as a new reference; NULL for a refusal or anything else. */
json_t *control_json(struct control_client *client);
void control_close(struct control_client *client);

/* A whole request with one JSON answer. On NULL, `client->error` says why. */
json_t *control_ask(struct control_client *client, const char *path, const char *request);
/* The same about one interface, or with NULL about all. */
json_t *control_ask_about(struct control_client *client, const char *path, const char *request,
                          const char *interface);

#endif
