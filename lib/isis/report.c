#include "lib/base/hash.h"
#include "lib/isis/router.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define LOG_INTERVAL SECOND
#define ALARM_INTERVAL (30 * SECOND)
#define NEW_PROBLEM_INTERVAL (5 * SECOND)
#define SAME_PROBLEM_INTERVAL (300 * SECOND)

enum {
    LOG_BURST = 30
};

const char *event_name(enum event event)
{
    static const char *const names[EVENT_COUNT] = {
        [EVENT_ADJACENCY_CHANGES] = "adjacency-changes",
        [EVENT_DIS_CHANGES] = "dis-changes",
        [EVENT_LSPS_ORIGINATED] = "lsps-originated",
        [EVENT_LSPS_EXPIRED] = "lsps-expired",
        [EVENT_LSPS_RETRANSMITTED] = "lsps-retransmitted",
        [EVENT_OWN_LSPS_SUPERSEDED] = "own-lsps-superseded",
        [EVENT_SHORT_LIFETIMES] = "suspect-lifetimes",
        [EVENT_SEND_FAILURES] = "send-failures",
        [EVENT_SPF_RUNS] = "spf-runs",
        [EVENT_WHOLE_SPF_RUNS] = "whole-spf-runs",
        [EVENT_LOG_LINES_SUPPRESSED] = "log-lines-suppressed",
        [EVENT_BFD_FAILURES] = "bfd-failures",
        [EVENT_RESTARTS_HELPED] = "restarts-helped",
        [EVENT_PROBES_REFLECTED] = "probes-reflected",
        [EVENT_MEASUREMENTS_ADVERTISED] = "measurements-advertised",
    };
    return names[event];
}

const char *alarm_name(enum alarm alarm)
{
    static const char *const names[ALARM_COUNT] = {
        [ALARM_DUPLICATE_SYSTEM_ID] = "duplicate-system-id",
        [ALARM_MULTI_PART_RECEIVED] = "multi-part-received",
        [ALARM_MULTI_PART_NEEDED] = "multi-part-needed",
        [ALARM_DATABASE_FULL] = "database-full",
        [ALARM_OUT_OF_FRAGMENTS] = "out-of-fragments",
        [ALARM_SEQUENCE_WRAP] = "sequence-wrap",
        [ALARM_LSP_TOO_LARGE] = "lsp-too-large",
        [ALARM_OUT_OF_MEMORY] = "out-of-memory",
        [ALARM_REDISTRIBUTION_LIMIT] = "redistribution-limit",
        [ALARM_CANNOT_FORWARD] = "cannot-forward",
    };
    return names[alarm];
}

static void emit(const struct router *router, enum log_level level, const char *line)
{
    if (router->io.log)
        router->io.log(router->io.context, level, line);
}

/* The burst lets every interface report its start; after that, one line a second. */
static bool may_log(struct router *router)
{
    struct reporting *report = &router->report;
    usec allowance = (LOG_BURST + 2 * router->circuits.count) * LOG_INTERVAL;
    if (report->log_paced_until > router->now + allowance) {
        report->events[EVENT_LOG_LINES_SUPPRESSED]++;
        report->lines_unreported++;
        return false;
    }
    report->log_paced_until = MAX_OF(report->log_paced_until, router->now) + LOG_INTERVAL;
    return true;
}

void report_log(struct router *router, enum log_level level, const char *format, ...)
{
    char line[512];
    if (!may_log(router))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t used = strlen(line);
    if (router->report.lines_unreported)
        snprintf(line + used, sizeof line - used, " (%" PRIu64 " earlier lines suppressed)",
                 router->report.lines_unreported);
    router->report.lines_unreported = 0;
    emit(router, level, line);
}

/* Each alarm has a limit of its own, so that other noise cannot hide it. */
static bool may_log_alarm(struct alarm_record *record, usec now, uint64_t subject)
{
    if (now >= record->quiet_until) {
        record->quiet_until = now + ALARM_INTERVAL;
        record->subject_count = 0;
    }
    for (size_t i = 0; i < record->subject_count; i++)
        if (record->subjects[i] == subject)
            return false;
    if (record->subject_count == ALARM_SUBJECTS)
        return false;
    record->subjects[record->subject_count++] = subject;
    return true;
}

PRINTF_LIKE(4, 0)
static void raise_alarm(struct router *router, enum alarm alarm, uint64_t subject,
                        const char *format, va_list arguments)
{
    struct alarm_record *record = &router->report.alarms[alarm];
    record->count++;
    if (!may_log_alarm(record, router->now, subject))
        return;
    vsnprintf(record->message, sizeof record->message, format, arguments);
    char line[sizeof record->message + 64];
    snprintf(line, sizeof line, "alarm %s: %s", alarm_name(alarm), record->message);
    emit(router, LOG_LEVEL_ERROR, line);
    if (router->io.alarm)
        router->io.alarm(router->io.context, alarm, record->message);
}

void report_alarm(struct router *router, enum alarm alarm, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    raise_alarm(router, alarm, 0, format, arguments);
    va_end(arguments);
}

void report_alarm_about(struct router *router, enum alarm alarm, uint64_t subject,
                        const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    raise_alarm(router, alarm, subject, format, arguments);
    va_end(arguments);
}

void report_problem(struct router *router, struct circuit *circuit, usec duration,
                    const char *format, ...)
{
    struct problem *problem = &circuit->problem;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->text, sizeof problem->text, format, arguments);
    va_end(arguments);
    problem->until = duration == NEVER ? NEVER : router->now + duration;

    uint64_t digest = hash_octets(0, problem->text, strlen(problem->text));
    usec pause = digest == problem->logged_digest ? SAME_PROBLEM_INTERVAL : NEW_PROBLEM_INTERVAL;
    if (problem->logged_digest && router->now < problem->logged_at + pause && duration != NEVER)
        return;
    problem->logged_digest = digest;
    problem->logged_at = router->now;
    report_log(router, LOG_LEVEL_WARNING, "%s: %s", circuit->settings->name, problem->text);
}
