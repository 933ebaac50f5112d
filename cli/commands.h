/* The one table of commands, behind parsing, help and completion. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/core/query.h"
#include "cli/lab/lab.h"

/* What must be fetched before the command runs. */
enum need {
    NEED_DAEMON,    /* nothing: it talks to the daemon itself */
    NEED_STATUS,    /* the daemon's status */
    NEED_DATABASE,  /* the LSPs, of a daemon or a capture */
    NEED_ROUTES,    /* the same, once the daemon's routes have settled */
    NEED_FILES,     /* the LSPs of any files; a daemon it follows by itself */
    NEED_RECORDING, /* every LSP of a capture, in order of time */
};

/* The arguments after a command's name. They reach it as `from` and `to`. */
enum takes {
    TAKES_NOTHING,
    TAKES_ENDS,            /* FROM TO */
    TAKES_ENDS_OR_NOTHING, /* [FROM TO] */
    TAKES_LINK,            /* [FROM [TO]] */
    TAKES_NODE,            /* [NODE] */
    TAKES_INTERFACE,       /* [NAME] */
    TAKES_PREFIX,          /* [ADDRESS|PREFIX] */
    TAKES_ALGORITHM,       /* [N], which becomes --algorithm */
    TAKES_FILE,            /* FILE */
    TAKES_FILE_OR_NOTHING, /* [FILE] */
};

struct takes_info {
    unsigned counts; /* 1 << each number of arguments that is right */
    bool has_names;  /* that the source can complete */
    const char *description;
};

extern const struct takes_info takes_table[];

struct command {
    const char *group; /* "show", "lab", or NULL */
    const char *name;
    const char *usage;   /* what follows the name */
    const char *help;    /* one line */
    const char *details; /* whole lines, or NULL */
    enum outcome (*run)(struct query *query);
    enum need need;
    enum takes takes;
    option_set options;      /* beside WITH_GENERAL */
    option_set required;     /* options */
    const char *other_names; /* separated by spaces; or NULL */
    bool takes_algorithm_0;
    bool has_no_root;              /* it computes as every router */
    enum standing standing;        /* of its name */
    const struct lab_command *lab; /* it reads its own arguments, in place of all the above */
};

/* False past the last. */
bool command_at(size_t index, struct command *command);
/* The names in a group, or with NULL the first words of all commands. */
void command_words(struct vocabulary *words, const char *group);
/* The group that a word stands for, or NULL. */
const char *command_group(const char *word);
/* The command that the words begin with, however spelt. Returns how many of them name it, or 0. */
size_t command_find(const char *const *words, size_t count, struct command *command);
/* What was probably meant, where they name none. */
struct hint command_hint(const char *const *words, size_t count);
bool command_is_in_group(const struct command *command, const char *group);

/* As "show ted". */
struct command_title {
    char text[32];
};

struct command_title command_title(const struct command *command);

/* All that it takes, the general ones too. */
option_set command_options(const struct command *command);

/* The control socket that the options choose, and what a command needs. Each prints its error. */
bool command_socket(const struct options *options, char *path, size_t size);
bool command_fetch(struct data_source *source, enum need need, const struct options *options);

#endif
