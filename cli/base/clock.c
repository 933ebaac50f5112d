#include "cli/base/clock.h"

#include <time.h>

static usec read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (usec)now.tv_sec * SECOND + (usec)now.tv_nsec / 1000;
}

usec time_of_day(void)
{
    return read_clock(CLOCK_REALTIME);
}

usec monotonic_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

void pause_for(usec duration)
{
    struct timespec rest = {(time_t)(duration / SECOND), (long)(duration % SECOND) * 1000};
    nanosleep(&rest, NULL);
}
