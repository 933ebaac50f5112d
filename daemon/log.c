#include "daemon/log.h"

#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static bool to_journal;

usec monotonic_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (usec)now.tv_sec * SECOND + (usec)now.tv_nsec / 1000;
}

/* systemd.exec(5): JOURNAL_STREAM names the stream, which a child may have redirected since. */
void log_open(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char ours[48];
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return;
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    to_journal = strcmp(stream, ours) == 0;
}

bool log_goes_to_journal(void)
{
    return to_journal;
}

static size_t write_prefix(char *line, size_t size, enum log_level level)
{
    if (to_journal)
        return (size_t)snprintf(line, size, "<%d>", level);
    struct timespec now;
    struct tm fields;
    clock_gettime(CLOCK_REALTIME, &now);
    size_t used = strftime(line, size, "%FT%T", gmtime_r(&now.tv_sec, &fields));
    return used + (size_t)snprintf(line + used, size - used, ".%03ldZ %s", now.tv_nsec / 1000000,
                                   level == LOG_LEVEL_ERROR     ? "error: "
                                   : level == LOG_LEVEL_WARNING ? "warning: "
                                   : level == LOG_LEVEL_DEBUG   ? "debug: "
                                                                : "");
}

void log_line(enum log_level level, const char *format, ...)
{
    char line[2048];
    size_t used = write_prefix(line, sizeof line, level);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + used, sizeof line - used - 1, format, arguments);
    va_end(arguments);
    used = strlen(line);
    line[used++] = '\n';
    struct pollfd out = {.fd = STDERR_FILENO, .events = POLLOUT};
    if (poll(&out, 1, 0) == 1 && write(STDERR_FILENO, line, used) < 0)
        return; /* there is nowhere to say so */
}

bool log_is_due(usec *quiet_until)
{
    usec now = monotonic_time();
    if (now < *quiet_until)
        return false;
    *quiet_until = now + 30 * SECOND;
    return true;
}
