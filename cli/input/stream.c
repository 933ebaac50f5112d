#include "cli/input/stream.h"

#include "cli/base/complain.h"

#include <errno.h>
#include <zlib.h>

enum {
    BUFFER_SIZE = 64 << 10,
    GZIP_MAGIC = 0x1f8b08, /* with the only method, deflate (RFC 1952 2.3.1) */
    GZIP_WINDOW_BITS = 16 + MAX_WBITS,
};

/* zlib's gzread would do, but it cannot tell how far a pipe has expanded. */
struct stream {
    FILE *file;
    bool is_gzip;
    bool is_between_members;
    bool was_refused;
    z_stream inflater;
    uint64_t octets_in;
    uint64_t octets_out;
    struct reader ready; /* in `raw`, or else in `inflated` */
    char error[160];
    size_t head_length;
    uint8_t head[STREAM_HEAD_LENGTH];
    uint8_t raw[BUFFER_SIZE];
    uint8_t inflated[BUFFER_SIZE];
};

static void fail(struct stream *stream, const char *what, const char *detail)
{
    if (!stream->error[0])
        snprintf(stream->error, sizeof stream->error, "%s%s", what, detail ? detail : "");
}

static struct reader read_raw(struct stream *stream)
{
    size_t length = fread(stream->raw, 1, sizeof stream->raw, stream->file);
    if (length == 0 && ferror(stream->file))
        fail(stream, strerror(errno), NULL);
    stream->octets_in += length;
    return reader_of(stream->raw, length);
}

/* False at the end of the file. */
static bool feed_inflater(struct stream *stream)
{
    z_stream *inflater = &stream->inflater;
    if (inflater->avail_in == 0) {
        inflater->avail_in = (uInt)read_raw(stream).left;
        inflater->next_in = stream->raw;
    }
    /* Tapes and tar pad the last member with zeros. */
    while (stream->is_between_members && inflater->avail_in && *inflater->next_in == 0) {
        inflater->next_in++;
        inflater->avail_in--;
    }
    return inflater->avail_in || !(feof(stream->file) || ferror(stream->file));
}

static void inflate_some(struct stream *stream)
{
    int result = inflate(&stream->inflater, Z_NO_FLUSH);
    need_memory(result != Z_MEM_ERROR);
    /* RFC 1952 2.2: a file is a series of members. */
    stream->is_between_members = result == Z_STREAM_END;
    if (result == Z_STREAM_END)
        inflateReset(&stream->inflater);
    else if (result == Z_BUF_ERROR)
        fail(stream, "truncated gzip data", NULL);
    else if (result != Z_OK)
        fail(stream, "damaged gzip data: ", stream->inflater.msg);
}

static struct reader read_inflated(struct stream *stream)
{
    z_stream *inflater = &stream->inflater;
    inflater->next_out = stream->inflated;
    inflater->avail_out = sizeof stream->inflated;
    while (inflater->avail_out && !stream->error[0]) {
        bool has_more = feed_inflater(stream);
        if (!has_more && stream->is_between_members)
            break;
        if (inflater->avail_in || !has_more)
            inflate_some(stream);
    }
    size_t length = sizeof stream->inflated - inflater->avail_out;
    stream->octets_out += length;
    if (stream->octets_out >
        STREAM_FREE_OCTETS + (stream->octets_in - inflater->avail_in) * STREAM_MAX_EXPANSION) {
        snprintf(stream->error, sizeof stream->error,
                 "gzip data that expands more than %d times; if it is sound, gunzip it first",
                 STREAM_MAX_EXPANSION);
        stream->was_refused = true;
    }
    return reader_of(stream->inflated, length);
}

static bool make_ready(struct stream *stream)
{
    if (stream->ready.left == 0 && !stream->error[0])
        stream->ready = stream->is_gzip ? read_inflated(stream) : read_raw(stream);
    return stream->ready.left;
}

struct stream *stream_open(FILE *file)
{
    struct stream *stream = calloc(1, sizeof *stream);
    need_memory(stream != NULL);
    stream->file = file;
    stream->ready = read_raw(stream);
    struct reader magic = stream->ready;
    stream->is_gzip = read_u24(&magic) == GZIP_MAGIC;
    if (stream->is_gzip) {
        need_memory(inflateInit2(&stream->inflater, GZIP_WINDOW_BITS) == Z_OK);
        stream->inflater.next_in = stream->raw;
        stream->inflater.avail_in = (uInt)stream->ready.left;
        stream->ready = read_inflated(stream);
    }
    stream->head_length = MIN_OF(stream->ready.left, sizeof stream->head);
    memcpy(stream->head, stream->ready.at, stream->head_length);
    return stream;
}

void stream_close(struct stream *stream)
{
    if (stream->is_gzip)
        inflateEnd(&stream->inflater);
    free(stream);
}

struct reader stream_head(const struct stream *stream)
{
    return reader_of(stream->head, stream->head_length);
}

/* Empty at the end. */
static struct reader next_piece(struct stream *stream, size_t most)
{
    if (most == 0 || !make_ready(stream))
        return reader_of("", 0);
    return read_block(&stream->ready, MIN_OF(most, stream->ready.left));
}

size_t stream_read(struct stream *stream, void *out, size_t length)
{
    struct writer copy = writer_of(out, length);
    for (struct reader piece; (piece = next_piece(stream, writer_room(&copy))).left;)
        write_octets(&copy, piece.at, piece.left);
    return copy.used;
}

bool stream_skip(struct stream *stream, size_t length)
{
    for (struct reader piece; (piece = next_piece(stream, length)).left;)
        length -= piece.left;
    return length == 0;
}

bool stream_read_all(struct stream *stream, u8_vec *out, size_t limit)
{
    for (struct reader piece; (piece = next_piece(stream, limit)).left; limit -= piece.left)
        need_memory(u8_vec_append(out, piece.at, piece.left));
    return !make_ready(stream);
}

const char *stream_error(const struct stream *stream)
{
    return stream->error[0] ? stream->error : NULL;
}

bool stream_was_refused(const struct stream *stream)
{
    return stream->was_refused;
}
