#include "cli/export/twin/link_te.h"

#include "lib/te/advert.h"
#include "lib/wire/codes.h"

#define MAX_BANDWIDTH_KEY (attribute_table[ATTR_MAX_BANDWIDTH].name)

struct draft {
    struct original_link original;
    const struct te_choice *choice;
    json_t *legacy;
    struct app_set users;  /* of the link */
    struct app_set listed; /* in `applications` */
    enum stage stages[APP_COUNT];
    json_t *values[APP_COUNT]; /* for the users */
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

static bool is_rsvp_only(const char *key)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (attribute_table[attribute].rsvp_only &&
            strcmp(attribute_table[attribute].name, key) == 0)
            return true;
    return false;
}

/* RFC 9479 4.2.1 and 4.2.2: these cannot be given to one application and kept from another. */
static bool is_link_wide(const char *key)
{
    return is_rsvp_only(key) || strcmp(key, MAX_BANDWIDTH_KEY) == 0;
}

static bool includes_values(json_t *all, json_t *some, enum app app)
{
    const char *key;
    json_t *value;
    json_object_foreach(some, key, value)
    {
        bool counts = !is_link_wide(key) ||
                      (app == APP_RSVP_TE && is_rsvp_only(key) && json_object_get(all, key));
        if (counts && !json_equal(value, json_object_get(all, key)))
            return false;
    }
    return true;
}

static bool is_in_asla(enum value_source source)
{
    return source == SOURCE_ASLA || source == SOURCE_ANY_APPLICATION;
}

static json_t *legacy_values(struct original_link original)
{
    return app_reading_of(original.view, original.link, APP_RSVP_TE, STAGE_LEGACY).values;
}

enum stage original_stage(struct original_link original, enum app app)
{
    struct app_reading read = app_reading_of(original.view, original.link, app, STAGE_USE_ASLA);
    json_t *legacy = legacy_values(original);
    bool has_legacy = json_object_size(legacy) > 0;
    bool is_flagged = read.source == SOURCE_LEGACY_FLAG || read.srlg_source == SOURCE_LEGACY_FLAG;
    bool has_asla = is_in_asla(read.source) || is_in_asla(read.srlg_source);
    bool agrees =
        includes_values(legacy, read.values, app) && includes_values(read.values, legacy, app);
    json_decref(legacy);
    json_decref(read.values);
    if (is_flagged && (agrees || !has_asla))
        return STAGE_LEGACY_FLAG;
    if (has_asla)
        return has_legacy && agrees && app_predates_asla(app) ? STAGE_ADVERTISE_BOTH
                                                              : STAGE_ASLA_ONLY;
    return has_legacy && app_predates_asla(app) ? STAGE_LEGACY : STAGE_UNSET;
}

static void add_user(struct draft *draft, enum app app)
{
    enum stage stage = original_stage(draft->original, app);
    if (stage == STAGE_UNSET)
        return;
    struct app_reading read =
        app_reading_of(draft->original.view, draft->original.link, app, STAGE_USE_ASLA);
    values_keep_sendable(read.values);
    draft->stages[app] = stage == STAGE_ADVERTISE_BOTH ? draft->choice->both_forms : stage;
    draft->values[app] = json_incref(stage_table[stage].sends_legacy ? draft->legacy : read.values);
    json_decref(read.values);
    app_set_add(&draft->users, app);
}

/* One that only reads the legacy values need not be on the link, if others send them. */
static void drop_bystanders(struct draft *draft)
{
    struct app_set bystanders = {0};
    bool others_send = false;
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (draft->stages[app] == STAGE_LEGACY &&
            migration_stage(draft->choice->router, NULL, app) != STAGE_LEGACY)
            app_set_add(&bystanders, app);
        else
            others_send |= stage_table[draft->stages[app]].sends_legacy;
    }
    if (others_send && !draft->choice->uses_any)
        draft->users = app_set_minus(draft->users, bystanders);
}

/* The value that most users have; NULL if one lacks it, since an override cannot take it away. */
static json_t *common_value(const struct draft *draft, const char *key)
{
    json_t *best = NULL;
    size_t best_count = 0;
    for (enum app app = 0; app < APP_COUNT; app++) {
        json_t *value = json_object_get(draft->values[app], key);
        if (!app_set_has(draft->users, app) || (!value && is_link_wide(key)))
            continue;
        if (!value)
            return NULL;
        size_t count = is_link_wide(key) && draft->values[app] == draft->legacy ? APP_COUNT : 0;
        for (enum app other = 0; other < APP_COUNT; other++)
            count += json_equal(value, json_object_get(draft->values[other], key)) != 0;
        if (count > best_count)
            best = value;
        best_count = MAX_OF(best_count, count);
    }
    return best;
}

static json_t *base_values(const struct draft *draft)
{
    json_t *any = draft->values[draft->choice->unnamed];
    json_t *base = any ? json_copy(any) : json_object(), *value;
    const char *key;
    for (enum app app = 0; app < APP_COUNT; app++)
        json_object_foreach(app_set_has(draft->users, app) ? draft->values[app] : NULL, key,
                            value) if (!json_object_get(base, key) && (!any || is_link_wide(key)) &&
                                       (value = common_value(draft, key)))
            put(base, key, json_incref(value));
    return base;
}

static json_t *own_values(const struct draft *draft, enum app app, json_t *base)
{
    json_t *own = json_object(), *value;
    const char *key;
    json_object_foreach(
        draft->values[app], key,
        value) if (!json_equal(value, json_object_get(base, key)) &&
                   (!is_link_wide(key) || (app == APP_RSVP_TE && is_rsvp_only(key))))
        put(own, key, json_incref(value));
    if (json_object_get(base, "srlgs") && !json_object_get(draft->values[app], "srlgs"))
        put(own, "srlgs", json_array());
    return own;
}

static json_t *apps_setting(struct app_set apps)
{
    json_t *list = json_array();
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            append_text(list, app_name(app).text);
    return list;
}

/* Applications that differ from the base in the same way share an override. */
static json_t *overrides_setting(const struct draft *draft, json_t *base)
{
    json_t *overrides = json_array();
    for (struct app_set rest = draft->users; !app_set_empty(rest);) {
        json_t *own = own_values(draft, app_set_first(rest), base);
        struct app_set alike = {0};
        for (enum app app = 0; app < APP_COUNT; app++) {
            json_t *other = app_set_has(rest, app) ? own_values(draft, app, base) : NULL;
            if (json_equal(own, other))
                app_set_add(&alike, app);
            json_decref(other);
        }
        if (json_object_size(own)) {
            json_t *override = json_pack("{so}", "applications", apps_setting(alike));
            values_put(override, own);
            json_array_append_new(overrides, override);
        }
        json_decref(own);
        rest = app_set_minus(rest, alike);
    }
    return overrides;
}

static json_t *te_setting(const struct draft *draft)
{
    static const struct app_set usual = {.standard = 1U << APP_RSVP_TE | 1U << APP_SR_POLICY |
                                                     1U << APP_LFA};
    json_t *te = json_object(), *base = base_values(draft);
    json_t *overrides = overrides_setting(draft, base);
    if (draft->choice->uses_any || !app_set_equal(draft->listed, usual))
        put(te, "applications", apps_setting(draft->listed));
    if (draft->choice->uses_any)
        append_text(json_object_get(te, "applications"), "any");
    values_put(te, base);
    if (json_array_size(overrides))
        json_object_set_nocheck(te, "overrides", overrides);
    json_decref(overrides);
    json_decref(base);
    return te;
}

/* Only where the link departs from its router. Zero-length masks follow the default stage. */
static json_t *migration_setting(const struct draft *draft)
{
    const struct te_choice *choice = draft->choice;
    struct migration link = {0};
    json_t *settings = json_object();
    enum stage of_any = draft->stages[choice->unnamed],
               of_router = migration_default(choice->router, NULL);
    if (of_any && (of_router == STAGE_LEGACY ||
                   (of_any == STAGE_LEGACY_FLAG) != (of_router == STAGE_LEGACY_FLAG))) {
        link.stage = (uint8_t)of_any;
        put_text(settings, "stage", stage_table[of_any].name);
    }
    for (enum app app = 0; app < APP_COUNT; app++) {
        bool follows_any =
            choice->uses_any && !app_predates_asla(app) && !app_set_has(draft->listed, app);
        if (app_set_has(draft->users, app) && !follows_any &&
            migration_stage(choice->router, &link, app) != draft->stages[app])
            put_text(settings, app_name(app).text, stage_table[draft->stages[app]].name);
    }
    return settings;
}

json_t *link_te_settings(struct original_link original, const struct te_choice *choice)
{
    struct draft draft = {original, choice, .legacy = legacy_values(original)};
    values_keep_sendable(draft.legacy);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(choice->apps, app) || (choice->uses_any && app == choice->unnamed))
            add_user(&draft, app);
    drop_bystanders(&draft);
    draft.listed =
        choice->uses_any ? app_set_common(draft.users, original_named_apps(original)) : draft.users;
    json_t *settings = json_object(), *migration = migration_setting(&draft);
    if (json_object_size(migration))
        json_object_set_nocheck(settings, "migration", migration);
    if (!app_set_empty(draft.users))
        put(settings, "te", te_setting(&draft));
    json_decref(migration);
    json_decref(draft.legacy);
    for (enum app app = 0; app < APP_COUNT; app++)
        json_decref(draft.values[app]);
    return settings;
}
