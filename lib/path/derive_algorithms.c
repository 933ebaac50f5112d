/* The part of a vertex that only a root with segment routing or a flex-algo needs. */
#include "lib/path/derivation.h"

static bool offer_kind(const struct derivation *derivation, struct prefix_list *list,
                       enum prefix_kind kind)
{
    if (!prefixes_read(list, &derivation->node, kind, derivation->db->mode.parts))
        return false;
    VEC_EACH (const struct prefix_advert, advert, list) {
        struct offer offer = offer_for(derivation, &advert->entry);
        offer.kind = kind & 3;
        offer.value = advert->algorithm;
        derivation->vertex->has_prefix_attributes |= advert->has_sub_tlvs;
        if (!advert->is_void && entry_is_usable(&advert->entry) &&
            !add_offer(derivation, &(struct destination){.prefix = advert->entry.prefix}, offer))
            return false;
    }
    return true;
}

/* One prefix whose SIDs are being offered. */
struct labelling {
    const struct derivation *derivation;
    const struct prefix_advert *advert;
    struct prefix_values values;
    mapping_vec mappings;
    uint64_t seen[4]; /* the algorithms for which it has one */
};

/* RFC 8667 2.1.1.2: the prefix's own flags come before the SID's. */
static bool has_flag(const struct prefix_values *values, unsigned flag, bool otherwise)
{
    return values->flags.left ? values->flags.at[0] & flag : otherwise;
}

/* RFC 9350 13.1: with the M-flag, a prefix from elsewhere has the algorithm's metric or none. */
static uint32_t metric_in(const struct labelling *prefix, uint8_t algorithm, bool is_carried)
{
    const struct data_planes *planes = &prefix->derivation->topology->data_planes;
    const struct reach_entry *entry = &prefix->advert->entry;
    uint32_t slot = algorithm_slot(planes, false, algorithm);
    bool is_from_elsewhere =
        is_carried || entry->external || has_flag(&prefix->values, PREFIX_FLAG_EXTERNAL, false);
    if (slot == 0 || slot == NO_INDEX || !is_from_elsewhere ||
        !planes->flex.at[slot - 1]
             .definitions[prefix->derivation->db->level - 1]
             .prefix_metric_flag)
        return entry->metric;
    VEC_EACH (const struct flex_metric, metric, &prefix->values.flex_metrics)
        if (metric->algorithm == algorithm)
            return metric->metric;
    return NO_WAY;
}

/* RFC 8667 2.1: a SID of an algorithm that its router does not announce is ignored. */
static bool offer_sid(struct labelling *prefix, const struct prefix_sid *sid, bool is_mapped)
{
    const struct reach_entry *entry = &prefix->advert->entry;
    struct offer offer = offer_for(prefix->derivation, entry);
    if (sid->sid.is_label || sid->sid.number > SID_LABEL_BITS ||
        bit_is_set(prefix->seen, sid->algorithm) ||
        (sid->algorithm && !announces_algorithm(&prefix->derivation->node, false, sid->algorithm)))
        return true;
    set_bit(prefix->seen, sid->algorithm);
    offer.kind = OFFER_SID;
    offer.value = sid->sid.number & SID_LABEL_BITS;
    offer.last_hop = prefix_sid_last_hop(sid) & 3;
    offer.is_mapped = is_mapped;
    offer.is_carried = entry->down || has_flag(&prefix->values, PREFIX_FLAG_READVERTISED,
                                               sid->flags & PREFIX_SID_READVERTISED);
    offer.is_node = has_flag(&prefix->values, PREFIX_FLAG_NODE, sid->flags & PREFIX_SID_NODE) &&
                    !has_flag(&prefix->values, PREFIX_FLAG_ANYCAST, false) &&
                    entry->prefix.length == 8 * family_octets(entry->prefix.family);
    offer.metric = metric_in(prefix, sid->algorithm, offer.is_carried);
    prefix->derivation->vertex->has_prefix_attributes = true;
    return add_offer(prefix->derivation,
                     &(struct destination){entry->prefix, true, .algorithm = sid->algorithm},
                     offer);
}

/* RFC 8667 2.4.4.2: the last label is popped only for a prefix that is known to be attached. */
static bool offer_mapped_sid(struct labelling *prefix, const struct mapping *mapping)
{
    bool is_elsewhere = has_flag(&prefix->values, PREFIX_FLAG_EXTERNAL | PREFIX_FLAG_READVERTISED,
                                 !mapping->is_attached);
    struct prefix_sid sid = {(uint8_t)((is_elsewhere ? PREFIX_SID_NO_PHP : 0) |
                                       (mapping->is_node ? PREFIX_SID_NODE : 0)),
                             mapping->algorithm, .sid.number = mapping->index};
    return offer_sid(prefix, &sid, true);
}

static bool offer_sids_of(struct labelling *prefix)
{
    const struct derivation *derivation = prefix->derivation;
    const struct reach_entry *entry = &prefix->advert->entry;
    bool done =
        prefix_read(prefix->advert, &prefix->values) &&
        mappings_find(&derivation->topology->data_planes.mappings[derivation->db->level - 1],
                      entry->topology, &entry->prefix, &prefix->mappings);
    memset(prefix->seen, 0, sizeof prefix->seen);
    for (size_t i = 0; done && i < prefix->values.sids.count; i++)
        done = offer_sid(prefix, &prefix->values.sids.at[i], false);
    for (size_t i = 0; done && i < prefix->mappings.count; i++)
        done = offer_mapped_sid(prefix, &prefix->mappings.at[i]);
    return done;
}

static bool offer_sids(const struct derivation *derivation)
{
    struct topology *topology = derivation->topology;
    struct labelling prefix = {.derivation = derivation};
    bool may_be_mapped = topology->data_planes.mappings[derivation->db->level - 1].list.count > 0;
    bool done = !may_be_mapped || view_add_prefixes(&topology->view, &derivation->node);
    for (size_t i = 0; done && i < topology->view.prefixes.count; i++) {
        prefix.advert = &topology->view.prefixes.at[i];
        done = !(may_be_mapped || prefix.advert->has_sub_tlvs) ||
               !entry_is_usable(&prefix.advert->entry) || offer_sids_of(&prefix);
    }
    prefix_values_free(&prefix.values);
    VEC_FREE(&prefix.mappings);
    return done;
}

/* A locator and a prefix of an algorithm void each other (RFC 9502 6.2), so both kinds are read. */
bool collect_algorithm_offers(const struct derivation *derivation)
{
    const struct data_planes *planes = &derivation->topology->data_planes;
    struct prefix_list list = {0};
    bool done =
        !(planes->srv6 || planes->ip) || (offer_kind(derivation, &list, PREFIXES_OF_ALGORITHMS) &&
                                          offer_kind(derivation, &list, PREFIXES_LOCATORS));
    prefixes_free(&list);
    return done && (!planes->mpls || offer_sids(derivation));
}

static bool weigh_plane(const struct derivation *derivation, unsigned slot, enum plane plane,
                        arc_vec *arcs)
{
    struct topology *topology = derivation->topology;
    struct te_query query =
        slot_query(&topology->data_planes, slot, derivation->db->level, plane_topology(plane));
    const struct arc *arc = NULL;
    for (size_t i = 0; i < topology->new_edges.count; i++) {
        const struct edge *edge = &topology->new_edges.at[i];
        uint32_t *cost = &topology->new_costs.at[(slot - 1) * topology->new_edges.count + i];
        if (!(edge->planes >> plane & 1) ||
            (plane != PLANE_STANDARD && derivation->vertex->pseudonode))
            continue;
        if (!arc && !te_node_arcs(arcs, derivation->db, &topology->view, &query))
            return false;
        *cost = PRUNED;
        for (arc = arc ? arc : arcs->at; arc < arcs->at + arcs->count && arc->to == edge->to; arc++)
            if (!arc->cuts)
                *cost = MIN_OF(*cost, MIN_OF(arc->cost, PRUNED - 1));
    }
    return true;
}

bool collect_flex_costs(const struct derivation *derivation)
{
    struct topology *topology = derivation->topology;
    size_t count = topology->data_planes.flex.count * topology->new_edges.count;
    arc_vec arcs = {0};
    if (!VEC_RESIZE(&topology->new_costs, count))
        return false;
    memset(topology->new_costs.at, 0xff, count * sizeof(uint32_t));
    bool done = true;
    for (unsigned slot = 1; done && count && slot <= topology->data_planes.flex.count; slot++) {
        const struct flex_slot *flex = &topology->data_planes.flex.at[slot - 1];
        if (flex->is_used[derivation->db->level - 1] &&
            (derivation->vertex->pseudonode ||
             announces_algorithm(&derivation->node, flex->by_ip, flex->algorithm)))
            done = weigh_plane(derivation, slot, PLANE_STANDARD, &arcs) &&
                   weigh_plane(derivation, slot, PLANE_IPV6, &arcs);
    }
    VEC_FREE(&arcs);
    return done;
}
