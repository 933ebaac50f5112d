#include "cli/lab/base/clock.h"

#include <time.h>

usec lab_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (usec)now.tv_sec * SECOND + (usec)now.tv_nsec / 1000;
}

void lab_sleep(usec duration)
{
    struct timespec span = {(time_t)(duration / SECOND), (long)(duration % SECOND) * 1000};
    nanosleep(&span, NULL);
}
