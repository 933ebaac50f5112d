#include "cli/query/query.h"

#include "lib/wire/codes.h"

#include <strings.h>

json_t *query_status(const struct query *query, const char *key)
{
    return json_object_get(query->source->status, key);
}

enum stage query_daemon_stage(const struct query *query, enum app app)
{
    enum stage stage = STAGE_UNSET;
    stage_parse(text_at(query_status(query, "stages"), app_name(app).text), &stage);
    return stage;
}

bool query_daemon_node(const struct query *query, node_id *node)
{
    return node_id_parse(text_at(query->source->status, "system-id"), node);
}

enum rules query_rules(const struct query *query)
{
    enum rules rules = query->options->rules;
    if (!query_has(query, WITH(RULES)))
        rules_parse(text_at(query->source->status, "rules"), &rules);
    return rules;
}

struct viewpoint query_viewpoint(const struct query *query, enum app app)
{
    enum stage stage = query->options->stage;
    /* Newer applications have no legacy stages, so the answer must not claim one. */
    if (!app_predates_asla(app) && stage < STAGE_ASLA_ONLY)
        stage = STAGE_UNSET;
    if (!stage)
        stage = query_daemon_stage(query, app);
    if (!stage)
        stage = app_predates_asla(app) ? STAGE_USE_ASLA : STAGE_ASLA_ONLY;
    return (struct viewpoint){app, stage, query_rules(query)};
}

struct lsdb *query_next_level(const struct query *query, const struct lsdb *previous)
{
    for (uint32_t level = previous ? previous->level + 1 : LEVEL_1; level <= LEVEL_2; level++)
        if (!query->options->level || query->options->level == level)
            return &query->source->database.levels[level - 1];
    return NULL;
}

bool query_covers_link(const struct query *query, const struct node_view *view,
                       const struct link *link)
{
    return !query_has(query, WITH(TOPOLOGY)) || link->topology == query->options->topology ||
           link_serves(view, link, (uint16_t)query->options->topology);
}

struct node_name query_name(const struct query *query, node_id node)
{
    return node_name(&query->source->database, node);
}

static void find_by_name(const struct query *query, const char *name,
                         int (*compare)(const char *, const char *), u64_vec *found)
{
    const struct database *database = &query->source->database;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &database->levels[i];
        VEC_EACH (const struct node, node, &db->nodes)
            if (node_is_alive(node) && compare(name, query_name(query, node->id).text) == 0 &&
                node_level(database, node->id) == db)
                need_memory(VEC_ADD(found, node->id));
    }
    VEC_SORT(found, compare_u64);
}

static void complain_of_namesakes(const char *name, const u64_vec *found)
{
    complain("%zu routers are named \"%s\"; give one of their IDs:", found->count, name);
    VEC_EACH (const uint64_t, node, found)
        fprintf(stderr, "  %s\n",
                node_pseudonode(*node) ? node_id_text(*node).text
                                       : system_id_text(node_system(*node)).text);
}

bool query_find_node(const struct query *query, const char *name, node_id *node)
{
    if (node_id_parse(name, node))
        return node_level(&query->source->database, *node) ||
               REFUSE("%s has no live LSP in the database", name);
    u64_vec found = {0};
    find_by_name(query, name, strcmp, &found);
    if (found.count == 0)
        find_by_name(query, name, strcasecmp, &found);
    bool is_unique = found.count == 1;
    if (is_unique)
        *node = found.at[0];
    else if (found.count)
        complain_of_namesakes(name, &found);
    else
        complain("no router is named \"%s\" (show database lists them)", name);
    VEC_FREE(&found);
    return is_unique;
}

bool query_find_router(const struct query *query, const char *name, node_id *node)
{
    return query_find_node(query, name, node) &&
           (!node_pseudonode(*node) || REFUSE("%s is a LAN's pseudonode, not a router", name));
}

bool query_find_root(const struct query *query, node_id *root)
{
    if (query_has(query, WITH(ROOT)))
        return query_find_router(query, query->options->text[OPTION_ROOT], root);
    return query_daemon_node(query, root) ||
           REFUSE("a capture has no router of its own: give --root NODE");
}

void query_each_node(const struct query *query, const struct lsdb *db, node_visitor *visit,
                     void *context)
{
    u32_vec order = {0};
    for (const struct lsdb *level = NULL; (level = query_next_level(query, level));) {
        if (db && level != db)
            continue;
        need_memory(nodes_in_order(level, &order));
        VEC_EACH (const uint32_t, node, &order)
            visit(context, level, *node);
    }
    VEC_FREE(&order);
}
