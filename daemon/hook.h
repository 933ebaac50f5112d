/*
 * The spf-hook command. A child process finds the next view that has changed, writes
 * its tree, and becomes the command; so the daemon pays only for a fork. One runs at a time, and
 * changes that come meanwhile are coalesced into one further run.
 */
#ifndef DAEMON_HOOK_H
#define DAEMON_HOOK_H

#include "daemon/hook_input.h"
#include "lib/base/time.h"

#include <ev.h>

struct daemon;
struct hook_config;

/* What the children leave for the daemon and for each other, in shared memory. */
struct hook_notes {
    uint64_t digests[HOOK_VIEW_COUNT]; /* of what the command last saw; 0 for nothing */
    size_t passed;                     /* how many views the child has come to */
    bool started;
    int error; /* why the command could not be started */
};

struct hook {
    struct hook_notes *notes;
    size_t next;    /* the views take turns, so that none starves */
    size_t due;     /* how many, from `next` on, may have changed */
    size_t in_hand; /* how many the child was given */
    ev_child child;
    ev_timer timeout;
    bool timed_out;
    uint64_t runs;
    uint64_t failures;
    uint64_t timeouts;
    usec quiet_until;
};

bool hook_open(struct hook *hook);
void hook_close(struct daemon *daemon);
/* Before `fresh` replaces the daemon's configuration. */
void hook_reconfigure(struct daemon *daemon, const struct hook_config *fresh);
void hook_note_change(struct daemon *daemon);
/* Starts the next run, if one is wanted and none is under way. */
void hook_run(struct daemon *daemon);

#endif
