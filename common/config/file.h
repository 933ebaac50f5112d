/* Reads small files without ever blocking, and turns text as editors save it into plain lines. */
#ifndef COMMON_CONFIG_FILE_H
#define COMMON_CONFIG_FILE_H

#include "lib/base/vec.h"

#include <sys/stat.h>

/* Returns NULL or the cause, which is `file_too_large` past `most` octets. */
const char *file_read(const char *path, size_t most, u8_vec *content, struct stat *status);
extern const char file_too_large[];

/*
 * Converts UTF-16 and UTF-32 to UTF-8, drops a byte-order mark and makes every line end a newline.
 * Other octets stay as they are. Returns NULL, with a NUL after the text and none in it, or the
 * cause and its line.
 */
const char *file_normalise(u8_vec *content, unsigned *line);
bool file_is_utf8(const void *text, size_t length);

/* One line of text like any other: the editor's encoding and line end are no part of the key. */
const char *file_read_key(const char *path, u8_vec *content);

/* `path` as seen from the folder of the file `base`. The caller frees it. */
char *file_beside(const char *base, const char *path);

/* Overwrites before it frees: the text may hold keys. */
void file_forget(u8_vec *content);

#endif
