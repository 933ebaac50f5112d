/* A file or standard input, gunzipped if need be, whose first octets can be seen before reading. */
#ifndef CLI_INPUT_STREAM_H
#define CLI_INPUT_STREAM_H

#include "lib/base/vec.h"
#include "lib/wire/octets.h"

#include <stdio.h>

enum {
    STREAM_HEAD_LENGTH = 512, /* a header of tar */
    /* Past its first STREAM_FREE_OCTETS, gzip may expand by this factor. Padded hellos reach 200.
     */
    STREAM_MAX_EXPANSION = 500,
    STREAM_FREE_OCTETS = 32 << 20,
};

struct stream;

/* `file` stays the caller's. Never NULL: a failure shows in stream_error. */
struct stream *stream_open(FILE *file);
void stream_close(struct stream *stream);

/* The first STREAM_HEAD_LENGTH octets, or all if there are fewer. */
struct reader stream_head(const struct stream *stream);
/* Fewer than `length` only at the end, or after an error. */
size_t stream_read(struct stream *stream, void *out, size_t length);
/* False if there are fewer. */
bool stream_skip(struct stream *stream, size_t length);
/* Appends the rest. False if there is more than `limit`. */
bool stream_read_all(struct stream *stream, u8_vec *out, size_t limit);

/* Why the octets ended early; or NULL. */
const char *stream_error(const struct stream *stream);
/* Whether that was for a limit, so that what came before is not worth an answer. */
bool stream_was_refused(const struct stream *stream);

#endif
