/* The findings about one link's attributes and SRLGs. */
#include "lib/te/advert.h"
#include "lib/te/check.h"
#include "lib/te/describe.h"
#include "lib/te/masks.h"
#include "lib/wire/codes.h"

struct link_check {
    const struct finding_place *place;
    const struct node_view *view;
    enum rules rules;
    u32_vec found; /* the link's SRLG TLVs, and later its kin */
    struct link_masks masks;
    struct link_values values;
    struct reader max_bandwidth; /* the first in an ASLA */
    bool max_bandwidth_differs;
    bool max_bandwidth_is_settled; /* by TLV 22, so that TLV 23 cannot void it */

    struct app_set reader; /* whose reading is being traced; empty for the legacy form */
    struct app_set conflicts[ATTR_COUNT];
    struct reader conflicting[ATTR_COUNT];
    struct reader winning[ATTR_COUNT];
    unsigned overruled; /* 1 << attribute, for those of a TLV 23 that have been reported */
};

static void check_mask(const struct link_check *check, const struct app_mask *mask,
                       const char *what)
{
    if (mask_is_too_long(mask, check->rules)) {
        finding_report(check->place, "mask-too-long", "RFC 9479 4.2",
                       "%s has masks of %u and %u octets; over 8, it is ignored", what,
                       mask->standard_length, mask->user_length);
        return;
    }
    if (mask->has_undefined_bits)
        finding_report(check->place, "mask-undefined-bits", "RFC 9479 4.1",
                       "%s sets a standard bit that no application has; that bit is ignored", what);
    if (!app_mask_is_zero_length(mask) && app_set_empty(mask->apps) && !mask->has_unknown_bits)
        finding_report(check->place, "mask-empty", "RFC 9479 4.1",
                       "%s has masks that are not zero-length but have no bit set, so it applies "
                       "to nobody",
                       what);
}

static void check_flags(const struct link_check *check, const struct mask_tally *tally,
                        const char *what, const char *section)
{
    struct app_set both = app_set_common(tally->named[0], tally->named[1]);
    if (!app_set_empty(both) || (tally->zero_length[0] && tally->zero_length[1]))
        finding_report(check->place, "legacy-flag-mismatch", section,
                       "%s disagree on the L-flag for %s; it counts as set", what,
                       app_set_empty(both) ? "zero-length masks" : describe_apps(both).text);
}

static void check_asla_value(struct link_check *check, const struct advert_walk *walk)
{
    const char *name = attribute_table[walk->attribute].name;
    if (walk->mask.legacy_flag) {
        finding_report(check->place, "legacy-flag-with-values", "RFC 9479 4.2",
                       "an ASLA with the L-flag carries %s, which is ignored", name);
        return;
    }
    if (attribute_is_rsvp_only(walk->attribute, check->rules) &&
        !app_set_within(walk->mask.apps, app_set_of(APP_RSVP_TE)))
        finding_report(check->place, "rsvp-only-bandwidth", "RFC 9479 4.2.2",
                       "%s is in an ASLA for %s; with any bit but R it is ignored", name,
                       describe_apps(walk->mask.apps).text);
    if (walk->attribute != ATTR_MAX_BANDWIDTH)
        return;
    if (check->max_bandwidth_is_settled &&
        link_part_adds_attributes(check->place->link, walk->part))
        return;
    check->max_bandwidth_is_settled = !link_part_adds_attributes(check->place->link, walk->part);
    if (!check->max_bandwidth.left)
        check->max_bandwidth = walk->value;
    if (values_equal(walk->attribute, check->max_bandwidth, walk->value,
                     check->view->mode.rates_are_rounded))
        return;
    check->max_bandwidth_differs = true;
    finding_report(check->place, "max-bandwidth-differs", "RFC 9479 4.2.1",
                   "ASLAs give max-bandwidth as %s and as %s; all are ignored",
                   describe_value(walk->attribute, check->max_bandwidth).text,
                   describe_value(walk->attribute, walk->value).text);
}

static void check_adverts(struct link_check *check)
{
    for (struct advert_walk walk = link_adverts(check->place->link); advert_next(&walk);) {
        if (walk.kind == ADVERT_ASLA)
            check_mask(check, &walk.mask, "an ASLA");
        else if (walk.kind != ADVERT_VALUE)
            finding_report(check->place, "malformed", "RFC 8918 4",
                           "sub-TLV %u%s in TLV %u of %s is malformed, and is skipped", walk.code,
                           walk.in_asla ? " of an ASLA" : "", walk.part->tlv_type,
                           lsp_id_text(walk.part->lsp).text);
        else if (walk.in_asla && !mask_is_too_long(&walk.mask, check->rules))
            check_asla_value(check, &walk);
    }
    check_flags(check, &check->masks.aslas, "ASLAs", "RFC 9479 4.2");
}

static void check_ipv6_srlgs(const struct link_check *check, size_t ipv4_tlvs, size_t ipv6_tlvs)
{
    const struct link_ids *ids = &check->place->link->ids;
    if (ipv6_tlvs > 1)
        finding_report(check->place, "srlg-repeated", "RFC 6119 4.4",
                       "it has more than one TLV 139; here they add up");
    if (ipv6_tlvs && ipv4_tlvs)
        finding_report(check->place, "srlg-ipv6-form", "RFC 6119 4.4",
                       "it has a TLV 139 beside a TLV 138, so the TLV 139 is ignored");
    else if (ipv6_tlvs &&
             (link_ids_has(ids, LINK_ID_LOCAL_IPV4) || link_ids_has(ids, LINK_ID_REMOTE_IPV4) ||
              link_ids_has(ids, LINK_ID_NUMBERS)))
        finding_report(check->place, "srlg-ipv6-form", "RFC 6119 4.4",
                       "its SRLGs are in a TLV 139, but with its identifiers they must be in TLV "
                       "138; here they are read");
}

static void check_link_srlgs(const struct link_check *check)
{
    size_t ipv4_tlvs = 0;
    size_t ipv6_tlvs = 0;
    VEC_EACH (const uint32_t, index, &check->found) {
        const struct srlg_tlv *srlg = &check->view->srlgs.at[*index].tlv;
        if (srlg_flaw_under(srlg, check->rules) != SRLG_VALID)
            continue;
        ipv4_tlvs += srlg->type == TLV_SRLG;
        ipv6_tlvs += srlg->type == TLV_IPV6_SRLG;
        if (srlg->type != TLV_APP_SRLG)
            continue;
        check_mask(check, &srlg->mask, "a TLV 238");
        if (srlg->mask.legacy_flag && srlg->values.left)
            finding_report(check->place, "legacy-flag-with-values", "RFC 9479 4.3",
                           "a TLV 238 with the L-flag carries SRLGs, which are ignored");
    }
    check_flags(check, &check->masks.srlgs, "TLVs 238", "RFC 9479 4.3");
    check_ipv6_srlgs(check, ipv4_tlvs, ipv6_tlvs);
}

static void note_conflict(void *context, const struct note *note)
{
    struct link_check *check = context;
    enum attribute attribute = note->attribute;
    struct reader winning = link_values_rival(&check->values, attribute, note->value);
    if (note->verdict == VERDICT_CONFLICT || note->verdict == VERDICT_CONFLICT_IN_DRAFT) {
        check->conflicts[attribute] = app_set_union(check->conflicts[attribute], check->reader);
        check->conflicting[attribute] = note->value;
        check->winning[attribute] = winning;
    } else if (note->verdict == VERDICT_NEIGHBOR_TLV_WINS) {
        if (!(check->overruled >> attribute & 1))
            finding_report(check->place, "conflict", verdict_table[note->verdict].section,
                           "TLV %u gives %s as %s, which is ignored: TLV %u has another value",
                           note->tlv_type, attribute_table[attribute].name,
                           describe_value(attribute, note->value).text,
                           check->place->link->parts[0].tlv_type);
        check->overruled |= 1U << attribute;
    } else if (note->verdict == VERDICT_LEGACY_CONFLICT && app_set_empty(check->reader)) {
        finding_report(check->place,
                       link_is_multi_part(check->place->link) ? "inconsistent-parts" : "conflict",
                       "RFC 9885 5", "legacy %s is given as %s and as %s; the first is used",
                       attribute_table[attribute].name, describe_value(attribute, winning).text,
                       describe_value(attribute, note->value).text);
    } else if (note->verdict == VERDICT_BUNDLE_REPEAT || note->verdict == VERDICT_BUNDLE_SHARED ||
               note->verdict == VERDICT_LEGACY_METRIC_TYPE) {
        const struct verdict_info *info = &verdict_table[note->verdict];
        if (app_set_empty(check->reader))
            finding_report(check->place, info->name, info->section, "%s is ignored: %s",
                           attribute_table[attribute].name, info->reason);
    }
}

static bool trace_reading(struct link_check *check, enum app app, enum stage stage)
{
    check->reader = stage == STAGE_LEGACY ? (struct app_set){0} : app_set_of(app);
    return link_read_attributes(check->view, check->place->link,
                                (struct viewpoint){app, stage, check->rules}, &check->values,
                                &(struct tracer){note_conflict, check});
}

static bool groups_mismatch(const struct link_values *values)
{
    struct reader plain = values->value[ATTR_ADMIN_GROUP];
    struct reader extended = values->value[ATTR_EXTENDED_ADMIN_GROUP];
    return plain.left && extended.left && read_u32(&plain) != read_u32(&extended);
}

static void report_groups_mismatch(const struct link_check *check, const char *whose)
{
    finding_report(check->place, "admin-group-mismatch", "RFC 7308 2.3.1",
                   "for %s, sub-TLVs 3 and 14 differ in the first 32 groups; 3 is used", whose);
}

static bool check_legacy_reading(struct link_check *check)
{
    if (!trace_reading(check, APP_RSVP_TE, STAGE_LEGACY))
        return false;
    if (groups_mismatch(&check->values))
        report_groups_mismatch(check, "legacy readers");
    struct reader legacy = check->values.value[ATTR_MAX_BANDWIDTH];
    if (legacy.left && check->max_bandwidth.left && !check->max_bandwidth_differs &&
        !values_equal(ATTR_MAX_BANDWIDTH, legacy, check->max_bandwidth,
                      check->view->mode.rates_are_rounded))
        finding_report(check->place, "max-bandwidth-legacy-differs", "RFC 9479 4.2.1",
                       "max-bandwidth is %s in legacy form and %s in an ASLA",
                       describe_value(ATTR_MAX_BANDWIDTH, legacy).text,
                       describe_value(ATTR_MAX_BANDWIDTH, check->max_bandwidth).text);
    return true;
}

static void report_conflicts(const struct link_check *check)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        const char *name = attribute_table[attribute].name;
        if (app_set_empty(check->conflicts[attribute]))
            continue;
        struct phrase apps = describe_apps(check->conflicts[attribute]);
        if (check->rules != RULES_RFC9479 && attribute != ATTR_GENERIC_METRIC)
            finding_report(
                check->place, "conflict", verdict_table[VERDICT_CONFLICT_IN_DRAFT].section,
                "ASLAs give different values of %s for %s; all are ignored", name, apps.text);
        else
            finding_report(check->place, "conflict", "RFC 9479 4.2",
                           "ASLAs give %s as %s and as %s for %s; the first is used", name,
                           describe_value(attribute, check->winning[attribute]).text,
                           describe_value(attribute, check->conflicting[attribute]).text,
                           apps.text);
    }
}

static bool check_asla_readings(struct link_check *check)
{
    const struct mask_tally *aslas = &check->masks.aslas;
    bool has_zero_length = aslas->zero_length[0] || aslas->zero_length[1];
    struct app_set mismatched = {0};
    bool has_stand_in = false;
    for (enum app app = 0; app < APP_COUNT; app++) {
        /* The user-defined applications that no mask names all read alike, so one stands in. */
        if (!app_set_has(aslas->named[0], app)) {
            if (!has_zero_length || has_stand_in || app_set_has(aslas->named[1], app))
                continue;
            has_stand_in = app >= APP_USER_0;
        }
        if (!trace_reading(check, app, STAGE_ASLA_ONLY))
            return false;
        if (check->values.source != SOURCE_LEGACY_FLAG && groups_mismatch(&check->values))
            app_set_add(&mismatched, app);
        if (check->values.rsvp == RSVP_AMBIGUOUS)
            finding_report(check->place, "ambiguous-rsvp", "RFC 9479 5",
                           "only zero-length masks apply to rsvp-te, which leaves open whether "
                           "RSVP is enabled; the link stays out of RSVP paths");
    }
    if (!app_set_empty(mismatched))
        report_groups_mismatch(check, describe_apps(mismatched).text);
    report_conflicts(check);
    return true;
}

/* Of two entries, the one with fewer identifiers is reported; of equals, the later. */
static bool check_kin(struct link_check *check)
{
    const struct link *link = check->place->link;
    if (!view_find_kin(check->view, link, &check->found))
        return false;
    VEC_EACH (const uint32_t, index, &check->found) {
        const struct link *kin = &check->view->links.at[*index];
        int more = __builtin_popcount(kin->ids.present) - __builtin_popcount(link->ids.present);
        if (more < 0 || (more == 0 && kin->position > link->position))
            continue;
        finding_report(check->place, "unequal-identifiers", "RFC 9885 3.2.1",
                       "this entry has %s, and another has %s%s. If they are parts of one link, "
                       "each must have all its identifiers. Here they are two links, and what "
                       "excludes one from a path excludes the other",
                       describe_link_ids(&link->ids).text, describe_link_ids(&kin->ids).text,
                       link->has_further_addresses || kin->has_further_addresses
                           ? ", apart from further addresses"
                           : "");
        break;
    }
    return true;
}

static void check_metrics(const struct finding_place *place)
{
    const struct link *link = place->link;
    for (size_t i = 1; i < link->part_count; i++)
        if (link->parts[i].metric != link->metric)
            finding_report(place, "inconsistent-parts", "RFC 9885 5",
                           "the link is listed with metric %u and, in %s, with %u; " MAY_DISAGREE,
                           link->metric, lsp_id_text(link->parts[i].lsp).text,
                           link->parts[i].metric);
}

bool check_link(const struct finding_place *place, const struct node_view *view, enum rules rules)
{
    struct link_check check = {.place = place, .view = view, .rules = rules};
    bool checked = view_find_srlgs(view, place->link, false, &check.found);
    if (checked) {
        check.masks = link_masks(view, place->link, &check.found, rules);
        check_metrics(place);
        check_adverts(&check);
        check_link_srlgs(&check);
        checked = check_legacy_reading(&check) && check_asla_readings(&check) && check_kin(&check);
    }
    link_values_free(&check.values);
    VEC_FREE(&check.found);
    return checked;
}
