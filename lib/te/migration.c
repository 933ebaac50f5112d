#include "lib/te/migration.h"

#include "lib/te/compare.h"

#include <stdio.h>

struct trial {
    const struct migration_step *step;
    struct finding_place place;
    struct stepped_link stepped;
    unsigned guesses;
    unsigned reported[APP_COUNT]; /* keys, on this link */
    struct link_values before;
    struct link_values after;
    bool sends_legacy;
    bool sends_asla;
};

enum stage migration_previous_stage(enum stage stage)
{
    if (stage == STAGE_LEGACY)
        return STAGE_USE_ASLA;
    return stage == STAGE_LEGACY_FLAG ? STAGE_LEGACY : stage - 1;
}

static const char *condition(const struct trial *trial)
{
    if (trial->guesses & (GUESS_ZERO_LENGTH_FOLLOWS | GUESS_ZERO_LENGTH_TURNS))
        return ", if the zero-length masks follow the step";
    if (!trial->guesses)
        return "";
    return stage_table[trial->step->to].sends_legacy
               ? ", if the legacy form is the migrating application's"
               : ", unless another application's stage keeps the legacy form";
}

static void report_change(struct trial *trial, enum app app, unsigned key)
{
    struct value_change change = {app, key, &trial->before, &trial->after};
    struct finding_place place = trial->place;
    const char *name = key == KEY_RSVP ? "RSVP" : reading_key_name(key);
    bool vanishes = !reading_has(&trial->after, key);
    const char *rule = vanishes ? "value-vanishes" : "value-changes";
    char whose[64] = "";
    place.change = &change;
    if (app != trial->step->app) {
        bool stands_in = app >= APP_USER_0 && !app_set_has(masks_named(&trial->stepped.masks), app);
        rule = "other-application";
        snprintf(whose, sizeof whose, "for %s%s, ", app_name(app).text,
                 stands_in ? " and all that no mask names" : "");
    }
    struct phrase before = describe_key(&trial->before, key);
    if (vanishes && key != KEY_RSVP)
        finding_report(&place, rule, MIGRATION_SECTION, "%s%s %s would vanish%s", whose, name,
                       before.text, condition(trial));
    else
        finding_report(&place, rule, MIGRATION_SECTION, "%s%s would change from %s to %s%s", whose,
                       name, before.text, describe_key(&trial->after, key).text, condition(trial));
}

static bool compare_for(struct trial *trial, enum app app)
{
    const struct migration_step *step = trial->step;
    const struct stepped_link *stepped = &trial->stepped;
    struct viewpoint before = {app, step->stages[app], step->rules};
    struct viewpoint after = {app, app == step->app ? step->to : before.stage, step->rules};
    if (!link_read(stepped->old_view, stepped->old_link, before, &trial->before, NULL) ||
        !link_read(&stepped->view, &stepped->link, after, &trial->after, NULL))
        return false;
    unsigned keys = readings_differ(&trial->before, &trial->after) & keys_of_use_to(app) &
                    ~trial->reported[app];
    trial->reported[app] |= keys;
    for (; keys; keys &= keys - 1)
        report_change(trial, app, (unsigned)__builtin_ctz(keys));
    return true;
}

static bool try_outcome(struct trial *trial)
{
    enum app app = trial->step->app;
    if (!step_make(&trial->stepped, trial->step, trial->guesses) || !compare_for(trial, app))
        return false;
    /* The migrating application cannot stand for those that no mask names. */
    struct link_masks masks = trial->stepped.masks;
    app_set_add(&masks.aslas.named[0], app);
    struct app_set others = app_set_minus(masks_readers(&masks), app_set_of(app));
    for (enum app other = 0; other < APP_COUNT; other++)
        if (app_set_has(others, other) && !compare_for(trial, other))
            return false;
    return true;
}

static bool try_link(struct trial *trial, const struct node_view *view, const struct link *link)
{
    const struct stepped_link *stepped = &trial->stepped;
    if (!step_begin(&trial->stepped, trial->step, view, link))
        return false;
    enum value_source source = MAX_OF(stepped->own.source, stepped->own.srlg_source);
    trial->sends_legacy |=
        source == SOURCE_LEGACY && step_has_legacy_for(stepped, trial->step->app);
    trial->sends_asla |= source > SOURCE_LEGACY;
    trial->place.link = link;
    memset(trial->reported, 0, sizeof trial->reported);
    /* What is certain comes first, so that it is reported without a condition. */
    unsigned most = masks_have_zero_length(&stepped->masks) ? GUESSES_ALL : GUESS_LEGACY_FOLLOWS;
    for (trial->guesses = 0; trial->guesses <= most; trial->guesses++)
        if (!try_outcome(trial))
            return false;
    return true;
}

bool migration_check_node(const struct lsdb *db, uint32_t node, const struct migration_step *step,
                          const struct finding_sink *sink)
{
    struct trial trial = {step, .place = {sink, db->level, .node = db->nodes.at[node].id}};
    struct node_view view = {0};
    bool done = view_build(&view, db, node);
    for (size_t i = 0; done && i < view.links.count; i++)
        done = try_link(&trial, &view, &view.links.at[i]);
    trial.place.link = NULL;
    if (done && (step->to == STAGE_USE_ASLA || step->to == STAGE_ASLA_ONLY) && trial.sends_legacy &&
        !trial.sends_asla)
        finding_report(&trial.place, "no-asla", MIGRATION_SECTION, "it sends no ASLA for %s yet",
                       app_name(step->app).text);
    view_free(&view);
    stepped_link_free(&trial.stepped);
    link_values_free(&trial.before);
    link_values_free(&trial.after);
    return done;
}
