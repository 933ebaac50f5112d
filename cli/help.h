/* Help and completion, both made from the tables of commands and options. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/commands.h"

void help_overview(FILE *out);
/* False, with nothing printed, if there is no such group. */
bool help_group(FILE *out, const char *group);
void help_command(FILE *out, const struct command *command);

/* Prints, one to a line, what may follow these arguments. The shell filters them by prefix. */
void help_complete(FILE *out, char **arguments, size_t count);

#endif
