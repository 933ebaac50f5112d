#include "lib/te/constraints.h"

#include "lib/te/read.h"

#include <strings.h>

const char *metric_type_name(enum metric_type metric)
{
    static const char *const names[METRIC_TYPE_COUNT] = {"igp", "te", "delay", "min-delay"};
    return names[metric];
}

bool metric_type_parse(const char *text, enum metric_type *metric)
{
    for (enum metric_type each = 0; each < METRIC_TYPE_COUNT; each++) {
        if (strcasecmp(text, metric_type_name(each)) == 0) {
            *metric = each;
            return true;
        }
    }
    return false;
}

const char *cut_name(enum cut cut)
{
    static const char *const names[CUT_COUNT] = {
        [CUT_NONE] = "none",
        [CUT_EXCLUDE_ANY] = "exclude-any",
        [CUT_EXCLUDE_SRLG] = "exclude-srlg",
        [CUT_INCLUDE_ANY] = "include-any",
        [CUT_INCLUDE_ALL] = "include-all",
        [CUT_BANDWIDTH] = "bandwidth",
        [CUT_MIN_BANDWIDTH] = "min-bandwidth",
        [CUT_MAX_DELAY] = "max-delay",
        [CUT_REVERSE_EXCLUDE_ANY] = "exclude-reverse",
        [CUT_REVERSE_INCLUDE_ANY] = "include-any-reverse",
        [CUT_REVERSE_INCLUDE_ALL] = "include-all-reverse",
        [CUT_NO_METRIC] = "missing-metric",
        [CUT_RSVP_NOT_ENABLED] = "rsvp-not-enabled",
        [CUT_NOT_PARTICIPATING] = "not-participating",
        [CUT_MAX_METRIC] = "maximum-metric",
        [CUT_ONE_WAY] = "one-way-link",
        [CUT_OVERLOAD] = "overload",
    };
    return names[cut];
}

void constraints_free(struct constraints *constraints)
{
    VEC_FREE(&constraints->exclude_srlgs);
}

static unsigned cut_if(bool fails, enum cut cut)
{
    return (unsigned)fails << cut;
}

static unsigned affinity_failed(const struct affinity *affinity, const struct link_values *values,
                                bool reverse)
{
    struct admin_groups groups;
    link_values_groups(values, &groups);
    return cut_if(admin_groups_meet(&affinity->exclude_any, &groups),
                  reverse ? CUT_REVERSE_EXCLUDE_ANY : CUT_EXCLUDE_ANY) |
           cut_if(admin_groups_words(&affinity->include_any) &&
                      !admin_groups_meet(&affinity->include_any, &groups),
                  reverse ? CUT_REVERSE_INCLUDE_ANY : CUT_INCLUDE_ANY) |
           cut_if(!admin_groups_within(&affinity->include_all, &groups),
                  reverse ? CUT_REVERSE_INCLUDE_ALL : CUT_INCLUDE_ALL);
}

/*
 * RSVP-TE asks for unreserved bandwidth; a link that does not track it has what may be reserved,
 * or else its size. Other applications reserve nothing, and ask for the link's size.
 */
static double bandwidth_on_offer(const struct link_values *values, bool for_rsvp, uint8_t priority)
{
    double rate = 0;
    if (for_rsvp && (link_values_number(values, ATTR_UNRESERVED_BANDWIDTH, priority, &rate) ||
                     link_values_number(values, ATTR_MAX_RESERVABLE_BANDWIDTH, 0, &rate)))
        return rate;
    link_values_number(values, ATTR_MAX_BANDWIDTH, 0, &rate);
    return rate;
}

unsigned constraints_failed(const struct constraints *constraints, const struct link_values *values,
                            bool for_rsvp)
{
    unsigned cuts = affinity_failed(&constraints->forward, values, false);
    double number;
    cuts |= cut_if(u32_sets_meet(&values->srlgs, &constraints->exclude_srlgs), CUT_EXCLUDE_SRLG);
    if (constraints->bandwidth > 0)
        cuts |= cut_if(bandwidth_on_offer(values, for_rsvp, constraints->priority) <
                           bandwidth_rounded(constraints->bandwidth),
                       CUT_BANDWIDTH);
    if (constraints->min_bandwidth > 0 &&
        link_values_number(values, ATTR_MAX_BANDWIDTH, 0, &number))
        cuts |= cut_if(number < bandwidth_rounded(constraints->min_bandwidth), CUT_MIN_BANDWIDTH);
    if (constraints->has_max_delay && link_values_number(values, ATTR_MIN_MAX_DELAY, 0, &number))
        cuts |= cut_if(number > constraints->max_delay, CUT_MAX_DELAY);
    return cuts;
}

unsigned constraints_failed_in_reverse(const struct constraints *constraints,
                                       const struct link_values *reverse)
{
    return affinity_failed(&constraints->reverse, reverse, true);
}

bool constraints_look_in_reverse(const struct constraints *constraints)
{
    const struct affinity *reverse = &constraints->reverse;
    return admin_groups_words(&reverse->exclude_any) || admin_groups_words(&reverse->include_any) ||
           admin_groups_words(&reverse->include_all);
}
