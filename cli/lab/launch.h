/* Brings a lab up from its file. */
#ifndef CLI_LAB_LAUNCH_H
#define CLI_LAB_LAUNCH_H

#include "cli/lab/running/session.h"

/* Then a caller that `will_wait` must call routes_release once the lab has converged. */
static inline bool lab_starts_in_steps(const struct lab *lab)
{
    return plan_slowness(&lab->plan) > 1;
}

/*
 * Checks the whole file before it makes anything, and returns when every router runs. A NULL name
 * is taken from the file's. `lab` is zeroed, but for its deadline.
 * On success the caller stops or detaches the supervisor, and closes.
 */
bool lab_launch(struct lab *lab, const char *file, const char *name, bool will_wait);

#endif
