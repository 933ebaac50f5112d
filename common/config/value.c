#include "common/config/value.h"

#include "common/config/keys.h"
#include "common/config/synonyms.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

enum {
    MOST_QUOTED = 60,
    MOST_DOUBTFUL_DELAY = 99,
};

struct shown {
    char text[MOST_QUOTED + 8];
};

const char *value_key(const config_setting_t *setting)
{
    while (setting && !config_setting_name(setting))
        setting = config_setting_parent(setting);
    return setting ? config_setting_name(setting) : "the file";
}

bool value_is_secret(const config_setting_t *setting)
{
    for (; setting; setting = config_setting_parent(setting))
        if (config_setting_name(setting) && strstr(config_setting_name(setting), "authentication"))
            return true;
    return false;
}

static double bare_number(const config_setting_t *setting)
{
    if (config_setting_type(setting) == CONFIG_TYPE_FLOAT)
        return config_setting_get_float(setting);
    return (double)config_setting_get_int64(setting);
}

static struct shown show(const config_setting_t *setting)
{
    struct shown shown;
    const char *text = config_setting_get_string(setting);
    if (text)
        snprintf(shown.text, sizeof shown.text, "\"%.*s%s\"", MOST_QUOTED, text,
                 strlen(text) > MOST_QUOTED ? "..." : "");
    else if (config_setting_is_number(setting))
        snprintf(shown.text, sizeof shown.text, "%.15g", bare_number(setting));
    else if (config_setting_is_scalar(setting))
        snprintf(shown.text, sizeof shown.text,
                 config_setting_get_bool(setting) ? "true" : "false");
    else
        snprintf(shown.text, sizeof shown.text,
                 config_setting_is_group(setting) ? "a group" : "a list");
    return shown;
}

bool value_refuse(struct source *source, const config_setting_t *setting, const char *wanted, ...)
{
    char text[400];
    va_list arguments;
    va_start(arguments, wanted);
    vsnprintf(text, sizeof text, wanted, arguments);
    va_end(arguments);
    const char *advice = text + strcspn(text, ";");
    bool secret = value_is_secret(setting);
    source_error(source, setting, "%s%s must be %.*s%s%s%s",
                 config_setting_name(setting) ? "" : "each item of ", value_key(setting),
                 (int)(advice - text), text, secret ? "" : ", not ",
                 secret ? "" : show(setting).text, advice);
    return false;
}

bool value_is_group(struct source *source, const config_setting_t *setting)
{
    return setting &&
           (config_setting_is_group(setting) || value_refuse(source, setting, "a group in { }"));
}

bool value_is_list(struct source *source, const config_setting_t *setting)
{
    if (!setting)
        return false;
    if (config_setting_is_list(setting) || config_setting_is_array(setting))
        return true;
    return value_refuse(source, setting, "a list; put it in %s",
                        config_setting_is_group(setting) ? "( )" : "[ ]");
}

bool value_try_bool(const config_setting_t *setting, bool *value)
{
    const char *text = config_setting_get_string(setting);
    const char *word = text ? synonym_of(text) : NULL;
    if (config_setting_type(setting) == CONFIG_TYPE_BOOL)
        *value = config_setting_get_bool(setting);
    else if (config_setting_is_number(setting) &&
             (bare_number(setting) == 0 || bare_number(setting) == 1))
        *value = bare_number(setting) == 1;
    else if (word && (strcmp(word, "true") == 0 || strcmp(word, "false") == 0))
        *value = strcmp(word, "true") == 0;
    else
        return false;
    return true;
}

bool value_bool(struct source *source, const config_setting_t *setting, bool *value)
{
    return setting &&
           (value_try_bool(setting, value) || value_refuse(source, setting, "true or false"));
}

bool value_string(struct source *source, const config_setting_t *setting, const char **text)
{
    if (!setting)
        return false;
    if (config_setting_type(setting) != CONFIG_TYPE_STRING)
        return value_refuse(source, setting, "text in double quotes");
    *text = config_setting_get_string(setting);
    return true;
}

bool value_has_outer_space(const char *text)
{
    static const char *const spaces[] = {" ", "\t", "\u00a0"};
    for (size_t i = 0; i < sizeof spaces / sizeof *spaces; i++) {
        size_t size = strlen(spaces[i]);
        if (strlen(text) >= size && (strncmp(text, spaces[i], size) == 0 ||
                                     strcmp(text + strlen(text) - size, spaces[i]) == 0))
            return true;
    }
    return false;
}

bool value_refuse_word(struct source *source, const config_setting_t *setting, const char *wanted,
                       const char *const *words, size_t count)
{
    const char *text = config_setting_get_string(setting);
    const char *near = text && source_has_room(source) ? nearest_word(text, words, count) : NULL;
    if (near)
        return value_refuse(source, setting, "%s; did you mean \"%s\"?", wanted, near);
    return value_refuse(source, setting, "%s", wanted);
}

static bool find_word(const char *text, const char *const *words, size_t count, unsigned *index)
{
    for (unsigned i = 0; text && i < count; i++)
        if (strcasecmp(text, words[i]) == 0) {
            *index = i;
            return true;
        }
    return false;
}

bool value_keyword(struct source *source, const config_setting_t *setting, const char *const *words,
                   size_t count, unsigned *index)
{
    if (!setting)
        return false;
    const char *text = config_setting_get_string(setting);
    const char *synonym = text ? synonym_of(text) : NULL;
    if (find_word(text, words, count, index) || find_word(synonym, words, count, index))
        return true;
    char wanted[300] = "";
    for (size_t i = 0; i < count; i++) {
        size_t used = strlen(wanted);
        const char *joint = i + 1 == count ? " or " : ", ";
        snprintf(wanted + used, sizeof wanted - used, "%s\"%s\"", i ? joint : "", words[i]);
    }
    return value_refuse_word(source, setting, wanted, words, count);
}

/* Other routers take kilobits or megabits. */
static void doubt_rate(struct source *source, const config_setting_t *setting, double rate)
{
    if (rate_is_doubtful(config_setting_get_string(setting), rate))
        source_warning(
            source, setting,
            "%s is read as %.0f bits per second; give a unit, as in \"%s\", \"%s\" or \"%.0fbps\"",
            value_key(setting), rate, quantity_text(QUANTITY_RATE, rate * 1e6).text,
            quantity_text(QUANTITY_RATE, rate * 1e3).text, rate);
}

/* Delays are spoken of in milliseconds, and few links are this short. */
static void doubt_delay(struct source *source, const config_setting_t *setting, double delay)
{
    const char *text = config_setting_get_string(setting);
    bool has_unit = text && strpbrk(text, "sSmMhH");
    if (!has_unit && delay > 0 && delay <= MOST_DOUBTFUL_DELAY)
        source_warning(source, setting,
                       "%s is read as %.0f microsecond%s; give a unit, as in \"%.0fms\" or "
                       "\"%.0fus\"",
                       value_key(setting), delay, delay == 1 ? "" : "s", delay, delay);
}

bool value_number(struct source *source, const config_setting_t *setting, enum quantity quantity,
                  double least, double most, double *value)
{
    if (!setting)
        return false;
    double number = NAN;
    if (config_setting_is_number(setting))
        number = quantity_from_bare(quantity, bare_number(setting));
    else if (config_setting_type(setting) == CONFIG_TYPE_STRING)
        quantity_parse(quantity, config_setting_get_string(setting), &number);
    bool in_range = number >= least && number <= most;
    if (in_range && (quantity == QUANTITY_PERCENT || number == floor(number))) {
        if (quantity == QUANTITY_RATE)
            doubt_rate(source, setting, number);
        if (quantity == QUANTITY_MICROSECONDS)
            doubt_delay(source, setting, number);
        *value = number;
        return true;
    }
    char advice[40] = "";
    if (in_range && quantity != QUANTITY_COUNT)
        snprintf(advice, sizeof advice, "; it counts in steps of %.10s",
                 quantity_text(quantity, 1).text);
    return value_refuse(source, setting, "%s from %s to %s%s", quantity_description(quantity),
                        quantity_text(quantity, least).text, quantity_text(quantity, most).text,
                        advice);
}

bool value_u32(struct source *source, const config_setting_t *setting, uint32_t least,
               uint32_t most, uint32_t *value)
{
    double number = 0;
    if (!value_number(source, setting, QUANTITY_COUNT, least, most, &number))
        return false;
    *value = (uint32_t)number;
    return true;
}

bool value_time(struct source *source, const config_setting_t *setting, enum quantity quantity,
                usec least, usec most, usec *value)
{
    double number = 0;
    if (!value_number(source, setting, quantity, (double)least, (double)most, &number))
        return false;
    *value = (usec)number;
    return true;
}
