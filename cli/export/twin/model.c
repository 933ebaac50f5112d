#include "cli/export/twin/model.h"

#include <stdarg.h>
#include <stdio.h>

struct twin_router *twin_find_router(const struct twin *twin, node_id node)
{
    system_id system = node_system(node);
    return node_pseudonode(node) ? NULL : VEC_FIND(&twin->routers, &system, compare_u64);
}

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

const struct twin_prefix *twin_find_prefix(const twin_prefix_set *set, const struct prefix *prefix)
{
    return VEC_FIND(set, prefix, compare_prefixes);
}

size_t twin_seek_prefix(const twin_prefix_set *set, const struct prefix *range)
{
    return VEC_SEEK(set, range, compare_prefixes);
}

static int compare_entries(const void *first, const void *second)
{
    const struct twin_prefix *a = first, *b = second;
    int order = prefix_compare(&a->prefix, &b->prefix);
    if (order == 0)
        order = ORDER_OF(a->down, b->down);
    return order ? order : ORDER_OF(a->metric, b->metric);
}

void twin_prefixes_normalise(twin_prefix_set *set)
{
    VEC_SORT(set, compare_entries);
    size_t kept = 0;
    VEC_EACH (const struct twin_prefix, entry, set)
        if (kept == 0 || prefix_compare(&entry->prefix, &set->at[kept - 1].prefix) != 0)
            set->at[kept++] = *entry;
    set->count = kept;
}

enum levels twin_end_levels(const struct twin_end *end)
{
    unsigned levels = LEVEL_NONE;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        levels |= end->adverts[slot] ? slot_level(slot) : LEVEL_NONE;
    return levels;
}

bool twin_end_has_plane(const struct twin_end *end, enum plane plane)
{
    return end->adverts[slot_of(LEVEL_1, plane)] || end->adverts[slot_of(LEVEL_2, plane)];
}

bool twin_end_has_family(const struct twin *twin, const struct twin_end *end, enum family family)
{
    const struct twin_router *router = &twin->routers.at[end->router];
    if (!router->multi_topology)
        return router->speaks[family];
    return twin_end_has_plane(end, family == FAMILY_IPV4 ? PLANE_STANDARD : PLANE_IPV6);
}

struct link_ids twin_end_ids(const struct twin_end *end)
{
    struct link_ids ids = {0};
    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        for (enum link_id_type type = 0; end->adverts[slot] && type < LINK_ID_TYPE_COUNT; type++)
            if (link_ids_has(&end->adverts[slot]->ids, type) && !link_ids_has(&ids, type))
                link_ids_set(&ids, type, link_ids_get(&end->adverts[slot]->ids, type).at);
    return ids;
}

struct twin_place twin_node_place(const struct twin *twin, node_id node)
{
    const struct twin_router *router = twin_find_router(twin, node_of(node_system(node), 0));
    struct twin_place place;
    size_t used = (size_t)snprintf(place.text, sizeof place.text, "%s",
                                   router ? router->name : system_id_text(node_system(node)).text);
    if (node_pseudonode(node))
        snprintf(place.text + used, sizeof place.text - used, ".%02x", node_pseudonode(node));
    return place;
}

static bool has_parallel(const struct twin_router *from, const struct link *link)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        size_t count = 0;
        VEC_EACH (const struct link, other, &from->views[i].links)
            count += other->to == link->to && other->topology == link->topology &&
                     other->kind == link->kind;
        if (count > 1)
            return true;
    }
    return false;
}

struct twin_place twin_link_place(const struct twin *twin, const struct twin_router *from,
                                  const struct link *link)
{
    struct twin_place place;
    size_t used = (size_t)snprintf(place.text, sizeof place.text, "%s>%.40s", from->name,
                                   twin_node_place(twin, link->to).text);
    if (link->ids.present && has_parallel(from, link))
        snprintf(place.text + used, sizeof place.text - used, " (%s)",
                 link_ids_text(&link->ids).text);
    return place;
}

struct twin_place twin_prefix_place(const struct twin_router *router, const struct prefix *prefix)
{
    struct twin_place place;
    snprintf(place.text, sizeof place.text, "%s (%s)", router->name, prefix_text(prefix).text);
    return place;
}

void twin_note(struct twin *twin, const char *place, const char *what, ...)
{
    char text[400];
    va_list arguments;
    va_start(arguments, what);
    vsnprintf(text, sizeof text, what, arguments);
    va_end(arguments);
    if (!json_object_get(twin->notes, text))
        put(twin->notes, text, json_object());
    put(json_object_get(twin->notes, text), place, json_true());
}

void twin_free(struct twin *twin)
{
    VEC_EACH (struct twin_link, link, &twin->links) {
        VEC_EACH (struct twin_end, end, &link->ends) {
            VEC_FREE(&end->addresses);
            json_decref(end->settings);
        }
        VEC_FREE(&link->ends);
    }
    VEC_EACH (struct twin_router, router, &twin->routers) {
        for (size_t i = 0; i < LEVEL_COUNT; i++) {
            view_free(&router->views[i]);
            node_reading_free(&router->readings[i]);
            VEC_FREE(&router->uses[i]);
            VEC_FREE(&router->prefixes[i]);
        }
        VEC_FREE(&router->ports);
        VEC_FREE(&router->loopback);
        settings_free(&router->config.router);
        json_decref(router->settings);
    }
    VEC_FREE(&twin->links);
    VEC_FREE(&twin->routers);
    link_subnets_free(&twin->subnets);
    physical_links_free(&twin->physical);
    topology_free(&twin->topology);
    prefix_values_free(&twin->values);
    json_decref(twin->address_owners);
    json_decref(twin->notes);
}
