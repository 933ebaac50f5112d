/* Labs: routers in namespaces of their own. This is all that the rest of aslactl sees of them. */
#ifndef CLI_LAB_LAB_H
#define CLI_LAB_LAB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Names the lab that commands address, where more than one is running. */
#define LAB_VARIABLE "ASLA_LAB"

struct lab;
struct lab_arguments;

struct lab_command {
    const char *name;    /* the word after "lab" */
    const char *usage;   /* what follows that word; it shows every option */
    const char *help;    /* one line */
    const char *details; /* whole lines, for the command's own --help */
    /* argv[0] is `name`, argv[argc] is NULL. Reads its own options; returns the exit status. */
    int (*run)(int argc, char **argv, bool json);
    /* The rest is for `run`. */
    int (*act)(struct lab *lab, struct lab_arguments *arguments);
    size_t least_words, most_words;
    enum {
        NEEDS_NO_LAB,
        USES_LAB,
        CHANGES_LAB, /* one at a time, and then waits for convergence */
    } kind;
};

extern const struct lab_command lab_commands[];
extern const size_t lab_command_count;

/* The control socket of a router of the current lab. Prints its own error. */
bool lab_router_socket(const char *router, char *path, size_t size);
/* From one such socket, a pattern for glob(3) that matches those of all its lab's routers. */
void lab_sockets_beside(const char *socket, char *pattern, size_t size);
/* These are silent unless it is clear which lab is meant. The first writes to standard error. */
void lab_suggest_router(void);
void lab_list_routers(FILE *out);
void lab_list_links(FILE *out);

#endif
