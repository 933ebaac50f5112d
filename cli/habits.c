#include "cli/habits.h"

#include <strings.h>

enum habit {
    HABIT_DETAIL,
    HABIT_BRIEF,
    HABIT_LEVEL_1,
    HABIT_LEVEL_2,
};

enum {
    SHORTEST_HABIT = 2
};

static int habit_of(const char *word)
{
    struct vocabulary habits = {0};
    vocabulary_add(&habits, "detail verbose extensive", HABIT_DETAIL, STANDING_MAIN);
    vocabulary_add(&habits, "brief", HABIT_BRIEF, STANDING_MAIN);
    vocabulary_add(&habits, LEVEL_1_NAMES, HABIT_LEVEL_1, STANDING_MAIN);
    vocabulary_add(&habits, LEVEL_2_NAMES, HABIT_LEVEL_2, STANDING_MAIN);
    return strlen(word) < SHORTEST_HABIT ? NO_MEANING : vocabulary_find(&habits, word);
}

static bool is_listed(json_t *rows, const char *key, const char *word)
{
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (strcasecmp(text_at(json_array_get(rows, i), key), word) == 0)
            return true;
    return false;
}

static bool is_name(const struct command *command, struct data_source *source, const char *word)
{
    if (!source || command->takes == TAKES_NOTHING || command->takes == TAKES_PREFIX)
        return false;
    if (command->takes == TAKES_INTERFACE)
        return is_listed(json_object_get(source->status, "interfaces"), "name", word);
    return is_listed(json_object_get(source->status, "neighbors"), "hostname", word) ||
           database_has_name(&source->database, word);
}

/* Every other `show` gives its details unasked. */
static bool take_habit(struct options *options, const struct command *command, enum habit habit)
{
    if (habit == HABIT_LEVEL_1 || habit == HABIT_LEVEL_2)
        return options_take(options, OPTION_LEVEL, habit == HABIT_LEVEL_1 ? "1" : "2");
    if (habit == HABIT_DETAIL)
        options->given |= command->options & WITH(DETAIL);
    return true;
}

/* "level 2" is "level-2", and `show route protocol isis` names the only protocol that there is. */
static bool is_filler(const struct options *options, const struct command *command, size_t at)
{
    const char *word = options->words[at];
    if (command->takes == TAKES_PREFIX)
        return strcasecmp(word, "isis") == 0 || strcasecmp(word, "protocol") == 0;
    const char *next = at + 1 < options->word_count ? options->words[at + 1] : "";
    return strcasecmp(word, "level") == 0 && (command->options & WITH(LEVEL)) &&
           (strcmp(next, "1") == 0 || strcmp(next, "2") == 0);
}

static void drop_fillers(struct options *options, const struct command *command)
{
    for (size_t at = options->word_count; at-- > 0;) {
        if (!is_filler(options, command, at))
            continue;
        options_drop_words(options, at, 1);
        if (command->takes != TAKES_PREFIX)
            options->words[at] = options->words[at][0] == '1' ? "level-1" : "level-2";
    }
}

/* "show isis topology flex-algo 128". Without the number, that word is the application. */
static bool take_algorithm(struct options *options, const struct command *command)
{
    uint32_t number;
    for (size_t at = 0; (command->options & WITH(ALGORITHM)) && at + 1 < options->word_count;
         at++) {
        const char *word = options->words[at];
        const char *next = options->words[at + 1];
        if ((strcasecmp(word, "flex-algo") == 0 || strcasecmp(word, "algorithm") == 0) &&
            whole_number_parse(next, 0, UINT32_MAX, &number)) {
            options_drop_words(options, at, 2);
            return options_take(options, OPTION_ALGORITHM, next);
        }
    }
    return true;
}

/* "show ted database", as Junos has it. */
static void drop_database(struct options *options, const struct command *command,
                          struct data_source *source)
{
    if (command->takes == TAKES_LINK && options->word_count &&
        strcasecmp(options->words[0], "database") == 0 &&
        !is_name(command, source, options->words[0]))
        options_drop_words(options, 0, 1);
}

/* "show ted lfa". */
static bool take_application(struct options *options, const struct command *command,
                             struct data_source *source)
{
    enum app app;
    for (size_t at = 0; at < options->word_count; at++) {
        const char *word = options->words[at];
        if ((command->options & ~options->given & WITH(APP)) && app_parse(word, &app) &&
            !is_name(command, source, word)) {
            options_drop_words(options, at, 1);
            return options_take(options, OPTION_APP, word);
        }
    }
    return true;
}

static bool take_family(struct options *options, const char *word)
{
    bool is_ipv6 = strcasecmp(word, "ipv6") == 0;
    if (!is_ipv6 && strcasecmp(word, "ipv4") != 0 && strcasecmp(word, "ip") != 0)
        return false;
    options->has_family = true;
    options->family = is_ipv6 ? FAMILY_IPV6 : FAMILY_IPV4;
    return true;
}

void habits_take_family(struct options *options, size_t count)
{
    for (size_t at = 0; at < count; at++)
        take_family(options, options->words[at]);
}

/* "show isis route ipv6". */
static void take_later_family(struct options *options, const struct command *command,
                              struct data_source *source)
{
    if (!(command->options & WITH(ROOT)))
        return;
    for (size_t at = options->word_count; at-- > 0;)
        if (!is_name(command, source, options->words[at]) &&
            take_family(options, options->words[at]))
            options_drop_words(options, at, 1);
}

/* No prefix is called "level-1", so there it is refused as the option would be. */
static bool reads_levels(const struct command *command)
{
    return (command->options & WITH(LEVEL)) || command->takes == TAKES_PREFIX;
}

bool habits_take(struct options *options, const struct command *command, struct data_source *source)
{
    if (!command_is_in_group(command, "show"))
        return true;
    drop_fillers(options, command);
    take_later_family(options, command, source);
    drop_database(options, command, source);
    if (!take_algorithm(options, command) || !take_application(options, command, source))
        return false;
    for (size_t at = 0; at < options->word_count;) {
        int habit = habit_of(options->words[at]);
        bool applies = habit >= HABIT_LEVEL_1 ? reads_levels(command) : habit >= 0;
        if (!applies || is_name(command, source, options->words[at])) {
            at++;
            continue;
        }
        if (!take_habit(options, command, (enum habit)habit))
            return false;
        options_drop_words(options, at, 1);
    }
    if (command->takes != TAKES_ALGORITHM || options->word_count != 1)
        return true;
    const char *algorithm = options->words[0];
    options_drop_words(options, 0, 1);
    return options_take(options, OPTION_ALGORITHM, algorithm);
}

bool habits_take_second_file(struct options *options, const struct command *command)
{
    if (command->takes < TAKES_FILE || options->word_count != 2 || (options->given & WITH_SOURCES))
        return true;
    const char *file = options->words[1];
    options_drop_words(options, 1, 1);
    return options_take(options, OPTION_FILE, file);
}

void habits_take_undebug(struct options *options)
{
    const char **words = options->words;
    size_t count = options->word_count;
    if (!(count > 0 && strcasecmp(words[0], "undebug") == 0) &&
        !(count > 1 && strcasecmp(words[0], "no") == 0 && strcasecmp(words[1], "debug") == 0))
        return;
    options_drop_words(options, 0, count);
    words[options->word_count++] = "debug";
    words[options->word_count++] = "off";
}
