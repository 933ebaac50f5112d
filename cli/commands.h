/* The one table of commands, behind parsing, help and completion. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/lab/lab.h"
#include "cli/query/query.h"

/* What must be fetched before the command runs. */
enum need {
    NEED_DAEMON,   /* nothing: it talks to the daemon itself */
    NEED_STATUS,   /* the daemon's status */
    NEED_DATABASE, /* the LSPs, of a daemon or a capture */
    NEED_ROUTES,   /* the same, once the daemon's routes have settled */
};

struct command {
    const char *group; /* "show", "lab", or NULL */
    const char *name;
    const char *usage;   /* what follows the name */
    const char *help;    /* one line */
    const char *details; /* whole lines, or NULL */
    enum outcome (*run)(struct query *query);
    enum need need;
    option_set options;  /* beside WITH_GENERAL */
    option_set required; /* options */
    bool takes_ends;     /* FROM and TO */
    bool ends_are_optional;
    const struct lab_command *lab; /* it reads its own arguments, in place of all the above */
};

/* False past the last. */
bool command_at(size_t index, struct command *command);
/* The command that the words begin with. Returns how many of them name it, or 0. */
size_t command_find(const char *const *words, size_t count, struct command *command);
bool command_is_in_group(const struct command *command, const char *group);

/* As "show ted". */
struct command_title {
    char text[32];
};

struct command_title command_title(const struct command *command);

#endif
