/* Where answers come from: LSPs and, from a running daemon, its status. Queries see no more. */
#ifndef CLI_INPUT_SOURCE_H
#define CLI_INPUT_SOURCE_H

#include "cli/base/clock.h"
#include "cli/input/instance.h"
#include "common/control/client.h"
#include "lib/db/database.h"

struct data_source {
    const char *socket;
    const char *lab_sockets; /* a pattern for those of all the routers of its lab, or NULL */
    struct database database;
    json_t *status; /* NULL for files */
    usec now;       /* since the epoch; for a capture, its last time stamp */
    struct coverage coverage;

    /* Of files. These may be set before they are loaded: */
    const char *at;       /* the moment to be shown, as it was typed; NULL for the last */
    bool keeps_recording; /* below */
    /* And these are known afterwards: */
    usec until;                 /* the moment that `at` means; 0 without it */
    usec first_time, last_time; /* of all frames, whatever `at` is; 0 if none has a time */
    recording_vec recording;    /* each LSP that was news when it came, in order of time */
    struct instance_name instance;
    VEC(struct instance_name) other_instances; /* that have LSPs, and were not read */
};

void data_source_init(struct data_source *source, const char *socket);
void data_source_free(struct data_source *source);

/* Once the LSPs are there: has them read with these parts, and allowing for the blind spots. */
static inline void data_source_set_mode(struct data_source *source, enum which_parts parts)
{
    unsigned blind = source->coverage.blind_spots;
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        source->database.levels[i].mode = (struct reading_mode){
            parts, blind & BLIND_EXACT_BANDWIDTH, blind & BLIND_MULTI_PART_CAPABILITY,
            .hides_link_identifiers = blind & BLIND_LINK_ATTRIBUTES};
}

/* Takes over the reference. */
void data_source_take_status(struct data_source *source, json_t *status);

/* Each of the rest prints its own error. */
bool data_source_fetch_status(struct data_source *source);
bool data_source_fetch_snapshot(struct data_source *source);
/* Gives pending routes a second to settle. */
bool data_source_await_routes(struct data_source *source);

/* Asks for a watch, and reads its snapshot. Close the client afterwards, whatever the result. */
bool data_source_begin_watch(struct data_source *source, struct control_client *client);
/* The LSP in the record last read, or NULL. */
struct lsp *data_source_read_lsp(const struct data_source *source,
                                 const struct control_client *client);

#endif
