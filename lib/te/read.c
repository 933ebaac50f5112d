#include "lib/te/read.h"

#include "lib/te/advert.h"
#include "lib/wire/codes.h"

/* RFC 9479 4.2: which ASLAs are an application's. Attributes and SRLGs each have their own. */
struct choice {
    bool has_specific;
    bool has_any;
    bool specific_flagged;
    bool any_flagged;
};

struct reading {
    struct viewpoint viewpoint;
    const struct stage_info *stage;
    const struct link *link;
    const struct tracer *tracer;
    struct link_values *values;
    bool max_bandwidth_differs;
    bool out_of_memory;
    unsigned conflicting; /* 1 << attribute, for the drafts */
};

bool mask_is_too_long(const struct app_mask *mask, enum rules rules)
{
    return rules == RULES_RFC9479 &&
           (mask->standard_length > APP_MASK_MAX_LENGTH || mask->user_length > APP_MASK_MAX_LENGTH);
}

bool attribute_is_rsvp_only(enum attribute attribute, enum rules rules)
{
    if (rules != RULES_RFC9479)
        return attribute == ATTR_UNRESERVED_BANDWIDTH;
    return attribute_table[attribute].rsvp_only;
}

static void consider(const struct reading *reading, struct choice *choice,
                     const struct app_mask *mask)
{
    if (mask_is_too_long(mask, reading->viewpoint.rules))
        return;
    if (app_mask_is_zero_length(mask)) {
        choice->has_any = true;
        choice->any_flagged |= mask->legacy_flag;
    } else if (app_set_has(mask->apps, reading->viewpoint.app)) {
        choice->has_specific = true;
        choice->specific_flagged |= mask->legacy_flag;
    }
}

static enum value_source decide(const struct reading *reading, const struct choice *choice)
{
    if (reading->stage->reads_asla && choice->has_specific)
        return choice->specific_flagged ? SOURCE_LEGACY_FLAG : SOURCE_ASLA;
    if (reading->stage->reads_asla && choice->has_any)
        return choice->any_flagged ? SOURCE_LEGACY_FLAG : SOURCE_ANY_APPLICATION;
    return reading->stage->reads_legacy ? SOURCE_LEGACY : SOURCE_NONE;
}

/* Whether the application reads this advertisement at all. `mask` is NULL for a legacy one. */
static enum verdict judge_form(const struct reading *reading, const struct choice *choice,
                               const struct app_mask *mask)
{
    enum value_source source = decide(reading, choice);
    if (!mask) {
        if (source == SOURCE_LEGACY || source == SOURCE_LEGACY_FLAG)
            return VERDICT_USED;
        if (source != SOURCE_NONE)
            return VERDICT_ASLA_APPLIES;
        return app_predates_asla(reading->viewpoint.app) ? VERDICT_STAGE_READS_ASLA
                                                         : VERDICT_NEW_APPLICATION;
    }
    if (mask_is_too_long(mask, reading->viewpoint.rules))
        return VERDICT_MASK_TOO_LONG;
    if (!app_mask_is_zero_length(mask) && !app_set_has(mask->apps, reading->viewpoint.app))
        return VERDICT_OTHER_APPLICATION;
    if (!reading->stage->reads_asla)
        return VERDICT_STAGE_READS_LEGACY;
    if (app_mask_is_zero_length(mask) && choice->has_specific)
        return VERDICT_SPECIFIC_EXISTS;
    return source == SOURCE_LEGACY_FLAG ? VERDICT_LEGACY_FLAG : VERDICT_USED;
}

/* RFC 9479 4.2.1 and 4.2.2. */
static enum verdict judge_asla_value(const struct reading *reading, const struct advert_walk *walk)
{
    struct viewpoint viewpoint = reading->viewpoint;
    if (walk->attribute == ATTR_MAX_BANDWIDTH && reading->max_bandwidth_differs)
        return VERDICT_MAX_BANDWIDTH_DIFFERS;
    if (walk->attribute == ATTR_TE_METRIC && viewpoint.rules == RULES_DRAFT_04)
        return VERDICT_NOT_IN_DRAFT;
    bool for_rsvp_alone =
        viewpoint.app == APP_RSVP_TE && app_set_within(walk->mask.apps, app_set_of(APP_RSVP_TE));
    if (attribute_is_rsvp_only(walk->attribute, viewpoint.rules) && !for_rsvp_alone)
        return VERDICT_RSVP_ONLY;
    return reading->conflicting >> walk->attribute & 1 ? VERDICT_CONFLICT_IN_DRAFT : VERDICT_USED;
}

/* RFC 8668 3.2 and 5. */
static enum verdict judge_bundle_value(const struct advert_walk *walk)
{
    size_t copies = 0;
    struct reader in = walk->part->sub_tlvs;
    for (struct tlv sub; read_tlv(&in, &sub);)
        copies += sub.type == walk->code &&
                  (walk->attribute != ATTR_GENERIC_METRIC ||
                   generic_metric_read(sub.value).type == generic_metric_read(walk->value).type);
    if (copies > 1)
        return VERDICT_BUNDLE_REPEAT;
    return walk->part->shared && walk->attribute >= ATTR_DELAY ? VERDICT_BUNDLE_SHARED
                                                               : VERDICT_USED;
}

static enum verdict judge_value(const struct reading *reading, const struct choice *choice,
                                const struct advert_walk *walk)
{
    if (walk->kind == ADVERT_BAD_VALUE)
        return VERDICT_MALFORMED;
    if (walk->attribute == ATTR_GENERIC_METRIC &&
        generic_metric_read(walk->value).type < GENERIC_METRIC_FIRST)
        return VERDICT_LEGACY_METRIC_TYPE;
    enum verdict verdict = judge_form(reading, choice, walk->in_asla ? &walk->mask : NULL);
    if (verdict == VERDICT_USED && walk->in_asla)
        verdict = judge_asla_value(reading, walk);
    else if (verdict == VERDICT_USED && reading->link->kind == LINK_BUNDLE_MEMBER)
        verdict = judge_bundle_value(walk);
    struct reader first = link_values_rival(reading->values, walk->attribute, walk->value);
    if (verdict != VERDICT_USED || first.left == 0)
        return verdict;
    if (attribute_equal(walk->attribute, first, walk->value))
        return VERDICT_REPEAT;
    return walk->in_asla ? VERDICT_CONFLICT : VERDICT_LEGACY_CONFLICT;
}

static struct choice survey_aslas(struct reading *reading)
{
    struct choice choice = {0};
    struct reader max_bandwidth = {0};
    for (struct advert_walk walk = link_adverts(reading->link); advert_next(&walk);) {
        if (walk.kind == ADVERT_ASLA)
            consider(reading, &choice, &walk.mask);
        if (walk.kind != ADVERT_VALUE || walk.attribute != ATTR_MAX_BANDWIDTH || !walk.in_asla ||
            walk.mask.legacy_flag || mask_is_too_long(&walk.mask, reading->viewpoint.rules))
            continue;
        if (max_bandwidth.left && !attribute_equal(walk.attribute, max_bandwidth, walk.value))
            reading->max_bandwidth_differs = true;
        max_bandwidth = walk.value;
    }
    return choice;
}

static bool use_value(struct link_values *values, enum attribute attribute, struct reader value)
{
    values->value[attribute] = value;
    if (attribute != ATTR_GENERIC_METRIC)
        return true;
    if (!VEC_ADD(&values->generic_metrics, value))
        return false;
    struct reader *metrics = values->generic_metrics.at;
    size_t at = values->generic_metrics.count - 1;
    for (; at > 0 && generic_metric_read(metrics[at - 1]).type > generic_metric_read(value).type;
         at--)
        metrics[at] = metrics[at - 1];
    metrics[at] = value;
    values->value[attribute] = metrics[0];
    return true;
}

/* Returns the attributes on which the application's ASLAs conflict. */
static unsigned take_values(struct reading *reading, const struct choice *choice,
                            const struct tracer *tracer)
{
    unsigned conflicting = 0;
    memset(reading->values->value, 0, sizeof reading->values->value);
    reading->values->generic_metrics.count = 0;
    for (struct advert_walk walk = link_adverts(reading->link); advert_next(&walk);) {
        if (walk.kind != ADVERT_VALUE && walk.kind != ADVERT_BAD_VALUE)
            continue;
        enum verdict verdict = judge_value(reading, choice, &walk);
        if (verdict == VERDICT_USED)
            reading->out_of_memory |= !use_value(reading->values, walk.attribute, walk.value);
        /* The drafts knew no generic metric, and RFC 9843 2.1 has its own rule: the first wins. */
        if (verdict == VERDICT_CONFLICT && walk.attribute != ATTR_GENERIC_METRIC)
            conflicting |= 1U << walk.attribute;
        if (tracer)
            tracer->note(tracer->context, &(struct note){verdict, false, walk.attribute, walk.value,
                                                         walk.in_asla ? &walk.mask : NULL,
                                                         walk.part->lsp, walk.part->tlv_type});
    }
    return conflicting;
}

static enum rsvp_state rsvp_state(const struct reading *reading, const struct choice *choice,
                                  bool has_values)
{
    if (reading->viewpoint.app != APP_RSVP_TE)
        return RSVP_DISABLED;
    bool reads_asla = reading->stage->reads_asla;
    if ((reads_asla && choice->has_specific) ||
        (has_values && decide(reading, choice) != SOURCE_ANY_APPLICATION))
        return RSVP_ENABLED;
    return reads_asla && choice->has_any ? RSVP_AMBIGUOUS : RSVP_DISABLED;
}

static void read_attributes(struct reading *reading)
{
    struct link_values *values = reading->values;
    struct choice choice = survey_aslas(reading);
    if (reading->viewpoint.rules != RULES_RFC9479)
        reading->conflicting = take_values(reading, &choice, NULL);
    take_values(reading, &choice, reading->tracer);

    bool has_values = false;
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        has_values |= values->value[attribute].left > 0;
    values->source = decide(reading, &choice);
    if (values->source == SOURCE_LEGACY && !has_values)
        values->source = SOURCE_NONE;
    values->rsvp = rsvp_state(reading, &choice, has_values);
}

static enum verdict judge_srlgs(const struct reading *reading, const struct choice *choice,
                                const struct srlg_tlv *srlg, bool has_ipv4_form)
{
    if (srlg->flaw == SRLG_MALFORMED)
        return VERDICT_MALFORMED;
    if (srlg->flaw != SRLG_VALID)
        return srlg->flaw == SRLG_UNKNOWN_FLAGS ? VERDICT_SRLG_FLAGS : VERDICT_SRLG_IDENTIFIERS;
    enum verdict verdict =
        judge_form(reading, choice, srlg->type == TLV_APP_SRLG ? &srlg->mask : NULL);
    if (verdict == VERDICT_USED && srlg->type == TLV_IPV6_SRLG && has_ipv4_form)
        return VERDICT_IPV4_SRLG_WINS;
    return verdict;
}

/* The next SRLG TLV that is about the link, or might have been meant to be; or NULL. */
static const struct srlg_advert *next_srlg(const struct node_view *view, const struct link *link,
                                           size_t *at)
{
    while (*at < view->srlgs.count && view->srlgs.at[*at].tlv.neighbor == link->to) {
        const struct srlg_advert *advert = &view->srlgs.at[(*at)++];
        if (advert->tlv.flaw == SRLG_NO_IDENTIFIER || srlg_belongs_to(&advert->tlv, link))
            return advert;
    }
    return NULL;
}

static size_t first_srlg_towards(const struct node_view *view, node_id neighbor)
{
    size_t low = 0;
    for (size_t high = view->srlgs.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (view->srlgs.at[middle].tlv.neighbor < neighbor)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* RFC 9479 4.3. The chosen TLVs add up. */
static bool read_srlgs(const struct reading *reading, const struct node_view *view)
{
    struct link_values *values = reading->values;
    struct choice choice = {0};
    bool has_ipv4_form = false;
    const size_t first = first_srlg_towards(view, reading->link->to);
    const struct srlg_advert *advert;
    for (size_t at = first; (advert = next_srlg(view, reading->link, &at));) {
        if (advert->tlv.flaw == SRLG_VALID && advert->tlv.type == TLV_APP_SRLG)
            consider(reading, &choice, &advert->tlv.mask);
        has_ipv4_form |= advert->tlv.flaw == SRLG_VALID && advert->tlv.type == TLV_SRLG;
    }
    values->srlgs.count = 0;
    for (size_t at = first; (advert = next_srlg(view, reading->link, &at));) {
        const struct srlg_tlv *srlg = &advert->tlv;
        struct note note = {judge_srlgs(reading, &choice, srlg, has_ipv4_form),
                            .is_srlg = true,
                            .value = srlg->values,
                            .mask = srlg->type == TLV_APP_SRLG ? &srlg->mask : NULL,
                            .lsp = advert->lsp,
                            .tlv_type = srlg->type};
        if (reading->tracer)
            reading->tracer->note(reading->tracer->context, &note);
        while (note.verdict == VERDICT_USED && note.value.left)
            if (!VEC_ADD(&values->srlgs, read_u32(&note.value)))
                return false;
    }
    u32_set_normalise(&values->srlgs);
    values->srlg_source = decide(reading, &choice);
    if (values->srlg_source == SOURCE_LEGACY && values->srlgs.count == 0)
        values->srlg_source = SOURCE_NONE;
    return true;
}

bool link_read(const struct node_view *view, const struct link *link, struct viewpoint viewpoint,
               struct link_values *values, const struct tracer *tracer)
{
    /* RFC 9479 6.1: new applications never use legacy advertisements of their own accord. */
    enum stage stage = app_predates_asla(viewpoint.app) ? viewpoint.stage : STAGE_ASLA_ONLY;
    struct reading reading = {viewpoint, &stage_table[stage], link, tracer, .values = values};
    read_attributes(&reading);
    return !reading.out_of_memory && read_srlgs(&reading, view);
}
