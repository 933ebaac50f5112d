#include "cli/export/twin/differences.h"

#include <stdio.h>

static void add_differing_keys(json_t *keys, json_t *these, json_t *those)
{
    const char *key;
    json_t *value;
    json_object_foreach(these, key, value) if (!json_equal(value, json_object_get(those, key)))
        put(keys, key, json_true());
}

/* The set of the keys whose values differ. */
static json_t *compare_readings(struct original_link original, const struct trial *trial,
                                enum app app, enum stage stage)
{
    struct app_reading a = app_reading_of(original.view, original.link, app, stage);
    struct app_reading b = app_reading_of(&trial->sent.view, trial->sent.view.links.at, app, stage);
    json_t *keys = json_object();
    add_differing_keys(keys, a.values, b.values);
    add_differing_keys(keys, b.values, a.values);
    if (json_object_size(keys) == 0 && a.rsvp != b.rsvp)
        put(keys, "whether RSVP is enabled", json_true());
    json_decref(a.values);
    json_decref(b.values);
    return keys;
}

/* Adds "WHO differs in KEY" for each key that is not among those `known`. */
static void add_differences(json_t *differences, const char *who, json_t *keys, const json_t *known)
{
    const char *key;
    json_t *unused;
    json_object_foreach(keys, key, unused) if (!json_object_get(known, key))
        json_array_append_new(differences, json_sprintf("%s differs in %s", who, key));
}

json_t *trial_differences(struct original_link original, const struct trial *trial,
                          const struct te_choice *choice)
{
    json_t *differences = json_array();
    json_t *legacy = compare_readings(original, trial, APP_RSVP_TE, STAGE_LEGACY);
    add_differences(differences, "the legacy form", legacy, NULL);
    json_decref(legacy);
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(choice->apps, app) && app != choice->unnamed)
            continue;
        json_t *now = compare_readings(original, trial, app, STAGE_USE_ASLA);
        json_t *later = compare_readings(original, trial, app, STAGE_ASLA_ONLY);
        char who[64];
        snprintf(who, sizeof who, "%s at asla-only", app_name(app).text);
        add_differences(differences,
                        app == choice->unnamed ? "an application that no ASLA names"
                                               : app_name(app).text,
                        now, NULL);
        add_differences(differences, who, later, now);
        json_decref(now);
        json_decref(later);
    }
    return differences;
}
