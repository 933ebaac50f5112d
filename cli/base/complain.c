#include "cli/base/complain.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

PRINTF_LIKE(2, 0)
static void complain_with(const char *cause, const char *format, va_list arguments)
{
    fputs("aslactl: ", stderr);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "%s%s\n", *cause ? ": " : "", cause);
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain_with("", format, arguments);
    va_end(arguments);
}

void complain_of_errno(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain_with(strerror(errno), format, arguments);
    va_end(arguments);
}

void out_of_memory(void)
{
    complain("out of memory");
    _Exit(OUTCOME_ERROR);
}
