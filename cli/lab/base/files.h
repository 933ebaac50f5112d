/* Small files and Unix sockets, by path. */
#ifndef CLI_LAB_BASE_FILES_H
#define CLI_LAB_BASE_FILES_H

#include "lib/base/text.h"

#include <stdbool.h>
#include <stdio.h>

/* Overwrites the file, or makes it. Silent: errno says why it failed. */
bool lab_write_file(const char *path, const char *text);
/* The whole file, for the caller to free; NULL with errno set. */
char *lab_read_file(const char *path);
/* Names one under /proc/sys/net, and prints its error. One that this kernel lacks is none. */
PRINTF_LIKE(2, 3) bool lab_set_sysctl(const char *value, const char *format, ...);
bool lab_is_program(const char *path);

/* A text that is written as a file is. `text_close` gives it to the caller, to free. */
struct text {
    FILE *out;
    char *octets;
    size_t length;
};

FILE *text_open(struct text *text);
char *text_close(struct text *text);

/* A Unix stream socket that is connected to `path`, or listens there; -1 with errno set. */
int lab_connect(const char *path);
int lab_listen(const char *path);
bool lab_socket_listens(const char *path);

#endif
