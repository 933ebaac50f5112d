/* A twin's routers: who they are, and what each says of itself. */
#include "cli/export/twin/model.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

#include <ctype.h>
#include <stdio.h>

static void list_routers(struct twin *twin)
{
    u64_vec systems = {0};
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        VEC_EACH (const struct node, node, &twin->database->levels[level - 1].nodes)
            if ((twin->levels & level) && node_is_alive(node) && !node_pseudonode(node->id))
                need_memory(VEC_ADD(&systems, node_system(node->id)));
    VEC_SORT_UNIQUE(&systems, compare_u64);
    VEC_EACH (const uint64_t, system, &systems)
        need_memory(
            VEC_ADD(&twin->routers, (struct twin_router){*system, .settings = json_object()}));
    VEC_FREE(&systems);
}

static void read_views(const struct twin *twin, struct twin_router *router)
{
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct lsdb *db = &twin->database->levels[level - 1];
        uint32_t index = lsdb_find_live_node(db, node_of(router->system, 0));
        if (!(twin->levels & level) || index == NO_INDEX)
            continue;
        const struct node *node = router->nodes[level - 1] = &db->nodes.at[index];
        struct node_view *view = &router->views[level - 1];
        need_memory(view_build(view, db, index) && view_add_prefixes(view, node) &&
                    node_read(&router->readings[level - 1], db, index) &&
                    VEC_RESIZE(&router->uses[level - 1], view->links.count));
        router->levels |= level;
        router->multi_topology |= node_role(node, TOPOLOGY_IPV6).member;
        router->speaks[FAMILY_IPV4] |= node_speaks(node, NLPID_IPV4);
        router->speaks[FAMILY_IPV6] |= node_speaks(node, NLPID_IPV6) || router->multi_topology ||
                                       router->readings[level - 1].locators.count;
        VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
            router->speaks[advert->entry.prefix.family] = true;
    }
    router->speaks[FAMILY_IPV4] |= !router->speaks[FAMILY_IPV6];
}

/* As much of the hostname as a lab's name can hold, or else the system ID; never one in `taken`. */
static void choose_name(struct twin_router *router, struct reader hostname, json_t *taken)
{
    char stem[LAB_NAME_SIZE] = "";
    size_t length = 0;
    for (size_t i = 0; i < hostname.left && length + 1 < sizeof stem; i++) {
        uint8_t octet = hostname.at[i];
        if (length || isalnum(octet))
            stem[length++] = (char)(isalnum(octet) || octet == '.' || octet == '_' ? octet : '-');
    }
    snprintf(router->name, sizeof router->name, "%.31s",
             length ? stem : system_id_text(router->system).text);
    for (uint32_t n = 2; json_object_get(taken, router->name); n++)
        snprintf(router->name, sizeof router->name, "%.20s-%u", length ? stem : "router", n);
    put(taken, router->name, json_true());
}

static void add_name(struct twin *twin, struct twin_router *router, json_t *taken)
{
    struct reader hostname = database_hostname(twin->database, router->system);
    choose_name(router, hostname, taken);
    put_text(router->settings, "name", router->name);
    size_t length = hostname.left ? strnlen((const char *)hostname.at, hostname.left) : 0;
    if (length < hostname.left)
        twin_note(twin, router->name, "the hostname ends at its first zero octet");
    char safe[SAFE_TEXT_SIZE];
    text_make_safe(safe, sizeof safe, hostname.at, length);
    if (strcmp(safe, router->name) != 0)
        put_text(router->settings, "hostname", safe);
}

/* In groups of four digits, a NET whose area is one octet would seem to lack a group. */
static void add_net(json_t *nets, const struct area *area, system_id system)
{
    struct id_text id =
        area->length == 1 && system >> 32 ? mac_text(system) : system_id_text(system);
    for (char *colon; (colon = strchr(id.text, ':'));)
        *colon = '.';
    json_t *net = json_sprintf("%s.%s.00", area_text(area).text, id.text);
    bool is_new = true;
    for (size_t i = 0; i < json_array_size(nets); i++)
        is_new &= !json_equal(net, json_array_get(nets, i));
    if (is_new)
        json_array_append(nets, net);
    json_decref(net);
}

/* A level 2 LSP may list the areas of the router's neighbours too (ISO 10589 7.2.11). */
static void add_nets(struct twin *twin, struct twin_router *router)
{
    json_t *nets = json_array();
    VEC_EACH (const struct area, area, &router->readings[!router->nodes[0]].areas)
        add_net(nets, area, router->system);
    if (json_array_size(nets) == 0) {
        twin_note(twin, router->name, "no area is advertised, so 49.0001 stands in");
        add_net(nets, &(struct area){3, {0x49, 0, 1}}, router->system);
    }
    while (json_array_size(nets) > MAX_AREAS) {
        twin_note(twin, router->name, "areas after the third are left out");
        json_array_remove(nets, MAX_AREAS);
    }
    put(router->settings, "net",
        json_incref(json_array_size(nets) == 1 ? json_array_get(nets, 0) : nets));
    json_decref(nets);
}

/* aslad has one overload bit for all its levels and topologies. */
static void add_overload(struct twin *twin, struct twin_router *router)
{
    bool some = false, all = true;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        const struct node *node = router->nodes[slot_level(slot) - 1];
        struct node_role role =
            node ? node_role(node, plane_topology(slot % PLANE_COUNT)) : (struct node_role){0};
        some |= role.overloaded;
        all &= role.overloaded || !role.member;
    }
    router->overloaded = some;
    if (some)
        put(router->settings, "overload", json_true());
    if (some && !all)
        twin_note(twin, router->name,
                  "the overload bit is set at every level and in every topology");
}

static void add_prefix(struct twin *twin, struct twin_router *router, size_t at,
                       const struct prefix_advert *advert, const struct reach_entry *entry)
{
    bool in_own_topology = entry->prefix.family == FAMILY_IPV6 && router->multi_topology;
    if (entry->topology != (in_own_topology ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD))
        twin_note(twin, twin_prefix_place(router, &entry->prefix).text,
                  "a prefix in topology %u is left out", entry->topology);
    else if (!prefix_is_routable(&entry->prefix) || entry->metric > MAX_PATH_METRIC)
        twin_note(twin, twin_prefix_place(router, &entry->prefix).text,
                  "a prefix that is not for routing is left out");
    else
        need_memory(VEC_ADD(&router->prefixes[at],
                            (struct twin_prefix){prefix_masked(entry->prefix), entry->metric,
                                                 entry->down && at == 0, .advert = advert}));
    if (entry->external)
        twin_note(twin, twin_prefix_place(router, &entry->prefix).text,
                  "an external prefix is advertised as internal");
}

/* Routes use the least metric of a prefix that is listed more than once. */
static void read_prefixes(struct twin *twin, struct twin_router *router, size_t at)
{
    VEC_EACH (const struct prefix_advert, advert, &router->views[at].prefixes)
        for (uint32_t i = 0; i < advert->entry_count; i++)
            add_prefix(twin, router, at, advert, &advert->entries[i]);
    twin_prefixes_normalise(&router->prefixes[at]);
}

void twin_add_routers(struct twin *twin)
{
    json_t *taken = json_object();
    list_routers(twin);
    VEC_EACH (struct twin_router, router, &twin->routers) {
        settings_init(&router->config.router);
        read_views(twin, router);
        add_name(twin, router, taken);
        add_nets(twin, router);
        if (router->levels != LEVEL_2)
            put_text(router->settings, "level", levels_text(router->levels));
        if (!router->speaks[FAMILY_IPV6])
            put(router->settings, "ipv6", json_false());
        if (router->multi_topology)
            put(router->settings, "multi-topology", json_true());
        add_overload(twin, router);
        for (size_t at = 0; at < LEVEL_COUNT; at++)
            read_prefixes(twin, router, at);
    }
    json_decref(taken);
}
