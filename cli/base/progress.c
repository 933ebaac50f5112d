#include "cli/base/progress.h"
#include "cli/base/clock.h"

#include <stdio.h>
#include <unistd.h>

#define FIRST_SHOWING (SECOND / 2)
#define SHOWING_INTERVAL (SECOND / 5)

struct progress progress_begin(const char *what, size_t total)
{
    return (struct progress){
        what, total, .next_showing = isatty(STDERR_FILENO) ? monotonic_now() + FIRST_SHOWING : 0};
}

void progress_step(struct progress *progress)
{
    progress->done++;
    if (!progress->next_showing || monotonic_now() < progress->next_showing)
        return;
    progress->next_showing = monotonic_now() + SHOWING_INTERVAL;
    progress->shown =
        fprintf(stderr, "\r%zu of %zu %s", progress->done, progress->total, progress->what);
}

void progress_end(const struct progress *progress)
{
    if (progress->shown > 0)
        fprintf(stderr, "\r%*s\r", progress->shown, "");
}
