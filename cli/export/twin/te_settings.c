#include "cli/export/twin/te_settings.h"

#include "cli/base/complain.h"
#include "lib/te/advert.h"
#include "lib/wire/codes.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

struct draft {
    const struct te_choice *choice;
    bool uses_any;
    struct app_set users; /* of the link */
    struct migration stages;
    struct link_values legacy;
    struct link_values own[APP_COUNT];
    const struct link_values *base[KEY_SRLGS + 1]; /* whose value the base has; or NULL */
};

struct app_set original_named_apps(struct original_link original)
{
    struct app_set apps = {0};
    for (struct advert_walk walk = link_adverts(original.link); advert_next(&walk);)
        if (walk.kind == ADVERT_ASLA)
            apps = app_set_union(apps, walk.mask.apps);
    VEC_EACH (const struct srlg_advert, advert, &original.view->srlgs)
        if (advert->tlv.type == TLV_APP_SRLG && advert->tlv.neighbor == original.link->to &&
            srlg_belongs_to(&advert->tlv, original.link))
            apps = app_set_union(apps, advert->tlv.mask.apps);
    return apps;
}

void original_read(struct original_link original, enum app app, enum stage stage,
                   struct link_values *values)
{
    need_memory(link_read(original.view, original.link,
                          (struct viewpoint){app, stage, RULES_RFC9479}, values, NULL));
}

static bool has(const struct link_values *values, unsigned key)
{
    return values && (key == KEY_SRLGS ? values->srlgs.count > 0 : link_values_has(values, key));
}

static bool agree(const struct link_values *a, const struct link_values *b, unsigned key)
{
    if (!has(a, key) || !has(b, key))
        return has(a, key) == has(b, key);
    return a == b ||
           (key == KEY_SRLGS ? u32_sets_equal(&a->srlgs, &b->srlgs) : link_values_agree(a, b, key));
}

/* RFC 9479 4.2.1 and 4.2.2: applications cannot have different ones. */
static bool is_link_wide(unsigned key)
{
    return key == ATTR_MAX_BANDWIDTH || (key < ATTR_COUNT && attribute_table[key].rsvp_only);
}

static bool may_override(enum app app, unsigned key)
{
    return !is_link_wide(key) || (app == APP_RSVP_TE && key != ATTR_MAX_BANDWIDTH);
}

static enum stage stage_sending(enum app app, const struct link_values *own,
                                const struct link_values *legacy)
{
    bool is_flagged = own->source == SOURCE_LEGACY_FLAG || own->srlg_source == SOURCE_LEGACY_FLAG;
    bool has_asla = MAX_OF(own->source, own->srlg_source) >= SOURCE_ANY_APPLICATION;
    bool has_legacy = false, agrees = true;
    for (unsigned key = 0; key <= KEY_SRLGS; key++) {
        bool counts =
            !is_link_wide(key) || (may_override(app, key) && has(own, key) && has(legacy, key));
        has_legacy |= has(legacy, key) && app_predates_asla(app);
        agrees = agrees && (!counts || agree(own, legacy, key));
    }
    if (is_flagged && (agrees || !has_asla))
        return STAGE_LEGACY_FLAG;
    if (has_asla)
        return has_legacy && agrees ? STAGE_ADVERTISE_BOTH : STAGE_ASLA_ONLY;
    return has_legacy ? STAGE_LEGACY : STAGE_UNSET;
}

struct migration original_stages(struct original_link original, struct app_set apps)
{
    struct migration stages = {0};
    struct link_values legacy = {0}, own = {0};
    original_read(original, APP_RSVP_TE, STAGE_LEGACY, &legacy);
    for (enum app app = 0; app_set_seek(apps, &app); app++) {
        original_read(original, app, STAGE_USE_ASLA, &own);
        stages.app[app] = (uint8_t)stage_sending(app, &own, &legacy);
    }
    link_values_free(&legacy);
    link_values_free(&own);
    return stages;
}

/* Takes out the values that no configuration may have. */
static void keep_configurable(struct link_values *values)
{
    struct admin_groups groups;
    if (link_values_groups(values, &groups) &&
        32 * admin_groups_words(&groups) > CONFIGURED_ADMIN_GROUP_MAX + 1)
        values->value[ATTR_ADMIN_GROUP].left = values->value[ATTR_EXTENDED_ADMIN_GROUP].left = 0;
    if (values->srlgs.count > MAX_SRLGS_PER_LINK)
        values->srlgs.count = 0;
    for (enum attribute each = ATTR_MAX_BANDWIDTH; each < ATTR_COUNT; each++) {
        double numbers[ATTRIBUTE_MAX_NUMBERS] = {0};
        if (values->value[each].left)
            attribute_decode(each, values->value[each], numbers);
        if (each == ATTR_MIN_MAX_DELAY ? numbers[0] > numbers[1]
                                       : numbers[0] > attribute_maximum(each))
            values->value[each].left = 0;
    }
}

/* NULL unless it uses the link. */
static const struct link_values *values_of(const struct draft *draft, enum app app)
{
    if (!app_set_has(draft->users, app))
        return NULL;
    return stage_table[draft->stages.app[app]].sends_legacy ? &draft->legacy : &draft->own[app];
}

/*
 * One that only reads the legacy values need not be on the link, if others send them. RSVP-TE
 * stays where a warning would say that it is missing.
 */
static void drop_bystanders(struct draft *draft)
{
    struct app_set bystanders = {0};
    bool others_send = false;
    bool needs_rsvp = has(&draft->legacy, ATTR_MAX_RESERVABLE_BANDWIDTH) ||
                      has(&draft->legacy, ATTR_UNRESERVED_BANDWIDTH) ||
                      memchr(draft->stages.app, STAGE_LEGACY_FLAG, APP_COUNT);
    for (enum app app = 0; app_set_seek(draft->users, &app); app++) {
        if (draft->stages.app[app] == STAGE_LEGACY && !(app == APP_RSVP_TE && needs_rsvp) &&
            migration_stage(draft->choice->router, NULL, app) != STAGE_LEGACY)
            app_set_add(&bystanders, app);
        else
            others_send |= stage_table[draft->stages.app[app]].sends_legacy;
    }
    if (others_send && !draft->uses_any)
        draft->users = app_set_minus(draft->users, bystanders);
}

/* The value that most users have; NULL if one lacks it, since an override cannot take it away. */
static const struct link_values *base_value(const struct draft *draft, unsigned key)
{
    const struct link_values *best = values_of(draft, draft->choice->unnamed);
    size_t best_count = 0;
    if (best && (has(best, key) || !is_link_wide(key)))
        return best;
    for (enum app app = 0; app_set_seek(draft->users, &app); app++) {
        const struct link_values *values = values_of(draft, app);
        if (!has(values, key) && !is_link_wide(key))
            return NULL;
        size_t count = is_link_wide(key) && values == &draft->legacy ? APP_COUNT : 0;
        for (enum app other = 0; app_set_seek(draft->users, &other); other++)
            count += agree(values, values_of(draft, other), key);
        if (has(values, key) && count > best_count) {
            best = values;
            best_count = count;
        }
    }
    return best;
}

double roundest_rate(double rate)
{
    for (int digits = 1; digits <= FLT_DECIMAL_DIG; digits++) {
        char text[64];
        snprintf(text, sizeof text, "%.*g", digits, rate);
        if (bandwidth_rounded(round(strtod(text, NULL))) == bandwidth_rounded(rate))
            return round(strtod(text, NULL));
    }
    return round(rate);
}

static void give(struct te_profile *profile, const struct link_values *values, unsigned key)
{
    if (key == KEY_SRLGS) {
        profile->srlgs_given = true;
        VEC_EACH (const uint32_t, srlg, &values->srlgs)
            need_memory(VEC_ADD(&profile->srlgs, *srlg));
        return;
    }
    profile->given |= 1U << key;
    if (key == ATTR_ADMIN_GROUP) {
        link_values_groups(values, &profile->groups);
    } else if (key == ATTR_GENERIC_METRIC) {
        VEC_EACH (const struct reader, metric, &values->generic_metrics)
            need_memory(VEC_ADD(&profile->generic_metrics,
                                read_u32(&(struct reader){metric->at, .left = 4})));
    } else {
        double *numbers = profile->numbers[key];
        attribute_decode(key, values->value[key], numbers);
        profile->anomalous |= (unsigned)attribute_is_anomalous(key, values->value[key]) << key;
        for (size_t i = 0;
             attribute_table[key].unit == UNIT_BITS_PER_SECOND && i < attribute_table[key].numbers;
             i++)
            numbers[i] = roundest_rate(numbers[i]);
    }
}

/* A bit for each value of its own. Only SRLGs can be taken away, by an empty list. */
static unsigned own_keys(const struct draft *draft, enum app app)
{
    const struct link_values *values = values_of(draft, app);
    unsigned keys = 0;
    for (unsigned key = 0; key <= KEY_SRLGS; key++)
        if ((has(values, key) || key == KEY_SRLGS) && may_override(app, key) &&
            !agree(values, draft->base[key], key))
            keys |= 1U << key;
    return keys;
}

/* Applications that differ from the base in the same way share an override. */
static void add_overrides(struct link_te *te, const struct draft *draft)
{
    for (struct app_set rest = draft->users; !app_set_empty(rest);) {
        enum app first = app_set_first(rest);
        unsigned keys = own_keys(draft, first);
        struct te_profile override = {.applications = app_set_of(first)};
        for (enum app app = 0; app_set_seek(rest, &app); app++)
            if (keys && own_keys(draft, app) == keys &&
                !(readings_differ(values_of(draft, first), values_of(draft, app)) & keys))
                app_set_add(&override.applications, app);
        for (unsigned key = 0; key <= KEY_SRLGS; key++)
            if (keys >> key & 1)
                give(&override, values_of(draft, first), key);
        need_memory(!keys || VEC_ADD(&te->overrides, override));
        rest = app_set_minus(rest, override.applications);
    }
}

static void set_values(struct link_te *te, struct draft *draft)
{
    for (unsigned key = 0; key <= KEY_SRLGS; key++) {
        draft->base[key] = base_value(draft, key);
        if (has(draft->base[key], key))
            give(&te->base, draft->base[key], key);
    }
    add_overrides(te, draft);
    for (enum app app = 0; app_set_seek(te->base.applications, &app); app++)
        if (stage_table[draft->stages.app[app]].sends_asla &&
            (te->base.given >> ATTR_MAX_BANDWIDTH & 1) &&
            !has(&draft->own[app], ATTR_MAX_BANDWIDTH))
            app_set_add(&te->max_bandwidth_except, app);
}

/* Only where the link departs from its router. Zero-length masks follow the default stage. */
static void set_stages(struct migration *link, const struct draft *draft, struct app_set listed)
{
    const struct migration *router = draft->choice->router;
    enum stage of_any = draft->stages.app[draft->choice->unnamed];
    enum stage of_router = migration_default(router, NULL);
    if (draft->uses_any && (of_router == STAGE_LEGACY ||
                            (of_any == STAGE_LEGACY_FLAG) != (of_router == STAGE_LEGACY_FLAG)))
        link->stage = (uint8_t)of_any;
    for (enum app app = 0; app_set_seek(draft->users, &app); app++)
        if ((app_predates_asla(app) || app_set_has(listed, app)) &&
            migration_stage(router, link, app) != draft->stages.app[app])
            link->app[app] = draft->stages.app[app];
}

bool te_settings_for(struct interface_settings *interface, struct original_link original,
                     const struct te_choice *choice, bool uses_any)
{
    struct link_values any = {0};
    if (uses_any) {
        original_read(original, choice->unnamed, STAGE_USE_ASLA, &any);
        link_values_free(&any);
        if (!any.source && !any.srlg_source)
            return false;
    }
    struct draft draft = {choice, .uses_any = uses_any};
    struct app_set apps =
        app_set_union(choice->apps, uses_any ? app_set_of(choice->unnamed) : choice->apps);
    original_read(original, APP_RSVP_TE, STAGE_LEGACY, &draft.legacy);
    for (enum app app = 0; app_set_seek(apps, &app); app++) {
        original_read(original, app, STAGE_USE_ASLA, &draft.own[app]);
        enum stage stage = stage_sending(app, &draft.own[app], &draft.legacy);
        draft.stages.app[app] =
            (uint8_t)(stage == STAGE_ADVERTISE_BOTH ? choice->both_forms : stage);
        keep_configurable(&draft.own[app]);
        if (stage)
            app_set_add(&draft.users, app);
    }
    keep_configurable(&draft.legacy);
    drop_bystanders(&draft);
    interface->te = (struct link_te){
        .enabled = !app_set_empty(draft.users),
        .any_application = uses_any,
        .base.applications =
            uses_any ? app_set_common(draft.users, original_named_apps(original)) : draft.users};
    set_values(&interface->te, &draft);
    set_stages(&interface->migration, &draft, interface->te.base.applications);
    link_values_free(&draft.legacy);
    for (enum app app = 0; app_set_seek(apps, &app); app++)
        link_values_free(&draft.own[app]);
    return true;
}
