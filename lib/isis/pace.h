/*
 * How fast one circuit may flood (RFC 9681). A neighbour that advertises its parameters gets what
 * it asks for. Towards another, the configured pace is only the start (6.3.2): prompt
 * acknowledgements open a window beside it, and losses close that and then slow the pace itself.
 */
#ifndef LIB_ISIS_PACE_H
#define LIB_ISIS_PACE_H

#include "lib/base/time.h"
#include "lib/wire/ids.h"

struct router;
struct circuit;

/* What a circuit remembers. Zeroed, it has the configured pace. */
struct pacer {
    usec paced_until;
    uint32_t window;      /* so many LSPs may be unacknowledged, whatever the pace */
    uint32_t window_lost; /* how much lower than usual its ceiling is */
    usec slowed_by;       /* added to the interval; it wears off */
    usec slowed_at;
    size_t sent; /* LSPs, since the last retransmission tick */

    /* One LSP at a time is timed until it is acknowledged. */
    enum levels timed_level; /* LEVEL_NONE: none is */
    uint32_t timed_slot;
    usec timed_since;
};

/* What holds at one moment. */
struct pace {
    usec interval;
    uint32_t burst;
    uint32_t most_outstanding;
    bool adapts;
};

struct pace pace_of(const struct router *router, const struct circuit *circuit);
/* When the next PDU may go. */
usec pacer_next_turn(struct pacer *pacer, const struct pace *pace, usec now);
void pacer_spend(struct pacer *pacer, const struct pace *pace, usec now);
/* After a PDU could not be sent. */
void pacer_pause(struct pacer *pacer, const struct pace *pace, usec now);

/* The timed LSP is acknowledged. */
void pacer_note_acknowledgement(struct pacer *pacer, usec now);
/* At each retransmission tick, with the number of LSPs that must go again. */
void pacer_note_losses(struct pacer *pacer, size_t lost, usec now);

#endif
