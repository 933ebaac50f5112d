#include "cli/export/pcap.h"

#include "cli/failure.h"
#include "lib/wire/auth.h"
#include "lib/wire/frame.h"

#include <pcap/pcap.h>

#define LOCAL_MAC UINT64_C(0x020000000001)

static void write_lsp(pcap_dumper_t *dumper, const struct lsp *lsp, usec now)
{
    uint8_t octets[FRAME_HEADER_LENGTH + PDU_MAX_LENGTH];
    struct writer head = writer_of(octets, FRAME_HEADER_LENGTH);
    struct writer body = writer_of(octets + FRAME_HEADER_LENGTH, PDU_MAX_LENGTH);
    struct pdu pdu;
    frame_write_header(&head, lsp->level == LEVEL_1 ? MAC_ALL_LEVEL_1 : MAC_ALL_LEVEL_2, LOCAL_MAC,
                       lsp->length);
    lsp_write(&body, lsp, now);
    auth_hide_passwords(body.start, body.used);
    if (pdu_parse(writer_contents(&body), &pdu) == DROP_NONE && !lsp_checksum_is_valid(&pdu))
        lsp_set_checksum(&body);
    uint32_t length = (uint32_t)(head.used + body.used);
    struct pcap_pkthdr header = {
        {(time_t)(now / SECOND), (suseconds_t)(now % SECOND)}, .caplen = length, .len = length};
    pcap_dump((uint8_t *)dumper, &header, octets);
}

bool capture_write(FILE *out, struct database *database, enum levels levels, usec now)
{
    pcap_t *pcap = pcap_open_dead(DLT_EN10MB, FRAME_HEADER_LENGTH + PDU_MAX_LENGTH);
    need_memory(pcap != NULL);
    /* The dumper is only the stream, which stays the caller's: it is not closed here. */
    pcap_dumper_t *dumper = pcap_dump_fopen(pcap, out);
    if (!dumper)
        complain("%s", pcap_geterr(pcap));
    for (size_t i = 0; dumper && i < LEVEL_COUNT; i++) {
        struct lsdb *db = &database->levels[i];
        size_t at = lsdb_seek(db, 0);
        for (const struct lsp *lsp; (levels & db->level) && (lsp = lsdb_next(db, &at));)
            write_lsp(dumper, lsp, now);
    }
    pcap_close(pcap);
    return dumper != NULL;
}
