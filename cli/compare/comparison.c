#include "cli/compare/comparison.h"

#include "cli/show/link_row.h"
#include "lib/te/compare.h"

#include <assert.h>
#include <inttypes.h>

void comparand_read_viewpoints(struct comparand *side, const struct query *query)
{
    for (enum app app = 0; app < APP_COUNT; app++)
        side->viewpoints[app] = query_viewpoint(query, app);
}

void comparison_free(struct comparison *comparison)
{
    view_free(&comparison->old.view);
    view_free(&comparison->new.view);
    link_values_free(&comparison->old.values);
    link_values_free(&comparison->new.values);
}

json_t *event_json(const char *name, usec time)
{
    json_t *event = json_object();
    put_text(event, "event", name);
    put(event, "time", json_real((double)(time ? time : time_of_day()) / (double)SECOND));
    return event;
}

void report_change(const struct comparison *comparison, json_t *event, json_t *old, json_t *new)
{
    put_text(event, "change", !old ? "added" : !new ? "removed" : "changed");
    put(event, "old", old ? old : json_null());
    put(event, "new", new ? new : json_null());
    comparison->report(comparison->query->report, event);
}

/* "link" is equal for two events exactly when link_compare has them as one link. */
static json_t *link_event(const struct comparison *comparison, const char *name,
                          const struct link *old, const struct link *new)
{
    const struct node_view *view = new ? &comparison->new.view : &comparison->old.view;
    const struct link *link = new ? new : old;
    assert(link);
    json_t *event = event_json(name, comparison->time);
    char key[160];
    snprintf(key, sizeof key, "%u/%u/%s/%s/%u/%" PRIx64 "/%u", view->level, link->topology,
             node_id_text(view->id).text, node_id_text(link->to).text, link->kind, link->identity,
             link->identity ? 0 : link->metric);
    put_text(event, "link", key);
    put_number(event, "level", view->level);
    if (link->topology)
        put_number(event, "topology", link->topology);
    put(event, "from", node_json(view->id));
    if (link->kind != LINK_INTER_AS)
        put(event, "to", node_json(link->to));
    if (link->ids.present)
        put_text(event, "identifier", link_ids_text(&link->ids).text);
    return event;
}

static void read_values(struct comparand *side, const struct link *link, enum app app)
{
    need_memory(!link || link_read(&side->view, link, side->viewpoints[app], &side->values, NULL));
}

static json_t *values_json(const struct comparand *side, const struct link *link, enum app app)
{
    json_t *values = link ? json_object() : NULL;
    if (link)
        put_link_values(values, app, &side->values);
    return values;
}

static void compare_values(struct comparison *comparison, const struct link *old,
                           const struct link *new, struct app_set apps)
{
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(apps, app))
            continue;
        read_values(&comparison->old, old, app);
        read_values(&comparison->new, new, app);
        if (old && new && !readings_differ(&comparison->old.values, &comparison->new.values))
            continue;
        json_t *event = link_event(comparison, "value", old, new);
        put_text(event, "application", app_name(app).text);
        report_change(comparison, event, values_json(&comparison->old, old, app),
                      values_json(&comparison->new, new, app));
    }
}

/* A link is there before its values come, and until they have gone. */
static void compare_link(struct comparison *comparison, const struct link *old,
                         const struct link *new, struct app_set apps)
{
    json_t *before = old ? link_json(&comparison->old.view, old) : NULL;
    json_t *after = new ? link_json(&comparison->new.view, new) : NULL;
    if (!new)
        compare_values(comparison, old, new, apps);
    if (!json_equal(before, after))
        report_change(comparison, link_event(comparison, "link", old, new), json_incref(before),
                      json_incref(after));
    if (new)
        compare_values(comparison, old, new, apps);
    json_decref(before);
    json_decref(after);
}

void compare_links(struct comparison *comparison, struct app_set apps)
{
    struct link_pairing pair = {.views = {&comparison->old.view, &comparison->new.view}};
    while (link_pairing_next(&pair))
        if (query_covers_link(comparison->query, pair.views[pair.after != NULL],
                              pair.after ? pair.after : pair.before))
            compare_link(comparison, pair.before, pair.after, apps);
}

void announce_values(struct comparison *comparison, struct app_set apps)
{
    VEC_EACH (const struct link, link, &comparison->new.view.links)
        compare_values(comparison, NULL, link, apps);
}

json_t *finding_set(json_t *findings)
{
    json_t *set = json_object();
    for (size_t i = 0; i < json_array_size(findings); i++) {
        char *key = json_dumps(json_array_get(findings, i), JSON_COMPACT);
        need_memory(key != NULL);
        json_object_set_nocheck(set, key, json_array_get(findings, i));
        free(key);
    }
    json_decref(findings);
    return set;
}

static void report_difference(const struct comparison *comparison, json_t *these, json_t *but_not,
                              const char *change)
{
    for (void *at = json_object_iter(these); at; at = json_object_iter_next(these, at)) {
        if (json_object_get(but_not, json_object_iter_key(at)))
            continue;
        json_t *event = event_json("finding", comparison->time);
        put_text(event, "change", change);
        json_object_update(event, json_object_iter_value(at));
        comparison->report(comparison->query->report, event);
    }
}

void compare_findings(const struct comparison *comparison, json_t *old, json_t *new)
{
    report_difference(comparison, old, new, "cleared");
    report_difference(comparison, new, old, "raised");
    json_decref(old);
    json_decref(new);
}
