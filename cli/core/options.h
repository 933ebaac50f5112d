/* The command line. One table describes the options, for parsing, help and completion. */
#ifndef CLI_CORE_OPTIONS_H
#define CLI_CORE_OPTIONS_H

#include "cli/base/spelling.h"
#include "lib/db/lsdb.h"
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
    OPTION_FAIL_LINK,
    OPTION_FAIL_NODE,
    OPTION_FAIL_SRLG,
    OPTION_SET,
    OPTION_SET_ONE_WAY,
    OPTION_DRAIN,
    OPTION_READS,
    OPTION_ALL,
    OPTION_PLAN,
    OPTION_IGNORE,
    OPTION_SEVERITY,
    OPTION_FOLLOW,
    OPTION_AROUND,
    OPTION_RADIUS,
    OPTION_DETAIL,
    OPTION_SNAPSHOT,
    OPTION_NO_BACKUPS,
    OPTION_ASSUME_COMPLETE,
    OPTION_LEVEL,
    OPTION_TOPOLOGY,
    OPTION_STAGE,
    OPTION_RULES,
    OPTION_PEER,
    OPTION_PORT,
    OPTION_AS,
    OPTION_PEER_AS,
    OPTION_ROUTER_ID,
    OPTION_LOCAL_ADDRESS,
    OPTION_KEY_FILE,
    OPTION_HOLD_TIME,
    OPTION_IDENTIFIER,
    OPTION_REACHABLE_ONLY,
    OPTION_OMIT,
    OPTION_PARTS,
    OPTION_SOCKET,
    OPTION_FILE,
    OPTION_INSTANCE,
    OPTION_AT,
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
#define WITH_FAILURES (WITH(FAIL_LINK) | WITH(FAIL_NODE) | WITH(FAIL_SRLG))
#define WITH_CHANGES (WITH(SET) | WITH(SET_ONE_WAY) | WITH(DRAIN))
#define WITH_SUPPOSITIONS (WITH_FAILURES | WITH_CHANGES | WITH(READS))
#define WITH_SOURCES (WITH(SOCKET) | WITH(FILE) | WITH(ROUTER))
#define WITH_GENERAL                                                                               \
    (WITH_SOURCES | WITH(INSTANCE) | WITH(AT) | WITH(JSON) | WITH(HELP) | WITH(VERSION))

struct option_info {
    const char *name;
    const char *value; /* what it takes, as help shows it; NULL for nothing */
    const char *help;
    const char *choices; /* separated by spaces; or NULL */
};

extern const struct option_info option_table[OPTION_COUNT];

enum {
    MAX_WORDS = 7,
    MAX_REPEATED = 1024,
    MAX_FILES = 1024,
};

#define LEVEL_1_NAMES "l1 level1 level-1"
#define LEVEL_2_NAMES "l2 level2 level-2 level-2-only"

/* A supposition, or an --ignore. */
struct repeated_option {
    enum option_id id;
    const char *text;
};

/* Strings point into argv. Names of nodes and admin groups wait for a source to resolve them. */
struct options {
    option_set given;
    const char *text[OPTION_COUNT]; /* a choice by its proper name, in `chosen` */
    char chosen[OPTION_COUNT][SPELLING_SIZE];
    const char *words[MAX_WORDS + 2]; /* the command, then its arguments, then NULLs */
    size_t word_count;
    char **lab_arguments; /* all that follows the word "lab"; or NULL */
    const char *files[MAX_FILES];
    size_t file_count;
    struct {
        struct repeated_option at[MAX_REPEATED];
        size_t count;
    } repeated;

    enum app app;
    enum stage stage;
    enum stage to;
    enum rules rules;
    enum which_parts parts;
    enum metric_type metric;
    uint32_t algorithm;
    uint32_t level;
    uint32_t topology;
    uint32_t priority;
    uint32_t radius;
    double bandwidth;
    bool has_family; /* a word has named one, as in "show ipv6 route" */
    enum family family;
};

/* Prints its own error. */
bool options_parse(struct options *options, int argc, char **argv);
/* As if it had been on the command line. Prints its own error. */
bool options_take(struct options *options, enum option_id id, const char *text);
void options_drop_words(struct options *options, size_t first, size_t count);
/* The option that the name, without its dashes, stands for; or NO_MEANING. */
int option_find(const char *name);
/* A decimal or hexadecimal number, and nothing else. */
bool whole_number_parse(const char *text, uint32_t least, uint32_t most, uint32_t *number);

#endif
