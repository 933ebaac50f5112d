/* The findings about a node as a whole. */
#include "lib/te/check.h"

#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

static bool overruns(struct reader tlvs)
{
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        continue;
    return tlvs.failed;
}

static bool capability_is_malformed(struct reader value)
{
    struct capability_tlv capability;
    if (!capability_read(value, &capability))
        return true;
    for (struct tlv sub; read_tlv(&capability.sub_tlvs, &sub);) {
        struct flex_tlv flex;
        if (sub.type == CAPABILITY_FLEX_DEFINITION &&
            (!flex_tlv_read(sub.value, &flex) || overruns(flex.sub_tlvs)))
            return true;
    }
    return capability.sub_tlvs.failed;
}

static bool has_wrong_length(struct tlv tlv)
{
    switch (tlv.type) {
    case TLV_AREAS:
        for (struct area area; area_read(&tlv.value, &area);)
            continue;
        return tlv.value.failed;
    case TLV_ROUTER_ID:
        return tlv.value.left != 4;
    case TLV_IPV6_ROUTER_ID:
        return tlv.value.left != 16;
    case TLV_IPV4_ADDRESSES:
        return tlv.value.left % 4;
    case TLV_IPV6_ADDRESSES:
        return tlv.value.left % 16;
    case TLV_TOPOLOGIES:
        return tlv.value.left % 2;
    default:
        return false;
    }
}

static bool tlv_is_malformed(const struct tlv *tlv)
{
    struct neighbor_walk neighbors;
    struct reach_walk reach;
    struct srlg_tlv srlg;
    if (tlv->value.failed)
        return true;
    if (neighbor_walk_begin(&neighbors, tlv)) {
        while (neighbor_walk_next(&neighbors))
            continue;
        return neighbors.in.failed;
    }
    if (reach_walk_begin(&reach, tlv)) {
        bool bad_sub_tlv = false;
        while (reach_walk_next(&reach))
            bad_sub_tlv |= overruns(reach.entry.sub_tlvs);
        return reach.in.failed || bad_sub_tlv;
    }
    if (srlg_tlv_read(tlv, &srlg))
        return srlg.flaw == SRLG_MALFORMED || srlg.has_malformed_sub_tlv;
    return tlv->type == TLV_CAPABILITY ? capability_is_malformed(tlv->value)
                                       : has_wrong_length(*tlv);
}

static void check_prefix(const struct finding_place *place, const struct prefix_advert *advert)
{
    if (!advert->parts_disagree)
        return;
    struct id_text prefix = prefix_text(&advert->entry.prefix);
    if (advert->other_metric != advert->entry.metric)
        finding_report(place, "inconsistent-parts", "RFC 9885 5",
                       "prefix %s is listed with metric %u and again with %u; " MAY_DISAGREE,
                       prefix.text, advert->entry.metric, advert->other_metric);
    else
        finding_report(place, "inconsistent-parts", "RFC 9885 5",
                       "prefix %s is listed with the up/down bit and without; routers may disagree "
                       "on which counts",
                       prefix.text);
}

/* RFC 5120 7.1: others leave a router out of any topology that it does not list. */
static void check_topologies(const struct finding_place *place, const struct node *node)
{
    uint64_t seen[(TOPOLOGY_ID_MASK + 1) / 64] = {1 << TOPOLOGY_STANDARD};
    if (!node_is_alive(node))
        return;
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);) {
        uint8_t type = walk.tlv.type;
        if (type != TLV_MT_NEIGHBORS && type != TLV_MT_IPV4_PREFIXES &&
            type != TLV_MT_IPV6_PREFIXES)
            continue;
        uint16_t topology = read_u16(&walk.tlv.value) & TOPOLOGY_ID_MASK;
        if (!bit_is_set(seen, topology) && !node_role(node, topology).member)
            finding_report(place, "topology-mismatch", "RFC 5120 7.1",
                           "it sends a TLV %u for topology %u, which it does not list in TLV 229",
                           type, topology);
        set_bit(seen, topology);
    }
}

static void check_tlv(const struct finding_place *place, const struct tlv_walk *walk)
{
    struct neighbor_walk neighbors;
    if (tlv_is_malformed(&walk->tlv))
        finding_report(place, "malformed", "RFC 8918 4",
                       "TLV %u in %s is malformed; what cannot be read is skipped", walk->tlv.type,
                       lsp_id_text(walk->lsp->id).text);
    if (walk->tlv.type == TLV_INTER_AS && neighbor_walk_begin(&neighbors, &walk->tlv) &&
        neighbor_walk_next(&neighbors) && inter_as_lacks_origin(&neighbors.entry))
        finding_report(place, "inter-as-origin", "RFC 9346 3.4.4",
                       "a TLV 141 in %s has router ID 0.0.0.0 and no sub-TLV 45, and is ignored",
                       lsp_id_text(walk->lsp->id).text);
}

static bool check_view(struct finding_place *place, const struct node_view *view, enum rules rules)
{
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
        check_prefix(place, advert);
    VEC_EACH (const struct link, link, &view->links) {
        place->link = link;
        bool is_unseen = view->mode.hides_link_identifiers && !link->ids.present;
        if (!is_unseen && !check_link(place, view, rules))
            return false;
    }
    return true;
}

bool check_node(const struct lsdb *db, uint32_t node, enum rules rules,
                const struct finding_sink *sink)
{
    const struct node *checked = &db->nodes.at[node];
    struct finding_place place = {sink, db->level, .node = checked->id};
    for (struct tlv_walk walk = node_tlvs(checked); tlv_walk_next(&walk);)
        check_tlv(&place, &walk);
    check_topologies(&place, checked);
    struct node_view view = {0};
    bool done = view_build(&view, db, node) && view_add_prefixes(&view, checked) &&
                check_srlgs(&place, db, &view, rules) && check_view(&place, &view, rules);
    view_free(&view);
    return done;
}
