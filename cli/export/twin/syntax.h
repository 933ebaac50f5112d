/* Writes settings, held as JSON, in the syntax of aslad.conf, laid out for people. */
#ifndef CLI_EXPORT_TWIN_SYNTAX_H
#define CLI_EXPORT_TWIN_SYNTAX_H

#include <jansson.h>
#include <stdio.h>

enum {
    SYNTAX_WIDTH = 100
};

/* The members of an object, as the top level of a file. */
void syntax_write_file(FILE *out, json_t *settings);
/* Any value on one line, for the caller to free. */
char *syntax_line(json_t *value);

#endif
