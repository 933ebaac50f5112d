/*
 * A file in libconfig's syntax, read forgivingly, and the messages about it.
 *
 * libconfig never sees the user's text: it wraps integers, loses the rest of a file after a stray
 * quote and exits on a bad include. It gets a checked and rewritten copy (prescan.c), so that in
 * the tree keys are in lower case, [arrays] are lists, no number has wrapped, and each setting's
 * hook holds the file and line that it came from.
 */
#ifndef COMMON_CONFIG_SOURCE_H
#define COMMON_CONFIG_SOURCE_H

#include "lib/base/text.h"

#include <libconfig.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    SOURCE_MAX_SIZE = 4 << 20, /* in octets, with everything that it includes */
    SOURCE_MAX_VALUES = 100000,
    SOURCE_MAX_KEYS = 256, /* in one group: libconfig takes quadratic time over them */
    SOURCE_MAX_KEY_LENGTH = 63,
    SOURCE_MAX_DEPTH = 16, /* of brackets, and of includes */
    SOURCE_MAX_INCLUDES = 4096,
    SOURCE_MAX_MESSAGES = 200,
};

struct source;

/*
 * These return NULL only when memory ran out. After an error the tree holds what could be read,
 * so that the caller can go on and find the other errors.
 */
struct source *source_read(const char *path);
/* Touches no file: an include or a key file is an error. */
struct source *source_from_text(const char *name, const void *text, size_t length);
void source_free(struct source *source);

/* Always a group. */
const config_setting_t *source_root(const struct source *source);

/*
 * Each notes a message at the line of `at`, or of its nearest ancestor that has one. A message
 * that repeats is kept once, and one about a value with a syntax error is left out.
 */
void source_error(struct source *source, const config_setting_t *at, const char *format, ...)
    PRINTF_LIKE(3, 4);
void source_warning(struct source *source, const config_setting_t *at, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* How many errors there have been, repeats included. */
size_t source_errors(const struct source *source);
/* False if part of the text could not be read: a key that seems missing may have been there. */
bool source_is_whole(const struct source *source);
/* False once no more messages are kept, and the search for a likely fix would be wasted. */
bool source_has_room(const struct source *source);
bool source_may_open_files(const struct source *source);

/* Prints the messages in line order and forgets them. False if there has been any error. */
bool source_report(struct source *source, FILE *messages);

/* "line 3", or "FILE:3" when `other` is not in the same file as `at`. For use in a message. */
struct place_text {
    char text[256];
};

struct place_text source_place(const config_setting_t *other, const config_setting_t *at);

/* Whether it was written with 0x. */
bool source_is_hexadecimal(const config_setting_t *number);

/* The path that a string names, from the folder of the file that holds it. The caller frees it. */
char *source_path(const config_setting_t *string);
/* The same from the root. NULL if memory ran out, or the working directory has no name. */
char *source_absolute_path(const config_setting_t *string);

#endif
