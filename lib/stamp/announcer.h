/*
 * When a link's measurements are advertised (RFC 8570 5 to 7). All go out together:
 *
 * - early, if the mean or least delay or the loss has moved by more than `threshold`, or an
 *   anomalous flag changes; and a period later again, if that caught the change half way;
 * - otherwise once a figure has been off by more than `suppress`, to one side, for a whole
 *   `update_interval`.
 *
 * A difference that the link's own jitter or chance can explain counts for neither.
 */
#ifndef LIB_STAMP_ANNOUNCER_H
#define LIB_STAMP_ANNOUNCER_H

#include "lib/stamp/prober.h"

#define MEASURED_ATTRIBUTES                                                                        \
    (1U << ATTR_DELAY | 1U << ATTR_MIN_MAX_DELAY | 1U << ATTR_DELAY_VARIATION | 1U << ATTR_LOSS)

struct anomaly {
    bool is_set;
    usec bad_at; /* when it was last not below the reuse threshold */
};

/* Zeroed at first. */
struct announcer {
    unsigned known; /* 1 << attribute: those that `advertised` holds */
    double advertised[FIGURE_COUNT];
    struct anomaly delay_anomaly;
    struct anomaly loss_anomaly;
    unsigned anomalous; /* 1 << attribute, as advertised */
    usec announced_at;  /* 0 before the first time */
    usec confirm_at;    /* 0 unless an early one is to be looked at again */
    double usual_variation;
    struct {
        int side;
        usec since;
    } off[FIGURE_COUNT];
};

/* Call it twice a period. True if what is advertised has changed. */
bool announcer_review(struct announcer *announcer, const struct measure_settings *settings,
                      const struct measurement *latest, usec now);
/* Puts what is advertised in place of the configured values. */
void announcer_apply(const struct announcer *announcer, const struct measure_settings *settings,
                     struct te_profile *profile);
/* The reverse: these values stand until the first review. */
void announcer_inherit(struct announcer *announcer, const struct te_profile *profile);

#endif
