/* aslactl's two clocks. */
#ifndef CLI_BASE_CLOCK_H
#define CLI_BASE_CLOCK_H

#include "lib/base/time.h"

/* Since the epoch. */
usec time_of_day(void);
/* For deadlines: it never jumps. */
usec monotonic_now(void);
void pause_for(usec duration);

#endif
