#include "lib/te/constraints.h"

#include "lib/te/read.h"
#include "lib/wire/capability.h"

#include <strings.h>

#define TEN_GENERIC(tens)                                                                          \
    "generic-" #tens "0", "generic-" #tens "1", "generic-" #tens "2", "generic-" #tens "3",        \
        "generic-" #tens "4", "generic-" #tens "5", "generic-" #tens "6", "generic-" #tens "7",    \
        "generic-" #tens "8", "generic-" #tens "9"

static const char generic_names[][sizeof "generic-255"] = {
    TEN_GENERIC(),   TEN_GENERIC(1),  TEN_GENERIC(2),  TEN_GENERIC(3),  TEN_GENERIC(4),
    TEN_GENERIC(5),  TEN_GENERIC(6),  TEN_GENERIC(7),  TEN_GENERIC(8),  TEN_GENERIC(9),
    TEN_GENERIC(10), TEN_GENERIC(11), TEN_GENERIC(12), TEN_GENERIC(13), TEN_GENERIC(14),
    TEN_GENERIC(15), TEN_GENERIC(16), TEN_GENERIC(17), TEN_GENERIC(18), TEN_GENERIC(19),
    TEN_GENERIC(20), TEN_GENERIC(21), TEN_GENERIC(22), TEN_GENERIC(23), TEN_GENERIC(24),
    TEN_GENERIC(25)};

static const enum metric_type by_code[GENERIC_METRIC_FIRST] = {[FLEX_METRIC_IGP] = METRIC_IGP,
                                                               [FLEX_METRIC_MIN_DELAY] =
                                                                   METRIC_MIN_DELAY,
                                                               [FLEX_METRIC_TE] = METRIC_TE};

const char *metric_type_name(enum metric_type metric)
{
    static const char *const names[METRIC_TYPE_COUNT] = {"igp", "te", "delay", "min-delay"};
    if (metric == METRIC_BANDWIDTH)
        return "bandwidth";
    return metric < METRIC_GENERIC ? names[metric] : generic_names[metric - METRIC_GENERIC];
}

bool metric_type_parse(const char *text, enum metric_type *metric)
{
    for (enum metric_type each = 0; each <= METRIC_GENERIC_LAST; each++) {
        if (each == METRIC_TYPE_COUNT)
            each = METRIC_BANDWIDTH;
        const char *generic = each >= METRIC_GENERIC ? generic_names[each - METRIC_GENERIC] : NULL;
        if (strcasecmp(text, metric_type_name(each)) == 0 ||
            (generic &&
             (strcasecmp(text, generic) == 0 || strcmp(text, strchr(generic, '-') + 1) == 0))) {
            *metric = each;
            return true;
        }
    }
    return false;
}

bool metric_type_from_code(uint8_t code, enum metric_type *metric)
{
    if (code > GENERIC_METRIC_BANDWIDTH && code < GENERIC_METRIC_FIRST_USER)
        return false;
    *metric = code < COUNT_OF(by_code) ? by_code[code] : (enum metric_type)(METRIC_GENERIC + code);
    return true;
}

uint8_t metric_type_code(enum metric_type metric)
{
    for (size_t code = 0; code < COUNT_OF(by_code); code++)
        if (by_code[code] == metric)
            return (uint8_t)code;
    return (uint8_t)(metric - METRIC_GENERIC);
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

static unsigned own_values_failed(const struct constraints *constraints,
                                  const struct link_values *values, bool for_rsvp)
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

/* The rules that a link fails by a value that it has, and not by one that it lacks. */
#define EXCLUSIONS                                                                                 \
    (1U << CUT_EXCLUDE_ANY | 1U << CUT_EXCLUDE_SRLG | 1U << CUT_MIN_BANDWIDTH | 1U << CUT_MAX_DELAY)

static unsigned exclusions_in_force(const struct constraints *constraints)
{
    return cut_if(admin_groups_words(&constraints->forward.exclude_any), CUT_EXCLUDE_ANY) |
           cut_if(constraints->exclude_srlgs.count, CUT_EXCLUDE_SRLG) |
           cut_if(constraints->min_bandwidth > 0, CUT_MIN_BANDWIDTH) |
           cut_if(constraints->has_max_delay, CUT_MAX_DELAY);
}

/* What excludes an entry that may be a part of the link excludes the link. */
unsigned constraints_failed(const struct constraints *constraints, const struct link_values *values,
                            bool for_rsvp)
{
    unsigned cuts = own_values_failed(constraints, values, for_rsvp);
    VEC_EACH (const struct link_values, kin, &values->kin)
        cuts |= own_values_failed(constraints, kin, for_rsvp) & EXCLUSIONS;
    return values->has_more_kin ? cuts | exclusions_in_force(constraints) : cuts;
}

unsigned constraints_failed_in_reverse(const struct constraints *constraints,
                                       const struct link_values *reverse)
{
    const struct affinity *affinity = &constraints->reverse;
    unsigned cuts = affinity_failed(affinity, reverse, true);
    VEC_EACH (const struct link_values, kin, &reverse->kin)
        cuts |= affinity_failed(affinity, kin, true) & 1U << CUT_REVERSE_EXCLUDE_ANY;
    return cuts | cut_if(reverse->has_more_kin && admin_groups_words(&affinity->exclude_any),
                         CUT_REVERSE_EXCLUDE_ANY);
}

bool constraints_look_in_reverse(const struct constraints *constraints)
{
    const struct affinity *reverse = &constraints->reverse;
    return admin_groups_words(&reverse->exclude_any) || admin_groups_words(&reverse->include_any) ||
           admin_groups_words(&reverse->include_all);
}
