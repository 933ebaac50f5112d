#include "cli/core/query.h"

#include "lib/wire/codes.h"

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
        if (query_covers_level(query, level))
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
    return query->report ? report_name(query->report, node)
                         : node_name(&query->source->database, node);
}

const struct lsdb *query_level_of_root(const struct query *query, node_id root)
{
    const struct database *database = &query->source->database;
    const struct lsdb *db =
        query->options->level ? query_next_level(query, NULL) : node_level(database, root);
    if (db && lsdb_find_live_node(db, root) == NO_INDEX) {
        complain("%s is not at level %u", query_name(query, root).text, db->level);
        return NULL;
    }
    return db ? db : &database->levels[LEVEL_2 - 1];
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

u64_vec routers_of(const struct database *database)
{
    u64_vec routers = {0};
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_EACH (const struct node, node, &database->levels[i].nodes)
            need_memory(!node_is_alive(node) || node_pseudonode(node->id) ||
                        VEC_ADD(&routers, node->id));
    VEC_SORT_UNIQUE(&routers, compare_u64);
    return routers;
}
