/* Lines on stderr, with journal priorities under systemd. A reader that stalls loses lines. */
#ifndef DAEMON_LOG_H
#define DAEMON_LOG_H

#include "lib/isis/report.h"

void log_open(void);
bool log_goes_to_journal(void);
PRINTF_LIKE(2, 3) void log_line(enum log_level level, const char *format, ...);
/* For what can recur without end: true at most twice a minute for one `quiet_until`. */
bool log_is_due(usec *quiet_until);

usec monotonic_time(void);

#endif
