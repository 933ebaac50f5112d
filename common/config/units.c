#include "common/config/units.h"

#include "lib/base/vec.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

struct unit {
    const char *name;
    double scale;
};

/* Each table ends in a NULL name. Values are shown in the first unit that divides them. */
static const struct unit count_units[] = {{"", 1}, {"k", 1e3}, {"M", 1e6}, {"G", 1e9}, {0}};
static const struct unit percent_units[] = {{"%", 1}, {0}};
static const struct unit rate_units[] = {{"T", 1e12}, {"G", 1e9}, {"M", 1e6},
                                         {"k", 1e3},  {"", 1},    {0}};
static const struct unit time_units[] = {
    {"s", 1e6},       {"ms", 1e3},    {"us", 1},
    {"\u00b5s", 1},   {"\u03bcs", 1}, {"usec", 1},
    {"msec", 1e3},    {"sec", 1e6},   {"second", 1e6},
    {"seconds", 1e6}, {"min", 6e7},   {"minute", 6e7},
    {"minutes", 6e7}, {"h", 3.6e9},   {"hour", 3.6e9},
    {"hours", 3.6e9}, {"ns", 1e-3},   {0},
};
static const struct unit size_units[] = {
    {"GiB", 0x1p30}, {"MiB", 0x1p20}, {"KiB", 0x1p10}, {"", 1},     {"B", 1},    {"G", 0x1p30},
    {"M", 0x1p20},   {"K", 0x1p10},   {"GB", 1e9},     {"MB", 1e6}, {"kB", 1e3}, {0},
};

static const struct {
    const struct unit *units;
    double bare_scale;
    const char *description;
} quantities[] = {
    [QUANTITY_COUNT] = {count_units, 1, "a whole number"},
    [QUANTITY_SECONDS] = {time_units, 1e6, "a time (seconds, or with us, ms, s, min or h)"},
    [QUANTITY_MILLISECONDS] = {time_units, 1e3, "a time (milliseconds, or with us, ms or s)"},
    [QUANTITY_MICROSECONDS] = {time_units, 1, "a time (microseconds, or with us, ms or s)"},
    [QUANTITY_RATE] = {rate_units, 1, "a rate (bits per second, or with k, M, G or T)"},
    [QUANTITY_SIZE] = {size_units, 1, "a size (octets, or with KiB, MiB or GiB)"},
    [QUANTITY_PERCENT] = {percent_units, 1, "a percentage"},
};

const char *number_parse(const char *text, double *number)
{
    /* strtod would also take "inf", "nan" and leading space. */
    const char *digits = text + (*text == '-' || *text == '+');
    if (!isdigit((unsigned char)digits[*digits == '.']))
        return NULL;
    char *end;
    errno = 0;
    *number = strtod(text, &end) + 0.0; /* the sum turns -0 into 0 */
    return errno ? NULL : end;
}

/* "1.001ms" is a whole number of microseconds, though binary fractions make it miss by a hair. */
static double scaled(double number, double scale)
{
    double value = number * scale;
    return fabs(value - round(value)) <= 4 * DBL_EPSILON * fabs(value) ? round(value) : value;
}

/* A capital B on its own usually means bytes: rather refuse it than be out by a factor of 8. */
static bool means_bits_per_second(const char *text)
{
    static const char *const spellings[] = {"",    "b",    "bps",   "b/s",
                                            "bit", "bits", "bit/s", "bits/s"};
    if (strcmp(text, "B") == 0 || strcmp(text, "Bps") == 0 || strcmp(text, "B/s") == 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcasecmp(text, spellings[i]) == 0)
            return true;
    return false;
}

static const char *skip_spaces(const char *text)
{
    while (isblank((unsigned char)*text) || strncmp(text, "\u00a0", 2) == 0)
        text += isblank((unsigned char)*text) ? 1 : 2;
    return text;
}

bool quantity_parse(enum quantity quantity, const char *text, double *value)
{
    double number;
    const char *rest = number_parse(skip_spaces(text), &number);
    if (!rest)
        return false;
    rest = skip_spaces(rest);
    char name[16] = "";
    size_t length = strcspn(rest, " \t");
    if (length >= sizeof name || *skip_spaces(rest + length))
        return false;
    memcpy(name, rest, length);
    if (length == 0) {
        *value = quantity_from_bare(quantity, number);
        return true;
    }
    for (const struct unit *unit = quantities[quantity].units; unit->name; unit++) {
        size_t matched = strlen(unit->name);
        if (strncasecmp(name, unit->name, matched) == 0 &&
            (quantity == QUANTITY_RATE ? means_bits_per_second(name + matched) : !name[matched])) {
            *value = scaled(number, unit->scale);
            return true;
        }
    }
    return false;
}

double quantity_from_bare(enum quantity quantity, double number)
{
    return scaled(number, quantities[quantity].bare_scale);
}

const char *quantity_description(enum quantity quantity)
{
    return quantities[quantity].description;
}

struct quantity_text quantity_text(enum quantity quantity, double value)
{
    const struct unit *unit = quantities[quantity].units;
    while (unit->scale != 1 && fmod(value, unit->scale) != 0)
        unit++;
    struct quantity_text out;
    if (value == 0 || value > 1e18)
        snprintf(out.text, sizeof out.text, "%.2g", value);
    else
        snprintf(out.text, sizeof out.text, "%.15g%s", value / unit->scale, unit->name);
    return out;
}

struct quantity_text quantity_exact_text(enum quantity quantity, double value)
{
    const struct unit *unit = quantities[quantity].units;
    while (unit->scale != 1 && (fmod(value, unit->scale) != 0 || value > 0x1p53 ||
                                (value == 0 && quantity == QUANTITY_RATE)))
        unit++;
    const char *name = quantity == QUANTITY_RATE && unit->scale == 1 ? "bps" : unit->name;
    struct quantity_text out;
    snprintf(out.text, sizeof out.text, quantity == QUANTITY_PERCENT ? "%.6f" : "%.15g",
             value / unit->scale);
    if (strtod(out.text, NULL) != value / unit->scale)
        snprintf(out.text, sizeof out.text, "%.17g", value / unit->scale);
    size_t used = strlen(out.text);
    snprintf(out.text + used, sizeof out.text - used, "%s", name);
    return out;
}

bool rate_is_doubtful(const char *text, double rate)
{
    const double most = 1e6;
    bool has_unit = text && strpbrk(text, "bBkKmMgGtT");
    return !has_unit && rate > 0 && rate <= most;
}
