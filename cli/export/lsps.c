#include "cli/export/lsps.h"

#include "cli/export/caveats.h"
#include "cli/input/capture/framing.h"
#include "cli/input/capture/mrt.h"
#include "cli/input/watch_stream.h"
#include "lib/wire/auth.h"
#include "lib/wire/codes.h"
#include "lib/wire/frame.h"

#include <pcap/pcap.h>
#include <unistd.h>

#define LOCAL_MAC UINT64_C(0x020000000001)

static bool may_write_lsps(const struct query *query)
{
    /* --app does no harm: whole LSPs hold every application's values. */
    if (query->from ||
        query_has(query, ~(WITH_GENERAL | WITH(FORMAT) | WITH(LEVEL) | WITH(APP) | WITH(FOLLOW))))
        return REFUSE("a capture holds whole LSPs: only --level can narrow it");
    if (query_has(query, WITH(FOLLOW)) && query_has(query, WITH(FILE)))
        return REFUSE("--follow records a running daemon; a file has no more to come");
    return !isatty(fileno(query->report->out)) ||
           REFUSE("a capture is not for a terminal: add > FILE.%s",
                  query->options->text[OPTION_FORMAT]);
}

struct recorder {
    const struct query *query;
    struct pdu_output output;
};

static void write_without_passwords(const struct recorder *recorder, const struct lsp *lsp)
{
    uint8_t octets[PDU_MAX_LENGTH];
    struct writer body = writer_of(octets, sizeof octets);
    usec now = recorder->query->source->now;
    struct pdu pdu;
    lsp_write(&body, lsp, now);
    auth_hide_passwords(body.start, body.used);
    if (pdu_parse(writer_contents(&body), &pdu) == DROP_NONE && !lsp_checksum_is_valid(&pdu))
        lsp_set_checksum(&body);
    recorder->output.write(recorder->output.out, writer_contents(&body), now);
}

static void write_database(const struct recorder *recorder)
{
    for (struct lsdb *db = NULL; (db = query_next_level(recorder->query, db));) {
        size_t at = lsdb_seek(db, 0);
        for (const struct lsp *lsp; (lsp = lsdb_next(db, &at));)
            write_without_passwords(recorder, lsp);
    }
    caveats_write(recorder->query, recorder->output);
}

/* A listener may go back to a lower sequence number. No reader of a capture can follow that. */
static void record(void *context, struct lsp *lsp)
{
    const struct recorder *recorder = context;
    struct data_source *source = recorder->query->source;
    struct lsdb *db = &source->database.levels[lsp->level - 1];
    const struct lsp *held = lsdb_find(db, lsp->id);
    if (query_covers_level(recorder->query, lsp->level)) {
        write_without_passwords(recorder, lsp);
        if (held && held->sequence > lsp->sequence && held->expires > source->now)
            complain("%s went back to a lower sequence number; in the recording, the higher one "
                     "counts until it expires",
                     lsp_name(&source->database, lsp->id).text);
    }
    need_memory(lsdb_store(db, lsp));
}

/* The watch's own snapshot comes first, so that no LSP falls between the two. */
static void follow(struct query query, struct pdu_output output)
{
    struct recorder recorder = {&query, output};
    struct control_client client;
    if (data_source_begin_watch(query.source, &client)) {
        query.gaps = (struct gaps){0};
        gaps_find(&query.gaps, query.source, query.options->level);
        gaps_warn(&query.gaps, query.source, "the start of the recording");
        write_database(&recorder);
        gaps_free(&query.gaps);
        watch_follow(&(struct watch_reader){query.source, &client, &recorder, .take_lsp = record},
                     query.report->out);
    }
    control_close(&client);
}

/* A recording has no good end: it goes on until it is killed, or something fails. */
static enum outcome write_lsps(const struct query *query, struct pdu_output output)
{
    if (query_has(query, WITH(FOLLOW))) {
        follow(*query, output);
        return OUTCOME_ERROR;
    }
    write_database(&(struct recorder){query, output});
    return OUTCOME_DONE;
}

/* RFC 8202 3.6.1. */
static uint64_t destination_of(struct reader octets)
{
    struct pdu pdu = {0};
    struct reader instance;
    pdu_parse(octets, &pdu);
    if (find_tlv(pdu.tlvs, TLV_INSTANCE, &instance))
        return pdu.level == LEVEL_1 ? MAC_ALL_LEVEL_1_INSTANCES : MAC_ALL_LEVEL_2_INSTANCES;
    return pdu.level == LEVEL_1 ? MAC_ALL_LEVEL_1 : MAC_ALL_LEVEL_2;
}

static void write_frame(void *dumper, struct reader pdu, usec now)
{
    uint8_t octets[FRAME_HEADER_LENGTH + PDU_MAX_LENGTH];
    struct writer frame = writer_of(octets, sizeof octets);
    frame_write_header(&frame, destination_of(pdu), LOCAL_MAC, pdu.left);
    write_octets(&frame, pdu.at, pdu.left);
    uint32_t length = (uint32_t)frame.used;
    struct pcap_pkthdr header = {
        {(time_t)(now / SECOND), (suseconds_t)(now % SECOND)}, .caplen = length, .len = length};
    pcap_dump(dumper, &header, octets);
}

enum outcome export_pcap(const struct query *query)
{
    if (!may_write_lsps(query))
        return OUTCOME_ERROR;
    pcap_t *pcap = pcap_open_dead(DLT_EN10MB, FRAME_HEADER_LENGTH + PDU_MAX_LENGTH);
    need_memory(pcap != NULL);
    /* The dumper is only the stream, which stays the caller's: it is not closed here. */
    pcap_dumper_t *dumper = pcap_dump_fopen(pcap, query->report->out);
    enum outcome outcome =
        dumper ? write_lsps(query, (struct pdu_output){write_frame, dumper}) : OUTCOME_ERROR;
    if (!dumper)
        complain("%s", pcap_geterr(pcap));
    pcap_close(pcap);
    return outcome;
}

/* RFC 6396 2 and 4.5. */
static void write_record(void *out, struct reader pdu, usec now)
{
    uint8_t octets[MRT_HEADER_LENGTH];
    struct writer head = writer_of(octets, sizeof octets);
    write_number(&head, now / SECOND, 4);
    write_number(&head, MRT_ISIS, 2);
    write_zeros(&head, 2);
    write_number(&head, pdu.left, 4);
    fwrite(octets, 1, head.used, out);
    fwrite(pdu.at, 1, pdu.left, out);
}

enum outcome export_mrt(const struct query *query)
{
    if (!may_write_lsps(query))
        return OUTCOME_ERROR;
    return write_lsps(query, (struct pdu_output){write_record, query->report->out});
}
