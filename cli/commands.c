#include "cli/commands.h"

#include "cli/query/queries.h"

#define WITH_VIEWPOINT (WITH(STAGE) | WITH(RULES))
#define WITH_SCOPE (WITH(LEVEL) | WITH(TOPOLOGY))
#define WITH_PLAN                                                                                  \
    (WITH(APP) | WITH(ALGORITHM) | WITH(METRIC) | WITH_CONSTRAINTS | WITH_SCOPE | WITH_VIEWPOINT)

static const struct command commands[] = {
    {"show", "status", "", "the daemon in brief, with its alarms", .run = show_status,
     .need = NEED_STATUS},
    {"show", "neighbors", "", "adjacencies", .run = show_neighbors, .need = NEED_STATUS},
    {"show", "interfaces", "", "interfaces, and why an adjacency will not form",
     .run = show_interfaces, .need = NEED_STATUS},
    {"show", "counters", "", "PDUs sent and received, drops by reason, and alarms",
     .run = show_counters, .need = NEED_STATUS},
    /*MORE*/
    {NULL, "reload", "", "have the daemon read its configuration again",
     "A bad file changes nothing: its errors are printed, and the exit status is 2.\n", run_reload,
     .need = NEED_DAEMON},
};

bool command_at(size_t index, struct command *command)
{
    if (index < COUNT_OF(commands)) {
        *command = commands[index];
        return true;
    }
    if (index - COUNT_OF(commands) >= lab_command_count)
        return false;
    const struct lab_command *lab = &lab_commands[index - COUNT_OF(commands)];
    *command = (struct command){"lab", lab->name, lab->usage, lab->help, lab->details, .lab = lab};
    return true;
}

bool command_is_in_group(const struct command *command, const char *group)
{
    return command->group && strcmp(command->group, group) == 0;
}

size_t command_find(const char *const *words, size_t count, struct command *command)
{
    for (size_t i = 0; command_at(i, command); i++) {
        size_t length = command->group ? 2 : 1;
        if (count >= length && strcmp(words[length - 1], command->name) == 0 &&
            (!command->group || command_is_in_group(command, words[0])))
            return length;
    }
    return 0;
}

struct command_title command_title(const struct command *command)
{
    struct command_title title;
    snprintf(title.text, sizeof title.text, "%s%s%s", command->group ? command->group : "",
             command->group ? " " : "", command->name);
    return title;
}
