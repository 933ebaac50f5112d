#include "cli/lab/base/name.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

bool lab_name_is_valid(const char *name)
{
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr(".-_", *at))
            return false;
    return isalnum((unsigned char)name[0]) && strlen(name) < LAB_NAME_SIZE;
}

void lab_name_from_file(char *name, const char *path)
{
    const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    snprintf(name, LAB_NAME_SIZE, "%.*s", (int)strcspn(base, "."), base);
    if (!lab_name_is_valid(name))
        snprintf(name, LAB_NAME_SIZE, "lab");
}
