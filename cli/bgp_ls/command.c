/* bgp-ls: the loop around the daemon and the peer. Events only change state, as in the daemon. */
#include "cli/base/clock.h"
#include "cli/bgp_ls/follower.h"
#include "cli/core/queries.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    POLL_PEER = FOLLOWER_POLLS,
    POLL_SIGNALS,
    POLL_COUNT,
};

static int open_signals(void)
{
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    /* The session should outlive whoever reads its log. */
    signal(SIGPIPE, SIG_IGN);
    return signalfd(-1, &stops, SFD_CLOEXEC);
}

static bool wait_until(struct pollfd polls[POLL_COUNT], usec deadline)
{
    usec now = monotonic_now();
    usec milliseconds = deadline > now ? (deadline - now) / MILLISECOND + 1 : 0;
    while (poll(polls, POLL_COUNT, (int)MIN_OF(milliseconds, (usec)INT_MAX)) < 0)
        if (errno != EINTR)
            return REFUSE("cannot wait for the peer: %s", strerror(errno));
    return true;
}

/* `follower` is NULL for files. True when a signal has ended it. */
static bool serve(struct peer *peer, struct follower *follower, int signals)
{
    struct pollfd polls[POLL_COUNT];
    for (size_t i = 0; i < POLL_COUNT; i++)
        polls[i] = (struct pollfd){i == POLL_SIGNALS ? signals : -1, .events = POLLIN};
    while (!polls[POLL_SIGNALS].revents) {
        usec now = monotonic_now();
        usec deadline = follower ? follower_run(follower, polls, now) : NEVER;
        if (follower && follower->has_failed)
            return false;
        if (!follower || follower->is_current) {
            usec peer_deadline = peer_run(peer, &polls[POLL_PEER], now);
            deadline = MIN_OF(deadline, peer_deadline);
        } else {
            polls[POLL_PEER].fd = -1;
        }
        if (!wait_until(polls, deadline))
            return false;
    }
    return true;
}

static bool speak(const struct query *query, const struct bgp_settings *settings)
{
    struct peer peer;
    struct follower follower;
    int signals = open_signals();
    if (signals < 0)
        return REFUSE("cannot catch signals: %s", strerror(errno));
    peer_init(&peer, query, settings);
    follower_init(&follower, query, &peer);
    bool was_stopped = serve(&peer, query_has(query, WITH(FILE)) ? NULL : &follower, signals);
    peer_stop(&peer, "aslactl was stopped");
    follower_free(&follower);
    close(signals);
    return was_stopped;
}

enum outcome run_bgp_ls(struct query *query)
{
    struct bgp_settings settings;
    /* Other commands say this at their end, which here may be never. */
    gaps_warn(&query->gaps, query->source, "the database");
    gaps_free(&query->gaps);
    query->gaps = (struct gaps){0};
    bool was_stopped = bgp_settings_read(&settings, query->options) && speak(query, &settings);
    bgp_settings_free(&settings);
    return was_stopped ? OUTCOME_DONE : OUTCOME_ERROR;
}
