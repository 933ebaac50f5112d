#include "cli/complete.h"

#include "cli/commands.h"
#include "cli/input/files.h"

#include <limits.h>
#include <sys/stat.h>

/* The shell puts what it is offered on the command line, unquoted. */
#define HARMLESS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._+-/"

static bool is_harmless(const char *name)
{
    return name[0] && name[0] != '-' && name[strspn(name, HARMLESS)] == '\0';
}

static void offer_options(FILE *out, option_set options)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (options >> id & 1)
            fprintf(out, "--%s\n", option_table[id].name);
}

static void offer_lab_options(FILE *out, const char *usage)
{
    for (const char *at = usage; (at = strstr(at, "--")); at += 2)
        fprintf(out, "%.*s\n", (int)strcspn(at, " ]|="), at);
    offer_options(out, WITH(HELP));
}

static bool starts_with(const char *usage, const char *word)
{
    return strncmp(usage + strspn(usage, "[({"), word, strlen(word)) == 0;
}

/* What the usage has after `count` arguments, as far as its first router or link. */
static void offer_lab_argument(FILE *out, const char *usage, size_t count)
{
    static const char states[] = "down|up ";
    if (count == 1 && starts_with(usage, states))
        usage += strlen(states);
    else if (count > 0)
        return;
    if (starts_with(usage, states))
        fputs("down\nup\n", out);
    else if (starts_with(usage, "ROUTER"))
        lab_list_routers(out);
    else if (starts_with(usage, "LINK"))
        lab_list_links(out);
}

static void offer_commands(FILE *out, const char *group)
{
    struct vocabulary words = {0};
    command_words(&words, group);
    for (size_t i = 0; i < words.count; i++)
        if (words.words[i].standing == STANDING_MAIN)
            fprintf(out, "%s\n", words.words[i].text);
}

/* A pipe would be used up, or never end. */
static bool files_are_plain(const struct options *options)
{
    for (size_t i = 0; i < options->file_count; i++) {
        struct stat file;
        if (strcmp(options->files[i], "-") == 0 || stat(options->files[i], &file) != 0 ||
            !S_ISREG(file.st_mode))
            return false;
    }
    return true;
}

static void offer_routers(FILE *out, const struct database *database)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (const struct node, node, &database->levels[i].nodes) {
            if (node_pseudonode(node->id) || node_level(database, node->id) != &database->levels[i])
                continue;
            struct node_name name = node_name(database, node->id);
            fprintf(out, "%s\n",
                    is_harmless(name.text) ? name.text
                                           : system_id_text(node_system(node->id)).text);
        }
    }
}

static void offer_listed(FILE *out, json_t *rows, const char *key)
{
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (is_harmless(text_at(json_array_get(rows, i), key)))
            fprintf(out, "%s\n", text_at(json_array_get(rows, i), key));
}

static void offer_names(FILE *out, const struct options *options, enum need need, enum takes takes)
{
    char socket[PATH_MAX];
    struct data_source source;
    if (!files_are_plain(options) || !command_socket(options, socket, sizeof socket))
        return;
    data_source_init(&source, socket);
    if (!command_fetch(&source,
                       need == NEED_DATABASE || need == NEED_ROUTES ? NEED_DATABASE : NEED_STATUS,
                       options))
        takes = TAKES_NOTHING;
    if (takes == TAKES_INTERFACE)
        offer_listed(out, json_object_get(source.status, "interfaces"), "name");
    else if (takes != TAKES_NOTHING && need == NEED_STATUS)
        offer_listed(out, json_object_get(source.status, "neighbors"), "hostname");
    else if (takes != TAKES_NOTHING)
        offer_routers(out, &source.database);
    data_source_free(&source);
}

static void offer_values(FILE *out, const struct options *options, enum option_id id)
{
    const struct option_info *option = &option_table[id];
    for (const char *at = option->choices; at && *at; at++)
        fprintf(out, "%c%s", *at == ' ' ? '\n' : *at, at[1] ? "" : "\n");
    if (id == OPTION_ROUTER)
        lab_list_routers(out);
    else if (id == OPTION_FAIL_LINK || strcmp(option->value, "NODE") == 0)
        offer_names(out, options, NEED_DATABASE, TAKES_NODE);
}

static void offer_after_words(FILE *out, const struct options *options)
{
    struct command command;
    size_t length = command_find(options->words, options->word_count, &command);
    if (length == 0) {
        const char *group = options->word_count ? command_group(options->words[0]) : NULL;
        if (group || !options->word_count)
            offer_commands(out, group);
        offer_options(out, options->word_count ? WITH(HELP) : WITH_GENERAL);
    } else if (command.lab) {
        offer_lab_options(out, command.usage);
        offer_lab_argument(out, command.usage, options->word_count - length);
    } else {
        const struct takes_info *takes = &takes_table[command.takes];
        offer_options(out, command_options(&command));
        if (takes->has_names && takes->counts >> (options->word_count - length + 1))
            offer_names(out, options, command.need, command.takes);
    }
}

void complete(FILE *out, char **arguments, size_t count)
{
    struct options options = {0};
    if (count > 0 && strcmp(arguments[count - 1], "--link") == 0) {
        lab_list_links(out);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        int id = strncmp(arguments[i], "--", 2) == 0 ? option_find(arguments[i] + 2) : NO_MEANING;
        bool has_value = id != NO_MEANING && option_table[id].value;
        if (has_value && ++i == count) {
            offer_values(out, &options, (enum option_id)id);
            return;
        }
        if (has_value && (WITH_SOURCES | WITH(INSTANCE)) >> id & 1)
            options_take(&options, (enum option_id)id, arguments[i]);
        else if (!has_value && arguments[i][0] != '-' && options.word_count < MAX_WORDS)
            options.words[options.word_count++] = arguments[i];
    }
    if (options.word_count && strcmp(options.words[0], "help") == 0)
        options_drop_words(&options, 0, 1);
    offer_after_words(out, &options);
}
