/* The arguments of a lab command. It takes the options that its usage line shows. */
#ifndef CLI_LAB_ARGUMENTS_H
#define CLI_LAB_ARGUMENTS_H

#include "cli/lab/change.h"

struct lab_arguments {
    const char *name; /* of the command, for messages */
    const char *usage;
    word_list words; /* what is not an option */
    char **command;  /* what is to be run, or NULL */
    word_list unset;
    const char *lab, *link, *end, *stage, *app, *to;
    u32_vec srlgs;
    usec start; /* of the command */
    usec timeout, duration;
    uint64_t count;
    bool has_timeout, json, no_wait, kill, all, background, stop, silent;
};

/* A command to run begins after "--", or at the second word. Free the result in any case. */
bool lab_arguments_read(struct lab_arguments *arguments, const char *usage, int argc, char **argv);
void lab_arguments_free(struct lab_arguments *arguments);

/* Both print the usage and return false on a fault. */
bool lab_arguments_refuse(const struct lab_arguments *arguments, const char *problem);
bool lab_arguments_count(const struct lab_arguments *arguments, size_t least, size_t most);

#endif
