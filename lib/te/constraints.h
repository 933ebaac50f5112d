/* What a link must be like to be used: for a path, a flex-algo or an alternate. */
#ifndef LIB_TE_CONSTRAINTS_H
#define LIB_TE_CONSTRAINTS_H

#include "lib/base/vec.h"
#include "lib/te/bandwidth_metric.h"
#include "lib/wire/attribute.h"

enum metric_type {
    METRIC_IGP,
    METRIC_TE,
    METRIC_DELAY,
    METRIC_MIN_DELAY,
    METRIC_TYPE_COUNT,    /* of those that have an attribute of their own */
    METRIC_GENERIC = 256, /* plus its type (RFC 9843 2) */
    METRIC_BANDWIDTH = METRIC_GENERIC + GENERIC_METRIC_BANDWIDTH,
    METRIC_GENERIC_LAST = METRIC_GENERIC + UINT8_MAX,
};

/* "igp", "te", "delay", "min-delay", "bandwidth", "generic-128". */
const char *metric_type_name(enum metric_type metric);
bool metric_type_parse(const char *text, enum metric_type *metric);
/* The metric type of a flex-algo definition. False for one that has no meaning yet. */
bool metric_type_from_code(uint8_t code, enum metric_type *metric);
uint8_t metric_type_code(enum metric_type metric);

/* An empty set is no rule. */
struct affinity {
    struct admin_groups exclude_any;
    struct admin_groups include_any;
    struct admin_groups include_all;
};

/* Zeroed, it lets every link pass. It owns `exclude_srlgs`, a set. */
struct constraints {
    struct affinity forward;
    struct affinity reverse; /* on the other direction of the link (RFC 9917) */
    u32_vec exclude_srlgs;
    double bandwidth;     /* bits per second that the link must be known to offer */
    uint8_t priority;     /* 0 to 7: which unreserved bandwidth RSVP-TE asks for */
    double min_bandwidth; /* RFC 9843 3.1.1: a link that states none passes */
    bool has_max_delay;
    uint32_t max_delay;                   /* RFC 9843 3.1.2, in microseconds: likewise */
    struct bandwidth_rule bandwidth_rule; /* for METRIC_BANDWIDTH, where a link states none */
};

void constraints_free(struct constraints *constraints);

/* Why a link was left out. */
enum cut {
    CUT_NONE,
    CUT_EXCLUDE_ANY,
    CUT_EXCLUDE_SRLG,
    CUT_INCLUDE_ANY,
    CUT_INCLUDE_ALL,
    CUT_BANDWIDTH,
    CUT_MIN_BANDWIDTH,
    CUT_MAX_DELAY,
    CUT_REVERSE_EXCLUDE_ANY,
    CUT_REVERSE_INCLUDE_ANY,
    CUT_REVERSE_INCLUDE_ALL,
    CUT_NO_METRIC,
    CUT_RSVP_NOT_ENABLED,
    CUT_NOT_PARTICIPATING,
    CUT_MAX_METRIC,
    CUT_ONE_WAY,
    CUT_OVERLOAD,
    CUT_COUNT,
};

/* The option or key behind it, as "exclude-any". */
const char *cut_name(enum cut cut);

struct link_values;

/* Each returns a bit (1 << cut) for every rule that the link fails. */
unsigned constraints_failed(const struct constraints *constraints, const struct link_values *values,
                            bool for_rsvp);
unsigned constraints_failed_in_reverse(const struct constraints *constraints,
                                       const struct link_values *reverse);
bool constraints_look_in_reverse(const struct constraints *constraints);

#endif
