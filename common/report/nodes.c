#include "common/report/nodes.h"

#include <stdio.h>

struct node_name node_name(const struct database *database, node_id node)
{
    struct node_name name;
    struct reader hostname = database_hostname(database, node_system(node));
    if (hostname.left)
        text_make_safe(name.text, SAFE_TEXT_SIZE, hostname.at, hostname.left);
    else
        snprintf(name.text, SAFE_TEXT_SIZE, "%s", system_id_text(node_system(node)).text);
    if (node_pseudonode(node))
        snprintf(name.text + strlen(name.text), sizeof ".00", ".%02x", node_pseudonode(node));
    return name;
}

json_t *node_json(node_id node)
{
    return json_string_nocheck(node_id_text(node).text);
}

json_t *nodes_json(const u64_vec *nodes)
{
    json_t *list = json_array();
    VEC_EACH (const uint64_t, node, nodes) {
        if (json_array_append_new(list, node_json(*node)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static int compare_ids(const void *a, const void *b, void *context)
{
    const struct node *nodes = context;
    return ORDER_OF(nodes[*(const uint32_t *)a].id, nodes[*(const uint32_t *)b].id);
}

bool nodes_in_order(const struct lsdb *db, u32_vec *indices)
{
    indices->count = 0;
    for (uint32_t index = 0; index < db->nodes.count; index++)
        if (db->nodes.at[index].fragments && !VEC_ADD(indices, index))
            return false;
    if (indices->count)
        qsort_r(indices->at, indices->count, sizeof *indices->at, compare_ids, db->nodes.at);
    return true;
}

const struct lsdb *node_level(const struct database *database, node_id node)
{
    for (size_t i = LEVEL_COUNT; i-- > 0;)
        if (lsdb_find_live_node(&database->levels[i], node) != NO_INDEX)
            return &database->levels[i];
    return NULL;
}
