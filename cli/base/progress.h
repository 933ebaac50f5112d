/* A count that rewrites itself on standard error, if that is a terminal and the work is long. */
#ifndef CLI_BASE_PROGRESS_H
#define CLI_BASE_PROGRESS_H

#include "lib/base/time.h"

#include <stdbool.h>
#include <stddef.h>

struct progress {
    const char *what; /* as in "120 of 4000 failures tried" */
    size_t total;
    size_t done;
    usec next_showing; /* 0: never */
    int shown;         /* columns */
};

struct progress progress_begin(const char *what, size_t total);
void progress_step(struct progress *progress);
/* Wipes the line. */
void progress_end(const struct progress *progress);

#endif
