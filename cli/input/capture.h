/* The frames of one capture, whatever its container: their PDUs go to the sink, and losses count.
 */
#ifndef CLI_INPUT_CAPTURE_H
#define CLI_INPUT_CAPTURE_H

#include "cli/input/sink.h"

enum loss {
    LOSS_SNAP_LENGTH,
    LOSS_CHECKSUM,
    LOSS_TRUNCATED,
    LOSS_BAD_HEADER,
    LOSS_BAD_SNP,
    LOSS_IP_FRAGMENT,
    LOSS_LINK_TYPE,
    LOSS_COUNT,
};

/* Zeroed at first, but for the sink. */
struct capture {
    struct sink *sink;
    size_t frames;
    size_t isis_frames;
    size_t lsps;
    int unknown_link_type; /* the first */
    struct {
        size_t count;
        size_t first_frame;
    } lost[LOSS_COUNT];
};

struct captured_frame {
    int link_type; /* a DLT_ number of libpcap */
    struct reader octets;
    bool was_cut; /* by the snap length */
    usec time;    /* since the epoch */
};

void capture_take_frame(struct capture *capture, const struct captured_frame *frame);
/* Names the losses. `damage` is why the file could not be read to its end, or NULL. */
void capture_end(struct capture *capture, const char *damage);

#endif
