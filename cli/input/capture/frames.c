#include "cli/input/capture/frames.h"

#include "cli/base/complain.h"

#include <pcap/pcap.h>

enum {
    MAX_NESTED_DATAGRAMS = 4
};

static void lose_frames(struct capture *capture, enum loss loss, size_t count, size_t first)
{
    if (capture->lost[loss].count == 0 || first < capture->lost[loss].first_frame)
        capture->lost[loss].first_frame = first;
    capture->lost[loss].count += count;
}

static void lose(struct capture *capture, enum loss loss)
{
    if (!capture->current.is_lost)
        lose_frames(capture, loss, 1, capture->frames);
    capture->current.is_lost = true;
}

/* False if nothing says that it was cut. */
static bool lose_if_cut(struct capture *capture, const struct unwrapped *found)
{
    bool was_cut = found->is_cut_sample || capture->current.was_cut;
    if (was_cut)
        lose(capture, found->is_cut_sample ? LOSS_SAMPLE : LOSS_SNAP_LENGTH);
    return was_cut;
}

/* A hello says nothing of the database. Of a PDU that was cut before its type, nobody can tell. */
static bool may_matter(struct reader octets)
{
    read_block(&octets, PDU_TYPE_OFFSET);
    uint8_t type = read_u8(&octets) & PDU_TYPE_BITS;
    return octets.failed || type < PDU_LAST_HELLO_TYPE - 2 || type > PDU_LAST_HELLO_TYPE;
}

static void take_pdu(struct capture *capture, const struct unwrapped *found)
{
    struct pdu pdu;
    capture->current.holds_isis = true;
    if (!may_matter(found->rest))
        return;
    enum drop drop = pdu_parse(found->rest, &pdu);
    if (drop == DROP_TRUNCATED) {
        if (!found->is_quoted && !lose_if_cut(capture, found))
            lose(capture, LOSS_TRUNCATED);
    } else if (drop != DROP_NONE) {
        lose(capture, LOSS_BAD_HEADER);
    } else if (pdu.kind == PDU_LSP && !lsp_checksum_is_valid(&pdu)) {
        lose(capture, LOSS_CHECKSUM);
    } else if (!instance_is_well_named(&pdu, found->is_to_instances)) {
        lose(capture, LOSS_BAD_INSTANCE);
    } else if (pdu.kind == PDU_LSP) {
        sink_lsp(capture->sink, NULL, &pdu, capture->current.time);
        capture->lsps++;
    } else if (!sink_snp(capture->sink, &pdu)) {
        lose(capture, LOSS_BAD_SNP);
    }
}

static void note_if_it_matters(void *matters, enum framing framing, const struct unwrapped *found)
{
    if (framing == FRAMING_ISIS ? may_matter(found->rest)
                                : framing != FRAMING_OTHER && framing != FRAMING_OPAQUE_TUNNEL)
        *(bool *)matters = true;
}

static void lose_datagram(void *capture, const struct datagram *datagram, struct reader start)
{
    bool matters = false;
    framing_of_datagram(&datagram->key, start,
                        (struct framing_handler){note_if_it_matters, &matters});
    if (matters)
        lose_frames(capture, LOSS_FRAGMENT, datagram->frames, datagram->first_frame);
}

static void lose_link_type(struct capture *capture, uint16_t link_type)
{
    if (capture->lost[LOSS_LINK_TYPE].count == 0)
        capture->unknown_link_type = link_type;
    capture->has_more_unknown_link_types |= link_type != capture->unknown_link_type;
    lose(capture, LOSS_LINK_TYPE);
}

static void take_fragment(struct capture *capture, const struct unwrapped *found)
{
    if (capture->current.joins == MAX_NESTED_DATAGRAMS) {
        lose(capture, LOSS_FRAGMENT);
        return;
    }
    /* A copy, since the payload may itself be a fragment. */
    u8_vec whole = {0};
    struct reader joined = reassembly_add(&capture->reassembly, found, capture->frames);
    if (joined.left == 0)
        return;
    need_memory(u8_vec_append(&whole, joined.at, joined.left));
    capture->current.joins++;
    framing_of_datagram(&found->fragment.key, reader_of(whole.at, whole.count), found->handler);
    capture->current.joins--;
    VEC_FREE(&whole);
}

static void take_found(void *context, enum framing framing, const struct unwrapped *found)
{
    struct capture *capture = context;
    switch (framing) {
    case FRAMING_ISIS:
        take_pdu(capture, found);
        break;
    case FRAMING_OTHER:
        break;
    case FRAMING_SHORT:
        lose_if_cut(capture, found);
        break;
    case FRAMING_FRAGMENT:
        take_fragment(capture, found);
        break;
    case FRAMING_ENCRYPTED_LINK:
        lose(capture, LOSS_ENCRYPTED);
        break;
    case FRAMING_OPAQUE_TUNNEL:
        capture->current.is_opaque = true;
        break;
    case FRAMING_UNKNOWN_WRAPPING:
        if (!found->rest.failed || !lose_if_cut(capture, found))
            lose(capture, LOSS_WRAPPING);
        break;
    case FRAMING_UNKNOWN_LINK_TYPE:
        lose_link_type(capture, found->link_type);
        break;
    }
}

void capture_begin(struct capture *capture, struct sink *sink)
{
    *capture = (struct capture){sink, .reassembly = {lose_datagram, .context = capture}};
}

static void begin_frame(struct capture *capture, usec time, bool was_cut)
{
    sink_time(capture->sink, time);
    capture->frames++;
    capture->current = (struct frame_state){time, .was_cut = was_cut};
}

void capture_take_frame(struct capture *capture, const struct captured_frame *frame)
{
    begin_frame(capture, frame->time, frame->was_cut);
    framing_of_frame(frame->link_type, frame->octets,
                     (struct framing_handler){take_found, capture});
    capture->isis_frames += capture->current.holds_isis;
    if (capture->current.is_opaque)
        lose(capture, LOSS_OPAQUE_TUNNEL);
}

void capture_take_pdu(struct capture *capture, struct reader pdu, usec time)
{
    begin_frame(capture, time, false);
    if (pdu.left && pdu.at[0] == ISIS_DISCRIMINATOR)
        take_pdu(capture, &(struct unwrapped){.rest = pdu});
    else
        lose(capture, LOSS_BAD_RECORD);
    capture->isis_frames += capture->current.holds_isis;
}

void capture_pass_other(struct capture *capture)
{
    capture->frames++;
}

void capture_lose_record(struct capture *capture)
{
    begin_frame(capture, SINK_NO_TIME, false);
    lose(capture, LOSS_BAD_RECORD);
}

/* Beside IS-IS in the clear, an opaque tunnel is taken for traffic that the link carries. */
static void count_losses(const struct capture *capture)
{
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        if (loss != LOSS_OPAQUE_TUNNEL || capture->isis_frames == 0)
            sink_unread_frames(capture->sink, capture->lost[loss].count);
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
        [LOSS_SAMPLE] = "an sFlow sample that keeps only the start of its frame",
        [LOSS_CHECKSUM] = "bad LSP checksum",
        [LOSS_TRUNCATED] = "truncated LSP or SNP, longer than its frame",
        [LOSS_BAD_HEADER] = "malformed LSP header, or that of another IS-IS PDU",
        [LOSS_BAD_SNP] = "malformed entries in an SNP",
        [LOSS_BAD_INSTANCE] = "an instance identifier that is absent or void (RFC 8202)",
        [LOSS_FRAGMENT] = "CAPWAP or IP fragments of a packet that the capture does not hold whole",
        [LOSS_ENCRYPTED] = "encrypted on the link, by MACsec, 802.11 or DOCSIS",
        [LOSS_OPAQUE_TUNNEL] = "an encrypted or compressed tunnel, such as IPsec",
        [LOSS_WRAPPING] = "an LSP or SNP inside a protocol that is not unwrapped",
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

static void tell_why_empty(const struct capture *capture, bool is_damaged)
{
    if (capture->frames == 0 && !is_damaged)
        sink_tell(capture->sink, "no LSPs: the capture has no frames");
    else if (capture->isis_frames == 0 && (is_damaged || has_losses(capture)))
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
    count_losses(capture);
    tell_losses(capture);
    if (capture->lsps == 0)
        tell_why_empty(capture, damage != NULL);
}
