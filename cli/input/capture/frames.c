#include "cli/input/capture/frames.h"

#include <pcap/pcap.h>

static void lose_frames(struct capture *capture, enum loss loss, size_t count, size_t first)
{
    sink_unread_frames(capture->sink, count);
    if (capture->lost[loss].count == 0 || first < capture->lost[loss].first_frame)
        capture->lost[loss].first_frame = first;
    capture->lost[loss].count += count;
}

static void lose(struct capture *capture, enum loss loss)
{
    lose_frames(capture, loss, 1, capture->frames);
}

/* A hello says nothing of the database. Of a PDU that was cut before its type, nobody can tell. */
static bool may_matter(struct reader octets)
{
    read_block(&octets, PDU_TYPE_OFFSET);
    uint8_t type = read_u8(&octets) & PDU_TYPE_BITS;
    return octets.failed || type < PDU_LAST_HELLO_TYPE - 2 || type > PDU_LAST_HELLO_TYPE;
}

static void take_pdu(struct capture *capture, const struct unwrapped *found,
                     const struct captured_frame *frame)
{
    struct pdu pdu;
    capture->isis_frames++;
    if (!may_matter(found->rest))
        return;
    enum drop drop = pdu_parse(found->rest, &pdu);
    if (drop == DROP_TRUNCATED) {
        if (!found->is_quoted)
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

static void lose_datagram(void *capture, const struct datagram *datagram, struct reader start)
{
    struct unwrapped found;
    enum framing framing = framing_of_datagram((uint8_t)datagram->key.protocol, start, &found);
    if (framing == FRAMING_ISIS ? may_matter(found.rest) : framing != FRAMING_OTHER)
        lose_frames(capture, LOSS_IP_FRAGMENT, datagram->frames, datagram->first_frame);
}

static void lose_link_type(struct capture *capture, uint16_t link_type)
{
    if (capture->lost[LOSS_LINK_TYPE].count == 0)
        capture->unknown_link_type = link_type;
    capture->has_more_unknown_link_types |= link_type != capture->unknown_link_type;
    lose(capture, LOSS_LINK_TYPE);
}

void capture_begin(struct capture *capture, struct sink *sink)
{
    *capture = (struct capture){sink, .reassembly = {lose_datagram, .context = capture}};
}

void capture_take_frame(struct capture *capture, const struct captured_frame *frame)
{
    struct unwrapped found;
    sink_time(capture->sink, frame->time);
    capture->frames++;
    enum framing framing = framing_of_frame(frame->link_type, frame->octets, &found);
    if (framing == FRAMING_IP_FRAGMENT) {
        struct reader whole = reassembly_add(&capture->reassembly, &found, capture->frames);
        if (whole.left == 0)
            return;
        framing = framing_of_datagram((uint8_t)found.fragment.key.protocol, whole, &found);
    }
    if (framing == FRAMING_ISIS)
        take_pdu(capture, &found, frame);
    else if (framing == FRAMING_SHORT && frame->was_cut)
        lose(capture, LOSS_SNAP_LENGTH);
    else if (framing == FRAMING_IP_FRAGMENT) /* within fragments */
        lose(capture, LOSS_IP_FRAGMENT);
    else if (framing == FRAMING_ENCRYPTED)
        lose(capture, LOSS_ENCRYPTED);
    else if (framing == FRAMING_UNKNOWN_WRAPPING)
        lose(capture, LOSS_WRAPPING);
    else if (framing == FRAMING_UNKNOWN_LINK_TYPE)
        lose_link_type(capture, frame->link_type);
}

void capture_take_pdu(struct capture *capture, struct reader pdu, usec time)
{
    sink_time(capture->sink, time);
    capture->frames++;
    if (pdu.left && pdu.at[0] == ISIS_DISCRIMINATOR)
        take_pdu(capture, &(struct unwrapped){.rest = pdu}, &(struct captured_frame){.time = time});
    else
        lose(capture, LOSS_BAD_RECORD);
}

void capture_pass_other(struct capture *capture)
{
    capture->frames++;
}

void capture_lose_record(struct capture *capture)
{
    capture->frames++;
    lose(capture, LOSS_BAD_RECORD);
}

static void tell_losses(const struct capture *capture)
{
    char link_type[128];
    snprintf(link_type, sizeof link_type, "link type %d (%s) is not supported%s",
             capture->unknown_link_type,
             pcap_datalink_val_to_description_or_dlt(capture->unknown_link_type),
             capture->has_more_unknown_link_types ? ", nor are others" : "");
    const char *const causes[LOSS_COUNT] = {
        [LOSS_SNAP_LENGTH] = "cut short by the snap length; capture again with -s 0",
        [LOSS_CHECKSUM] = "bad LSP checksum",
        [LOSS_TRUNCATED] = "truncated LSP or SNP, longer than its frame",
        [LOSS_BAD_HEADER] = "malformed LSP header, or that of another IS-IS PDU",
        [LOSS_BAD_SNP] = "malformed entries in an SNP",
        [LOSS_IP_FRAGMENT] = "IP fragments of a packet that the capture does not hold whole",
        [LOSS_ENCRYPTED] = "encrypted by MACsec",
        [LOSS_WRAPPING] = "an LSP inside a protocol that is not unwrapped",
        [LOSS_BAD_RECORD] = "malformed record in the file",
        [LOSS_LINK_TYPE] = link_type,
    };
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        if (capture->lost[loss].count)
            sink_tell(capture->sink, "skipped %zu of %zu frames, first frame %zu: %s",
                      capture->lost[loss].count, capture->frames, capture->lost[loss].first_frame,
                      causes[loss]);
}

static bool has_losses(const struct capture *capture)
{
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        if (capture->lost[loss].count)
            return true;
    return false;
}

static void tell_why_empty(const struct capture *capture)
{
    if (capture->frames == 0)
        sink_tell(capture->sink, "no LSPs: the capture has no frames");
    else if (capture->isis_frames == 0 && has_losses(capture))
        sink_tell(capture->sink, "no LSPs could be read in its %zu frames", capture->frames);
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
    reassembly_end(&capture->reassembly);
    if (damage) {
        sink_tell(capture->sink, "reading stopped after frame %zu: %s", capture->frames, damage);
        sink_unread_frames(capture->sink, 1);
    }
    tell_losses(capture);
    if (capture->lsps == 0)
        tell_why_empty(capture);
}
