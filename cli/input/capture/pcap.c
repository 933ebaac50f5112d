#include "cli/input/capture/pcap.h"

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

static void read_frames(struct sink *sink, pcap_t *pcap)
{
    struct capture capture;
    capture_begin(&capture, sink);
    struct pcap_pkthdr *header;
    const uint8_t *octets;
    int result;
    while ((result = pcap_next_ex(pcap, &header, &octets)) == 1) {
        struct captured_frame frame = {
            .link_type = (uint16_t)pcap_datalink(pcap),
            .octets = reader_of(octets, header->caplen),
            .was_cut = header->caplen < header->len,
            .time = (uint32_t)header->ts.tv_sec * SECOND + (uint32_t)header->ts.tv_usec,
        };
        capture_take_frame(&capture, &frame);
    }
    capture_end(&capture, result == PCAP_ERROR ? pcap_geterr(pcap) : NULL);
}

bool pcap_file_read(struct sink *sink, struct stream *stream)
{
    char error[PCAP_ERRBUF_SIZE];
    FILE *file = stream_as_file(stream);
    pcap_t *pcap = pcap_fopen_offline(file, error);
    if (!pcap) {
        sink_tell(sink, "not a readable pcap file: %s", error);
        fclose(file);
        return false;
    }
    read_frames(sink, pcap);
    pcap_close(pcap);
    return true;
}
