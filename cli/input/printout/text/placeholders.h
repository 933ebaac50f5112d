/* What each "$name" of a pattern takes, and where it puts it. */
#ifndef CLI_INPUT_PRINTOUT_TEXT_PLACEHOLDERS_H
#define CLI_INPUT_PRINTOUT_TEXT_PLACEHOLDERS_H

#include "cli/input/printout/text/fields.h"

/* The number of the placeholder with this name, below 128; or NO_PLACEHOLDER. */
int placeholder_named(struct slice name);
/* The text after the value, or NULL if the value is not there. */
const char *placeholder_scan(int placeholder, const char *text, struct fields *fields);

#endif
