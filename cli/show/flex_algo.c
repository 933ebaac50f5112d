/* show flex-algo: the winning definitions, and who takes part. */
#include "cli/core/queries.h"
#include "cli/core/search.h"
#include "cli/show/definition_row.h"
#include "cli/show/link_row.h"

static void cell_thresholds(struct report *report, json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *step = json_array_get(list, i);
        double bandwidth = json_number_value(json_object_get(step, "bandwidth"));
        cell_printf(report, "%s%lld from %s", i ? "," CELL_GAP : "", number_at(step, "metric"),
                    describe_number(UNIT_BITS_PER_SECOND, bandwidth).text);
    }
}

static void cell_rules(struct report *report, json_t *row)
{
    json_t *rules = json_object_get(row, "constraints");
    if (json_object_get(row, "unsupported"))
        cell_printf(report, "UNSUPPORTED: %s", text_at(row, "unsupported"));
    for (void *at = json_object_iter(rules); at; at = json_object_iter_next(rules, at)) {
        const char *name = json_object_iter_key(at);
        json_t *value = json_object_iter_value(at);
        enum attribute_unit unit =
            strcmp(name, cut_name(CUT_MAX_DELAY)) == 0 ? UNIT_MICROSECONDS : UNIT_BITS_PER_SECOND;
        cell_separate(report, CELL_GAP);
        cell_printf(report, "%s ", name);
        if (json_is_object(json_array_get(value, 0)))
            cell_thresholds(report, value);
        else if (json_is_array(value) && strcmp(name, cut_name(CUT_EXCLUDE_SRLG)) != 0)
            cell_groups(report, value);
        else if (!json_is_number(value))
            cell_plain(report, value);
        else
            cell_add(report, describe_number(unit, json_number_value(value)).text);
    }
}

static void cell_participants(struct report *report, json_t *list)
{
    cell_node(report, list);
    if (json_array_size(list) == 0)
        cell_add(report, "none, so every router is used");
}

static const struct table algorithm_table = {
    "algorithms",
    "No router defines one.",
    .columns = {{"ALGORITHM", .key = "algorithm"},
                {"L", .key = "level"},
                {"WINNER", "winner", .format = cell_node},
                {"PRIORITY", "priority", .right = true},
                {"METRIC", .key = "metric"},
                {"CONSTRAINTS", .format = cell_rules, .limit = 26},
                {"PARTICIPANTS", "participants", .format = cell_participants}},
};

static json_t *participants_json(const struct lsdb *db, uint8_t algorithm, const u32_vec *order)
{
    struct bitset participants = {0};
    json_t *list = json_array();
    need_memory(flex_participants(db, algorithm, &participants));
    VEC_EACH (const uint32_t, node, order)
        if (bitset_has(&participants, *node))
            json_array_append_new(list, node_json(db->nodes.at[*node].id));
    bitset_free(&participants);
    return list;
}

/* Returns whether the definition is supported. */
static bool report_algorithm(struct report *report, const struct lsdb *db, uint8_t algorithm,
                             const struct node *winner, const u32_vec *order)
{
    struct flex_definition definition;
    need_memory(flex_definition_read(winner, algorithm, &definition));
    bool supported = !definition.unsupported[0];
    json_t *row = json_pack("{si si so si}", "algorithm", algorithm, "level", db->level, "winner",
                            node_json(winner->id), "priority", definition.priority);
    put_definition(row, &definition);
    put(row, "participants", participants_json(db, algorithm, order));
    report_row(report, row);
    flex_definition_free(&definition);
    return supported;
}

enum outcome show_flex_algo(struct query *query)
{
    uint32_t wanted = query->options->algorithm;
    bool any_supported = false;
    u32_vec order = {0};
    node_id viewer = NO_VIEWER;
    if (!query_has(query, WITH(ROOT)))
        query_daemon_node(query, &viewer);
    else if (!query_find_root(query, &viewer))
        return OUTCOME_ERROR;
    report_table(query->report, &algorithm_table);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));) {
        struct flex_election election;
        need_memory(flex_elect_for(db, viewer, &election) && nodes_in_order(db, &order));
        for (uint32_t i = 0; i < FLEX_COUNT; i++)
            if (election.winner[i] != NO_INDEX && (!wanted || wanted == FLEX_FIRST + i))
                any_supported |= report_algorithm(query->report, db, (uint8_t)(FLEX_FIRST + i),
                                                  &db->nodes.at[election.winner[i]], &order);
    }
    report_table_end(query->report);
    VEC_FREE(&order);
    return wanted && !any_supported ? OUTCOME_NO : OUTCOME_DONE;
}
