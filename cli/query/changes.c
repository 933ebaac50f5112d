#include "cli/query/changes.h"

#include "cli/query/findings.h"
#include "cli/query/link.h"

#include <inttypes.h>

json_t *event_json(const char *name)
{
    json_t *event = json_object();
    put_text(event, "event", name);
    put(event, "time", json_real((double)time_of_day() / (double)SECOND));
    return event;
}

/* One side of a comparison. `link` is NULL where it does not exist. */
struct side {
    const struct node_view *view;
    const struct link *link;
};

/* "link" is equal for two events exactly when link_compare has them as one link. */
static json_t *link_event(const char *name, struct side side)
{
    const struct link *link = side.link;
    json_t *event = event_json(name);
    char key[160];
    snprintf(key, sizeof key, "%u/%u/%s/%s/%u/%" PRIx64 "/%u", side.view->level, link->topology,
             node_id_text(side.view->id).text, node_id_text(link->to).text, link->kind,
             link->identity, link->identity ? 0 : link->metric);
    put_text(event, "link", key);
    put_number(event, "level", side.view->level);
    put(event, "from", node_json(side.view->id));
    if (link->kind != LINK_INTER_AS)
        put(event, "to", node_json(link->to));
    return event;
}

static void report_change(const struct changes *changes, json_t *event, json_t *old, json_t *new)
{
    put_text(event, "change",
             json_is_null(old)   ? "added"
             : json_is_null(new) ? "removed"
                                 : "changed");
    json_object_set_nocheck(event, "old", old);
    json_object_set_nocheck(event, "new", new);
    report_event(changes->query->report, event);
}

static json_t *values_json(struct changes *changes, struct side side, struct viewpoint viewpoint)
{
    if (!side.link)
        return json_null();
    json_t *values = json_object();
    need_memory(link_read(side.view, side.link, viewpoint, &changes->values, NULL));
    put_link_values(values, viewpoint.app, &changes->values);
    return values;
}

static void compare_values(struct changes *changes, struct side before, struct side after,
                           struct app_set apps, const struct viewpoint *earlier)
{
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(apps, app))
            continue;
        json_t *old = values_json(changes, before, earlier[app]);
        json_t *new = values_json(changes, after, changes->viewpoints[app]);
        if (!json_equal(old, new)) {
            json_t *event = link_event("value", after.link ? after : before);
            put_text(event, "application", app_name(app).text);
            report_change(changes, event, old, new);
        }
        json_decref(old);
        json_decref(new);
    }
}

/* A link is there before its values come, and until they have gone. */
static void compare_link(struct changes *changes, struct side before, struct side after)
{
    json_t *old = before.link ? link_json(before.view, before.link) : json_null();
    json_t *new = after.link ? link_json(after.view, after.link) : json_null();
    if (after.link && !json_equal(old, new))
        report_change(changes, link_event("link", after), old, new);
    compare_values(changes, before, after, changes->apps, changes->viewpoints);
    if (before.link && !after.link)
        report_change(changes, link_event("link", before), old, new);
    json_decref(old);
    json_decref(new);
}

static void compare_views(struct changes *changes)
{
    const struct node_view *before = &changes->before;
    const struct node_view *after = &changes->after;
    for (size_t i = 0, j = 0; i < before->links.count || j < after->links.count;) {
        int order = i == before->links.count ? 1
                    : j == after->links.count
                        ? -1
                        : link_compare(&before->links.at[i], &after->links.at[j]);
        struct side old = {before, order <= 0 ? &before->links.at[i++] : NULL};
        struct side new = {after, order >= 0 ? &after->links.at[j++] : NULL};
        compare_link(changes, old, new);
    }
}

/* Turns a list into an object with each finding under its own text, so that lists can be met. */
static json_t *finding_set(json_t *findings)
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

static void report_difference(const struct changes *changes, json_t *these, json_t *but_not,
                              const char *change)
{
    for (void *at = json_object_iter(these); at; at = json_object_iter_next(these, at)) {
        if (json_object_get(but_not, json_object_iter_key(at)))
            continue;
        json_t *event = event_json("finding");
        put_text(event, "change", change);
        json_object_update(event, json_object_iter_value(at));
        report_event(changes->query->report, event);
    }
}

/* Takes over both sets; NULL is an empty one. */
static void compare_findings(const struct changes *changes, json_t *old, json_t *new)
{
    report_difference(changes, old, new, "cleared");
    report_difference(changes, new, old, "raised");
    json_decref(old);
    json_decref(new);
}

static enum rules present_rules(const struct changes *changes)
{
    return changes->viewpoints[0].rules;
}

static json_t *node_findings(const struct lsdb *db, uint32_t node, enum rules rules)
{
    return finding_set(findings_of_node(db, node, rules));
}

/* A pass over the whole database. */
struct sweep {
    struct changes *changes;
    struct app_set apps;
    const struct viewpoint *earlier; /* NULL: the applications have not been reported before */
};

/* A pass over a large database takes longer than the daemon waits for a reader. */
static void keep_up(const struct changes *changes)
{
    if (changes->client)
        control_read_ahead(changes->client);
}

static void sweep_values(void *context, const struct lsdb *db, uint32_t node)
{
    const struct sweep *sweep = context;
    struct changes *changes = sweep->changes;
    struct node_view *view = &changes->after;
    keep_up(changes);
    need_memory(view_build(view, db, node));
    VEC_EACH (const struct link, link, &view->links)
        compare_values(changes, (struct side){view, sweep->earlier ? link : NULL},
                       (struct side){view, link}, sweep->apps,
                       sweep->earlier ? sweep->earlier : changes->viewpoints);
    if (sweep->earlier && sweep->earlier[0].rules != present_rules(changes))
        compare_findings(changes, node_findings(db, node, sweep->earlier[0].rules),
                         node_findings(db, node, present_rules(changes)));
}

static struct app_set apps_to_add(const struct changes *changes)
{
    if (query_has(changes->query, WITH(APP)))
        return (struct app_set){0};
    return app_set_minus(apps_named(&changes->after), changes->apps);
}

void changes_take_lsp(struct changes *changes, struct lsp *lsp)
{
    struct lsdb *db = &changes->query->source->database.levels[lsp->level - 1];
    struct lsp *replaced = lsdb_find(db, lsp->id);
    if (replaced && !lsp_contents_differ(replaced, lsp)) {
        need_memory(lsdb_store(db, lsp));
        return;
    }
    /* The earlier view points into the LSP that is replaced, so that one is held meanwhile. */
    uint32_t node = lsdb_hold_node(db, lsp_id_node(lsp->id));
    need_memory(node != NO_INDEX && view_build(&changes->before, db, node));
    json_t *findings = node_findings(db, node, present_rules(changes));
    replaced = replaced ? lsp_hold(replaced) : NULL;
    need_memory(lsdb_store(db, lsp));
    if (lsp->purged)
        lsdb_remove(db, lsp);
    need_memory(view_build(&changes->after, db, node));
    compare_views(changes);
    compare_findings(changes, findings, node_findings(db, node, present_rules(changes)));
    lsp_release(replaced);
    lsdb_release_node(db, node);
    changes->level_is_stale[db->level - 1] = true;

    /* Zero-length masks may have applied to a new application all along, on any link. */
    struct sweep sweep = {changes, .apps = apps_to_add(changes)};
    changes->apps = app_set_union(changes->apps, sweep.apps);
    if (!app_set_empty(sweep.apps))
        query_each_node(changes->query, NULL, sweep_values, &sweep);
}

static json_t *level_findings(const struct changes *changes, size_t index)
{
    return finding_set(findings_of_level(&changes->query->source->database.levels[index]));
}

void changes_check_levels(struct changes *changes)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        if (!changes->level_is_stale[i])
            continue;
        json_t *old = changes->level_findings[i];
        changes->level_findings[i] = level_findings(changes, i);
        changes->level_is_stale[i] = false;
        compare_findings(changes, old, json_incref(changes->level_findings[i]));
    }
}

static void read_viewpoints(struct changes *changes)
{
    for (enum app app = 0; app < APP_COUNT; app++)
        changes->viewpoints[app] = query_viewpoint(changes->query, app);
}

void changes_take_settings(struct changes *changes)
{
    struct viewpoint earlier[APP_COUNT];
    memcpy(earlier, changes->viewpoints, sizeof earlier);
    read_viewpoints(changes);
    if (memcmp(earlier, changes->viewpoints, sizeof earlier) != 0)
        query_each_node(changes->query, NULL, sweep_values,
                        &(struct sweep){changes, changes->apps, earlier});
}

static void announce_node(void *context, const struct lsdb *db, uint32_t node)
{
    struct changes *changes = context;
    keep_up(changes);
    need_memory(view_build(&changes->after, db, node));
    compare_views(changes);
    compare_findings(changes, NULL, node_findings(db, node, present_rules(changes)));
}

void changes_begin(struct changes *changes, const struct query *query,
                   struct control_client *client, bool announce)
{
    *changes = (struct changes){query, client, .apps = apps_in_use(query)};
    read_viewpoints(changes);
    if (announce)
        query_each_node(query, NULL, announce_node, changes);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        changes->level_findings[i] = level_findings(changes, i);
        if (announce)
            report_difference(changes, changes->level_findings[i], NULL, "raised");
    }
}

void changes_free(struct changes *changes)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        json_decref(changes->level_findings[i]);
    view_free(&changes->before);
    view_free(&changes->after);
    link_values_free(&changes->values);
}
