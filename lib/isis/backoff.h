/* When to run SPF: the back-off of RFC 8405 5. */
#ifndef LIB_ISIS_BACKOFF_H
#define LIB_ISIS_BACKOFF_H

#include "lib/isis/settings.h"

/* Zeroed, it is quiet. Its state follows from two times, so it needs no timers of its own. */
struct backoff {
    usec learning_until; /* SHORT_WAIT before this, LONG_WAIT after */
    usec quiet_at;
};

/* Notes an event, and returns how long to wait if no SPF is waiting already. */
static inline usec backoff_event(struct backoff *backoff, const struct backoff_settings *settings,
                                 usec now)
{
    bool was_quiet = now >= backoff->quiet_at;
    backoff->quiet_at = now + settings->holddown;
    if (was_quiet) {
        backoff->learning_until = now + settings->time_to_learn;
        return settings->initial_delay;
    }
    return now < backoff->learning_until ? settings->short_delay : settings->long_delay;
}

#endif
