#include "cli/input/capture/pcap.h"

#include "cli/base/complain.h"
#include "cli/input/capture/frames.h"

#include <pcap/pcap.h>

bool pcap_file_begins(struct reader head)
{
    /* Microseconds, nanoseconds, and the longer records of some old Linux patches. */
    static const uint32_t magics[] = {0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34};
    uint32_t magic = read_u32(&head);
    for (size_t i = 0; i < COUNT_OF(magics); i++)
        if (magic == magics[i] || __builtin_bswap32(magic) == magics[i])
            return true;
    return false;
}

/* libpcap wants a FILE, and closes it. Files that were joined with cat each need their own. */
struct feed {
    struct stream *stream;
    u8_vec left_over; /* what the last FILE had read ahead */
    struct reader to_repeat;
    bool is_draining;
};

static ssize_t read_feed(void *cookie, char *out, size_t length)
{
    struct feed *feed = cookie;
    if (feed->to_repeat.left == 0)
        return feed->is_draining ? 0 : (ssize_t)stream_read(feed->stream, out, length);
    length = MIN_OF(length, feed->to_repeat.left);
    read_octets(&feed->to_repeat, out, length);
    return (ssize_t)length;
}

static void keep_what_was_read_ahead(struct feed *feed, FILE *file)
{
    u8_vec ahead = {0};
    uint8_t piece[BUFSIZ];
    feed->is_draining = true;
    for (size_t got; (got = fread(piece, 1, sizeof piece, file));)
        need_memory(u8_vec_append(&ahead, piece, got));
    VEC_FREE(&feed->left_over);
    *feed = (struct feed){feed->stream, ahead, .to_repeat = reader_of(ahead.at, ahead.count)};
}

/* A magic number and version 2.4, where a time stamp is due. Both glibc and musl unget eight. */
static bool another_file_begins(FILE *file)
{
    uint8_t start[8];
    size_t got = fread(start, 1, sizeof start, file);
    for (size_t i = got; i > 0; i--)
        ungetc(start[i - 1], file);
    struct reader in = reader_of(start, got);
    bool has_magic = pcap_file_begins(read_block(&in, 4));
    uint32_t version = read_u32(&in);
    return has_magic && (version == 0x00020004 || version == 0x02000400);
}

/* Returns as pcap_next_ex does, where 1 means that another file follows. */
static int read_frames(struct capture *capture, pcap_t *pcap)
{
    struct pcap_pkthdr *header;
    const uint8_t *octets;
    int result = 1;
    while (!another_file_begins(pcap_file(pcap)) &&
           (result = pcap_next_ex(pcap, &header, &octets)) == 1) {
        struct captured_frame frame = {
            .link_type = (uint16_t)pcap_datalink(pcap),
            .octets = reader_of(octets, header->caplen),
            .was_cut = header->caplen < header->len,
            .time = (uint32_t)header->ts.tv_sec * SECOND + (uint32_t)header->ts.tv_usec,
        };
        capture_take_frame(capture, &frame);
    }
    return result;
}

static pcap_t *open_next(struct feed *feed, char error[PCAP_ERRBUF_SIZE])
{
    FILE *file = fopencookie(feed, "r", (cookie_io_functions_t){.read = read_feed});
    need_memory(file != NULL);
    pcap_t *pcap = pcap_fopen_offline(file, error);
    if (!pcap)
        fclose(file);
    return pcap;
}

bool pcap_file_read(struct sink *sink, struct stream *stream)
{
    char error[PCAP_ERRBUF_SIZE] = "";
    struct feed feed = {.stream = stream};
    pcap_t *pcap = open_next(&feed, error);
    if (!pcap) {
        sink_tell(sink, "not a readable pcap file: %s", error);
        return false;
    }
    struct capture capture;
    capture_begin(&capture, sink);
    while (pcap) {
        int result = read_frames(&capture, pcap);
        if (result == 1)
            keep_what_was_read_ahead(&feed, pcap_file(pcap));
        else if (result == PCAP_ERROR)
            snprintf(error, sizeof error, "%s", pcap_geterr(pcap));
        pcap_close(pcap);
        pcap = result == 1 ? open_next(&feed, error) : NULL;
    }
    capture_end(&capture, error[0] ? error : NULL);
    VEC_FREE(&feed.left_over);
    return true;
}
