/*
 * The spf-hook command. A child process finds whether the application's view has changed, writes
 * its tree, and becomes the command; so the daemon pays only for a fork. One runs at a time, and
 * changes that come meanwhile are coalesced into one further run.
 */
#ifndef DAEMON_HOOK_H
#define DAEMON_HOOK_H

#include "lib/base/time.h"
#include "lib/wire/app.h"

#include <ev.h>

struct daemon;
struct hook_config;

/* What the children leave for the daemon and for each other, in shared memory. */
struct hook_notes {
    uint64_t digests[APP_COUNT]; /* of the view with which the command was last started */
    bool started;
    int error; /* why the command could not be started */
};

struct hook {
    struct hook_notes *notes;
    struct app_set stale;
    enum app app; /* that runs, or ran last */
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
