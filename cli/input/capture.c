#include "cli/input/capture.h"

#include "cli/failure.h"
#include "cli/input/framing.h"
#include "lib/wire/frame.h"

#include <errno.h>
#include <pcap/pcap.h>
#include <stdarg.h>

enum loss {
    LOSS_SNAP_LENGTH,
    LOSS_CHECKSUM,
    LOSS_TRUNCATED,
    LOSS_BAD_HEADER,
    LOSS_IP_FRAGMENT,
    LOSS_COUNT,
};

struct reading {
    const char *name;
    struct database *database;
    usec now;
    size_t frames;
    size_t isis_frames;
    size_t lsps;
    struct {
        size_t count;
        size_t first_frame;
    } lost[LOSS_COUNT];
};

PRINTF_LIKE(2, 3) static void tell(const struct reading *reading, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", reading->name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

static void lose(struct reading *reading, enum loss loss)
{
    if (reading->lost[loss].count++ == 0)
        reading->lost[loss].first_frame = reading->frames;
}

/* Of a frame that was cut before its type, nobody can tell. */
static bool may_be_lsp(struct reader octets)
{
    read_block(&octets, PDU_TYPE_OFFSET);
    uint8_t type = read_u8(&octets) & PDU_TYPE_BITS;
    return octets.failed || type == 18 || type == 20;
}

static void take_pdu(struct reading *reading, struct reader octets, bool was_cut, usec time)
{
    struct pdu pdu;
    reading->isis_frames++;
    if (!may_be_lsp(octets))
        return;
    enum drop drop = pdu_parse(octets, &pdu);
    if (drop == DROP_TRUNCATED) {
        lose(reading, was_cut ? LOSS_SNAP_LENGTH : LOSS_TRUNCATED);
    } else if (drop != DROP_NONE) {
        lose(reading, LOSS_BAD_HEADER);
    } else if (!lsp_checksum_is_valid(&pdu)) {
        lose(reading, LOSS_CHECKSUM);
    } else {
        need_memory(database_take_newest(reading->database, &pdu, time) == DROP_NONE);
        reading->lsps++;
    }
}

static void take_frame(struct reading *reading, int link_type, const struct pcap_pkthdr *header,
                       const uint8_t *octets)
{
    usec time = (uint32_t)header->ts.tv_sec * SECOND + (uint32_t)header->ts.tv_usec;
    bool was_cut = header->caplen < header->len;
    struct reader pdu;
    reading->now = MAX_OF(reading->now, time);
    reading->frames++;
    enum framing framing = framing_find_pdu(link_type, reader_of(octets, header->caplen), &pdu);
    if (framing == FRAMING_ISIS)
        take_pdu(reading, pdu, was_cut, time);
    else if (framing == FRAMING_IP_FRAGMENT)
        lose(reading, LOSS_IP_FRAGMENT);
    else if (was_cut && header->caplen <= FRAME_HEADER_LENGTH)
        lose(reading, LOSS_SNAP_LENGTH);
}

static void tell_losses(const struct reading *reading)
{
    static const char *const causes[LOSS_COUNT] = {
        [LOSS_SNAP_LENGTH] = "cut short by the snap length; capture again with -s 0",
        [LOSS_CHECKSUM] = "bad LSP checksum",
        [LOSS_TRUNCATED] = "truncated LSP, longer than its frame",
        [LOSS_BAD_HEADER] = "malformed LSP header",
        [LOSS_IP_FRAGMENT] = "GRE in IP fragments, which are not reassembled",
    };
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        if (reading->lost[loss].count)
            tell(reading, "skipped %zu of %zu frames, first frame %zu: %s",
                 reading->lost[loss].count, reading->frames, reading->lost[loss].first_frame,
                 causes[loss]);
    if (reading->lsps)
        return;
    if (reading->frames == 0)
        tell(reading, "no LSPs: the capture has no frames");
    else if (reading->isis_frames == 0)
        tell(reading, "no LSPs: none of its %zu frames is IS-IS", reading->frames);
    else
        tell(reading,
             "no LSPs could be read in its %zu IS-IS frames (routers send them when an adjacency "
             "forms, on a change, and at each refresh)",
             reading->isis_frames);
}

static void read_frames(struct reading *reading, pcap_t *pcap)
{
    int link_type = pcap_datalink(pcap);
    struct reader pdu;
    if (framing_find_pdu(link_type, reader_of("", 0), &pdu) == FRAMING_UNKNOWN_LINK_TYPE) {
        tell(reading,
             "link type %d (%s) is not supported; these are: Ethernet, Linux cooked, Cisco HDLC, "
             "Juniper Ethernet and raw IP",
             link_type, pcap_datalink_val_to_description_or_dlt(link_type));
        return;
    }
    struct pcap_pkthdr *header;
    const uint8_t *octets;
    int result;
    while ((result = pcap_next_ex(pcap, &header, &octets)) == 1)
        take_frame(reading, link_type, header, octets);
    if (result == PCAP_ERROR)
        tell(reading, "reading stopped after frame %zu: %s", reading->frames, pcap_geterr(pcap));
    tell_losses(reading);
}

bool capture_read(const char *path, struct database *database, usec *now)
{
    bool is_stdin = strcmp(path, "-") == 0;
    struct reading reading = {is_stdin ? "standard input" : path, .database = database};
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    int first = file ? getc(file) : EOF;
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *pcap = NULL;
    if (first == EOF)
        tell(&reading, "%s", file && feof(file) ? "the file is empty" : strerror(errno));
    else if (ungetc(first, file) != EOF && (pcap = pcap_fopen_offline(file, error)))
        read_frames(&reading, pcap);
    else
        tell(&reading, "not a readable pcap or pcapng file: %s", error);
    if (pcap)
        pcap_close(pcap);
    else if (file)
        fclose(file);
    *now = reading.now;
    return reading.lsps > 0;
}
