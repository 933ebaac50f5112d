/* Using what link_read gave. */
#include "lib/base/hash.h"
#include "lib/te/read.h"

#include <math.h>

/* A router may print as little as "6.7Gbps". */
#define ROUNDING_ERROR 0.01

const struct verdict_info verdict_table[VERDICT_COUNT] = {
    [VERDICT_USED] = {"used", "RFC 9479 4.2", "in use"},
    [VERDICT_REPEAT] = {"repeat", "RFC 9479 4.2", "it repeats the value in use"},
    [VERDICT_CONFLICT] = {"conflict", "RFC 9479 4.2",
                          "it conflicts, and the first value in the lowest LSP wins"},
    [VERDICT_CONFLICT_IN_DRAFT] = {"conflict", "draft-ietf-isis-te-app 4.2",
                                   "values conflict, and the drafts ignore them all"},
    [VERDICT_LEGACY_CONFLICT] = {"conflict", "RFC 9885 5",
                                 "it conflicts, and the first value in the lowest LSP wins"},
    [VERDICT_NEIGHBOR_TLV_WINS] = {"conflict", "RFC 5311 6.4",
                                   "it conflicts, and TLV 22 or 222 wins"},
    [VERDICT_OTHER_APPLICATION] = {"other-application", "RFC 9479 4.2",
                                   "its mask does not name this application"},
    [VERDICT_SPECIFIC_EXISTS] = {"specific-exists", "RFC 9479 4.2",
                                 "zero-length masks yield to a mask that names the application"},
    [VERDICT_LEGACY_FLAG] = {"legacy-flag", "RFC 9479 4.2",
                             "the L-flag is set for this application, so legacy values apply"},
    [VERDICT_ASLA_APPLIES] = {"asla-applies", "RFC 9479 4.2",
                              "an ASLA applies, and the two forms are never mixed"},
    [VERDICT_STAGE_READS_LEGACY] = {"stage-reads-legacy", "RFC 9479 6.3.3",
                                    "this stage reads legacy advertisements only"},
    [VERDICT_STAGE_READS_ASLA] = {"stage-reads-asla", "RFC 9479 6.3.3",
                                  "this stage reads legacy values only through the L-flag"},
    [VERDICT_NEW_APPLICATION] = {"new-application", "RFC 9479 6.1",
                                 "this application reads legacy values only through the L-flag"},
    [VERDICT_MASK_TOO_LONG] = {"mask-too-long", "RFC 9479 4.2", "a mask is longer than 8 octets"},
    [VERDICT_MAX_BANDWIDTH_DIFFERS] = {"max-bandwidth-differs", "RFC 9479 4.2.1",
                                       "the link's ASLAs differ on it, so all are ignored"},
    [VERDICT_RSVP_ONLY] = {"rsvp-only-bandwidth", "RFC 9479 4.2.2",
                           "it is for RSVP-TE, with no bit but R set"},
    [VERDICT_NOT_IN_DRAFT] = {"not-in-draft", "draft-ietf-isis-te-app-04 8",
                              "this draft defines no TE metric inside an ASLA"},
    [VERDICT_LEGACY_METRIC_TYPE] = {"generic-metric-type", "RFC 9843 2.1",
                                    "metric types 0 to 2 have sub-TLVs of their own"},
    [VERDICT_BUNDLE_REPEAT] = {"bundle-repeat", "RFC 8668 3.2",
                               "a bundle descriptor has it twice, so all copies are ignored"},
    [VERDICT_BUNDLE_SHARED] = {"bundle-shared", "RFC 8668 5",
                               "several bundle members cannot share it"},
    [VERDICT_IPV4_SRLG_WINS] = {"ipv4-srlg-wins", "RFC 6119 4.4", "TLV 138 wins over TLV 139"},
    [VERDICT_SRLG_IDENTIFIERS] = {"srlg-identifiers", "RFC 9479 4.3",
                                  "it has no link identifier, or one type twice"},
    [VERDICT_SRLG_FLAGS] = {"srlg-flags", "RFC 6119 4.4", "it has unknown flags"},
    [VERDICT_MALFORMED] = {"malformed", "RFC 8918 4", "it is malformed"},
};

const char *source_name(enum value_source source)
{
    static const char *const names[] = {"none", "legacy", "legacy-flag", "any-application", "asla"};
    return names[source];
}

const char *rsvp_state_name(enum rsvp_state state)
{
    static const char *const names[] = {"disabled", "ambiguous", "enabled"};
    return names[state];
}

void link_values_free(struct link_values *values)
{
    VEC_FREE(&values->generic_metrics);
    VEC_FREE(&values->srlgs);
    VEC_EACH (struct link_values, kin, &values->kin)
        link_values_free(kin);
    VEC_FREE(&values->kin);
    VEC_FREE(&values->found);
}

bool values_equal(enum attribute attribute, struct reader a, struct reader b, bool rounded)
{
    if (!rounded || attribute_table[attribute].unit != UNIT_BITS_PER_SECOND)
        return attribute_equal(attribute, a, b);
    while (a.left) {
        double ours = bandwidth_read(&a);
        double theirs = bandwidth_read(&b);
        if (fabs(ours - theirs) > ROUNDING_ERROR * fmax(ours, theirs))
            return false;
    }
    return true;
}

bool link_values_has(const struct link_values *values, enum attribute attribute)
{
    if (attribute == ATTR_ADMIN_GROUP && values->value[ATTR_EXTENDED_ADMIN_GROUP].left)
        return true;
    return attribute != ATTR_EXTENDED_ADMIN_GROUP && values->value[attribute].left;
}

/* RFC 7308 2.3.1: where both are sent, the first 32 bits come from the plain sub-TLV. */
bool link_values_groups(const struct link_values *values, struct admin_groups *groups)
{
    *groups = (struct admin_groups){0};
    admin_groups_read(values->value[ATTR_EXTENDED_ADMIN_GROUP], groups);
    admin_groups_read(values->value[ATTR_ADMIN_GROUP], groups);
    return link_values_has(values, ATTR_ADMIN_GROUP);
}

static struct reader generic_metric_of_type(const struct link_values *values, size_t type)
{
    VEC_EACH (const struct reader, metric, &values->generic_metrics)
        if (generic_metric_read(*metric).type == type)
            return *metric;
    return (struct reader){0};
}

struct reader link_values_rival(const struct link_values *values, enum attribute attribute,
                                struct reader value)
{
    if (attribute == ATTR_GENERIC_METRIC)
        return generic_metric_of_type(values, generic_metric_read(value).type);
    return values->value[attribute];
}

bool link_values_number(const struct link_values *values, enum attribute attribute, size_t index,
                        double *number)
{
    double numbers[ATTRIBUTE_MAX_NUMBERS] = {0};
    bool is_generic = attribute == ATTR_GENERIC_METRIC;
    struct reader value =
        is_generic ? generic_metric_of_type(values, index) : values->value[attribute];
    if (value.left == 0)
        return false;
    attribute_decode(attribute, value, numbers);
    *number = numbers[is_generic ? 1 : index];
    return true;
}

static bool generic_metrics_agree(const struct link_values *a, const struct link_values *b)
{
    bool agree = a->generic_metrics.count == b->generic_metrics.count;
    for (size_t i = 0; agree && i < a->generic_metrics.count; i++)
        agree = attribute_equal(ATTR_GENERIC_METRIC, a->generic_metrics.at[i],
                                b->generic_metrics.at[i]);
    return agree;
}

bool link_values_agree(const struct link_values *a, const struct link_values *b,
                       enum attribute attribute)
{
    if (!link_values_has(a, attribute) || !link_values_has(b, attribute))
        return link_values_has(a, attribute) == link_values_has(b, attribute);
    if (attribute == ATTR_GENERIC_METRIC)
        return generic_metrics_agree(a, b);
    if (attribute != ATTR_ADMIN_GROUP)
        return values_equal(attribute, a->value[attribute], b->value[attribute],
                            a->rates_are_rounded || b->rates_are_rounded);
    struct admin_groups ours;
    struct admin_groups theirs;
    link_values_groups(a, &ours);
    link_values_groups(b, &theirs);
    return memcmp(&ours, &theirs, sizeof ours) == 0;
}

uint64_t link_values_digest(const struct link_values *values)
{
    struct admin_groups groups;
    uint64_t digest = hash_number(link_values_groups(values, &groups), (uint64_t)values->rsvp << 8);
    digest = hash_octets(digest, groups.word, admin_groups_words(&groups) * sizeof groups.word[0]);
    for (enum attribute attribute = ATTR_MAX_BANDWIDTH; attribute < ATTR_COUNT; attribute++)
        digest = hash_octets(digest, values->value[attribute].at, values->value[attribute].left);
    VEC_EACH (const struct reader, metric, &values->generic_metrics)
        digest = hash_octets(digest, metric->at, metric->left);
    return hash_octets(digest, values->srlgs.at, values->srlgs.count * sizeof *values->srlgs.at);
}
