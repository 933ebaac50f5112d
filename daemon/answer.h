/* What is on its way to one client: records, sent as fast as the client takes them. */
#ifndef DAEMON_ANSWER_H
#define DAEMON_ANSWER_H

#include "common/control/protocol.h"
#include "lib/db/database.h"

#include <jansson.h>

/* Zeroed at first. Its parts go out in this order. Running out of memory sets `failed`. */
struct answer {
    u8_vec sending;
    size_t sent;
    VEC(struct lsp *) snapshot; /* held, and turned into records a few at a time */
    size_t snapshot_sent;
    u8_vec queued;
    bool failed;
};

void answer_json(struct answer *answer, const json_t *json);
/* `gone` makes it a purge. */
void answer_lsp(struct answer *answer, const struct lsp *lsp, bool gone, usec now);
void answer_snapshot(struct answer *answer, const struct database *database);
void answer_end(struct answer *answer);
/* Queues one piece of another's records, from this offset on. Returns its length. */
size_t answer_copy(struct answer *answer, const struct answer *from, size_t offset);
/* Drops all that has not begun to go out. */
void answer_abandon(struct answer *answer);

static inline bool answer_is_empty(const struct answer *answer)
{
    return answer->sent == answer->sending.count && answer->snapshot.count == 0 &&
           answer->queued.count == 0;
}

/* Sends one piece. False if the client has gone. */
bool answer_send(struct answer *answer, int fd, usec now);
void answer_free(struct answer *answer);

#endif
