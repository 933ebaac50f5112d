/*
 * The patterns of a dialect's table. A pattern must match a whole line.
 *
 *   text     itself, in any letter case and with any spacing
 *   $name    a value; placeholders.c lists the names
 *   {a|b}    the first alternative that matches
 *   {a}?     at most once; {a}* any number of times; {a}+ at least once
 *
 * What has matched is never tried another way, so the cost is in step with the line.
 */
#ifndef CLI_INPUT_PRINTOUT_TEXT_PATTERN_H
#define CLI_INPUT_PRINTOUT_TEXT_PATTERN_H

#include "cli/input/printout/text/fields.h"

enum {
    PATTERN_SIZE = 160
};

struct pattern {
    uint8_t code[PATTERN_SIZE];
    bool begins_with_value;      /* so that a line may begin with anything; */
    char initials[PATTERN_SIZE]; /* or else with one of these, in lower case, */
    uint64_t seconds;            /* and goes on with one of these, as bits */
};

/* A source that is too long, or names no placeholder, is a fault of the program, and aborts it. */
void pattern_compile(struct pattern *pattern, const char *source);
bool pattern_match(const struct pattern *pattern, const char *text, struct fields *fields);

static inline uint8_t ascii_lower(char character)
{
    return (uint8_t)(character >= 'A' && character <= 'Z' ? character | ' ' : character);
}

#endif
