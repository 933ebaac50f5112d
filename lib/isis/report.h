/* What a router tells its operator: counters, alarms, problems and log lines, all rate-limited. */
#ifndef LIB_ISIS_REPORT_H
#define LIB_ISIS_REPORT_H

#include "lib/base/text.h"
#include "lib/base/time.h"
#include "lib/wire/pdu.h"

struct router;
struct circuit;

/* Numbered as syslog numbers them. */
enum log_level {
    LOG_LEVEL_ERROR = 3,
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_INFO = 6,
    LOG_LEVEL_DEBUG = 7,
};

enum event {
    EVENT_ADJACENCY_CHANGES,
    EVENT_DIS_CHANGES,
    EVENT_LSPS_ORIGINATED,
    EVENT_LSPS_EXPIRED,
    EVENT_LSPS_RETRANSMITTED,
    EVENT_OWN_LSPS_SUPERSEDED,
    EVENT_SHORT_LIFETIMES,
    EVENT_SEND_FAILURES,
    EVENT_SPF_RUNS,
    EVENT_WHOLE_SPF_RUNS,
    EVENT_LOG_LINES_SUPPRESSED,
    EVENT_BFD_FAILURES,
    EVENT_RESTARTS_HELPED,
    EVENT_PROBES_REFLECTED,
    EVENT_MEASUREMENTS_ADVERTISED,
    EVENT_COUNT,
};

enum alarm {
    ALARM_DUPLICATE_SYSTEM_ID,
    ALARM_MULTI_PART_RECEIVED,
    ALARM_MULTI_PART_NEEDED,
    ALARM_DATABASE_FULL,
    ALARM_OUT_OF_FRAGMENTS,
    ALARM_SEQUENCE_WRAP,
    ALARM_LSP_TOO_LARGE,
    ALARM_OUT_OF_MEMORY,
    ALARM_REDISTRIBUTION_LIMIT,
    ALARM_CANNOT_FORWARD,
    ALARM_COUNT,
};

enum {
    ALARM_SUBJECTS = 64
};

struct alarm_record {
    uint64_t count;
    usec quiet_until;
    char message[256];                 /* the latest that was logged */
    uint64_t subjects[ALARM_SUBJECTS]; /* that were logged since it was last quiet */
    size_t subject_count;
};

struct reporting {
    uint64_t received[PDU_KIND_COUNT];
    uint64_t sent[PDU_KIND_COUNT];
    uint64_t dropped[DROP_COUNT];
    uint64_t events[EVENT_COUNT];
    struct alarm_record alarms[ALARM_COUNT];
    usec log_paced_until;
    uint64_t lines_unreported; /* suppressed since the last line */
};

const char *event_name(enum event event);
const char *alarm_name(enum alarm alarm);

/* No text from the network may be passed to these. */
PRINTF_LIKE(3, 4)
void report_log(struct router *router, enum log_level level, const char *format, ...);
PRINTF_LIKE(3, 4)
void report_alarm(struct router *router, enum alarm alarm, const char *format, ...);
/* The same, but one subject's alarm does not silence another's. */
PRINTF_LIKE(4, 5)
void report_alarm_about(struct router *router, enum alarm alarm, uint64_t subject,
                        const char *format, ...);
/* The problem stands for `duration`, unless it is reported again or cleared. */
PRINTF_LIKE(4, 5)
void report_problem(struct router *router, struct circuit *circuit, usec duration,
                    const char *format, ...);

#endif
