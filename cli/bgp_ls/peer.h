/* The controller: connecting to it again and again, and moving octets between TCP and a session. */
#ifndef CLI_BGP_LS_PEER_H
#define CLI_BGP_LS_PEER_H

#include "cli/bgp_ls/feed.h"
#include "cli/bgp_ls/session.h"
#include "cli/bgp_ls/settings.h"
#include "cli/core/query.h"

#include <poll.h>

struct peer {
    const struct query *query;
    const struct bgp_settings *settings;
    int fd;          /* -1 between attempts */
    usec attempt_at; /* the next; or while connecting, the end of this one */
    usec backoff;
    usec feeding_since; /* NEVER unless the session is established */
    usec look_at; /* while End-of-RIB waits: when to see again whether the database is whole */
    usec grew_at;
    size_t lsps;
    struct bgp_session session;
    struct feed feed;
};

void peer_init(struct peer *peer, const struct query *query, const struct bgp_settings *settings);
/* Closes any session, so that the peer drops all that it was told. peer_run starts afresh. */
void peer_stop(struct peer *peer, const char *reason);

/* NULL unless the session is established. */
struct feed *peer_feed(struct peer *peer);
/* Takes the events in `*poll`, does what is due, and sets it again. Returns when to call again. */
usec peer_run(struct peer *peer, struct pollfd *poll, usec now);

#endif
