#include "lib/path/derive.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/path/derivation.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

/* RFC 3787 5: narrow external metrics lie above all narrow internal ones. */
#define EXTERNAL_METRIC_OFFSET 64U

static int compare_edges(const void *left, const void *right)
{
    const struct edge *a = left;
    const struct edge *b = right;
    if (a->to != b->to)
        return ORDER_OF(a->to, b->to);
    return ORDER_OF((uint32_t)a->metric << 8 | a->planes, (uint32_t)b->metric << 8 | b->planes);
}

/* Of parallel links, only the cheapest in each plane can be on a shortest path. */
static void keep_cheapest_edges(const struct derivation *derivation)
{
    struct topology *topology = derivation->topology;
    size_t kept = 0;
    unsigned served = 0;
    VEC_SORT(&topology->new_edges, compare_edges);
    for (size_t i = 0; i < topology->new_edges.count; i++) {
        struct edge edge = topology->new_edges.at[i];
        if (kept && topology->new_edges.at[kept - 1].to != edge.to)
            served = 0;
        if (edge.planes & ~served)
            topology->new_edges.at[kept++] = edge;
        else
            lsdb_release_node(derivation->db, edge.to);
        served |= edge.planes;
    }
    topology->new_edges.count = kept;
}

/* A pseudonode's metrics count like any others: a DIS drains a router with them (RFC 8500 3.3). */
static bool collect_edges(const struct derivation *derivation)
{
    struct topology *topology = derivation->topology;
    const struct node_view *view = &topology->view;
    if (!VEC_RESERVE(&topology->new_edges, view->links.count))
        return false;
    VEC_EACH (const struct link, link, &view->links) {
        unsigned planes = link_planes(view, link);
        if (!planes)
            continue;
        uint32_t to = lsdb_hold_node(derivation->db, link->to);
        if (to == NO_INDEX)
            return false;
        uint32_t metric = link_route_metric(link, topology->repeated_metric);
        topology->new_edges.at[topology->new_edges.count++] =
            (struct edge){to, metric & MAX_LINK_METRIC, (uint8_t)planes};
    }
    keep_cheapest_edges(derivation);
    return true;
}

static bool offer_entry(const struct derivation *derivation, const struct reach_entry *entry)
{
    struct offer offer = offer_for(derivation, entry);
    offer.metric += entry->external_metric ? EXTERNAL_METRIC_OFFSET : 0;
    return !entry_is_usable(entry) ||
           add_offer(derivation, &(struct destination){.prefix = entry->prefix}, offer);
}

/* RFC 1195 1.2: a level 1 router sends what it has no route for to the nearest attached one. */
static bool offer_defaults(const struct derivation *derivation, enum plane plane)
{
    const struct node *node = &derivation->node;
    struct offer offer = {.rank = RANK_ATTACHED_DEFAULT, .plane = plane == PLANE_IPV6};
    if (!node_is_attached(node, plane_topology(plane)) || derivation->vertex->overloaded[plane])
        return true;
    if (plane == PLANE_STANDARD && node_speaks(node, NLPID_IPV4) &&
        !add_offer(derivation, &(struct destination){.prefix.family = FAMILY_IPV4}, offer))
        return false;
    return !node_speaks(node, NLPID_IPV6) ||
           add_offer(derivation, &(struct destination){.prefix.family = FAMILY_IPV6}, offer);
}

/* Each entry is an offer by itself, so that of a repeated prefix the least wins. */
static bool take_tlv(const struct derivation *derivation, const struct tlv *tlv)
{
    struct vertex *vertex = derivation->vertex;
    struct capability_tlv capability;
    struct sid_binding binding;
    struct reach_walk reach;
    if (tlv->type == TLV_AREAS)
        vertex->areas = (uint32_t)hash_octets(derivation->db->seed + vertex->areas, tlv->value.at,
                                              tlv->value.left);
    if (tlv->type == TLV_CAPABILITY && capability_read(tlv->value, &capability)) {
        vertex->has_domain_wide |= (capability.flags & CAPABILITY_DOMAIN_WIDE) != 0;
        vertex->is_authority |=
            find_tlv(capability.sub_tlvs, CAPABILITY_FLEX_DEFINITION, &(struct reader){0});
    }
    if ((tlv->type == TLV_SID_BINDING || tlv->type == TLV_MT_SID_BINDING) &&
        sid_binding_read(tlv, &binding)) {
        vertex->has_domain_wide |= (binding.flags & BINDING_DOMAIN_WIDE) != 0;
        vertex->is_authority = true;
    }
    vertex->has_prefix_attributes |= tlv->type == TLV_SRV6_LOCATORS;
    if (!reach_walk_begin(&reach, tlv))
        return true;
    while (reach_walk_next(&reach)) {
        vertex->has_prefix_attributes |= reach.entry.sub_tlvs.left > 0;
        if (derivation->topology->repeated_metric == REPEATED_LEAST &&
            !offer_entry(derivation, &reach.entry))
            return false;
    }
    return true;
}

static bool collect_offers(const struct derivation *derivation)
{
    struct topology *topology = derivation->topology;
    if (derivation->vertex->pseudonode || !node_is_alive(&derivation->node))
        return true;
    for (struct tlv_walk walk = node_tlvs(&derivation->node); tlv_walk_next(&walk);)
        if (!take_tlv(derivation, &walk.tlv))
            return false;
    /* Joining entries shows only which is first, and parts, which have sub-TLVs. */
    if ((topology->repeated_metric == REPEATED_FIRST ||
         derivation->vertex->has_prefix_attributes) &&
        !view_add_prefixes(&topology->view, &derivation->node))
        return false;
    VEC_EACH (const struct prefix_advert, advert, &topology->view.prefixes)
        if (topology->repeated_metric == REPEATED_FIRST && !offer_entry(derivation, &advert->entry))
            return false;
    if (topology->data_planes.digest && !collect_algorithm_offers(derivation))
        return false;
    return derivation->db->level == LEVEL_2 ||
           (offer_defaults(derivation, PLANE_STANDARD) && offer_defaults(derivation, PLANE_IPV6));
}

static bool pack(const struct topology *topology, struct vertex *vertex)
{
    size_t edge_octets = topology->new_edges.count * sizeof(struct edge);
    size_t offer_octets = topology->new_offers.count * sizeof(struct offer);
    size_t cost_octets = topology->new_costs.count * sizeof(uint32_t);
    size_t size = edge_octets + offer_octets + cost_octets;
    if (size == 0)
        return true;
    vertex->edges = malloc(size);
    if (!vertex->edges)
        return false;
    struct writer out = writer_of(vertex->edges, size);
    write_octets(&out, topology->new_edges.at, edge_octets);
    write_octets(&out, topology->new_offers.at, offer_octets);
    write_octets(&out, topology->new_costs.at, cost_octets);
    vertex->slot_count = cost_octets ? (uint8_t)topology->data_planes.flex.count : 0;
    vertex->edge_count = (uint32_t)topology->new_edges.count;
    vertex->offer_count = (uint32_t)topology->new_offers.count;
    return true;
}

static void release_all(struct topology *topology, struct lsdb *db, const struct edge *edges,
                        size_t edge_count, const struct offer *offers, size_t offer_count)
{
    for (size_t i = 0; i < edge_count; i++)
        lsdb_release_node(db, edges[i].to);
    for (size_t i = 0; i < offer_count; i++)
        topology_release_destination(topology, offers[i].destination);
}

bool vertex_derive(struct topology *topology, struct lsdb *db, uint32_t node, struct vertex *vertex)
{
    const struct derivation derivation = {topology, db, node, db->nodes.at[node], vertex};
    *vertex = (struct vertex){.pseudonode = node_pseudonode(derivation.node.id)};
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        vertex->overloaded[plane] = node_role(&derivation.node, plane_topology(plane)).overloaded;
    topology->new_edges.count = topology->new_offers.count = topology->new_costs.count = 0;
    bool has_view = view_build(&topology->view, db, node);
    VEC_EACH (const struct link, link, &topology->view.links)
        lsdb_expect_node(db, link->to);
    if (has_view && collect_offers(&derivation) && collect_edges(&derivation) &&
        (!topology->data_planes.flex.count || collect_flex_costs(&derivation)) &&
        VEC_RESIZE(&topology->vertices[db->level - 1], db->nodes.count) && pack(topology, vertex))
        return true;
    release_all(topology, db, topology->new_edges.at, topology->new_edges.count,
                topology->new_offers.at, topology->new_offers.count);
    return false;
}

void vertex_release(struct topology *topology, struct lsdb *db, struct vertex *vertex)
{
    release_all(topology, db, vertex->edges, vertex->edge_count, vertex_offers(vertex),
                vertex->offer_count);
    free(vertex->edges);
    *vertex = (struct vertex){0};
}
