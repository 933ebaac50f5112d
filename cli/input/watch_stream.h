/* The one reader of a daemon's watch: for `watch`, for a recording, and for BGP-LS. */
#ifndef CLI_INPUT_WATCH_STREAM_H
#define CLI_INPUT_WATCH_STREAM_H

#include "cli/input/source.h"

struct watch_reader {
    struct data_source *source; /* whose status and time are kept current */
    struct control_client *client;
    void *context;
    void (*take_lsp)(void *context, struct lsp *lsp); /* takes over the reference */
    /* Optional. Any status has left the event for the source; a bare status leaves it empty. */
    void (*take_event)(void *context, json_t *event, bool has_new_status);
    /* Optional, for watch_follow: nothing more has arrived, or ever will. */
    void (*catch_up)(void *context);
};

/* The record that was read last. Returns NULL, or why the watch is over. */
const char *watch_take_record(const struct watch_reader *reader);
/*
 * That record and all that follow, with `out` flushed after each. It returns when `out` fails, or
 * after a complaint.
 */
void watch_follow(const struct watch_reader *reader, FILE *out);

#endif
