#include "lib/stamp/prober.h"

#include <math.h>

enum {
    SALT_BITS = 0xfff, /* a microsecond's worth */
    NANOSECONDS_PER_MICROSECOND = 1000,
};

bool prober_prepare(struct prober *prober, const struct measure_settings *settings)
{
    size_t size = (settings->period + settings->timeout) / settings->interval + 2;
    if (prober->ring.count != size)
        prober->ring.count = 0;
    return VEC_RESIZE(&prober->ring, size);
}

void prober_write(struct prober *prober, struct writer *out, usec now, wall_time time,
                  uint64_t salt)
{
    struct probe_id id = {(uint32_t)prober->sent, stamp_timestamp(time) ^ (salt & SALT_BITS)};
    prober->ring.at[prober->sent++ % prober->ring.count] = (struct probe){id, now, time, 0};
    stamp_write_probe(out, id);
}

/* How many probes have been sent since this one. */
static uint32_t age_of(const struct prober *prober, struct probe_id id)
{
    return (uint32_t)prober->sent - 1 - id.sequence;
}

static struct probe *probe_of_age(const struct prober *prober, uint32_t age)
{
    if (age >= MIN_OF(prober->sent, prober->ring.count))
        return NULL;
    struct probe *probe = &prober->ring.at[(prober->sent - 1 - age) % prober->ring.count];
    return probe->left_at ? probe : NULL;
}

void prober_note_departure(struct prober *prober, struct probe_id id, wall_time time)
{
    struct probe *probe = probe_of_age(prober, age_of(prober, id));
    if (probe && probe->id.timestamp == id.timestamp && time)
        probe->left_at = time;
}

enum drop prober_receive(struct prober *prober, const struct measure_settings *settings,
                         const struct datagram *datagram)
{
    struct stamp_reply reply;
    enum drop drop = stamp_read_reply(datagram->payload, &reply);
    if (drop)
        return drop;
    struct probe *probe = probe_of_age(prober, age_of(prober, reply.probe));
    if (!probe)
        return age_of(prober, reply.probe) < prober->sent ? DROP_STAMP_LATE : DROP_STAMP_FORGED;
    if (probe->id.timestamp != reply.probe.timestamp)
        return DROP_STAMP_FORGED;
    if (probe->delay)
        return DROP_STAMP_REPEATED;
    /* If our clock was set meanwhile, the round trip is out of all bounds. */
    uint64_t round_trip = datagram->time - probe->left_at;
    if (round_trip > settings->timeout * NANOSECONDS_PER_MICROSECOND)
        return DROP_STAMP_LATE;
    if (reply.residence < 0 || (uint64_t)reply.residence > round_trip)
        return DROP_STAMP_MALFORMED;
    uint64_t delay = (round_trip - (uint64_t)reply.residence) / 2 / NANOSECONDS_PER_MICROSECOND;
    probe->delay = (uint32_t)MAX_OF(delay, 1);
    if (prober->answered++ == 0)
        prober->first_answered_at = probe->sent_at;
    return DROP_NONE;
}

/* Delays are of the last period. Loss is of the last whose probes have all had their time. */
struct measurement prober_summarise(const struct prober *prober,
                                    const struct measure_settings *settings, usec now)
{
    struct measurement sum = {0};
    double *figures = sum.figures;
    double previous = 0;
    const struct probe *probe;
    for (uint32_t age = 0; (probe = probe_of_age(prober, age)); age++) {
        usec waited = now - probe->sent_at;
        if (probe->sent_at >= prober->first_answered_at && waited >= settings->timeout &&
            waited < settings->timeout + settings->period) {
            sum.judged++;
            figures[FIGURE_LOSS] += probe->delay == 0;
        }
        double delay = probe->delay;
        if (!probe->delay || waited > settings->period + 2 * (usec)probe->delay)
            continue;
        figures[FIGURE_DELAY] += delay;
        figures[FIGURE_MIN_DELAY] = sum.replies ? fmin(figures[FIGURE_MIN_DELAY], delay) : delay;
        figures[FIGURE_MAX_DELAY] = fmax(figures[FIGURE_MAX_DELAY], delay);
        figures[FIGURE_VARIATION] += sum.replies++ ? fabs(delay - previous) : 0;
        previous = delay;
    }
    figures[FIGURE_DELAY] = round(figures[FIGURE_DELAY] / MAX_OF(sum.replies, 1));
    /* RFC 8570 4.3: 0 would mean that it was not measured. */
    figures[FIGURE_VARIATION] =
        fmax(round(figures[FIGURE_VARIATION] / (MAX_OF(sum.replies, 2) - 1)), 1);
    figures[FIGURE_LOSS] = sum.replies ? 100 * figures[FIGURE_LOSS] / MAX_OF(sum.judged, 1) : 100;
    return sum;
}
