/* A configuration as it was understood: defaults filled in, and secrets left out. */
#ifndef COMMON_CONFIG_PRINT_H
#define COMMON_CONFIG_PRINT_H

#include "common/config/config.h"

#include <jansson.h>

/*
 * With the keys, groups, lists and units of the file. Strings are safe to print, and so have the
 * file's \xNN escapes. NULL when memory ran out.
 */
json_t *config_json(const struct config *config);
/* Writes that as a file, which loads to the same settings. */
void config_print(json_t *settings, FILE *out);
/* Loads that text, and opens no file. NULL if it is refused, or memory ran out. */
struct config *config_from_json(json_t *settings);

#endif
