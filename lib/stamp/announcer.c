#include "lib/stamp/announcer.h"

#include <math.h>

/* RFC 8570 7. */
#define LEAST_SPACING SECOND

static const struct {
    enum attribute attribute;
    uint8_t index;
    bool may_go_early; /* one stray probe moves the others */
} places[FIGURE_COUNT] = {
    [FIGURE_DELAY] = {ATTR_DELAY, 0, true},
    [FIGURE_MIN_DELAY] = {ATTR_MIN_MAX_DELAY, 0, true},
    [FIGURE_MAX_DELAY] = {ATTR_MIN_MAX_DELAY, 1, false},
    [FIGURE_VARIATION] = {ATTR_DELAY_VARIATION, 0, false},
    [FIGURE_LOSS] = {ATTR_LOSS, 0, true},
};

/* The standard deviation of a loss, in percent, among so many probes. */
static double loss_deviation(double loss, uint32_t probes)
{
    return sqrt(loss * (100 - loss) / MAX_OF(probes, 1));
}

/* How far two periods of an unchanged link may differ: four to five deviations, at the first look.
 */
static double noise_of(const struct announcer *announcer, const struct measurement *latest,
                       enum figure figure, bool is_early)
{
    double old = announcer->advertised[figure];
    double fresh = latest->figures[figure];
    double jitter = fmax(latest->figures[FIGURE_VARIATION], announcer->usual_variation);
    switch (figure) {
    case FIGURE_DELAY:
        return 6 * jitter / sqrt(MAX_OF(latest->replies, 1));
    case FIGURE_MIN_DELAY:
        return 3 * jitter;
    case FIGURE_MAX_DELAY:
        return 3 * jitter + fmin(old, fresh) / 2;
    case FIGURE_VARIATION:
        return fmin(old, fresh);
    default:
        return is_early ? 6 * loss_deviation((old + fresh) / 2, latest->judged)
                        : 2 * loss_deviation(fresh, latest->judged) * (old > 0);
    }
}

/* -1 or 1 if the figure is below or above what is advertised by enough to count; else 0. */
static int side_of(const struct announcer *announcer, const struct measure_settings *settings,
                   const struct measurement *latest, enum figure figure, bool is_early)
{
    double old = announcer->advertised[figure];
    double change = latest->figures[figure] - old;
    double margin = fmax(old * (is_early ? settings->threshold : settings->suppress) / 100,
                         noise_of(announcer, latest, figure, is_early));
    if (figure != FIGURE_LOSS)
        margin = fmax(margin, (double)settings->resolution);
    bool counts = (settings->attributes >> places[figure].attribute & 1) &&
                  (latest->replies || figure == FIGURE_LOSS);
    return counts ? (change > margin) - (change < -margin) : 0;
}

static void follow_anomaly(struct anomaly *anomaly, bool is_above, bool is_below, usec period,
                           usec now)
{
    if (!is_below)
        anomaly->bad_at = now;
    anomaly->is_set = is_above || (anomaly->is_set && now <= anomaly->bad_at + period);
}

/* A neighbour that has stopped answering makes all that was measured doubtful. */
static unsigned find_anomalies(struct announcer *announcer, const struct measure_settings *settings,
                               const struct measurement *latest, usec now)
{
    double delay = latest->figures[FIGURE_DELAY];
    double loss = latest->figures[FIGURE_LOSS];
    bool is_silent = latest->replies == 0;
    bool judges_delay = settings->anomalous_above > 0;
    bool judges_loss = settings->anomalous_loss > 0;
    follow_anomaly(&announcer->delay_anomaly,
                   is_silent || (judges_delay && delay > (double)settings->anomalous_above),
                   !is_silent && (!judges_delay || delay < (double)settings->reuse_below),
                   settings->period, now);
    follow_anomaly(
        &announcer->loss_anomaly, is_silent || (judges_loss && loss > settings->anomalous_loss),
        !is_silent && (!judges_loss || loss < settings->anomalous_loss / 2), settings->period, now);
    return (announcer->delay_anomaly.is_set ? 1U << ATTR_DELAY | 1U << ATTR_MIN_MAX_DELAY : 0) |
           (announcer->loss_anomaly.is_set ? 1U << ATTR_LOSS : 0);
}

static void announce(struct announcer *announcer, const struct measurement *latest,
                     unsigned anomalous, usec now)
{
    for (enum figure figure = latest->replies ? 0 : FIGURE_LOSS; figure < FIGURE_COUNT; figure++)
        announcer->advertised[figure] = latest->figures[figure];
    memset(announcer->off, 0, sizeof announcer->off);
    announcer->known |= latest->replies ? MEASURED_ATTRIBUTES : 1U << ATTR_LOSS;
    announcer->anomalous = anomalous;
    announcer->announced_at = now;
}

/* A step in the delay passes for jitter in the periods that hold it, and must not raise this much.
 */
static void follow_variation(struct announcer *announcer, double variation)
{
    double usual = announcer->usual_variation;
    announcer->usual_variation =
        usual > 0 ? usual + (fmin(variation, 2 * usual) - usual) / 4 : variation;
}

bool announcer_review(struct announcer *announcer, const struct measure_settings *settings,
                      const struct measurement *latest, usec now)
{
    if (!latest->replies && !announcer->announced_at) { /* what was inherited lapses */
        bool had_values = announcer->known != 0;
        *announcer = (struct announcer){0};
        return had_values;
    }
    unsigned anomalous = find_anomalies(announcer, settings, latest, now);
    bool is_first = !announcer->announced_at;
    bool confirms = announcer->confirm_at && now >= announcer->confirm_at;
    bool is_early = anomalous != announcer->anomalous;
    bool is_due = false;
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        int side = side_of(announcer, settings, latest, figure, false);
        if (side != announcer->off[figure].side)
            announcer->off[figure].since = now;
        announcer->off[figure].side = side;
        is_due |=
            side && (confirms || now >= announcer->off[figure].since + settings->update_interval);
        is_early |=
            places[figure].may_go_early && side_of(announcer, settings, latest, figure, true);
    }
    if (latest->replies)
        follow_variation(announcer, latest->figures[FIGURE_VARIATION]);
    if (!is_first && now < announcer->announced_at + LEAST_SPACING)
        return false;
    if (is_early && !is_first)
        announcer->confirm_at = now + settings->period;
    else if (confirms)
        announcer->confirm_at = 0;
    if (is_first || is_early || is_due)
        announce(announcer, latest, anomalous, now);
    return is_first || is_early || is_due;
}

void announcer_apply(const struct announcer *announcer, const struct measure_settings *settings,
                     struct te_profile *profile)
{
    unsigned measured =
        settings->role == MEASURE_PROBE ? announcer->known & settings->attributes : 0;
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
        enum attribute attribute = places[figure].attribute;
        if (measured >> attribute & 1)
            profile->numbers[attribute][places[figure].index] =
                fmin(announcer->advertised[figure], attribute_maximum(attribute));
    }
    profile->given |= measured;
    profile->anomalous = (profile->anomalous & ~measured) | (announcer->anomalous & measured);
}

void announcer_inherit(struct announcer *announcer, const struct te_profile *profile)
{
    if (announcer->announced_at)
        return;
    announcer->known = profile->given & MEASURED_ATTRIBUTES;
    announcer->anomalous = profile->anomalous & MEASURED_ATTRIBUTES;
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
        announcer->advertised[figure] =
            profile->numbers[places[figure].attribute][places[figure].index];
}
