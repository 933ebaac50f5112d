/* The names of labs, routers and links. */
#ifndef CLI_LAB_BASE_NAME_H
#define CLI_LAB_BASE_NAME_H

#include <stdbool.h>

enum {
    LAB_NAME_SIZE = 32
};

#define LAB_NAME_RULE "1 to 31 letters, digits, '.', '-' and '_', beginning with a letter or digit"

/* Names become file names and hostnames, so they follow LAB_NAME_RULE. */
bool lab_name_is_valid(const char *name);
/* The name that a lab gets by default. `name` holds LAB_NAME_SIZE octets. */
void lab_name_from_file(char *name, const char *path);

#endif
