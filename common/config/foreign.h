/* Recognising text that is not ours: another kind of file, or a character that came with a paste.
 */
#ifndef COMMON_CONFIG_FOREIGN_H
#define COMMON_CONFIG_FOREIGN_H

#include <stddef.h>

/* What kind of file it looks like, as "YAML"; or NULL. Some that load look so too. */
const char *foreign_format(const char *text);
/* The name of the first character that is invisible, or that passes for an ASCII one; or NULL. */
const char *foreign_character(const char *text, size_t length);

#endif
