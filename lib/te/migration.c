#include "lib/te/migration.h"

#include "lib/db/node.h"
#include "lib/te/compare.h"

#include <stdio.h>

struct trial {
    const struct migration_step *step;
    const struct lsdb *db;
    const struct migration_facts *facts;
    struct finding_place place;
    struct stepped_link stepped;
    /* The outcome in hand: of these guesses, or else of the link's own settings. */
    const struct node_view *view;
    const struct link *link;
    struct link_masks masks; /* of the link before, and after a rehearsal */
    unsigned guesses;
    bool is_rehearsed;
    bool sends_parts[256];        /* by TLV type: the node is seen to */
    unsigned reported[APP_COUNT]; /* keys, on this link */
    struct link_values before;
    struct link_values after;
    bool sends_zero_length; /* masks, on any link */
    bool sends_legacy;
    bool sends_asla;
};

enum stage migration_previous_stage(enum stage stage)
{
    if (stage == STAGE_LEGACY)
        return STAGE_USE_ASLA;
    return stage == STAGE_LEGACY_FLAG ? STAGE_LEGACY : stage - 1;
}

node_id migration_find_unable(const struct lsdb *db)
{
    node_id lowest = 0;
    VEC_EACH (const struct node, node, &db->nodes)
        if ((!lowest || node->id < lowest) && node_lacks_multi_part(node))
            lowest = node->id;
    return db->mode.hides_multi_part_support ? 0 : lowest;
}

static const char *condition(const struct trial *trial)
{
    if (trial->is_rehearsed)
        return ", by the router's settings";
    if (trial->guesses & GUESS_IS_LISTED)
        return ", if the router has yet to name the application";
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
        bool stands_in = app >= APP_USER_0 && !app_set_has(masks_named(&trial->masks), app);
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
        !link_read(trial->view, trial->link, after, &trial->after, NULL))
        return false;
    unsigned keys = readings_differ(&trial->before, &trial->after) & keys_of_use_to(app) &
                    ~trial->reported[app];
    trial->reported[app] |= keys;
    for (; keys; keys &= keys - 1)
        report_change(trial, app, (unsigned)__builtin_ctz(keys));
    return true;
}

static bool compare_for_all(struct trial *trial)
{
    enum app app = trial->step->app;
    if (!compare_for(trial, app))
        return false;
    /* The migrating application cannot stand for those that no mask names. */
    struct link_masks masks = trial->masks;
    app_set_add(&masks.aslas.named[0], app);
    struct app_set others = app_set_minus(masks_readers(&masks), app_set_of(app));
    for (enum app other = 0; other < APP_COUNT; other++)
        if (app_set_has(others, other) && !compare_for(trial, other))
            return false;
    return true;
}

static uint8_t carrying_type(const struct link *link)
{
    return link->parts[link->part_count - 1].tlv_type;
}

/* `obstacle` is NULL if the router may send parts. */
static void report_parts(const struct trial *trial, const char *obstacle)
{
    node_id unable = trial->facts->unable;
    uint8_t type = carrying_type(trial->place.link);
    if (obstacle)
        finding_report(&trial->place, "outgrows-tlv", "RFC 9885 8",
                       "its values would outgrow one TLV %u, and %s", type, obstacle);
    else if (unable)
        finding_report(&trial->place, "outgrows-tlv", "RFC 9885 8",
                       "it would be sent in a multi-part TLV %u, and %s lacks capability 30", type,
                       finding_node_name(trial->db, unable).text);
}

static bool needs_asla(enum stage stage)
{
    return stage == STAGE_USE_ASLA || stage == STAGE_ASLA_ONLY;
}

static bool try_guesses(struct trial *trial, bool knows_settings, bool *outgrows)
{
    struct stepped_link *stepped = &trial->stepped;
    unsigned open = step_open_guesses(stepped, trial->step);
    /* A router that lags gets "no-asla", unless zero-length masks hide that it does. */
    if (knows_settings || (needs_asla(trial->step->to) && !trial->sends_zero_length))
        open &= ~(unsigned)GUESS_IS_LISTED;
    trial->view = &stepped->view;
    trial->link = &stepped->link;
    trial->masks = stepped->masks;
    trial->is_rehearsed = false;
    /* What is certain comes first, so that it is reported without a condition. */
    for (trial->guesses = 0; trial->guesses <= GUESSES_ALL; trial->guesses++) {
        if (trial->guesses & ~open)
            continue;
        if (!step_make(stepped, trial->step, trial->guesses) || !compare_for_all(trial))
            return false;
        *outgrows |= !link_is_multi_part(stepped->old_link) && step_outgrows_tlv(stepped);
    }
    return true;
}

/* It only adds to what the database shows: a lab stands for routers that may send otherwise. */
static bool try_settings(struct trial *trial, const struct link_origin *origin)
{
    const struct link *old = trial->place.link;
    struct rehearsal rehearsal;
    bool done = rehearse_step(&rehearsal, trial->step, &trial->stepped, origin);
    if (done && rehearsal.preview.view.links.count) {
        trial->view = &rehearsal.preview.view;
        trial->link = trial->view->links.at;
        trial->is_rehearsed = true;
        for (size_t flag = 0; flag < 2; flag++) {
            struct mask_tally *masks = &trial->masks.aslas;
            masks->named[flag] = app_set_union(masks->named[flag], rehearsal.masks.named[flag]);
            masks->zero_length[flag] |= rehearsal.masks.zero_length[flag];
        }
        done = compare_for_all(trial);
        if (rehearsal.lacks_room)
            report_parts(trial, "multi-part is off");
        else if (link_is_multi_part(trial->link) && !link_is_multi_part(old))
            report_parts(trial, NULL);
    }
    preview_free(&rehearsal.preview);
    return done;
}

static void note_parts(void *context, node_id node, uint8_t tlv_type)
{
    struct trial *trial = context;
    (void)node;
    trial->sends_parts[tlv_type] = true;
}

static bool note_habits(struct trial *trial, const struct node_view *view)
{
    u32_vec *srlgs = &trial->stepped.old_srlgs;
    view_find_multi_parts(view, note_parts, trial);
    VEC_EACH (const struct link, link, &view->links) {
        if (!view_find_srlgs(view, link, false, srlgs))
            return false;
        struct link_masks masks = link_masks(view, link, srlgs, trial->step->rules);
        trial->sends_zero_length |= masks_have_zero_length(&masks);
    }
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
    const struct migration_facts *facts = trial->facts;
    struct link_origin origin;
    bool knows_settings = facts->find_origin && facts->find_origin(facts->context, link, &origin);
    bool outgrows = false;
    if (!try_guesses(trial, knows_settings, &outgrows))
        return false;
    if (knows_settings)
        return try_settings(trial, &origin);
    if (outgrows)
        report_parts(trial, trial->sends_parts[carrying_type(link)]
                                ? NULL
                                : "nothing shows that the router may send parts");
    return true;
}

bool migration_check_node(const struct lsdb *db, uint32_t node, const struct migration_step *step,
                          const struct migration_facts *facts, const struct finding_sink *sink)
{
    struct trial trial = {step, db, facts,
                          .place = {sink, db->level, .node = db->nodes.at[node].id}};
    struct node_view view = {0};
    bool done = view_build(&view, db, node) && note_habits(&trial, &view);
    for (size_t i = 0; done && i < view.links.count; i++)
        done = try_link(&trial, &view, &view.links.at[i]);
    trial.place.link = NULL;
    if (done && needs_asla(step->to) && trial.sends_legacy && !trial.sends_asla)
        finding_report(&trial.place, "no-asla", MIGRATION_SECTION, "it sends no ASLA for %s yet",
                       app_name(step->app).text);
    view_free(&view);
    stepped_link_free(&trial.stepped);
    link_values_free(&trial.before);
    link_values_free(&trial.after);
    return done;
}
