#include "cli/input/files.h"

#include "cli/base/complain.h"
#include "cli/input/capture/mrt.h"
#include "cli/input/capture/pcap.h"
#include "cli/input/capture/pcapng.h"
#include "cli/input/printout/printout.h"

#include <errno.h>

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

static bool read_path(struct sink *sink, const char *path)
{
    if (strcmp(path, "-") == 0)
        return input_file_read(sink, "standard input", stdin);
    FILE *file = fopen(path, "rbe");
    if (!file) {
        fprintf(stderr, "%s: %s\n", path, strerror(errno));
        return false;
    }
    bool is_read = input_file_read(sink, path, file);
    fclose(file);
    return is_read;
}

bool data_source_load_files(struct data_source *source, const char *const *paths, size_t count,
                            const char *instance)
{
    struct sink sink;
    sink_init(&sink, source, instance);
    bool is_read = true;
    for (size_t i = 0; i < count && is_read; i++)
        is_read = read_path(&sink, paths[i]);
    is_read = is_read && sink_merge(&sink);
    sink_free(&sink);
    return is_read;
}
