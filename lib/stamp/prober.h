/*
 * Probing one neighbour (RFC 8762 4.2). A delay is half of the round trip without the reflector's
 * own time, so each difference is taken on one clock.
 */
#ifndef LIB_STAMP_PROBER_H
#define LIB_STAMP_PROBER_H

#include "lib/stamp/packet.h"
#include "lib/te/link_settings.h"

enum figure {
    FIGURE_DELAY, /* the mean */
    FIGURE_MIN_DELAY,
    FIGURE_MAX_DELAY,
    FIGURE_VARIATION, /* the mean difference from one delay to the next */
    FIGURE_LOSS,      /* of the round trip; in percent, and the others in microseconds */
    FIGURE_COUNT,
};

/* Over one period. Without replies only the loss means anything. */
struct measurement {
    double figures[FIGURE_COUNT];
    uint32_t replies;
    uint32_t judged; /* probes that the loss is of */
};

struct probe {
    struct probe_id id;
    usec sent_at;
    wall_time left_at;
    uint32_t delay; /* 0 until it is answered */
};

struct prober {
    struct prefix remote;
    VEC(struct probe) ring; /* a period and a timeout of probes, by their count */
    uint64_t sent;
    uint64_t answered;
    usec first_answered_at; /* when that probe was sent: before it, no reflector may have run */
    bool is_wanted;
};

/* False when memory ran out. Other settings start the period anew. */
bool prober_prepare(struct prober *prober, const struct measure_settings *settings);
/* `salt` makes the time stamp hard to guess. */
void prober_write(struct prober *prober, struct writer *out, usec now, wall_time time,
                  uint64_t salt);
/* The kernel's word on when a probe, which may be another prober's, really left. */
void prober_note_departure(struct prober *prober, struct probe_id id, wall_time time);
enum drop prober_receive(struct prober *prober, const struct measure_settings *settings,
                         const struct datagram *datagram);
struct measurement prober_summarise(const struct prober *prober,
                                    const struct measure_settings *settings, usec now);

#endif
