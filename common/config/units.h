/* Numbers with units, as in "10G" and "1.5ms". */
#ifndef COMMON_CONFIG_UNITS_H
#define COMMON_CONFIG_UNITS_H

#include <stdbool.h>

/* The three times differ in what a bare number means; the base unit of each is the microsecond. */
enum quantity {
    QUANTITY_COUNT,
    QUANTITY_SECONDS,
    QUANTITY_MILLISECONDS,
    QUANTITY_MICROSECONDS,
    QUANTITY_RATE,    /* bits per second */
    QUANTITY_SIZE,    /* octets */
    QUANTITY_PERCENT, /* the only one that may have a fraction of its base unit */
};

/* Reads a decimal or hexadecimal number. Returns what follows it, or NULL if there is none. */
const char *number_parse(const char *text, double *number);

/* These two give the value in the base unit. */
bool quantity_parse(enum quantity quantity, const char *text, double *value);
double quantity_from_bare(enum quantity quantity, double number);

/* Whether it has no unit, and hardly a link is this slow. `text` is NULL for a plain number. */
bool rate_is_doubtful(const char *text, double rate);

/* As "a time such as ...", for messages. */
const char *quantity_description(enum quantity quantity);

struct quantity_text {
    char text[40];
};

struct quantity_text quantity_text(enum quantity quantity, double value);
/* With every digit and a unit, so that it reads back as the same value. */
struct quantity_text quantity_exact_text(enum quantity quantity, double value);

#endif
