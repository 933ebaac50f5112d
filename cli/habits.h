/* Words that other makers' commands take where aslactl has an option, or needs none. */
#ifndef CLI_HABITS_H
#define CLI_HABITS_H

#include "cli/commands.h"

/*
 * Turns those among the arguments into options. A router or an interface may be called "l2" or
 * "det", so with a `source` a word that names one stays. Prints its own error.
 */
bool habits_take(struct options *options, const struct command *command,
                 struct data_source *source);

/* The family in "show isis ipv6 topology", among the first `count` words: the command's name. */
void habits_take_family(struct options *options, size_t count);

/* "diff OLD NEW", as diff(1) has it, is "--file NEW diff OLD". Prints its own error. */
bool habits_take_second_file(struct options *options, const struct command *command);

/* "undebug all" and "no debug isis" are "debug off". */
void habits_take_undebug(struct options *options);

#endif
