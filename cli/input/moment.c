#include "cli/input/moment.h"

#include "cli/base/complain.h"
#include "lib/base/vec.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* Signed, since what is typed may lie before the epoch. */
typedef int64_t instant;

#define ONE_SECOND ((instant)SECOND)
#define LONGEST_SILENCE (1200 * SECOND) /* of a network that refreshes its LSPs */

enum {
    MOST_DIGITS = 11 /* of a number of seconds, or of days: no sum can overflow */
};

struct moment_text moment_text(usec time)
{
    struct moment_text out = {""};
    struct tm fields;
    time_t seconds = (time_t)(time / SECOND);
    size_t length = localtime_r(&seconds, &fields) ? strftime(out.text, 32, "%F %T", &fields) : 0;
    snprintf(out.text + length, sizeof out.text - length, ".%03u",
             (unsigned)(time % SECOND / MILLISECOND));
    return out;
}

static bool take_word(const char **at, const char *word)
{
    bool is_there = strncasecmp(*at, word, strlen(word)) == 0;
    *at += is_there ? strlen(word) : 0;
    return is_there;
}

static bool is_digit(char c)
{
    return isdigit((unsigned char)c);
}

static bool take_whole(const char **at, instant *number)
{
    const char *start = *at;
    for (*number = 0; is_digit(**at) && *at - start < MOST_DIGITS; (*at)++)
        *number = 10 * *number + (**at - '0');
    return *at > start && !is_digit(**at);
}

/* In millionths. A time that was printed to three places or more covers all of its last place. */
static instant take_fraction(const char **at, bool is_time)
{
    instant fraction = 0, place = ONE_SECOND;
    if ((**at != '.' && **at != ',') || !is_digit((*at)[1]))
        return 0;
    for ((*at)++; is_digit(**at); (*at)++)
        fraction += (place /= 10) * (**at - '0');
    return fraction + (is_time && place && place <= (instant)MILLISECOND ? place - 1 : 0);
}

/* "90", "1.5h", "1h30m". */
static bool parse_duration(const char *at, instant *duration)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"ms", 1e-3}, {"min", 60}, {"m", 60},   {"sec", 1},
                 {"s", 1},     {"h", 3600}, {"d", 86400}};
    double total = 0;
    do {
        instant whole;
        size_t unit = 0;
        if (!take_whole(&at, &whole))
            return false;
        double millionths = (double)(whole * ONE_SECOND + take_fraction(&at, false));
        at += strspn(at, " ");
        while (unit < COUNT_OF(units) && !take_word(&at, units[unit].name))
            unit++;
        if (unit == COUNT_OF(units) && *at)
            return false;
        total += millionths * (unit < COUNT_OF(units) ? units[unit].seconds : 1);
        at += strspn(at, " ");
    } while (*at);
    *duration = (instant)MIN_OF(total + 0.5, 1e18);
    return true;
}

static bool parse_offset(const char *at, usec first, usec last, instant *moment)
{
    bool from_start = take_word(&at, "start");
    bool from_end = !from_start && take_word(&at, "end");
    instant duration = 0;
    at += strspn(at, " ");
    if (*at ? (*at != '+' && *at != '-') || !parse_duration(at + 1 + strspn(at + 1, " "), &duration)
            : !from_start && !from_end)
        return false;
    *moment = (instant)(from_end || (!from_start && *at == '-') ? last : first) +
              (*at == '-' ? -duration : duration);
    return true;
}

static bool parse_epoch(const char *at, instant *moment)
{
    take_word(&at, "@");
    if (!take_whole(&at, moment))
        return false;
    *moment = *moment * ONE_SECOND + take_fraction(&at, true);
    return !*at;
}

/* A date and a time, or a time of day. */
struct civil_time {
    struct tm fields;
    instant fraction;
    bool has_zone;
    long zone; /* seconds east */
};

static bool parse_civil(const char *text, const char *format, struct civil_time *time)
{
    struct tm zone = {0};
    *time = (struct civil_time){.fields.tm_isdst = -1};
    const char *at = strptime(text, format, &time->fields);
    if (!at)
        return false;
    time->fraction = strpbrk(format, "ST") && !strstr(format, "%R") ? take_fraction(&at, true) : 0;
    at += strspn(at, " ");
    time->has_zone = *at != '\0';
    if (!take_word(&at, "UTC") && !take_word(&at, "GMT") && !take_word(&at, "Z") && *at)
        at = strptime(at, "%z", &zone);
    time->zone = zone.tm_gmtoff;
    return at && !*at;
}

static instant instant_of(struct civil_time time)
{
    time_t seconds = time.has_zone ? timegm(&time.fields) - time.zone : mktime(&time.fields);
    return seconds * ONE_SECOND + time.fraction;
}

static bool parse_date(const char *text, instant *moment)
{
    static const char *const formats[] = {"%FT%T",         "%F %T",       "%FT%R", "%F %R",
                                          "%Y%m%dT%H%M%S", "%Y%m%dT%H%M", "%F"};
    struct civil_time time;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!parse_civil(text, formats[i], &time))
            continue;
        struct tm normal = time.fields;
        normal.tm_sec = 0;
        timegm(&normal);
        *moment = instant_of(time);
        return normal.tm_mday == time.fields.tm_mday;
    }
    return false;
}

/* On the day when the capture has that time; else on that when it comes nearest. */
static bool parse_time_of_day(const char *text, usec first, usec last, instant *moment,
                              bool *is_ambiguous)
{
    struct civil_time time;
    struct tm start;
    time_t seconds = (time_t)(first / SECOND);
    instant least = INT64_MAX;
    if ((!parse_civil(text, "%T", &time) && !parse_civil(text, "%R", &time)) ||
        !gmtime_r(&seconds, &start))
        return false;
    time.fields.tm_year = start.tm_year;
    time.fields.tm_mon = start.tm_mon;
    for (int day = -1; day <= 3; day++) {
        time.fields.tm_mday = start.tm_mday + day;
        instant candidate = instant_of(time);
        instant distance = MAX_OF(MAX_OF((instant)first - candidate, candidate - (instant)last), 0);
        *is_ambiguous |= distance == 0 && least == 0;
        *moment = distance < least ? candidate : *moment;
        least = MIN_OF(least, distance);
    }
    return true;
}

bool moment_parse(const char *text, usec first, usec last, usec *moment)
{
    instant typed = 0;
    bool is_ambiguous = false;
    if (!parse_offset(text, first, last, &typed) && !parse_epoch(text, &typed) &&
        !parse_date(text, &typed) && !parse_time_of_day(text, first, last, &typed, &is_ambiguous))
        return REFUSE(
            "--at takes a time such as 2026-03-01T14:05:00Z, 14:05, 1772373900, +90s (from "
            "the start) or -5m (from the end), not \"%s\"",
            text);
    if (is_ambiguous || typed < (instant)first)
        return REFUSE("--at %s %s; the capture is from %s to %s", text,
                      is_ambiguous ? "is on more than one day, so give the date too"
                                   : "is before the first frame",
                      moment_text(first).text, moment_text(last).text);
    if ((usec)typed > last + LONGEST_SILENCE)
        complain("--at %s is long after the last frame, so this is the database of %s", text,
                 moment_text(last).text);
    *moment = MIN_OF((usec)typed, last);
    return true;
}
