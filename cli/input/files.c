#include "cli/input/files.h"

#include "cli/base/complain.h"
#include "cli/input/capture/mrt.h"
#include "cli/input/capture/pcap.h"
#include "cli/input/capture/pcapng.h"
#include "cli/input/moment.h"
#include "cli/input/printout/printout.h"

#include <errno.h>
#include <sys/stat.h>

#define MAGIC(text) text, sizeof(text) - 1
#define CONVERT " capture: convert it with editcap -F pcapng"

static bool read_text(struct sink *sink, struct stream *stream)
{
    u8_vec text = {0};
    bool is_read = false;
    if (!stream_read_all(stream, &text, MAX_PRINTOUT_OCTETS))
        sink_tell(sink, "not a capture, and too large for a printout, which has at most %zu MiB",
                  MAX_PRINTOUT_OCTETS >> 20);
    else if (!stream_was_refused(stream))
        is_read = printout_read(sink, &text);
    VEC_FREE(&text);
    return is_read;
}

/* What people are likely to try, and how to make something readable of it. */
static const char *advice_for(struct reader head)
{
    static const struct {
        size_t offset;
        const char *magic;
        size_t length;
        const char *advice;
    } kinds[] = {
        {0, MAGIC("\x1f\x8b"), "gzip inside gzip: unpack it with gunzip first"},
        {0, MAGIC("\xfd\x37zXZ"), "compressed with xz: pipe it through xz -dc to --file -"},
        {0, MAGIC("\x28\xb5\x2f\xfd"),
         "compressed with zstd: pipe it through zstd -dc to --file -"},
        {0, MAGIC("\x04\x22\x4d\x18"), "compressed with lz4: pipe it through lz4 -dc to --file -"},
        {4, MAGIC("1AY&SY"), "compressed with bzip2: pipe it through bzip2 -dc to --file -"},
        {0, MAGIC("PK\x03\x04"), "a zip archive: unpack it first"},
        {0, MAGIC("7z\xbc\xaf"), "a 7z archive: unpack it first"},
        {257, MAGIC("ustar\0"), "a tar archive: unpack it first"},
        {257, MAGIC("ustar  \0"), "a tar archive: unpack it first"},
        {0, MAGIC("GMBU"), "a Network Monitor" CONVERT},
        {0, MAGIC("RTSS"), "a Network Monitor" CONVERT},
        {0, MAGIC("snoop\0\0\0"), "a snoop" CONVERT},
        {0, MAGIC("TRSNIFF data"), "a Sniffer" CONVERT},
        {0, MAGIC("XCP\0"), "a Sniffer" CONVERT},
        {0, MAGIC("ObserverPktBuffer"), "an Observer" CONVERT},
        {0, MAGIC("\x7fver"), "an Omnipeek" CONVERT},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        struct reader in = head;
        read_block(&in, kinds[i].offset);
        if (readers_equal(read_block(&in, kinds[i].length),
                          reader_of(kinds[i].magic, kinds[i].length)))
            return kinds[i].advice;
    }
    return NULL;
}

static bool read_by_content(struct sink *sink, struct stream *stream)
{
    struct reader head = stream_head(stream);
    if (head.left == 0) {
        if (!stream_error(stream))
            sink_tell(sink, "the file is empty");
        return false;
    }
    if (pcap_file_begins(head))
        return pcap_file_read(sink, stream);
    if (pcapng_file_begins(head))
        return pcapng_file_read(sink, stream);
    if (mrt_file_begins(head))
        return mrt_file_read(sink, stream);
    const char *advice = advice_for(head);
    if (advice)
        sink_tell(sink, "%s", advice);
    return !advice && read_text(sink, stream);
}

bool input_file_read(struct sink *sink, const char *name, FILE *file)
{
    struct stream *stream = stream_open(file);
    sink_begin_file(sink, name);
    size_t unread_before = sink->source->coverage.unread;
    bool is_read = read_by_content(sink, stream) && !stream_was_refused(stream);
    if (stream_error(stream)) {
        sink_tell(sink, "%s", stream_error(stream));
        /* The rest is lost, even if the damage fell between two frames. */
        sink_unread_frames(sink, sink->source->coverage.unread == unread_before);
    }
    sink_end_file(sink);
    stream_close(stream);
    return is_read;
}

/* A pipe can be read only once, so one that must be read twice is copied. Takes over `file`. */
static FILE *make_seekable(FILE *file)
{
    struct stat status;
    if (file != stdin && fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode))
        return file;
    FILE *copy = tmpfile();
    char piece[BUFSIZ];
    for (size_t got; copy && !ferror(copy) && (got = fread(piece, 1, sizeof piece, file));)
        fwrite(piece, 1, got, copy);
    int error = errno;
    if (copy && (ferror(file) || ferror(copy) || fseek(copy, 0, SEEK_SET) != 0)) {
        error = errno;
        fclose(copy);
        copy = NULL;
    }
    if (file != stdin)
        fclose(file);
    errno = error;
    return copy;
}

/* `kept` has the file from the first reading to the second, and may be NULL for a single one. */
static bool read_path(struct sink *sink, const char *path, FILE **kept)
{
    bool is_standard = strcmp(path, "-") == 0;
    const char *name = is_standard ? "standard input" : path;
    FILE *file = kept && *kept ? *kept : is_standard ? stdin : fopen(path, "rbe");
    if (file && kept && !*kept)
        file = *kept = make_seekable(file);
    if (!file || (kept && fseek(file, 0, SEEK_SET) != 0)) {
        fprintf(stderr, "%s: %s\n", name, strerror(errno));
        return false;
    }
    bool is_read = input_file_read(sink, name, file);
    if (!kept && !is_standard)
        fclose(file);
    if (is_read && sink->has_timeless_lsp && (kept || sink->source->keeps_recording))
        return REFUSE("%s has no time stamps: a printout shows one moment, and %s needs a capture",
                      name, kept ? "--at" : "history");
    return is_read || sink->only_times;
}

/*
 * What was typed may rest on the capture's first and last times, which take a reading of their own.
 * Any fault of a file is left for the second reading to tell.
 */
static bool find_moment(const struct data_source *source, const char *const *paths, FILE **files,
                        size_t count, usec *moment)
{
    struct data_source times;
    struct sink sink;
    bool is_read = true;
    data_source_init(&times, NULL);
    sink_init(&sink, &times, NULL);
    sink.only_times = true;
    for (size_t i = 0; i < count && is_read; i++)
        is_read = read_path(&sink, paths[i], &files[i]);
    is_read = is_read && (!times.last_time ||
                          moment_parse(source->at, times.first_time, times.last_time, moment));
    sink_free(&sink);
    data_source_free(&times);
    return is_read;
}

bool data_source_load_files(struct data_source *source, const char *const *paths, size_t count,
                            const char *instance)
{
    struct sink sink;
    VEC(FILE *) files = {0};
    sink_init(&sink, source, instance);
    need_memory(!source->at || VEC_RESIZE(&files, count));
    bool is_read = !source->at || find_moment(source, paths, files.at, count, &source->until);
    for (size_t i = 0; i < count && is_read; i++)
        is_read = read_path(&sink, paths[i], source->at ? &files.at[i] : NULL);
    is_read = is_read && sink_merge(&sink);
    for (size_t i = 0; i < files.count; i++)
        if (files.at[i])
            fclose(files.at[i]);
    VEC_FREE(&files);
    sink_free(&sink);
    return is_read;
}
