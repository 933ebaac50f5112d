/* show nodes: each router, what it can do, and how far it has migrated. */
#include "cli/core/queries.h"
#include "cli/show/decode/item.h"
#include "cli/show/forms.h"
#include "cli/show/link_row.h"
#include "cli/show/segment_rows.h"
#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

static void cell_sends(struct report *report, json_t *sends)
{
    for (void *at = json_object_iter(sends); at; at = json_object_iter_next(sends, at)) {
        const char *form = json_string_value(json_object_iter_value(at));
        if (strcmp(form, sent_form_name(SENT_NONE)) == 0)
            continue;
        cell_separate(report, CELL_GAP);
        cell_printf(report, "%s %s", json_object_iter_key(at), form);
    }
}

static void cell_system(struct report *report, json_t *node)
{
    cell_printf(report, "%.14s", json_string_value(node));
}

static void cell_flags(struct report *report, json_t *row)
{
    static const char *const keys[] = {"overload", "multi-part"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (json_is_true(json_object_get(row, keys[i]))) {
            cell_separate(report, CELL_GAP);
            cell_add(report, keys[i]);
        }
    }
}

static const struct table node_table = {
    "nodes",
    "No routers.",
    .columns = {{"NAME", .key = "hostname"},
                {"SYSTEM ID", "node", .format = cell_system},
                {"L", .key = "level"},
                {"ROUTER ID", .key = "router-id"},
                {"FLAGS", .format = cell_flags, .limit = 12},
                {"ALGORITHMS", "algorithms", .limit = 12},
                {"BY IP", "ip-algorithms", .limit = 12},
                {"SENDS", "sends", .format = cell_sends}},
};

struct listing {
    const struct query *query;
    node_id wanted; /* if the query has an argument */
    struct app_set apps;
    struct node_view view;
    struct node_reading router;
    struct link_values values;
};

static json_t *sends_json(struct listing *listing)
{
    json_t *sends = json_object();
    enum rules rules = query_rules(listing->query);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(listing->apps, app))
            put_text(sends, app_name(app).text,
                     sent_form_name(node_sent_form(&listing->view, app, rules, &listing->values)));
    return sends;
}

static void list_router(void *context, const struct lsdb *db, uint32_t index)
{
    struct listing *listing = context;
    const struct query *query = listing->query;
    const struct node *node = &db->nodes.at[index];
    if (!node_is_alive(node) || node_pseudonode(node->id) ||
        (query->from && node->id != listing->wanted))
        return;
    need_memory(view_build(&listing->view, db, index) && node_read(&listing->router, db, index));
    const struct prefix *id = node_router_id(&listing->router);
    bool is_named = database_hostname(&query->source->database, node_system(node->id)).left;
    json_t *row = json_object();
    put(row, "node", node_json(node->id));
    put(row, "hostname",
        is_named ? json_string_nocheck(node_name(&query->source->database, node->id).text)
                 : json_null());
    put_number(row, "level", db->level);
    put(row, "router-id", id ? json_string_nocheck(address_text(id).text) : json_null());
    put(row, "overload", json_boolean(node_role(node, TOPOLOGY_STANDARD).overloaded));
    put(row, "algorithms", octets_json(listing->router.algorithms));
    if (listing->router.ip_algorithms.left)
        put(row, "ip-algorithms", octets_json(listing->router.ip_algorithms));
    bool reads_parts = listing->router.joins_parts;
    put(row, "multi-part",
        !reads_parts && db->mode.hides_multi_part_support ? json_null()
                                                          : json_boolean(reads_parts));
    put(row, "sends", sends_json(listing));
    put_label_blocks(row, &listing->router);
    report_row(query->report, row);
}

enum outcome show_nodes(struct query *query)
{
    struct listing listing = {query, .apps = apps_in_use(query)};
    enum outcome outcome =
        query->from ? query_look_up(query, query->from, &listing.wanted) : OUTCOME_DONE;
    if (outcome == OUTCOME_ERROR)
        return outcome;
    report_table(query->report, &node_table);
    if (outcome == OUTCOME_DONE)
        query_each_node(query, NULL, list_router, &listing);
    report_table_end(query->report);
    view_free(&listing.view);
    node_reading_free(&listing.router);
    link_values_free(&listing.values);
    return query_selection_outcome(query);
}
