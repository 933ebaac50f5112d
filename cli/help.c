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
    fputs(
        "Usage: aslactl [SOURCE] [--json] COMMAND [OPTIONS]\n\n"
        "Asks an aslad daemon, answers from captures and printouts, and runs labs.\n\nCommands:\n",
        out);
    print_commands(out, NULL);
    fputs("\nSources, and options of every command:\n", out);
    print_options(out, WITH_GENERAL);
    fputs("\nA NODE is a hostname, a system ID, a router ID or a NET. Options may stand anywhere.\n"
          "Words may be abbreviated, but scripts should spell them out.\n"
          "Exit status: 0 done; 1 the answer is no; 2 bad usage or input, or no daemon.\n"
          "For more: aslactl COMMAND --help, or man aslactl.\n",
          out);
}

void help_group(FILE *out, const char *group)
{
    fprintf(out, "Usage: aslactl %s COMMAND [OPTIONS]\n\n", group);
    print_commands(out, group);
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
    print_options(out, command_options(command));
}
