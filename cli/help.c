#include "cli/help.h"

enum {
    HELP_COLUMN = 24
};

static void print_options(FILE *out, option_set options)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct option_info *option = &option_table[id];
        if (!(options >> id & 1))
            continue;
        int used = fprintf(out, "  --%s %s", option->name, option->value ? option->value : "");
        fprintf(out, "%*s%s\n", HELP_COLUMN - used, "", option->help);
        if (option->choices)
            fprintf(out, "%*sone of: %s\n", HELP_COLUMN, "", option->choices);
    }
}

static void print_commands(FILE *out, const char *group)
{
    struct command command;
    for (size_t i = 0; command_at(i, &command); i++)
        if (!group || command_is_in_group(&command, group))
            fprintf(out, "  %-*s%s\n", HELP_COLUMN - 2, command_title(&command).text, command.help);
}

void help_overview(FILE *out)
{
    fputs("Usage: aslactl [SOURCE] [--json] COMMAND [OPTIONS]\n\n"
          "Asks an aslad daemon, answers from a capture, and runs labs.\n\nCommands:\n",
          out);
    print_commands(out, NULL);
    fputs("\nSources, and options of every command:\n", out);
    print_options(out, WITH_GENERAL);
    fputs("\nA NODE is a hostname or a system ID. Options may come before or after the command.\n"
          "Exit status: 0 done; 1 the answer is no; 2 bad usage or input, or no daemon.\n"
          "For more: aslactl COMMAND --help, or man aslactl.\n",
          out);
}

static bool is_group(const char *word)
{
    struct command command;
    for (size_t i = 0; command_at(i, &command); i++)
        if (command_is_in_group(&command, word))
            return true;
    return false;
}

bool help_group(FILE *out, const char *group)
{
    if (!is_group(group))
        return false;
    fprintf(out, "Usage: aslactl %s COMMAND [OPTIONS]\n\n", group);
    print_commands(out, group);
    return true;
}

static option_set options_of(const struct command *command)
{
    option_set general = WITH_GENERAL & ~WITH(VERSION);
    return command->options |
           (command->need < NEED_DATABASE ? general & ~(WITH(FILE) | WITH(INSTANCE)) : general);
}

void help_command(FILE *out, const struct command *command)
{
    fprintf(out, "Usage: aslactl %s%s%s%s\n\n%s: %s\n", command->lab ? "" : "[SOURCE] ",
            command_title(command).text, command->usage[0] ? " " : "", command->usage,
            command_title(command).text, command->help);
    if (command->details && command->details[0])
        fprintf(out, "\n%s", command->details);
    if (command->lab)
        return;
    fputs("\nOptions:\n", out);
    print_options(out, options_of(command));
}

static const struct option_info *option_with_value(const char *argument)
{
    if (strcmp(argument, "--pcap") == 0)
        return &option_table[OPTION_FILE];
    for (enum option_id id = 0; strncmp(argument, "--", 2) == 0 && id < OPTION_COUNT; id++)
        if (option_table[id].value && strcmp(argument + 2, option_table[id].name) == 0)
            return &option_table[id];
    return NULL;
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

static void offer_commands(FILE *out, const char *group)
{
    struct command command;
    const char *last = "";
    for (size_t i = 0; command_at(i, &command); i++) {
        const char *word = command.group && !group ? command.group : command.name;
        if ((!group || command_is_in_group(&command, group)) && strcmp(word, last) != 0)
            fprintf(out, "%s\n", word);
        last = group ? "" : word;
    }
}

void help_complete(FILE *out, char **arguments, size_t count)
{
    const char *words[MAX_WORDS] = {0};
    size_t word_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct option_info *option = option_with_value(arguments[i]);
        if (option && ++i == count) {
            for (const char *at = option->choices; at && *at; at++)
                fprintf(out, "%c%s", *at == ' ' ? '\n' : *at, at[1] ? "" : "\n");
            return;
        }
        if (!option && arguments[i][0] != '-' && word_count < MAX_WORDS)
            words[word_count++] = arguments[i];
    }
    struct command command;
    if (!command_find(words, word_count, &command)) {
        offer_commands(out, words[0]);
        offer_options(out, word_count ? WITH(HELP) : WITH_GENERAL);
    } else if (command.lab) {
        offer_lab_options(out, command.usage);
    } else {
        offer_options(out, options_of(&command));
    }
}
