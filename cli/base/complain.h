/* How aslactl ends, and how it says why. */
#ifndef CLI_BASE_COMPLAIN_H
#define CLI_BASE_COMPLAIN_H

#include "lib/base/text.h"

#include <stdbool.h>

enum outcome {
    OUTCOME_DONE,
    OUTCOME_NO,    /* no path, findings, not safe */
    OUTCOME_ERROR, /* bad usage, input or configuration, or no daemon */
};

/* A line on stderr. */
PRINTF_LIKE(1, 2) void complain(const char *format, ...);
/* The same, as an expression that is false. */
#define REFUSE(...) (complain(__VA_ARGS__), false)
/* Likewise, with ": " and the text of errno after the message. */
PRINTF_LIKE(1, 2) void complain_of_errno(const char *format, ...);
#define REFUSE_ERRNO(...) (complain_of_errno(__VA_ARGS__), false)

/* A query has no state worth saving, so it ends at once rather than give part of an answer. */
_Noreturn void out_of_memory(void);

static inline void need_memory(bool enough)
{
    if (!enough)
        out_of_memory();
}

#endif
