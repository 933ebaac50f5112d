/* A moment of a capture, as people type it and as it is shown. Without a zone it is local time. */
#ifndef CLI_INPUT_MOMENT_H
#define CLI_INPUT_MOMENT_H

#include "lib/base/time.h"

#include <stdbool.h>

/* "2026-03-01 14:05:00.250", which can be typed to mean a moment that is not before this one. */
struct moment_text {
    char text[48];
};

struct moment_text moment_text(usec time);

/*
 * Seconds since the epoch; ISO 8601; a time of day; or "start" or "end", either of which may be
 * left out before an offset such as +90s or -1h30m. The moment lies from `first` to `last`, the
 * times of the capture. Prints its own error.
 */
bool moment_parse(const char *text, usec first, usec last, usec *moment);

#endif
