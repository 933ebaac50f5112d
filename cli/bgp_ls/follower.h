/*
 * A mirror of the daemon's database, kept by a watch. Unlike `watch` it never waits for the daemon,
 * since the peer needs its keepalives, and it comes back when the daemon does.
 */
#ifndef CLI_BGP_LS_FOLLOWER_H
#define CLI_BGP_LS_FOLLOWER_H

#include "cli/bgp_ls/peer.h"

enum follower_poll {
    POLL_WATCH,
    POLL_PROBE,
    FOLLOWER_POLLS,
};

struct follower {
    const struct query *query;
    struct peer *peer; /* is given each LSP, and stopped when the daemon goes */
    usec patience;
    struct control_client watch;
    struct control_client probe; /* a status request: a quiet network or a hung daemon? */
    usec heard_at;
    usec retry_at;
    bool is_current; /* the snapshot is whole, and the daemon is there */
    bool was_ever_current;
    bool has_failed; /* without ever having been current */
};

void follower_init(struct follower *follower, const struct query *query, struct peer *peer);
void follower_free(struct follower *follower);
/* As peer_run. */
usec follower_run(struct follower *follower, struct pollfd polls[FOLLOWER_POLLS], usec now);

#endif
