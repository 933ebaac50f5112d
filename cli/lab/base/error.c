#include "cli/lab/base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(2, 0) static void complain_of(const char *cause, const char *format, va_list arguments)
{
    char message[1024];
    vsnprintf(message, sizeof message, format, arguments);
    complain("%s%s%s", message, cause ? ": " : "", cause ? cause : "");
}

bool lab_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain_of(NULL, format, arguments);
    va_end(arguments);
    return false;
}

bool lab_system_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain_of(strerror(errno), format, arguments);
    va_end(arguments);
    return false;
}
