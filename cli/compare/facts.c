#include "cli/compare/facts.h"

#include "cli/core/constraints.h"
#include "cli/core/queries.h"
#include "cli/show/decode/segments.h"
#include "lib/db/node.h"
#include "lib/path/flex.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

static int compare_texts(const void *a, const void *b)
{
    return strcmp(json_string_value(*(json_t *const *)a), json_string_value(*(json_t *const *)b));
}

/* Takes over a list of strings, and puts it in order unless it is empty. */
static void put_sorted(json_t *facts, const char *key, json_t *list)
{
    VEC(json_t *) order = {0};
    for (size_t i = 0; i < json_array_size(list); i++)
        need_memory(VEC_ADD(&order, json_array_get(list, i)));
    VEC_SORT(&order, compare_texts);
    if (order.count)
        put(facts, key, json_array());
    for (size_t i = 0; i < order.count; i++)
        json_array_append(json_object_get(facts, key), order.at[i]);
    VEC_FREE(&order);
    json_decref(list);
}

/* As "129 cc8e". */
static void append_raw(json_t *list, const struct tlv *tlv)
{
    char text[sizeof "255 " + (size_t)2 * TLV_MAX_LENGTH];
    int used = snprintf(text, sizeof text, "%u%s", tlv->type, tlv->value.left ? " " : "");
    for (size_t i = 0; i < tlv->value.left; i++)
        used += snprintf(text + used, sizeof "00", "%02x", tlv->value.at[i]);
    append_text(list, text);
}

/* Other facts or other events tell of these; or they change with every copy, or with every link. */
static bool is_told_elsewhere(const struct tlv *tlv)
{
    static const uint8_t types[] = {TLV_AREAS,          TLV_PADDING,       TLV_AUTHENTICATION,
                                    TLV_HOSTNAME,       TLV_ROUTER_ID,     TLV_CAPABILITY,
                                    TLV_IPV4_ADDRESSES, TLV_IPV6_ADDRESSES};
    struct neighbor_walk neighbors;
    struct reach_walk reach;
    struct srlg_tlv srlg;
    return memchr(types, tlv->type, sizeof types) || neighbor_walk_begin(&neighbors, tlv) ||
           reach_walk_begin(&reach, tlv) || srlg_tlv_read(tlv, &srlg);
}

static void put_the_rest(json_t *facts, const struct node *node)
{
    json_t *tlvs = json_array();
    json_t *capabilities = json_array();
    struct reader value;
    put(facts, "multi-part",
        json_boolean(node_find_capability(node, CAPABILITY_MULTI_PART, &value)));
    put_node_segments(facts, node);
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        if (!is_told_elsewhere(&walk.tlv))
            append_raw(tlvs, &walk.tlv);
    for (struct capability_walk walk = node_capabilities(node); capability_walk_next(&walk);)
        if (walk.sub.type != CAPABILITY_FLEX_DEFINITION && walk.sub.type != CAPABILITY_ALGORITHMS &&
            walk.sub.type != CAPABILITY_MULTI_PART)
            append_raw(capabilities, &walk.sub);
    put_sorted(facts, "other-tlvs", tlvs);
    put_sorted(facts, "other-capabilities", capabilities);
}

json_t *router_facts(const struct node *node, bool in_full)
{
    json_t *facts = json_object();
    json_t *areas = json_array();
    json_t *algorithms = json_array();
    struct node_role role = node_role(node, TOPOLOGY_STANDARD);
    struct reader value;
    char name[SAFE_TEXT_SIZE];
    if (node_find_tlv(node, TLV_HOSTNAME, &value)) {
        text_make_safe(name, sizeof name, value.at, value.left);
        put_text(facts, "hostname", name);
    }
    json_t *router_id = router_id_json(node);
    if (!json_is_null(router_id))
        put(facts, "router-id", router_id);
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        for (struct area area; walk.tlv.type == TLV_AREAS && area_read(&walk.tlv.value, &area);)
            append_text(areas, area_text(&area).text);
    put_sorted(facts, "areas", areas);
    put(facts, "overload", json_boolean(role.overloaded));
    put(facts, "attached", json_boolean(role.attached));
    if (node_find_capability(node, CAPABILITY_ALGORITHMS, &value))
        while (value.left)
            json_array_append_new(algorithms, json_integer(read_u8(&value)));
    put(facts, "algorithms", algorithms);
    if (in_full)
        put_the_rest(facts, node);
    return json_pack("{so}", "", facts);
}

json_t *prefix_facts(const struct node_view *view, bool in_full)
{
    json_t *all = json_object();
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes) {
        const struct reach_entry *entry = &advert->entry;
        struct id_text prefix = prefix_text(&entry->prefix);
        char key[sizeof prefix.text + sizeof " 4095"];
        json_t *facts = json_pack("{ss si sI}", "prefix", prefix.text, "topology", entry->topology,
                                  "metric", (json_int_t)entry->metric);
        put_flag(facts, "down", entry->down);
        put_flag(facts, "external", entry->external);
        if (in_full)
            put_sub_tlvs(facts, entry->sub_tlvs, prefix_sub_tlvs);
        snprintf(key, sizeof key, "%s %u", prefix.text, entry->topology);
        put(all, key, facts);
    }
    return all;
}

static json_t *definition_json(const struct node *node, uint8_t algorithm)
{
    struct flex_definition definition;
    need_memory(flex_definition_read(node, algorithm, &definition));
    json_t *facts = json_pack("{si si}", "algorithm", algorithm, "priority", definition.priority);
    put_definition(facts, &definition);
    flex_definition_free(&definition);
    return facts;
}

json_t *definition_facts(const struct node *node)
{
    json_t *all = json_object();
    struct flex_tlv part;
    for (struct capability_walk walk = node_capabilities(node); flex_next_part(&walk, &part);) {
        char key[sizeof "255"];
        snprintf(key, sizeof key, "%u", part.algorithm);
        if (!json_object_get(all, key))
            put(all, key, definition_json(node, part.algorithm));
    }
    return all;
}
