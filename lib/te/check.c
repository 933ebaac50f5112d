/* The findings about a node as a whole, and about a level. */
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

static void check_srlg(const struct finding_place *place, const struct node_view *view,
                       const struct srlg_tlv *srlg)
{
    struct id_text neighbor = node_id_text(srlg->neighbor);
    if (srlg->flaw == SRLG_NO_IDENTIFIER || srlg->flaw == SRLG_REPEATED_IDENTIFIER)
        finding_report(place, "srlg-identifiers", "RFC 9479 4.3",
                       "a TLV 238 towards %s has %s, and is ignored", neighbor.text,
                       srlg->flaw == SRLG_NO_IDENTIFIER ? "no link identifier"
                                                        : "one type of link identifier twice");
    if (srlg->flaw != SRLG_VALID)
        return;
    VEC_EACH (const struct link, link, &view->links)
        if (srlg_belongs_to(srlg, link))
            return;
    finding_report(place, "srlg-without-link", "RFC 9479 4.3",
                   "the SRLGs of a TLV %u towards %s (%s) match no advertised link", srlg->type,
                   neighbor.text, link_ids_text(&srlg->ids).text);
}

static bool check_view(struct finding_place *place, const struct node_view *view, enum rules rules)
{
    VEC_EACH (const struct srlg_advert, advert, &view->srlgs)
        check_srlg(place, view, &advert->tlv);
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
        if (advert->parts_disagree)
            finding_report(place, "inconsistent-parts", "RFC 9885 5",
                           "the parts of prefix %s differ in metric or flags; the first is used",
                           prefix_text(&advert->entry.prefix).text);
    VEC_EACH (const struct link, link, &view->links) {
        place->link = link;
        if (!check_link(place, view, rules))
            return false;
    }
    return true;
}

bool check_node(const struct lsdb *db, uint32_t node, enum rules rules,
                const struct finding_sink *sink)
{
    const struct node *checked = &db->nodes.at[node];
    struct finding_place place = {sink, db->level, checked->id, NULL};
    for (struct tlv_walk walk = node_tlvs(checked); tlv_walk_next(&walk);)
        if (tlv_is_malformed(&walk.tlv))
            finding_report(&place, "malformed", "RFC 8918 4",
                           "TLV %u in %s is malformed; what cannot be read is skipped",
                           walk.tlv.type, lsp_id_text(walk.lsp->id).text);
    struct node_view view = {0};
    bool done = view_build(&view, db, node) && view_add_prefixes(&view, checked) &&
                check_view(&place, &view, rules);
    view_free(&view);
    return done;
}

/* The lowest node that sends a TLV in parts, so that the finding does not depend on order. */
struct sender {
    node_id node;
    uint8_t tlv_type; /* 0: there is none */
};

static void note_sender(void *context, node_id node, uint8_t tlv_type)
{
    struct sender *sender = context;
    if (!sender->tlv_type || node < sender->node)
        *sender = (struct sender){node, tlv_type};
}

bool check_level(const struct lsdb *db, const struct finding_sink *sink)
{
    struct node_view view = {0};
    struct sender sender = {0};
    bool done = true;
    for (uint32_t node = 0; done && node < db->nodes.count; node++) {
        done = view_build(&view, db, node) && view_add_prefixes(&view, &db->nodes.at[node]);
        if (done)
            view_find_multi_parts(&view, note_sender, &sender);
    }
    view_free(&view);
    for (size_t i = 0; sender.tlv_type && i < db->nodes.count; i++) {
        const struct node *node = &db->nodes.at[i];
        struct reader value;
        if (node_is_alive(node) && !node_pseudonode(node->id) &&
            !node_find_capability(node, CAPABILITY_MULTI_PART, &value))
            finding_report(&(struct finding_place){sink, db->level, node->id, NULL},
                           "multi-part-unsupported", "RFC 9885 7",
                           "it lacks capability 30, while %s sends a multi-part TLV %u",
                           node_id_text(sender.node).text, sender.tlv_type);
    }
    return done;
}
