/* From what a user calls a node to its ID. */
#include "cli/core/query.h"
#include "common/config/keys.h"
#include "lib/path/reachable.h"
#include "lib/te/node_read.h"
#include "lib/wire/codes.h"

#include <strings.h>

enum {
    NAMESAKES_JUDGED = 8 /* each takes a walk through the network */
};

/* What a user may call a router by, the closest first. */
enum handle {
    HANDLE_NAME,
    HANDLE_NAME_LOOSELY,
    HANDLE_ROUTER_ID,
    HANDLE_ADDRESS,      /* without TE a router sends no router ID, but it lists that address */
    HANDLE_LINK_ADDRESS, /* as traceroute shows a router */
    HANDLE_COUNT,
};

struct lookup {
    const struct database *database;
    const char *text;
    struct prefix address; /* length 0 unless the text is one */
    struct node_reading router;
    struct node_view view;
    struct link_sids rest;
};

/* Routers print their own node as "r1.00". */
static bool has_name_loosely(const struct lookup *lookup, node_id node)
{
    struct node_name name = node_name(lookup->database, node);
    size_t length = strlen(name.text);
    return strncasecmp(lookup->text, name.text, length) == 0 &&
           (!lookup->text[length] ||
            (!node_pseudonode(node) && strcmp(lookup->text + length, ".00") == 0));
}

static bool is_among(const struct prefix *address, const struct prefix *list, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (prefix_compare(address, &list[i]) == 0)
            return true;
    return false;
}

static bool has_link_address(struct lookup *lookup, const struct lsdb *db, uint32_t node)
{
    bool is_ipv4 = lookup->address.family == FAMILY_IPV4;
    struct reader wanted = reader_of(lookup->address.octets, family_octets(lookup->address.family));
    bool has_it = false;
    need_memory(view_build(&lookup->view, db, node));
    VEC_EACH (const struct link, link, &lookup->view.links) {
        enum link_id_type type = is_ipv4 ? LINK_ID_LOCAL_IPV4 : LINK_ID_LOCAL_IPV6;
        if (link->kind != LINK_NEIGHBOR || !link_ids_has(&link->ids, type))
            continue;
        has_it |= readers_equal(link_ids_get(&link->ids, type), wanted);
        need_memory(link_read_sids(&lookup->router, link, &lookup->rest));
        VEC_EACH (const struct tlv, further, &lookup->rest.others)
            has_it |= further->type == (is_ipv4 ? SUB_LOCAL_IPV4 : SUB_LOCAL_IPV6) &&
                      readers_equal(further->value, wanted);
    }
    return has_it;
}

static bool answers_to(struct lookup *lookup, enum handle handle, const struct lsdb *db,
                       uint32_t node)
{
    const struct node_reading *router = &lookup->router;
    const struct prefix *address = &lookup->address;
    node_id id = db->nodes.at[node].id;
    if (handle == HANDLE_NAME)
        return strcmp(lookup->text, node_name(lookup->database, id).text) == 0;
    if (handle == HANDLE_NAME_LOOSELY)
        return has_name_loosely(lookup, id);
    if (node_pseudonode(id) || !address->length)
        return false;
    need_memory(node_read(&lookup->router, db, node));
    if (handle == HANDLE_ROUTER_ID)
        return is_among(address, router->router_id, FAMILY_COUNT) ||
               is_among(address, router->capability_id, FAMILY_COUNT) ||
               is_among(address, &router->header_id, 1);
    return handle == HANDLE_ADDRESS
               ? is_among(address, router->addresses.at, router->addresses.count)
               : has_link_address(lookup, db, node);
}

/* In order, and each once. */
static u64_vec nodes_called(const struct database *database, enum handle handle, const char *text)
{
    struct lookup lookup = {database, .text = text};
    u64_vec found = {0};
    lookup.address = prefix_parse(text, &lookup.address)
                         ? address_of(lookup.address.family, lookup.address.octets)
                         : (struct prefix){0};
    for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++)
        for (uint32_t node = 0; node < db->nodes.count; node++)
            if (node_is_alive(&db->nodes.at[node]) && answers_to(&lookup, handle, db, node))
                need_memory(VEC_ADD(&found, db->nodes.at[node].id));
    VEC_SORT_UNIQUE(&found, compare_u64);
    node_reading_free(&lookup.router);
    view_free(&lookup.view);
    link_sids_free(&lookup.rest);
    return found;
}

/* "edge@0000.0000.0002", as a name that is not its own alone is shown. */
static bool parse_name_with_id(const struct database *database, const char *text, node_id *node)
{
    const char *mark = strrchr(text, '@');
    if (!mark || !node_id_parse(mark + 1, node))
        return false;
    struct node_name name = node_name(database, node_of(node_system(*node), 0));
    return strlen(name.text) == (size_t)(mark - text) &&
           strncasecmp(text, name.text, strlen(name.text)) == 0;
}

bool database_has_name(const struct database *database, const char *name)
{
    u64_vec found = nodes_called(database, HANDLE_NAME_LOOSELY, name);
    node_id node;
    bool has_any = found.count > 0 || parse_name_with_id(database, name, &node);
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

static bool is_reachable(const struct query *query, const struct database *database, node_id node)
{
    node_id viewer = NO_VIEWER;
    bool is_found = false;
    query_daemon_node(query, &viewer);
    for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++) {
        struct bitset reachable = {0};
        uint32_t index = lsdb_find_live_node(db, node);
        need_memory(index == NO_INDEX || find_reachable(db, viewer, &reachable));
        is_found |= index != NO_INDEX && bitset_has(&reachable, index);
        bitset_free(&reachable);
    }
    return is_found;
}

static void complain_of_namesakes(const struct query *query, const struct database *database,
                                  const char *name, const u64_vec *found)
{
    complain("%zu routers are named \"%s\"; give one of their IDs:", found->count, name);
    VEC_EACH (const uint64_t, node, found)
        fprintf(stderr, "  %s%s\n",
                node_pseudonode(*node) ? node_id_text(*node).text
                                       : system_id_text(node_system(*node)).text,
                found->count > NAMESAKES_JUDGED || is_reachable(query, database, *node)
                    ? ""
                    : " (unreachable: perhaps the stale LSP of a router that was replaced)");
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
    const struct database *database = query->intact ? query->intact : &query->source->database;
    if (node_id_parse(name, node) || parse_name_with_id(database, name, node))
        return OUTCOME_DONE;
    u64_vec found = {0};
    for (enum handle handle = 0; handle < HANDLE_COUNT && found.count == 0; handle++)
        found = nodes_called(database, handle, name);
    enum outcome outcome = OUTCOME_DONE;
    if (found.at && found.count == 1) {
        *node = found.at[0];
    } else if (found.count) {
        complain_of_namesakes(query, database, name, &found);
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
    return is_found && (!query->failed_nodes || !VEC_FIND(query->failed_nodes, root, compare_u64) ||
                        REFUSE("%s cannot both fail and be the root; choose another with --root",
                               query_name(query, *root).text));
}

bool query_find_viewer(const struct query *query, node_id *viewer)
{
    if (query->from && query->to)
        return query_find_router(query, query->from, viewer);
    if (query_has(query, WITH(ROOT)))
        return query_find_root(query, viewer);
    query_daemon_node(query, viewer);
    return true;
}
