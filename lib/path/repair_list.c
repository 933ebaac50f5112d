#include "lib/path/repair_list.h"

/* RFC 8986 10.2 and RFC 9800 12.1: each run of behaviours counts through the flavours PSP, USP and
 * USD. */
enum {
    END_WITH_USD = 28,
    END_X_WITH_USD = 32,
    END_NEXT_CSID = 43,
    END_X_NEXT_CSID = 52,
    END_DT6_NEXT_CSID = 62,
    END_DT4_NEXT_CSID = 63,
    END_DT46_NEXT_CSID = 64,
    FLAVORS = 4,
};

static bool is_in_run(unsigned behavior, unsigned first, unsigned count)
{
    return behavior - first < count;
}

static bool is_end(unsigned behavior)
{
    return is_in_run(behavior, SRV6_END, FLAVORS) || is_in_run(behavior, END_WITH_USD, FLAVORS) ||
           is_in_run(behavior, END_NEXT_CSID, 2 * FLAVORS);
}

static bool is_end_x(unsigned behavior)
{
    return is_in_run(behavior, SRV6_END_X, FLAVORS) ||
           is_in_run(behavior, END_X_WITH_USD, FLAVORS) ||
           is_in_run(behavior, END_X_NEXT_CSID, 2 * FLAVORS);
}

static bool decapsulates(unsigned behavior, enum family family)
{
    return is_in_run(behavior, END_WITH_USD, 2 * FLAVORS) ||
           is_in_run(behavior, END_NEXT_CSID + FLAVORS, FLAVORS) ||
           is_in_run(behavior, END_X_NEXT_CSID + FLAVORS, FLAVORS) || behavior == SRV6_END_DT46 ||
           behavior == END_DT46_NEXT_CSID ||
           (family == FAMILY_IPV4 ? behavior == SRV6_END_DT4 || behavior == END_DT4_NEXT_CSID
                                  : behavior == SRV6_END_DT6 || behavior == END_DT6_NEXT_CSID);
}

static const struct node_reading *reading_of(struct sid_finder *finder, uint32_t router)
{
    const struct lsdb *db = finder->ways->db;
    if (finder->read_router != router + 1)
        finder->failed |= !node_read(&finder->reading, db, router);
    finder->read_router = router + 1;
    return &finder->reading;
}

static unsigned depth_of(struct sid_finder *finder, uint32_t router, enum depth_type type,
                         unsigned otherwise)
{
    const struct node_reading *reading = reading_of(finder, router);
    VEC_EACH (const struct sid_depth, depth, &reading->depths)
        if (depth->type == type)
            return depth->value;
    return otherwise;
}

static const struct flex_slot *algorithm_of(const struct sid_finder *finder)
{
    static const struct flex_slot igp;
    unsigned slot = finder->ways->tree->slot;
    return slot ? &finder->ways->topology->data_planes.flex.at[slot - 1] : &igp;
}

uint32_t router_before(const struct sid_finder *finder, uint32_t router)
{
    uint32_t parent = finder->after->nodes.at[router].parent;
    while (finder->ways->graph.nodes.at[parent].pseudonode)
        parent = finder->after->nodes.at[parent].parent;
    return parent;
}

/* Leaves in `sids` those of the link by which `after` reaches the router. */
static bool read_link_to(struct sid_finder *finder, uint32_t to)
{
    uint32_t from = router_before(finder, to);
    const struct spf_node *way = &finder->after->nodes.at[to];
    while (way->parent != from)
        way = &finder->after->nodes.at[way->parent];
    finder->failed |=
        !view_build(&finder->view, finder->ways->db, from) ||
        !link_read_sids(reading_of(finder, from),
                        &finder->view.links.at[finder->ways->graph.arcs.at[way->arc].link],
                        &finder->sids);
    return !finder->failed;
}

static bool leads_to(const struct sid_finder *finder, bool is_on_lan, system_id neighbor,
                     uint32_t to)
{
    bool crosses_lan = finder->ways->graph.nodes.at[finder->after->nodes.at[to].parent].pseudonode;
    return is_on_lan == crosses_lan &&
           (!is_on_lan || node_of(neighbor, 0) == finder->ways->db->nodes.at[to].id);
}

static size_t sound_ranges(const struct label_block *block)
{
    return label_ranges_are_sound(block->ranges.at, block->ranges.count) ? block->ranges.count : 0;
}

static uint32_t label_in_block(struct sid_finder *finder, uint32_t router, uint32_t index)
{
    const struct label_block *block = &reading_of(finder, router)->srgb;
    return label_at(block->ranges.at, sound_ranges(block), index);
}

static bool push_label(struct repair_list *list, uint32_t label)
{
    if (!label || list->count == MAX_STACK_DEPTH)
        return false;
    list->labels[list->count++] = label;
    return true;
}

/* A SID of a set of links may lead over another of them. */
static bool push_adjacency(struct sid_finder *finder, uint32_t to, enum family family,
                           struct repair_list *list)
{
    const struct adjacency_sid *best = NULL;
    if (!read_link_to(finder, to))
        return false;
    VEC_EACH (const struct adjacency_sid, sid, &finder->sids.labels)
        if (leads_to(finder, sid->is_on_lan, sid->neighbor, to) &&
            !(sid->flags & ADJACENCY_SID_SET) &&
            (!best || !(best->flags & ADJACENCY_SID_IPV6) != (family == FAMILY_IPV4)))
            best = sid;
    return best &&
           push_label(list, best->sid.is_label ? best->sid.number
                                               : label_in_block(finder, router_before(finder, to),
                                                                best->sid.number));
}

/* An explicit null names the family of what follows it. */
static bool is_node_sid(const struct sid_finder *finder, const struct offer *own,
                        enum family family)
{
    const struct destination *prefix = &finder->ways->topology->destinations.at[own->destination];
    if (own->kind != OFFER_SID || !own->is_node || own->is_carried ||
        own->plane != finder->ways->tree->plane ||
        prefix->algorithm != algorithm_of(finder)->algorithm ||
        sid_index(finder->ways->table, own->destination) != own->value ||
        (own->last_hop == LAST_HOP_EXPLICIT_NULL && prefix->prefix.family != family))
        return false;
    for (const struct offer *offer = prefix->offers; offer; offer = offer->next)
        if (offer->rank == own->rank && offer->node != own->node && !offer->is_carried)
            return false;
    return true;
}

/* The SIDs of an algorithm follow its paths by segments, which need not be its paths by IP. */
static uint32_t node_label(struct sid_finder *finder, struct stretch stretch, enum family family)
{
    const struct vertex *vertex =
        &finder->ways->topology->vertices[finder->ways->tree->level - 1].at[stretch.to];
    for (size_t i = 0; !algorithm_of(finder)->by_ip && i < vertex->offer_count; i++) {
        const struct offer *offer = &vertex_offers(vertex)[i];
        uint32_t label = is_node_sid(finder, offer, family);
        for (uint32_t router = stretch.to; label && router != stretch.from;) {
            router = router_before(finder, router);
            label = label_in_block(finder, router, offer->value);
        }
        if (label)
            return label;
    }
    return 0;
}

/* Where a router has no SID of its own, the link to it serves. */
static bool push_stretch(struct sid_finder *finder, struct stretch stretch, enum family family,
                         struct repair_list *list)
{
    uint32_t linked[MAX_STACK_DEPTH];
    size_t count = 0;
    uint32_t label = 0;
    while (stretch.to != stretch.from &&
           (stretch.is_link || !(label = node_label(finder, stretch, family)))) {
        if (count == MAX_STACK_DEPTH)
            return false;
        linked[count++] = stretch.to;
        stretch.to = router_before(finder, stretch.to);
    }
    bool fits = !label || push_label(list, label);
    while (fits && count)
        fits = push_adjacency(finder, linked[--count], family, list);
    return fits;
}

bool list_labels(struct sid_finder *finder, const struct stretch *path, size_t count,
                 enum family family, struct repair_list *list)
{
    bool fits = count == 0 || finder->ways->topology->data_planes.mpls;
    *list = (struct repair_list){.form = REPAIR_LABELS};
    for (size_t i = 0; fits && i < count; i++)
        fits = push_stretch(finder, path[i], family, list);
    return fits;
}

size_t most_labels(struct sid_finder *finder, uint32_t neighbor)
{
    unsigned own = depth_of(finder, finder->ways->tree->root, MSD_BASE_MPLS, MAX_STACK_DEPTH);
    unsigned theirs = depth_of(finder, neighbor, MSD_BASE_MPLS, MAX_STACK_DEPTH);
    return MIN_OF(MIN_OF(own, theirs), MAX_STACK_DEPTH);
}

uint32_t label_at_release(struct sid_finder *finder, uint32_t destination, uint32_t router)
{
    const struct label_block *block = &reading_of(finder, router)->srgb;
    return label_for_router(finder->ways->table, finder->ways->topology, destination, router,
                            block->ranges.at, sound_ranges(block));
}

/* The SIDs of a repair, and the routers that they belong to. */
struct segments {
    struct srv6_sid sids[MAX_STACK_DEPTH];
    uint32_t routers[MAX_STACK_DEPTH];
    size_t count;
};

static bool add_segment(struct segments *found, uint32_t router, const struct srv6_sid *sid)
{
    if (!sid || found->count == MAX_STACK_DEPTH)
        return false;
    found->routers[found->count] = router;
    found->sids[found->count++] = *sid;
    return true;
}

/* With FAMILY_COUNT a plain End, and else one that takes the outer header off that family. */
static const struct srv6_sid *end_of(struct sid_finder *finder, uint32_t router, enum family family)
{
    const struct node_reading *reading = reading_of(finder, router);
    VEC_EACH (const struct prefix_advert, locator, &reading->locators) {
        if (locator->algorithm != algorithm_of(finder)->algorithm || locator->entry.down ||
            locator->entry.topology != plane_topology(finder->ways->tree->plane))
            continue;
        finder->failed |= !prefix_read(locator, &finder->values);
        if (finder->values.flags.left &&
            finder->values.flags.at[0] & (PREFIX_FLAG_READVERTISED | PREFIX_FLAG_ANYCAST))
            continue;
        VEC_EACH (const struct srv6_sid, sid, &finder->values.end_sids)
            if (family == FAMILY_COUNT ? is_end(sid->behavior)
                                       : decapsulates(sid->behavior, family))
                return sid;
    }
    return NULL;
}

static const struct srv6_sid *end_x_to(struct sid_finder *finder, uint32_t to)
{
    if (!read_link_to(finder, to))
        return NULL;
    VEC_EACH (const struct srv6_sid, sid, &finder->sids.end_x)
        if (sid->algorithm == algorithm_of(finder)->algorithm && is_end_x(sid->behavior) &&
            !(sid->flags & END_X_SET) && leads_to(finder, sid->is_on_lan, sid->neighbor, to))
            return sid;
    return NULL;
}

/* Only a locator of algorithm 0 is also a plain prefix. */
static bool routes_locators(struct sid_finder *finder, struct stretch stretch)
{
    for (uint32_t router = stretch.to; algorithm_of(finder)->algorithm && router != stretch.from;) {
        router = router_before(finder, router);
        if (!reading_of(finder, router)->has_srv6 && !finder->reading.locators.count)
            return false;
    }
    return true;
}

/* RFC 9352 4: a depth that is not advertised is 0. */
static bool fits_depths(struct sid_finder *finder, const struct segments *found, bool is_inserted)
{
    size_t total = found->count + is_inserted;
    uint32_t root = finder->ways->tree->root;
    for (size_t i = 0; i < found->count; i++)
        if (total - 1 - i > depth_of(finder, found->routers[i], MSD_SEGMENTS_LEFT, 0))
            return false;
    return reading_of(finder, root)->has_srv6 &&
           (total == 1 || (found->count <= depth_of(finder, root, MSD_ENCAPSULATION, 0) &&
                           (is_inserted || total <= depth_of(finder, found->routers[total - 1],
                                                             MSD_DECAPSULATION, 0))));
}

static bool finish_segments(struct sid_finder *finder, struct segments found, struct stretch last,
                            enum family family, enum repair_form form, struct repair_list *list)
{
    bool is_inserted = form == REPAIR_INSERTED;
    bool is_complete =
        last.is_link && (is_inserted || decapsulates(found.sids[found.count - 1].behavior, family));
    if (!(is_complete ||
          add_segment(&found, last.to,
                      end_of(finder, last.to, is_inserted ? FAMILY_COUNT : family))) ||
        !fits_depths(finder, &found, is_inserted))
        return false;
    *list = (struct repair_list){.count = (uint8_t)found.count, .form = (uint8_t)form};
    for (size_t i = 0; i < found.count; i++)
        memcpy(list->segments[i], found.sids[i].address.octets, sizeof list->segments[i]);
    return true;
}

/* RFC 9855 7.2: an End.X is routed to its router, and so needs no End before it. */
bool list_segments(struct sid_finder *finder, const struct stretch *path, size_t count,
                   enum family family, struct repair_list *list)
{
    struct segments found = {0};
    bool fits = count && finder->ways->topology->data_planes.srv6 && !algorithm_of(finder)->by_ip;
    for (size_t i = 0; fits && i < count; i++) {
        if (path[i].is_link)
            fits = add_segment(&found, path[i].from, end_x_to(finder, path[i].to));
        else
            fits = routes_locators(finder, path[i]) &&
                   (i + 1 == count || path[i + 1].is_link ||
                    add_segment(&found, path[i].to, end_of(finder, path[i].to, FAMILY_COUNT)));
    }
    return fits &&
           (finish_segments(finder, found, path[count - 1], family, REPAIR_ENCAPSULATED, list) ||
            (family == FAMILY_IPV6 &&
             finish_segments(finder, found, path[count - 1], family, REPAIR_INSERTED, list)));
}

void sid_finder_free(struct sid_finder *finder)
{
    node_reading_free(&finder->reading);
    view_free(&finder->view);
    link_sids_free(&finder->sids);
    prefix_values_free(&finder->values);
}
