#include "cli/compare/comparison.h"

#include "cli/compare/facts.h"
#include "cli/show/link_row.h"
#include "lib/te/compare.h"

#include <assert.h>
#include <inttypes.h>

void comparand_read_viewpoints(struct comparand *side, const struct query *query)
{
    for (enum app app = 0; app < APP_COUNT; app++)
        side->viewpoints[app] = query_viewpoint(query, app);
}

void comparand_read(struct comparand *side, const struct comparison *comparison,
                    const struct lsdb *db, uint32_t index)
{
    const struct node *node = index == NO_INDEX ? &(struct node){0} : &db->nodes.at[index];
    bool is_router = node_is_alive(node) && !node_pseudonode(node->id);
    json_decref(side->router);
    json_decref(side->definitions);
    side->view.links.count = side->view.prefixes.count = side->reading.algorithm_prefixes.count = 0;
    if (node_is_alive(node))
        need_memory(view_build(&side->view, db, index) && node_read(&side->reading, db, index) &&
                    (!is_router || view_add_prefixes(&side->view, node)));
    side->router =
        node_is_alive(node) ? router_facts(&side->reading, node, comparison->left_out) : NULL;
    side->definitions =
        is_router && !(comparison->left_out & BLIND_DEFINITIONS) ? definition_facts(node) : NULL;
}

static void comparand_free(struct comparand *side)
{
    view_free(&side->view);
    node_reading_free(&side->reading);
    json_decref(side->router);
    json_decref(side->definitions);
    link_values_free(&side->values);
}

void comparison_free(struct comparison *comparison)
{
    comparand_free(&comparison->old);
    comparand_free(&comparison->new);
}

json_t *event_json(const char *name, usec time)
{
    json_t *event = json_object();
    put_text(event, "event", name);
    put(event, "time", json_real((double)(time ? time : time_of_day()) / (double)SECOND));
    return event;
}

/* Takes over all three; a side that does not exist is NULL. */
static void report_change(struct comparison *comparison, json_t *event, json_t *old, json_t *new)
{
    put_text(event, "change", !old ? "added" : !new ? "removed" : "changed");
    put(event, "old", old ? old : json_null());
    put(event, "new", new ? new : json_null());
    comparison->report(comparison, event);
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

static void read_values(struct comparand *side, const struct link *link, struct viewpoint viewpoint)
{
    need_memory(!link || link_read(&side->view, link, viewpoint, &side->values, NULL));
}

static json_t *values_json(const struct comparand *side, const struct link *link, enum app app)
{
    json_t *values = link ? json_object() : NULL;
    if (link)
        put_link_values(values, app, &side->values);
    return values;
}

static bool compare_for(struct comparison *comparison, const struct link *old,
                        const struct link *new, enum app app)
{
    read_values(&comparison->old, old, comparison->old.viewpoints[app]);
    read_values(&comparison->new, new, comparison->new.viewpoints[app]);
    if (comparison->rates_are_alike)
        comparison->old.values.rates_are_rounded = comparison->new.values.rates_are_rounded = false;
    if (old && new && !readings_differ(&comparison->old.values, &comparison->new.values))
        return false;
    json_t *event = link_event(comparison, "value", old, new);
    put_text(event, "application", app_name(app).text);
    report_change(comparison, event, values_json(&comparison->old, old, app),
                  values_json(&comparison->new, new, app));
    return true;
}

/* A router at another stage reads what this one does not. A form that comes or goes is a migration.
 */
static void compare_unused(struct comparison *comparison, const struct link *old,
                           const struct link *new, enum app app)
{
    struct viewpoint other = comparison->new.viewpoints[app];
    const struct link_values *before = &comparison->old.values;
    const struct link_values *after = &comparison->new.values;
    other.stage = stage_table[other.stage].reads_asla ? STAGE_LEGACY : STAGE_ASLA_ONLY;
    read_values(&comparison->old, old, other);
    read_values(&comparison->new, new, other);
    unsigned keys = readings_differ(before, after) & keys_of_use_to(app) & ((1U << KEY_RSVP) - 1);
    if (!keys || !(before->source || before->srlg_source) || !(after->source || after->srlg_source))
        return;
    json_t *event = link_event(comparison, "unused-value", old, new);
    put_text(event, "application", app_name(app).text);
    put_text(event, "stage", stage_table[other.stage].name);
    report_change(comparison, event, values_json(&comparison->old, old, app),
                  values_json(&comparison->new, new, app));
}

static void compare_values(struct comparison *comparison, const struct link *old,
                           const struct link *new, struct app_set apps)
{
    bool is_told = !comparison->in_depth || query_has(comparison->query, WITH(STAGE));
    for (enum app app = 0; app < APP_COUNT; app++)
        is_told |= app_set_has(apps, app) && compare_for(comparison, old, new, app);
    for (enum app app = 0; !is_told && old && new &&app_predates_asla(app); app++)
        if (app_set_has(apps, app))
            compare_unused(comparison, old, new, app);
}

static json_t *link_facts(const struct comparison *comparison, const struct comparand *side,
                          const struct link *link)
{
    json_t *row = link ? link_json(&side->view, link) : NULL;
    if (link && comparison->in_depth)
        put_link_facts(row, &side->reading, link, comparison->left_out);
    return row;
}

/* A link is there before its values come, and until they have gone. */
static void compare_link(struct comparison *comparison, const struct link *old,
                         const struct link *new, struct app_set apps)
{
    json_t *before = link_facts(comparison, &comparison->old, old);
    json_t *after = link_facts(comparison, &comparison->new, new);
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

static void compare_links(struct comparison *comparison, struct app_set apps)
{
    struct link_pairing pair = {.views = {&comparison->old.view, &comparison->new.view}};
    while (link_pairing_next(&pair))
        if (query_covers_link(comparison->query, pair.views[pair.after != NULL],
                              pair.after ? pair.after : pair.before))
            compare_link(comparison, pair.before, pair.after, apps);
}

/* Neither fact is taken over. */
static void compare_fact(struct comparison *comparison, const char *name, json_t *old, json_t *new)
{
    static const char *const keys[] = {"prefix", "topology", "algorithm"};
    const struct query *query = comparison->query;
    const struct node_view *view =
        comparison->new.router ? &comparison->new.view : &comparison->old.view;
    json_t *fact = new ? new : old;
    if (!fact || json_equal(old, new) ||
        (query_has(query, WITH(TOPOLOGY)) && json_object_get(fact, "topology") &&
         number_at(fact, "topology") != query->options->topology))
        return;
    json_t *event = event_json(name, comparison->time);
    put_number(event, "level", view->level);
    put(event, "node", node_json(view->id));
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (json_object_get(fact, keys[i]))
            json_object_set(event, keys[i], json_object_get(fact, keys[i]));
    report_change(comparison, event, json_incref(old), json_incref(new));
}

/* Most prefixes have not changed, and this is far cheaper than their facts. */
static bool are_sent_alike(const struct prefix_advert *a, const struct prefix_advert *b)
{
    return a->entry_count == 1 && b->entry_count == 1 && a->tlv_type == b->tlv_type &&
           a->algorithm == b->algorithm && a->entry.metric == b->entry.metric &&
           a->entry.down == b->entry.down && a->entry.external == b->entry.external &&
           a->entry.external_metric == b->entry.external_metric &&
           readers_equal(a->entry.sub_tlvs, b->entry.sub_tlvs);
}

static void compare_prefix(struct comparison *comparison, const struct prefix_advert *old,
                           const struct prefix_advert *new)
{
    if (old && new &&are_sent_alike(old, new))
        return;
    json_t *before = old ? prefix_facts(old, comparison->left_out) : NULL;
    json_t *after = new ? prefix_facts(new, comparison->left_out) : NULL;
    compare_fact(comparison, "prefix", before, after);
    json_decref(before);
    json_decref(after);
}

static void compare_prefixes(struct comparison *comparison, const struct prefix_list *old,
                             const struct prefix_list *new)
{
    VEC_EACH (const struct prefix_advert, was, old)
        compare_prefix(comparison, was,
                       prefixes_find(new, was->entry.topology, &was->entry.prefix));
    VEC_EACH (const struct prefix_advert, is, new)
        if (!prefixes_find(old, is->entry.topology, &is->entry.prefix))
            compare_prefix(comparison, NULL, is);
}

static void compare_definitions(struct comparison *comparison, json_t *old, json_t *new)
{
    for (void *at = json_object_iter(old); at; at = json_object_iter_next(old, at))
        compare_fact(comparison, "definition", json_object_iter_value(at),
                     json_object_get(new, json_object_iter_key(at)));
    for (void *at = json_object_iter(new); at; at = json_object_iter_next(new, at))
        if (!json_object_get(old, json_object_iter_key(at)))
            compare_fact(comparison, "definition", NULL, json_object_iter_value(at));
}

void compare_node(struct comparison *comparison, struct app_set apps)
{
    struct comparand *old = &comparison->old;
    struct comparand *new = &comparison->new;
    compare_fact(comparison, "node", old->router, new->router);
    compare_links(comparison, apps);
    compare_prefixes(comparison, &old->view.prefixes, &new->view.prefixes);
    if (!(comparison->left_out & BLIND_OTHER_TLVS))
        compare_prefixes(comparison, &old->reading.algorithm_prefixes,
                         &new->reading.algorithm_prefixes);
    compare_definitions(comparison, old->definitions, new->definitions);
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

static void report_difference(struct comparison *comparison, json_t *these, json_t *but_not,
                              const char *change)
{
    for (void *at = json_object_iter(these); at; at = json_object_iter_next(these, at)) {
        if (json_object_get(but_not, json_object_iter_key(at)))
            continue;
        json_t *event = event_json("finding", comparison->time);
        put_text(event, "change", change);
        json_object_update(event, json_object_iter_value(at));
        comparison->report(comparison, event);
    }
}

void compare_findings(struct comparison *comparison, json_t *old, json_t *new)
{
    report_difference(comparison, old, new, "cleared");
    report_difference(comparison, new, old, "raised");
    json_decref(old);
    json_decref(new);
}
