/*
 * A twin's links. An interface has one metric, so a physical link whose levels or topologies differ
 * in theirs becomes several.
 */
#include "cli/export/twin/model.h"

#include "lib/wire/codes.h"

static struct twin_end *find_end(const struct twin_link *link, size_t router)
{
    VEC_EACH (struct twin_end, end, &link->ends)
        if (end->router == router)
            return end;
    return NULL;
}

static bool lan_lists(struct twin *twin, enum levels level, node_id lan, node_id router)
{
    const struct lsdb *db = &twin->database->levels[level - 1];
    uint32_t from = lsdb_find_live_node(db, lan);
    const struct vertex *vertices = twin->topology.vertices[level - 1].at;
    return from != NO_INDEX &&
           vertex_metric(&vertices[from], PLANE_STANDARD, lsdb_find_node(db, router)) != NO_WAY;
}

/* Those that advertise the physical link in the slot; on a LAN, if its pseudonode agrees. */
static void add_ends(struct twin *twin, struct twin_link *link, uint32_t index, size_t slot)
{
    const struct physical_link *physical = &twin->physical.list.at[index];
    enum levels level = slot_level(slot);
    ADVERTS_EACH (advert, &twin->physical, index) {
        node_id id = advert->is_from_far ? physical->far : physical->near;
        const struct twin_router *router = twin_find_router(twin, id);
        if (advert->level != level || !(twin->levels & level) ||
            advert->topology != plane_topology(slot % PLANE_COUNT))
            continue;
        const struct link *entry = &router->views[level - 1].links.at[advert->link];
        struct twin_end end = {(size_t)(router - twin->routers.at), .metric = entry->least_metric};
        end.adverts[slot] = entry;
        if (find_end(link, end.router) ||
            (node_pseudonode(entry->to) && !lan_lists(twin, level, entry->to, id)))
            continue;
        need_memory(VEC_ADD(&link->ends, end));
        link->lans[level - 1] = node_pseudonode(entry->to) ? entry->to : 0;
    }
}

static bool has_same_metrics(const struct twin_link *link, const struct twin_link *added)
{
    VEC_EACH (const struct twin_end, end, &added->ends)
        if (find_end(link, end->router) && find_end(link, end->router)->metric != end->metric)
            return false;
    return true;
}

/* Into one of the links from `index` on, or else a new one. */
static void merge_slot(struct twin *twin, size_t index, const struct twin_link *added, size_t slot)
{
    size_t at = slot_level(slot) - 1;
    while (index < twin->links.count && !has_same_metrics(&twin->links.at[index], added))
        index++;
    if (index == twin->links.count && added->ends.count == 1) {
        if (added->lans[at])
            twin_note(twin, twin_node_place(twin, added->lans[at]).text,
                      "a LAN with only one router is left out");
        return;
    }
    need_memory(index < twin->links.count ||
                VEC_ADD(&twin->links, (struct twin_link){.physical = added->physical}));
    struct twin_link *link = &twin->links.at[index];
    link->lans[at] = added->lans[at];
    VEC_EACH (const struct twin_end, end, &added->ends) {
        struct twin_router *router = &twin->routers.at[end->router];
        router->uses[at].at[end->adverts[slot] - router->views[at].links.at]++;
        if (find_end(link, end->router))
            find_end(link, end->router)->adverts[slot] = end->adverts[slot];
        else
            need_memory(VEC_ADD(&router->ports, (struct port){index, link->ends.count}) &&
                        VEC_ADD(&link->ends, *end));
    }
}

/* One link between two routers, or all the ports of a LAN. */
static void add_segment(struct twin *twin, const uint32_t *physical, size_t count)
{
    size_t first = twin->links.count;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        struct twin_link added = {.physical = *physical};
        for (size_t i = 0; i < count; i++)
            add_ends(twin, &added, physical[i], slot);
        if (added.ends.count > (twin_link_is_lan(&added) ? 0 : 1))
            merge_slot(twin, first, &added, slot);
        VEC_FREE(&added.ends);
    }
}

static void describe_end(struct twin *twin, const struct twin_link *link, struct twin_end *end)
{
    const struct twin_router *router = &twin->routers.at[end->router];
    json_t *settings = end->settings = json_pack("{ss}", "router", router->name);
    enum levels levels = twin_end_levels(end);
    if (twin_link_is_lan(link))
        put_text(settings, "network", "broadcast");
    if (!twin_end_has_family(twin, end, FAMILY_IPV4))
        put(settings, "ipv4", json_false());
    if (!twin_end_has_family(twin, end, FAMILY_IPV6) && router->speaks[FAMILY_IPV6])
        put(settings, "ipv6", json_false());
    if (end->metric != DEFAULT_METRIC)
        put_number(settings, "metric", MAX_OF(end->metric, 1));
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (end->adverts[slot] && end->metric == 0)
            twin_note(twin, twin_link_place(twin, router, end->adverts[slot]).text,
                      "a link's metric of 0 becomes 1");
        if (!end->adverts[slot] && (levels & slot_level(slot)) &&
            twin_end_has_plane(end, slot % PLANE_COUNT))
            twin_note(twin, router->name, "a link is in the same topologies at both its levels");
    }
    end->metric = MAX_OF(end->metric, 1);
}

/* The DIS stays the DIS, but numbers its pseudonodes by the order of its LANs. */
static void keep_dis(struct twin *twin, size_t index)
{
    enum {
        DIS_PRIORITY = 100
    };
    const struct twin_link *link = &twin->links.at[index];
    node_id lan = link->lans[1] ? link->lans[1] : link->lans[0];
    const struct twin_router *dis = twin_find_router(twin, node_of(node_system(lan), 0));
    const struct twin_end *end = dis ? find_end(link, (size_t)(dis - twin->routers.at)) : NULL;
    unsigned number = 0;
    if (end) {
        put_number(end->settings, "priority", DIS_PRIORITY);
        VEC_EACH (const struct port, port, &dis->ports)
            number += port->link <= index && twin_link_is_lan(&twin->links.at[port->link]);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        if (link->lans[at] && (!end || link->lans[at] != node_of(dis->system, (uint8_t)number)))
            twin_note(twin, twin_node_place(twin, link->lans[at]).text,
                      "a LAN has another pseudonode ID");
}

void twin_add_links(struct twin *twin)
{
    const struct physical_links *physical = &twin->physical;
    for (uint32_t index = 0; index < physical->list.count; index++)
        if (!node_pseudonode(physical->list.at[index].far))
            add_segment(twin, &index, 1);
    for (struct link_range lan = {0}; lan.end < physical->ports.count;) {
        lan = lan_ports(physical, physical->list.at[physical->ports.at[lan.end]].far);
        add_segment(twin, physical->ports.at + lan.first, lan.end - lan.first);
    }
    for (size_t index = 0; index < twin->links.count; index++) {
        struct twin_link *link = &twin->links.at[index];
        VEC_EACH (struct twin_end, end, &link->ends)
            describe_end(twin, link, end);
        if (twin_link_is_lan(link))
            keep_dis(twin, index);
    }
}
