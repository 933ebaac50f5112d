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
    unsigned settled;     /* 1 << attribute, for those that a TLV 23 comes too late to give */
};

bool mask_is_too_long(const struct app_mask *mask, enum rules rules)
{
    return rules == RULES_RFC9479 &&
           (mask->standard_length > APP_MASK_MAX_LENGTH || mask->user_length > APP_MASK_MAX_LENGTH);
}

enum srlg_flaw srlg_flaw_under(const struct srlg_tlv *srlg, enum rules rules)
{
    return srlg->flaw == SRLG_REPEATED_IDENTIFIER && rules != RULES_RFC9479 ? SRLG_VALID
                                                                            : srlg->flaw;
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
    if (verdict != VERDICT_USED)
        return verdict;
    if (first.left &&
        values_equal(walk->attribute, first, walk->value, reading->values->rates_are_rounded))
        return VERDICT_REPEAT;
    if (first.left == 0 && walk->attribute == ATTR_GENERIC_METRIC) /* each type is a value apart */
        return VERDICT_USED;
    if (link_part_adds_attributes(reading->link, walk->part) &&
        (reading->settled >> walk->attribute & 1))
        return VERDICT_NEIGHBOR_TLV_WINS;
    if (first.left == 0)
        return VERDICT_USED;
    return walk->in_asla ? VERDICT_CONFLICT : VERDICT_LEGACY_CONFLICT;
}

static struct choice survey_aslas(struct reading *reading)
{
    struct choice choice = {0};
    struct reader max_bandwidth = {0};
    bool is_settled = false;
    for (struct advert_walk walk = link_adverts(reading->link); advert_next(&walk);) {
        if (walk.kind == ADVERT_ASLA)
            consider(reading, &choice, &walk.mask);
        if (walk.kind != ADVERT_VALUE || walk.attribute != ATTR_MAX_BANDWIDTH || !walk.in_asla ||
            walk.mask.legacy_flag || mask_is_too_long(&walk.mask, reading->viewpoint.rules))
            continue;
        if (!link_part_adds_attributes(reading->link, walk.part))
            is_settled = true;
        else if (is_settled)
            continue;
        if (max_bandwidth.left && !values_equal(walk.attribute, max_bandwidth, walk.value,
                                                reading->values->rates_are_rounded))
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

/* The two sub-TLVs of admin groups are one attribute. */
static unsigned attribute_bits(enum attribute attribute)
{
    return attribute_table[attribute].unit == UNIT_GROUPS
               ? 1U << ATTR_ADMIN_GROUP | 1U << ATTR_EXTENDED_ADMIN_GROUP
               : 1U << attribute;
}

/* Returns the attributes on which the application's ASLAs conflict. */
static unsigned take_values(struct reading *reading, const struct choice *choice,
                            const struct tracer *tracer)
{
    unsigned conflicting = 0;
    memset(reading->values->value, 0, sizeof reading->values->value);
    reading->values->generic_metrics.count = 0;
    reading->settled = 0;
    for (struct advert_walk walk = link_adverts(reading->link); advert_next(&walk);) {
        if (walk.kind != ADVERT_VALUE && walk.kind != ADVERT_BAD_VALUE)
            continue;
        enum verdict verdict = judge_value(reading, choice, &walk);
        if (verdict == VERDICT_USED)
            reading->out_of_memory |= !use_value(reading->values, walk.attribute, walk.value);
        if (verdict == VERDICT_USED && !link_part_adds_attributes(reading->link, walk.part))
            reading->settled |= attribute_bits(walk.attribute);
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
    enum srlg_flaw flaw = srlg_flaw_under(srlg, reading->viewpoint.rules);
    if (flaw == SRLG_MALFORMED)
        return VERDICT_MALFORMED;
    if (flaw != SRLG_VALID)
        return flaw == SRLG_UNKNOWN_FLAGS ? VERDICT_SRLG_FLAGS : VERDICT_SRLG_IDENTIFIERS;
    enum verdict verdict =
        judge_form(reading, choice, srlg->type == TLV_APP_SRLG ? &srlg->mask : NULL);
    if (verdict == VERDICT_USED && srlg->type == TLV_IPV6_SRLG && has_ipv4_form)
        return VERDICT_IPV4_SRLG_WINS;
    return verdict;
}

/* RFC 9479 4.3. The chosen TLVs add up. */
static bool read_srlgs(const struct reading *reading, const struct node_view *view)
{
    struct link_values *values = reading->values;
    struct choice choice = {0};
    bool has_ipv4_form = false;
    if (!view_find_srlgs(view, reading->link, reading->tracer != NULL, &values->found))
        return false;
    VEC_EACH (const uint32_t, index, &values->found) {
        const struct srlg_tlv *srlg = &view->srlgs.at[*index].tlv;
        if (srlg_flaw_under(srlg, reading->viewpoint.rules) != SRLG_VALID)
            continue;
        if (srlg->type == TLV_APP_SRLG)
            consider(reading, &choice, &srlg->mask);
        has_ipv4_form |= srlg->type == TLV_SRLG;
    }
    VEC_EACH (const uint32_t, index, &values->found) {
        const struct srlg_advert *advert = &view->srlgs.at[*index];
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

static struct reading begin_reading(const struct node_view *view, const struct link *link,
                                    struct viewpoint viewpoint, struct link_values *values,
                                    const struct tracer *tracer)
{
    VEC_EACH (struct link_values, kin, &values->kin)
        link_values_free(kin);
    values->kin.count = values->srlgs.count = 0;
    values->has_more_kin = false;
    values->srlg_source = SOURCE_NONE;
    values->rates_are_rounded = view->mode.rates_are_rounded;
    /* RFC 9479 6.1: new applications never use legacy advertisements of their own accord. */
    enum stage stage = app_predates_asla(viewpoint.app) ? viewpoint.stage : STAGE_ASLA_ONLY;
    if (view->mode.flex_algo_falls_back && viewpoint.app == APP_FLEX_ALGO)
        stage = STAGE_USE_ASLA;
    return (struct reading){viewpoint, &stage_table[stage], link, tracer, .values = values};
}

bool link_read_attributes(const struct node_view *view, const struct link *link,
                          struct viewpoint viewpoint, struct link_values *values,
                          const struct tracer *tracer)
{
    struct reading reading = begin_reading(view, link, viewpoint, values, tracer);
    read_attributes(&reading);
    return !reading.out_of_memory;
}

static bool read_alone(const struct node_view *view, const struct link *link,
                       struct viewpoint viewpoint, struct link_values *values,
                       const struct tracer *tracer)
{
    struct reading reading = begin_reading(view, link, viewpoint, values, tracer);
    read_attributes(&reading);
    return !reading.out_of_memory && read_srlgs(&reading, view);
}

bool link_read(const struct node_view *view, const struct link *link, struct viewpoint viewpoint,
               struct link_values *values, const struct tracer *tracer)
{
    if (!read_alone(view, link, viewpoint, values, tracer) ||
        !view_find_kin(view, link, &values->found))
        return false;
    values->has_more_kin = values->found.count > MAX_KIN;
    if (values->found.count &&
        !VEC_RESIZE(&values->kin, MIN_OF(values->found.count, (size_t)MAX_KIN)))
        return false;
    for (size_t i = 0; i < values->kin.count; i++)
        if (!read_alone(view, &view->links.at[values->found.at[i]], viewpoint, &values->kin.at[i],
                        NULL))
            return false;
    return true;
}
