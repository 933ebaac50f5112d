#include "cli/input/capture.h"

#include "cli/input/framing.h"
#include "lib/wire/frame.h"

#include <pcap/pcap.h>

static void lose(struct capture *capture, enum loss loss)
{
    sink_unread_frames(capture->sink, 1);
    if (capture->lost[loss].count++ == 0)
        capture->lost[loss].first_frame = capture->frames;
}

/* Of a frame that was cut before its type, nobody can tell. */
static bool may_be_of_database(struct reader octets)
{
    read_block(&octets, PDU_TYPE_OFFSET);
    uint8_t type = read_u8(&octets) & PDU_TYPE_BITS;
    return octets.failed || type == 18 || type == 20 || (type >= 24 && type <= 27);
}

static void take_pdu(struct capture *capture, struct reader octets,
                     const struct captured_frame *frame)
{
    struct pdu pdu;
    capture->isis_frames++;
    if (!may_be_of_database(octets))
        return;
    enum drop drop = pdu_parse(octets, &pdu);
    if (drop == DROP_TRUNCATED) {
        lose(capture, frame->was_cut ? LOSS_SNAP_LENGTH : LOSS_TRUNCATED);
    } else if (drop != DROP_NONE) {
        lose(capture, LOSS_BAD_HEADER);
    } else if (pdu.kind != PDU_LSP) {
        if (!sink_snp(capture->sink, &pdu))
            lose(capture, LOSS_BAD_SNP);
    } else if (!lsp_checksum_is_valid(&pdu)) {
        lose(capture, LOSS_CHECKSUM);
    } else {
        sink_lsp(capture->sink, NULL, &pdu, frame->time);
        capture->lsps++;
    }
}

void capture_take_frame(struct capture *capture, const struct captured_frame *frame)
{
    struct reader pdu;
    sink_time(capture->sink, frame->time);
    capture->frames++;
    enum framing framing = framing_find_pdu(frame->link_type, frame->octets, &pdu);
    if (framing == FRAMING_ISIS) {
        take_pdu(capture, pdu, frame);
    } else if (framing == FRAMING_IP_FRAGMENT) {
        lose(capture, LOSS_IP_FRAGMENT);
    } else if (framing == FRAMING_UNKNOWN_LINK_TYPE) {
        if (capture->lost[LOSS_LINK_TYPE].count == 0)
            capture->unknown_link_type = frame->link_type;
        lose(capture, LOSS_LINK_TYPE);
    } else if (frame->was_cut && frame->octets.left <= FRAME_HEADER_LENGTH) {
        lose(capture, LOSS_SNAP_LENGTH);
    }
}

static void tell_losses(const struct capture *capture)
{
    char link_type[128];
    snprintf(link_type, sizeof link_type, "link type %d (%s) is not supported",
             capture->unknown_link_type,
             pcap_datalink_val_to_description_or_dlt(capture->unknown_link_type));
    const char *const causes[LOSS_COUNT] = {
        [LOSS_SNAP_LENGTH] = "cut short by the snap length; capture again with -s 0",
        [LOSS_CHECKSUM] = "bad LSP checksum",
        [LOSS_TRUNCATED] = "truncated LSP or SNP, longer than its frame",
        [LOSS_BAD_HEADER] = "malformed LSP header, or SNP header",
        [LOSS_BAD_SNP] = "malformed entries in an SNP",
        [LOSS_IP_FRAGMENT] = "GRE in IP fragments, which are not reassembled",
        [LOSS_LINK_TYPE] = link_type,
    };
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        if (capture->lost[loss].count)
            sink_tell(capture->sink, "skipped %zu of %zu frames, first frame %zu: %s",
                      capture->lost[loss].count, capture->frames, capture->lost[loss].first_frame,
                      causes[loss]);
}

static void tell_why_empty(const struct capture *capture)
{
    if (capture->frames == 0)
        sink_tell(capture->sink, "no LSPs: the capture has no frames");
    else if (capture->isis_frames == 0)
        sink_tell(capture->sink, "no LSPs: none of its %zu frames is IS-IS", capture->frames);
    else
        sink_tell(capture->sink,
                  "no LSPs could be read in its %zu IS-IS frames (routers send them when an "
                  "adjacency forms, on a change, and at each refresh)",
                  capture->isis_frames);
}

void capture_end(struct capture *capture, const char *damage)
{
    if (damage) {
        sink_tell(capture->sink, "reading stopped after frame %zu: %s", capture->frames, damage);
        sink_unread_frames(capture->sink, 1);
    }
    tell_losses(capture);
    if (capture->lsps == 0)
        tell_why_empty(capture);
}
