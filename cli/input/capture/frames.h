/* The frames of one capture, in any container: PDUs go to the sink, and losses are counted. */
#ifndef CLI_INPUT_CAPTURE_FRAMES_H
#define CLI_INPUT_CAPTURE_FRAMES_H

#include "cli/input/capture/reassembly.h"
#include "cli/input/sink.h"

enum loss {
    LOSS_SNAP_LENGTH,
    LOSS_SAMPLE,
    LOSS_CHECKSUM,
    LOSS_TRUNCATED,
    LOSS_BAD_HEADER,
    LOSS_BAD_SNP,
    LOSS_BAD_INSTANCE,
    LOSS_FRAGMENT,
    LOSS_ENCRYPTED,
    LOSS_OPAQUE_TUNNEL,
    LOSS_WRAPPING,
    LOSS_LINK_TYPE,
    LOSS_BAD_RECORD,
    LOSS_COUNT,
};

struct capture {
    struct sink *sink;
    struct reassembly reassembly;
    size_t frames;
    size_t isis_frames;
    size_t lsps;
    struct frame_state {
        usec time;
        bool was_cut;
        bool holds_isis;
        bool is_lost; /* it counts once, however many frames it bundles */
        bool is_opaque;
        unsigned joins; /* datagrams within datagrams */
    } current;
    uint16_t unknown_link_type; /* the first */
    bool has_more_unknown_link_types;
    struct {
        size_t count;
        size_t first_frame;
    } lost[LOSS_COUNT];
};

struct captured_frame {
    uint16_t link_type;
    struct reader octets;
    bool was_cut; /* by the snap length */
    usec time;    /* since the epoch */
};

/* It points into itself afterwards, so it must not be copied. */
void capture_begin(struct capture *capture, struct sink *sink);
/* Names the losses. `damage` is why the file could not be read to its end, or NULL. */
void capture_end(struct capture *capture, const char *damage);

/* Each of these stands for one frame. */
void capture_take_frame(struct capture *capture, const struct captured_frame *frame);
void capture_take_pdu(struct capture *capture, struct reader pdu, usec time);
void capture_pass_other(struct capture *capture);
void capture_lose_record(struct capture *capture);

#endif
