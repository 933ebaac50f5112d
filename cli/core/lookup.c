/* From what a user calls a node to its ID. */
#include "cli/core/query.h"
#include "cli/suppose/supposition.h"
#include "common/config/keys.h"
#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"
#include "lib/wire/neighbor.h"

#include <strings.h>

typedef bool node_test(const struct database *database, const struct node *node, const char *text);

static bool has_name(const struct database *database, const struct node *node, const char *text)
{
    return strcmp(text, node_name(database, node->id).text) == 0;
}

/* Routers print their own node as "r1.00". */
static bool has_name_loosely(const struct database *database, const struct node *node,
                             const char *text)
{
    struct node_name name = node_name(database, node->id);
    size_t length = strlen(name.text);
    return strncasecmp(text, name.text, length) == 0 &&
           (!text[length] || (!node_pseudonode(node->id) && strcmp(text + length, ".00") == 0));
}

static bool lists_address(struct reader in, const struct prefix *address)
{
    size_t length = family_octets(address->family);
    while (in.left >= length)
        if (readers_equal(read_block(&in, length), reader_of(address->octets, length)))
            return true;
    return false;
}

static bool tlv_gives_router_id(const struct tlv *tlv, const struct prefix *address)
{
    struct capability_tlv capability;
    struct reader value = tlv->value;
    if (address->family == FAMILY_IPV6)
        return tlv->type == TLV_IPV6_ROUTER_ID && lists_address(value, address);
    /* A domain-wide capability TLV may be another router's. */
    bool is_own_capability = tlv->type == TLV_CAPABILITY && capability_read(value, &capability) &&
                             !(capability.flags & CAPABILITY_DOMAIN_WIDE);
    return (tlv->type == TLV_ROUTER_ID || is_own_capability) &&
           lists_address(read_block(&value, 4), address);
}

static bool tlv_gives_address(const struct tlv *tlv, const struct prefix *address)
{
    return tlv->type ==
               (address->family == FAMILY_IPV4 ? TLV_IPV4_ADDRESSES : TLV_IPV6_ADDRESSES) &&
           lists_address(tlv->value, address);
}

static bool tlv_gives_link_address(const struct tlv *tlv, const struct prefix *address)
{
    uint8_t type = address->family == FAMILY_IPV4 ? SUB_LOCAL_IPV4 : SUB_LOCAL_IPV6;
    struct neighbor_walk walk;
    if (!neighbor_walk_begin(&walk, tlv) || walk.entry.kind != LINK_NEIGHBOR)
        return false;
    while (neighbor_walk_next(&walk)) {
        struct reader in = walk.entry.sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);)
            if (sub.type == type && lists_address(sub.value, address))
                return true;
    }
    return false;
}

static bool any_tlv(const struct node *node, const char *text,
                    bool (*gives)(const struct tlv *, const struct prefix *))
{
    struct prefix address;
    if (node_pseudonode(node->id) || !prefix_parse(text, &address))
        return false;
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        if (gives(&walk.tlv, &address))
            return true;
    return false;
}

static bool has_router_id(const struct database *database, const struct node *node,
                          const char *text)
{
    (void)database;
    return any_tlv(node, text, tlv_gives_router_id);
}

/* Without TE a router sends no router ID, but it lists that address among its own. */
static bool has_address(const struct database *database, const struct node *node, const char *text)
{
    (void)database;
    return any_tlv(node, text, tlv_gives_address);
}

/* As traceroute shows a router. */
static bool has_link_address(const struct database *database, const struct node *node,
                             const char *text)
{
    (void)database;
    return any_tlv(node, text, tlv_gives_link_address);
}

/* In order, and each once. */
static u64_vec nodes_that(const struct database *database, node_test *test, const char *text)
{
    u64_vec found = {0};
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_EACH (const struct node, node, &database->levels[i].nodes)
            if (node->fragments && test(database, node, text) && node_level(database, node->id))
                need_memory(VEC_ADD(&found, node->id));
    VEC_SORT(&found, compare_u64);
    size_t kept = 0;
    VEC_EACH (const uint64_t, node, &found)
        if (kept == 0 || found.at[kept - 1] != *node)
            found.at[kept++] = *node;
    found.count = kept;
    return found;
}

bool database_has_name(const struct database *database, const char *name)
{
    u64_vec found = nodes_that(database, has_name_loosely, name);
    bool has_any = found.count > 0;
    VEC_FREE(&found);
    return has_any;
}

bool node_id_or_net_parse(const char *text, node_id *node)
{
    struct area area;
    system_id system;
    if (node_id_parse(text, node))
        return true;
    if (net_parse(text, &area, &system) != NULL)
        return false;
    *node = node_of(system, 0);
    return true;
}

static void complain_of_namesakes(const char *name, const u64_vec *found)
{
    complain("%zu routers are named \"%s\"; give one of their IDs:", found->count, name);
    VEC_EACH (const uint64_t, node, found)
        fprintf(stderr, "  %s\n",
                node_pseudonode(*node) ? node_id_text(*node).text
                                       : system_id_text(node_system(*node)).text);
}

static void complain_of_unknown(const struct database *database, const char *name)
{
    VEC(char *) names = {0};
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (const struct node, node, &database->levels[i].nodes) {
            if (!node_is_alive(node) || node_pseudonode(node->id))
                continue;
            char *copy = strdup(node_name(database, node->id).text);
            need_memory(copy && VEC_ADD(&names, copy));
        }
    }
    const char *nearest = nearest_word(name, (const char *const *)names.at, names.count);
    if (nearest)
        complain("no router is named \"%s\"; did you mean \"%s\"?", name, nearest);
    else
        complain("no router is named \"%s\" (show nodes lists them)", name);
    for (size_t i = 0; i < names.count; i++)
        free(names.at[i]);
    VEC_FREE(&names);
}

enum outcome query_look_up(const struct query *query, const char *name, node_id *node)
{
    static node_test *const tests[] = {has_name, has_name_loosely, has_router_id, has_address,
                                       has_link_address};
    const struct database *database =
        query->outage ? &query->outage->intact : &query->source->database;
    if (node_id_parse(name, node))
        return OUTCOME_DONE;
    u64_vec found = {0};
    for (size_t i = 0; i < COUNT_OF(tests) && found.count == 0; i++)
        found = nodes_that(database, tests[i], name);
    enum outcome outcome = OUTCOME_DONE;
    if (found.count == 1) {
        *node = found.at[0];
    } else if (found.count) {
        complain_of_namesakes(name, &found);
        outcome = OUTCOME_ERROR;
    } else if (!node_id_or_net_parse(name, node)) {
        complain_of_unknown(database, name);
        outcome = OUTCOME_NO;
    }
    VEC_FREE(&found);
    return outcome;
}

bool query_find_node(const struct query *query, const char *name, node_id *node)
{
    return query_look_up(query, name, node) == OUTCOME_DONE &&
           (node_level(&query->source->database, *node) ||
            REFUSE("%s has no live LSP in the database", name));
}

bool query_find_router(const struct query *query, const char *name, node_id *node)
{
    return query_find_node(query, name, node) &&
           (!node_pseudonode(*node) || REFUSE("%s is a LAN's pseudonode, not a router", name));
}

bool query_find_root(const struct query *query, node_id *root)
{
    bool is_found = query_has(query, WITH(ROOT))
                        ? query_find_router(query, query->options->text[OPTION_ROOT], root)
                        : query_daemon_node(query, root) ||
                              REFUSE("a file has no router of its own: give --root NODE");
    return is_found && (!outage_has_node(query->outage, *root) ||
                        REFUSE("%s cannot both fail and be the root; choose another with --root",
                               query_name(query, *root).text));
}
