/* What every part of the lab code needs: messages, the clock, names and small files. */
#ifndef CLI_LAB_UTIL_H
#define CLI_LAB_UTIL_H

#include "cli/failure.h"
#include "lib/base/time.h"

#include <stdbool.h>

enum {
    LAB_NAME_SIZE = 32
};

#define LAB_NAME_RULE "1 to 31 letters, digits, '-' and '_', beginning with a letter or digit"

/* Both print "aslactl: ..." and return false. The second appends errno's text. */
PRINTF_LIKE(1, 2) bool lab_error(const char *format, ...);
PRINTF_LIKE(1, 2) bool lab_system_error(const char *format, ...);

usec lab_now(void);
void lab_sleep(usec duration);

/* Names become file names and hostnames, so they follow LAB_NAME_RULE. */
bool lab_name_is_valid(const char *name);

/* Overwrites the file, or makes it. Silent: errno says why it failed. */
bool lab_write_file(const char *path, const char *text);
/* The whole file, for the caller to free; NULL with errno set. */
char *lab_read_file(const char *path);
bool lab_is_program(const char *path);

/* A Unix stream socket that is connected to `path`, or listens there; -1 with errno set. */
int lab_connect(const char *path);
int lab_listen(const char *path);
bool lab_socket_listens(const char *path);

#endif
