/* How the lab code says what went wrong. */
#ifndef CLI_LAB_BASE_ERROR_H
#define CLI_LAB_BASE_ERROR_H

#include "cli/base/complain.h"

/* Both print "aslactl: ..." and return false. The second appends errno's text. */
PRINTF_LIKE(1, 2) bool lab_error(const char *format, ...);
PRINTF_LIKE(1, 2) bool lab_system_error(const char *format, ...);

#endif
