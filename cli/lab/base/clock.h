/* The monotonic clock. */
#ifndef CLI_LAB_BASE_CLOCK_H
#define CLI_LAB_BASE_CLOCK_H

#include "lib/base/time.h"

usec lab_now(void);
void lab_sleep(usec duration);

#endif
