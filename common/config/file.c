#include "common/config/file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    DOS_END_OF_FILE = 0x1a
};

enum {
    KEY_FILE_MAX_SIZE = 4096
};

const char file_too_large[] = "it is too large";
static const char no_memory[] = "out of memory";

static const char *refuse_kind(const struct stat *status)
{
    if (S_ISDIR(status->st_mode))
        return "it is a directory";
    return S_ISREG(status->st_mode) ? NULL : "it is not a regular file";
}

static const char *read_all(int descriptor, size_t most, u8_vec *content, struct stat *status)
{
    if (fstat(descriptor, status) != 0)
        return strerror(errno);
    if (refuse_kind(status))
        return refuse_kind(status);
    if ((uint64_t)status->st_size > most)
        return file_too_large;
    /* The size is only a hint: the file may be growing. */
    while (content->count <= most) {
        if (!VEC_RESERVE(content, MAX_OF((size_t)status->st_size, content->count) + 1))
            return no_memory;
        ssize_t got =
            read(descriptor, content->at + content->count, content->capacity - content->count);
        if (got == 0)
            return NULL;
        if (got > 0)
            content->count += (size_t)got;
        else if (errno != EINTR)
            return strerror(errno);
    }
    return file_too_large;
}

const char *file_read(const char *path, size_t most, u8_vec *content, struct stat *status)
{
    /* Merely opening a device can set it off, so look first. */
    if (stat(path, status) != 0)
        return strerror(errno);
    if (refuse_kind(status))
        return refuse_kind(status);
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    const char *problem = read_all(descriptor, most, content, status);
    close(descriptor);
    return problem;
}

/* With no byte-order mark, the zeros of the first character, which is ASCII, give it away. */
static const char *wide_encoding(const u8_vec *content)
{
    if (content->count < 2)
        return NULL;
    const uint8_t *at = content->at;
    bool little = (at[0] == 0xff && at[1] == 0xfe) || (at[0] && !at[1]);
    bool big = (at[0] == 0xfe && at[1] == 0xff) || (!at[0] && at[1]);
    if (content->count >= 4 && little && !at[2] && !at[3])
        return "UTF-32LE";
    if (content->count >= 4 && !at[0] && !at[1] && at[3])
        return "UTF-32BE";
    return little ? "UTF-16LE" : big ? "UTF-16BE" : NULL;
}

/* On failure `out` holds the text before the fault. */
static bool to_utf8(const char *encoding, const void *text, size_t length, u8_vec *out)
{
    if (!VEC_RESERVE(out, 2 * length + 1))
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *from = (char *)text;
    char *to = (char *)out->at;
    size_t room = out->capacity;
    bool converted = iconv(converter, &from, &length, &to, &room) != (size_t)-1;
    out->count = out->capacity - room;
    iconv_close(converter);
    return converted;
}

bool file_is_utf8(const void *text, size_t length)
{
    const uint8_t *octets = text;
    size_t ascii = 0;
    while (ascii < length && octets[ascii] < 0x80)
        ascii++;
    u8_vec copy = {0};
    bool valid = ascii == length || to_utf8("UTF-8", text, length, &copy);
    file_forget(&copy);
    return valid;
}

/* Stops at a NUL, and returns false. */
static bool unify_line_ends(u8_vec *content, unsigned *line)
{
    uint8_t *text = content->at;
    size_t length = content->count;
    size_t at = length >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (length && text[length - 1] == DOS_END_OF_FILE)
        length--;
    content->count = 0;
    for (*line = 1; at < length && text[at]; at++) {
        if (text[at] == '\r' && at + 1 < length && text[at + 1] == '\n')
            continue;
        uint8_t octet = text[at] == '\r' ? '\n' : text[at];
        *line += octet == '\n';
        text[content->count++] = octet;
    }
    return at >= length;
}

const char *file_normalise(u8_vec *content, unsigned *line)
{
    const char *encoding = wide_encoding(content);
    bool decoded = true;
    if (encoding) {
        u8_vec narrow = {0};
        decoded = to_utf8(encoding, content->at, content->count, &narrow);
        file_forget(content);
        *content = narrow;
    }
    if (!unify_line_ends(content, line))
        return "this is not a text file: it holds a NUL character";
    if (!decoded)
        return "the file starts as UTF-16 or UTF-32 but cannot be decoded here; save it as UTF-8";
    if (!VEC_RESERVE(content, content->count + 1))
        return no_memory;
    content->at[content->count] = '\0';
    return NULL;
}

const char *file_read_key(const char *path, u8_vec *content)
{
    struct stat status;
    unsigned line;
    const char *problem = file_read(path, KEY_FILE_MAX_SIZE, content, &status);
    if (!problem)
        problem = file_normalise(content, &line);
    if (problem)
        return problem;
    while (content->count && content->at[content->count - 1] == '\n')
        content->count--;
    return memchr(content->at, '\n', content->count) ? "it has more than one line" : NULL;
}

char *file_beside(const char *base, const char *path)
{
    const char *slash = strrchr(base, '/');
    int folder_length = slash && path[0] != '/' ? (int)(slash - base) + 1 : 0;
    char *joined;
    return asprintf(&joined, "%.*s%s", folder_length, base, path) < 0 ? NULL : joined;
}

void file_forget(u8_vec *content)
{
    if (content->at)
        explicit_bzero(content->at, content->capacity);
    VEC_FREE(content);
}
