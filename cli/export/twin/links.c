/*
 * A twin's links. At each level and in each topology, the routers' advertisements are paired into
 * strands; the strands that one interface can send are then merged into a link.
 */
#include "cli/export/twin/stages.h"

#include "lib/wire/codes.h"

typedef VEC(const struct link *) advert_list;

struct wiring {
    struct twin *twin;
    size_t slot;
    size_t earlier_links; /* of the slots before: only those can take a strand of this one */
    struct node_view lan;
};

/* Entries that cannot be told apart are listed once for each. */
static advert_list adverts_towards(const struct twin_router *router, size_t slot, node_id to)
{
    advert_list list = {0};
    VEC_EACH (const struct link, link, &router->views[slot_level(slot) - 1].links)
        if (link->to == to && link->kind == LINK_NEIGHBOR &&
            link->topology == plane_topology(slot % PLANE_COUNT))
            for (uint32_t i = 0; i < link_parallel_count(link); i++)
                need_memory(VEC_ADD(&list, link));
    return list;
}

static void add_end(struct wiring *wiring, struct twin_link *strand,
                    const struct twin_router *router, const struct link *advert)
{
    struct twin_end end = {.router = (size_t)(router - wiring->twin->routers.at),
                           .metric = advert->least_metric};
    end.adverts[wiring->slot] = advert;
    need_memory(VEC_ADD(&strand->ends, end));
}

static struct twin_end *find_end(const struct twin_link *link, size_t router)
{
    VEC_EACH (struct twin_end, end, &link->ends)
        if (end->router == router)
            return end;
    return NULL;
}

enum likeness {
    UNLIKE,
    COMPATIBLE,
    IDENTIFIED,
};

static enum likeness compare_with_strand(const struct twin_link *link,
                                         const struct twin_link *strand, size_t slot)
{
    size_t at = slot_level(slot) - 1, shared = 0;
    bool identified = strand->lans[at] && link->lans[at] == strand->lans[at];
    if (twin_link_is_lan(link) != twin_link_is_lan(strand) || (link->lans[at] && !identified))
        return UNLIKE;
    VEC_EACH (const struct twin_end, added, &strand->ends) {
        const struct twin_end *end = find_end(link, added->router);
        if (!end)
            continue;
        struct link_ids ids = twin_end_ids(end);
        const struct link_ids *added_ids = &added->adverts[slot]->ids;
        bool matches = link_ids_match(&ids, added_ids);
        if (end->adverts[slot] || end->metric != added->metric ||
            (!matches && (ids.present & added_ids->present)))
            return UNLIKE;
        identified |= matches;
        shared++;
    }
    if (identified && (twin_link_is_lan(link) || shared == 2))
        return IDENTIFIED;
    return shared == strand->ends.count && shared == link->ends.count ? COMPATIBLE : UNLIKE;
}

/* The index of the link that the strand belongs to, or else the number of links. */
static size_t find_link(const struct wiring *wiring, const struct twin_link *strand)
{
    const struct twin *twin = wiring->twin;
    size_t found = twin->links.count;
    enum likeness best = UNLIKE;
    VEC_EACH (const struct twin_end, end, &strand->ends) {
        VEC_EACH (const struct twin_port, port, &twin->routers.at[end->router].ports) {
            if (port->link >= wiring->earlier_links)
                break;
            enum likeness likeness =
                compare_with_strand(&twin->links.at[port->link], strand, wiring->slot);
            if (likeness > best)
                found = port->link;
            best = MAX_OF(best, likeness);
        }
    }
    return found;
}

/* Takes over the strand. */
static void merge_strand(struct wiring *wiring, struct twin_link *strand)
{
    struct twin *twin = wiring->twin;
    size_t index = find_link(wiring, strand), at = slot_level(wiring->slot) - 1;
    bool is_new = index == twin->links.count;
    if (is_new && strand->ends.count == 1)
        twin_note(twin, twin_node_place(twin, strand->lans[at]).text,
                  "a LAN with only one router is left out");
    if (!is_new || strand->ends.count > 1) {
        need_memory(!is_new || VEC_RESIZE(&twin->links, index + 1));
        struct twin_link *link = &twin->links.at[index];
        link->lans[at] = strand->lans[at];
        VEC_EACH (const struct twin_end, added, &strand->ends) {
            struct twin_end *end = find_end(link, added->router);
            if (end)
                end->adverts[wiring->slot] = added->adverts[wiring->slot];
            else
                need_memory(VEC_ADD(&twin->routers.at[added->router].ports,
                                    (struct twin_port){index, link->ends.count}) &&
                            VEC_ADD(&link->ends, *added));
        }
    }
    VEC_FREE(&strand->ends);
}

static bool are_reverses(const struct link *a, const struct link *b)
{
    struct link_ids reversed = link_ids_reversed(&a->ids);
    return link_ids_match(&reversed, &b->ids);
}

static bool share_small_subnet(const struct link *a, const struct link *b)
{
    enum {
        LENGTH = 30
    };
    if (!link_ids_has(&a->ids, LINK_ID_LOCAL_IPV4) || !link_ids_has(&b->ids, LINK_ID_LOCAL_IPV4))
        return false;
    struct prefix subnet = link_ids_address(&a->ids, LINK_ID_LOCAL_IPV4);
    struct prefix other = link_ids_address(&b->ids, LINK_ID_LOCAL_IPV4);
    subnet.length = LENGTH;
    return prefix_contains(&subnet, &other);
}

static bool have_one_metric(const struct link *a, const struct link *b)
{
    return a->metric == b->metric;
}

static bool are_left_over(const struct link *a, const struct link *b)
{
    return a && b;
}

/* Parallel links are paired by the best evidence that there is. */
static void pair_routers(struct wiring *wiring, const struct twin_router *a,
                         const struct twin_router *b)
{
    static bool (*const evidence[])(const struct link *, const struct link *) = {
        are_reverses, share_small_subnet, have_one_metric, are_left_over};
    advert_list out = adverts_towards(a, wiring->slot, node_of(b->system, 0));
    advert_list back = adverts_towards(b, wiring->slot, node_of(a->system, 0));
    for (size_t test = 0; test < COUNT_OF(evidence); test++) {
        VEC_EACH (const struct link *, forward, &out) {
            for (size_t i = 0; *forward && i < back.count; i++) {
                if (!back.at[i] || !evidence[test](*forward, back.at[i]))
                    continue;
                struct twin_link strand = {0};
                add_end(wiring, &strand, a, *forward);
                add_end(wiring, &strand, b, back.at[i]);
                merge_strand(wiring, &strand);
                *forward = back.at[i] = NULL;
            }
        }
    }
    VEC_FREE(&out);
    VEC_FREE(&back);
}

static void pair_neighbors(struct wiring *wiring, const struct twin_router *router)
{
    u64_vec neighbors = {0};
    VEC_EACH (const struct link, link, &router->views[slot_level(wiring->slot) - 1].links)
        need_memory(VEC_ADD(&neighbors, link->to));
    VEC_SORT(&neighbors, compare_u64);
    for (size_t i = 0; i < neighbors.count; i++) {
        const struct twin_router *other = twin_find_router(wiring->twin, neighbors.at[i]);
        if (other && other > router && (i == 0 || neighbors.at[i] != neighbors.at[i - 1]))
            pair_routers(wiring, router, other);
    }
    VEC_FREE(&neighbors);
}

static void gather_lan(struct wiring *wiring, const struct lsdb *db, node_id lan)
{
    struct twin *twin = wiring->twin;
    struct twin_link strand = {0};
    strand.lans[db->level - 1] = lan;
    need_memory(view_build(&wiring->lan, db, lsdb_find_node(db, lan)));
    VEC_EACH (const struct link, member, &wiring->lan.links) {
        const struct twin_router *router = twin_find_router(twin, member->to);
        advert_list adverts =
            router ? adverts_towards(router, wiring->slot, lan) : (advert_list){0};
        if (adverts.count && !find_end(&strand, (size_t)(router - twin->routers.at)))
            add_end(wiring, &strand, router, adverts.at[0]);
        else if (!adverts.count && wiring->slot % PLANE_COUNT == PLANE_STANDARD &&
                 !(router && router->multi_topology))
            twin_note(twin, twin_node_place(twin, member->to).text,
                      "LAN %s lists a router that does not list it",
                      twin_node_place(twin, lan).text);
        if (member->metric)
            twin_note(twin, twin_node_place(twin, lan).text, "a pseudonode's own metric becomes 0");
        VEC_FREE(&adverts);
    }
    if (strand.ends.count)
        merge_strand(wiring, &strand);
}

static void gather_lans(struct wiring *wiring)
{
    struct lsdb *db = &wiring->twin->database->levels[slot_level(wiring->slot) - 1];
    size_t at = lsdb_seek(db, 0);
    for (const struct lsp *lsp; (lsp = lsdb_next(db, &at));)
        if (node_pseudonode(lsp_id_node(lsp->id)) && lsp_id_fragment(lsp->id) == 0 && !lsp->purged)
            gather_lan(wiring, db, lsp_id_node(lsp->id));
}

/* By link of the router's view at one level. */
static u32_vec count_uses(const struct twin *twin, const struct twin_router *router, size_t at)
{
    const struct node_view *view = &router->views[at];
    u32_vec uses = {0};
    need_memory(VEC_RESIZE(&uses, view->links.count));
    VEC_EACH (const struct twin_port, port, &router->ports) {
        const struct twin_end *end = twin_end_at(twin, port);
        for (size_t slot = 0; slot < SLOT_COUNT; slot++)
            if (end->adverts[slot] && slot_level(slot) == at + 1)
                uses.at[end->adverts[slot] - view->links.at]++;
    }
    for (size_t i = 0; i < view->links.count; i++)
        if (view->links.at[i].kind != LINK_NEIGHBOR)
            VEC_EACH (const struct twin_port, port, &router->ports)
                uses.at[i] += twin_end_has_member(twin_end_at(twin, port), &view->links.at[i])
                                  ? SLOT_COUNT
                                  : 0;
    return uses;
}

static void note_unused(struct twin *twin, const struct twin_router *router, size_t at)
{
    u32_vec uses = count_uses(twin, router, at);
    VEC_EACH (const struct link, link, &router->views[at].links) {
        if (uses.at[link - router->views[at].links.at] >= link_parallel_count(link))
            continue;
        struct twin_place place = twin_link_place(twin, router, link);
        if (link->kind != LINK_NEIGHBOR)
            twin_note(twin, link->to ? place.text : router->name,
                      "a link of the kind %s is left out", link_kind_name(link->kind));
        else if (link->topology != TOPOLOGY_STANDARD && link->topology != TOPOLOGY_IPV6)
            twin_note(twin, place.text, "a link in topology %u is left out", link->topology);
        else if (lsdb_find_live_node(&twin->database->levels[at], link->to) == NO_INDEX)
            twin_note(twin, place.text,
                      "a router or LAN that is only mentioned is left out, with the link to it");
        else
            twin_note(twin, place.text,
                      "a link that is advertised in one direction only is left out");
    }
    VEC_FREE(&uses);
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
        VEC_EACH (const struct twin_port, port, &dis->ports)
            number += port->link <= index && twin_link_is_lan(&twin->links.at[port->link]);
    }
    for (size_t at = 0; at < LEVEL_COUNT; at++)
        if (link->lans[at] && (!end || link->lans[at] != node_of(dis->system, (uint8_t)number)))
            twin_note(twin, twin_node_place(twin, link->lans[at]).text,
                      "a LAN has another pseudonode ID");
}

void twin_add_links(struct twin *twin)
{
    struct wiring wiring = {.twin = twin};
    for (; wiring.slot < SLOT_COUNT; wiring.slot++) {
        if (!(twin->levels & slot_level(wiring.slot)))
            continue;
        wiring.earlier_links = twin->links.count;
        VEC_EACH (const struct twin_router, router, &twin->routers)
            pair_neighbors(&wiring, router);
        gather_lans(&wiring);
    }
    view_free(&wiring.lan);
    for (size_t index = 0; index < twin->links.count; index++) {
        struct twin_link *link = &twin->links.at[index];
        VEC_EACH (struct twin_end, end, &link->ends)
            describe_end(twin, link, end);
        if (twin_link_is_lan(link))
            keep_dis(twin, index);
    }
    VEC_EACH (const struct twin_router, router, &twin->routers)
        for (size_t at = 0; at < LEVEL_COUNT; at++)
            note_unused(twin, router, at);
}
