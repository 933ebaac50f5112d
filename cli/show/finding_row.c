#include "cli/show/finding_row.h"

#include "cli/base/json.h"
#include "cli/show/link_row.h"
#include "lib/te/check.h"

json_t *finding_json(const struct finding *finding, const char *message_key)
{
    json_t *row = json_object();
    put_text(row, "rule", finding->rule);
    put_text(row, "router", system_id_text(node_system(finding->node)).text);
    put_text(row, message_key, finding->message);
    put_text(row, "section", finding->section);
    put_number(row, "level", finding->level);
    put(row, "node", node_json(finding->node));
    if (finding->sender)
        put(row, "sender", node_json(finding->sender));
    node_id from = finding->sender ? finding->sender : finding->node;
    if (finding->link)
        put(row, "link",
            link_json(&(struct node_view){from, .level = finding->level}, finding->link));
    return row;
}

static void collect(void *list, const struct finding *finding)
{
    json_array_append_new(list, finding_json(finding, "message"));
}

json_t *findings_of_node(const struct lsdb *db, uint32_t node, enum rules rules)
{
    json_t *list = json_array();
    need_memory(check_node(db, node, rules, &(struct finding_sink){collect, list}));
    return list;
}

/* A node's own findings stay in their order. */
struct ranked {
    json_t *finding;
    size_t position;
};

static int compare_by_node(const void *left, const void *right)
{
    const struct ranked *a = left;
    const struct ranked *b = right;
    int order = strcmp(text_at(a->finding, "node"), text_at(b->finding, "node"));
    return order ? order : ORDER_OF(a->position, b->position);
}

json_t *findings_of_level(const struct lsdb *db)
{
    json_t *found = json_array();
    json_t *sorted = json_array();
    VEC(struct ranked) order = {0};
    need_memory(check_level(db, &(struct finding_sink){collect, found}));
    for (size_t i = 0; i < json_array_size(found); i++)
        need_memory(VEC_ADD(&order, (struct ranked){json_array_get(found, i), i}));
    VEC_SORT(&order, compare_by_node);
    VEC_EACH (const struct ranked, ranked, &order)
        json_array_append(sorted, ranked->finding);
    VEC_FREE(&order);
    json_decref(found);
    return sorted;
}

void cell_finding_link(struct report *report, json_t *row)
{
    json_t *link = json_object_get(row, "link");
    if (!link)
        return;
    if (json_object_get(row, "sender")) {
        cell_node(report, json_object_get(row, "sender"));
        cell_add(report, " ");
    }
    cell_add(report, json_object_get(link, "to") ? "to " : "to"); /* an AS brings its own gap */
    cell_link_target(report, link);
    cell_link(report, link);
}
