/* The command line. One table describes the options, for parsing, help and completion. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "lib/te/constraints.h"
#include "lib/te/stage.h"

enum option_id {
    OPTION_APP,
    OPTION_ALGORITHM,
    OPTION_TO,
    OPTION_FORMAT,
    OPTION_ROOT,
    OPTION_METRIC,
    OPTION_EXCLUDE_ANY,
    OPTION_INCLUDE_ANY,
    OPTION_INCLUDE_ALL,
    OPTION_EXCLUDE_SRLG,
    OPTION_BANDWIDTH,
    OPTION_PRIORITY,
    OPTION_DETAIL,
    OPTION_SNAPSHOT,
    OPTION_NO_BACKUPS,
    OPTION_LEVEL,
    OPTION_TOPOLOGY,
    OPTION_STAGE,
    OPTION_RULES,
    OPTION_SOCKET,
    OPTION_FILE,
    OPTION_INSTANCE,
    OPTION_ROUTER,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
};

typedef uint64_t option_set;

#define WITH(option) ((option_set)1 << OPTION_##option)
#define WITH_AFFINITY (WITH(EXCLUDE_ANY) | WITH(INCLUDE_ANY) | WITH(INCLUDE_ALL))
#define WITH_CONSTRAINTS (WITH_AFFINITY | WITH(EXCLUDE_SRLG) | WITH(BANDWIDTH) | WITH(PRIORITY))
#define WITH_SOURCES (WITH(SOCKET) | WITH(FILE) | WITH(ROUTER))
#define WITH_GENERAL (WITH_SOURCES | WITH(INSTANCE) | WITH(JSON) | WITH(HELP) | WITH(VERSION))

struct option_info {
    const char *name;
    const char *value; /* what it takes, as help shows it; NULL for nothing */
    const char *help;
    const char *choices; /* separated by spaces; or NULL */
};

extern const struct option_info option_table[OPTION_COUNT];

enum {
    MAX_WORDS = 6,
    MAX_FILES = 1024,
};

/* Strings point into argv. Names of nodes and admin groups wait for a source to resolve them. */
struct options {
    option_set given;
    const char *text[OPTION_COUNT];
    const char *words[MAX_WORDS]; /* the command, then its arguments */
    size_t word_count;
    char **lab_arguments; /* all that follows the word "lab"; or NULL */
    const char *files[MAX_FILES];
    size_t file_count;

    enum app app;
    enum stage stage;
    enum stage to;
    enum rules rules;
    enum metric_type metric;
    uint32_t algorithm;
    uint32_t level;
    uint32_t topology;
    uint32_t priority;
    double bandwidth;
};

/* Prints its own error. */
bool options_parse(struct options *options, int argc, char **argv);
/* A decimal or hexadecimal number, and nothing else. */
bool whole_number_parse(const char *text, uint32_t least, uint32_t most, uint32_t *number);

#endif
