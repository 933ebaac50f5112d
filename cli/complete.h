/* Completion, made from the tables of commands and options, and from the source's own names. */
#ifndef CLI_COMPLETE_H
#define CLI_COMPLETE_H

#include <stdio.h>

/* Prints, one to a line, what may follow these arguments. The shell filters them by prefix. */
void complete(FILE *out, char **arguments, size_t count);

#endif
