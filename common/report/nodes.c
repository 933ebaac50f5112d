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

struct named {
    struct reader name;
    system_id system;
};

static int compare_named(const void *left, const void *right)
{
    const struct named *a = left;
    const struct named *b = right;
    int order = a->name.left != b->name.left ? ORDER_OF(a->name.left, b->name.left)
                                             : memcmp(a->name.at, b->name.at, a->name.left);
    return order ? order : ORDER_OF(a->system, b->system);
}

bool namesakes_find(const struct database *database, u64_vec *systems)
{
    VEC(struct named) all = {0};
    bool done = VEC_RESERVE(systems, 1);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (const struct node, node, &database->levels[i].nodes) {
            struct named named = {database_hostname(database, node_system(node->id)),
                                  node_system(node->id)};
            done &= !node_is_alive(node) || !named.name.left || VEC_ADD(&all, named);
        }
    }
    VEC_SORT_UNIQUE(&all, compare_named);
    VEC_EACH (const struct named, named, &all) {
        node_id node = node_of(named->system, 0), meant = node;
        node_id_parse(node_name(database, node).text, &meant);
        if (meant != node || (named > all.at && readers_equal(named[-1].name, named->name)) ||
            (named + 1 < all.at + all.count && readers_equal(named[1].name, named->name)))
            done &= VEC_ADD(systems, named->system);
    }
    VEC_SORT(systems, compare_u64);
    VEC_FREE(&all);
    return done;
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

json_t *missing_json(const missing_vec *missing)
{
    json_t *ids = json_array();
    VEC_EACH (const struct missing_lsp, gap, missing)
        if (gap == missing->at || gap->id != gap[-1].id)
            json_array_append_new(ids, json_string_nocheck(lsp_id_text(gap->id).text));
    return ids;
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
