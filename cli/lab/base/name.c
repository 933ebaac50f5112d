#include "cli/lab/base/name.h"

#include <ctype.h>
#include <string.h>

bool lab_name_is_valid(const char *name)
{
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr(".-_", *at))
            return false;
    return isalnum((unsigned char)name[0]) && strlen(name) < LAB_NAME_SIZE;
}
