#include "lib/isis/pace.h"

#include "lib/isis/router.h"

#define PAUSE_AFTER_FAILURE (10 * MILLISECOND)
/* A router that takes longer collects its acknowledgements on a timer, and they tell us nothing. */
#define PROMPT (100 * MILLISECOND)
/* RFC 9681 3: ISO 10589's pace, which every router can take. */
#define SLOWEST_INTERVAL (33 * MILLISECOND)
/* No neighbour may stop flooding outright, on a LAN for all the others too. */
#define LONGEST_INTERVAL (10 * SECOND)
#define SLOWNESS_HALF_LIFE (5 * SECOND)

enum {
    /* RFC 9681 6.2.4.1. A Linux socket of the default size holds half as much again. */
    LARGEST_WINDOW = 60,
    WINDOW_STEP = 10,
    MOST_OUTSTANDING_OF_OTHERS = 2048, /* towards a neighbour that advertises no window */
};

static usec slowness(const struct pacer *pacer, usec now)
{
    return pacer->slowed_by >> MIN_OF((now - pacer->slowed_at) / SLOWNESS_HALF_LIFE, 32);
}

/* RFC 9681 4.7: of several neighbours, the most careful value of each parameter. */
struct pace pace_of(const struct router *router, const struct circuit *circuit)
{
    const struct flooding_settings *defaults = &router->settings->flooding;
    bool is_lan = circuit_is_lan(circuit);
    struct pace pace = {0, UINT16_MAX, MOST_OUTSTANDING_OF_OTHERS, !defaults->is_fixed && !is_lan};
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
        const struct flooding_parameters *theirs = &adjacency->flooding;
        if (adjacency->state != ADJACENCY_UP)
            continue;
        usec interval =
            theirs->interval ? MIN_OF(theirs->interval, LONGEST_INTERVAL) : defaults->lsp_interval;
        pace.interval = MAX_OF(pace.interval, interval);
        pace.burst = MIN_OF(pace.burst, theirs->burst ? theirs->burst : defaults->burst);
        if (theirs->window && !is_lan)
            pace.most_outstanding = theirs->window;
        pace.adapts &= !theirs->interval && !theirs->burst;
    }
    if (pace.adapts)
        pace.interval =
            MIN_OF(pace.interval + slowness(&circuit->pacer, router->now), SLOWEST_INTERVAL);
    return pace;
}

static usec after_a_pause(const struct pace *pace, usec now)
{
    return now + pace->burst * pace->interval + PAUSE_AFTER_FAILURE;
}

/* A leaky bucket: `paced_until` may run ahead of the clock by one burst. */
usec pacer_next_turn(struct pacer *pacer, const struct pace *pace, usec now)
{
    usec allowance = (pace->burst - 1) * pace->interval;
    /* A debt run up under other parameters must not outlast them. */
    pacer->paced_until = MIN_OF(pacer->paced_until, after_a_pause(pace, now));
    return pacer->paced_until > now + allowance ? pacer->paced_until - allowance : now;
}

void pacer_spend(struct pacer *pacer, const struct pace *pace, usec now)
{
    pacer->paced_until = MAX_OF(pacer->paced_until, now) + pace->interval;
}

void pacer_pause(struct pacer *pacer, const struct pace *pace, usec now)
{
    pacer->paced_until = after_a_pause(pace, now);
    pacer->window = 0;
}

/* Beyond the size at which it last lost LSPs, the window grows by one at a time. */
void pacer_note_acknowledgement(struct pacer *pacer, usec now)
{
    pacer->timed_level = LEVEL_NONE;
    if (now > pacer->timed_since + PROMPT) {
        pacer->window /= 2;
        return;
    }
    if (pacer->window + pacer->window_lost == LARGEST_WINDOW && pacer->window_lost)
        pacer->window_lost--;
    pacer->window = MIN_OF(pacer->window + WINDOW_STEP, LARGEST_WINDOW - pacer->window_lost);
}

/* A few losses may be the window's doing, or chance. The pace is at fault if most are lost. */
void pacer_note_losses(struct pacer *pacer, size_t lost, usec now)
{
    if (lost && pacer->window) {
        pacer->window_lost = LARGEST_WINDOW - pacer->window / 2;
        pacer->window = 0;
    }
    if (lost > LARGEST_WINDOW && lost > pacer->sent / 4 * 3) {
        pacer->slowed_by = MIN_OF(2 * (slowness(pacer, now) + MILLISECOND), SLOWEST_INTERVAL);
        pacer->slowed_at = now;
    }
    pacer->sent = 0;
}
