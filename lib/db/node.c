#include "lib/db/node.h"

#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

struct tlv_walk node_tlvs(const struct node *node)
{
    return (struct tlv_walk){.following = node->fragments};
}

bool tlv_walk_next(struct tlv_walk *walk)
{
    while (walk->rest.left == 0) {
        walk->lsp = walk->following;
        if (!walk->lsp)
            return false;
        walk->following = walk->lsp->next;
        if (!walk->lsp->purged)
            walk->rest = lsp_tlvs(walk->lsp);
    }
    if (!read_tlv(&walk->rest, &walk->tlv))
        walk->tlv.value.failed = true;
    return true;
}

bool node_find_tlv(const struct node *node, uint8_t type, struct reader *value)
{
    for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
        if (!lsp->purged && find_tlv(lsp_tlvs(lsp), type, value))
            return true;
    return false;
}

struct capability_walk node_capabilities(const struct node *node)
{
    return (struct capability_walk){.tlvs = node_tlvs(node)};
}

bool capability_walk_next(struct capability_walk *walk)
{
    while (!read_tlv(&walk->rest, &walk->sub)) {
        struct capability_tlv capability;
        if (!tlv_walk_next(&walk->tlvs))
            return false;
        /* A domain-wide TLV may be another router's, leaked by this one. */
        if (walk->tlvs.tlv.type == TLV_CAPABILITY &&
            capability_read(walk->tlvs.tlv.value, &capability) &&
            !(capability.flags & (CAPABILITY_DOMAIN_WIDE | CAPABILITY_LEAKED_DOWN)))
            walk->rest = capability.sub_tlvs;
    }
    return true;
}

bool node_find_capability(const struct node *node, uint8_t type, struct reader *value)
{
    for (struct capability_walk walk = node_capabilities(node); capability_walk_next(&walk);) {
        if (walk.sub.type == type) {
            *value = walk.sub.value;
            return true;
        }
    }
    return false;
}

bool node_lacks_multi_part(const struct node *node)
{
    struct reader value;
    return node_is_alive(node) && !node_pseudonode(node->id) &&
           !node_find_capability(node, CAPABILITY_MULTI_PART, &value);
}

struct node_role node_role(const struct node *node, uint16_t topology)
{
    if (!node_is_alive(node))
        return (struct node_role){0};
    if (node_pseudonode(node->id))
        return (struct node_role){.member = true};
    uint8_t flags = lsp_flags(node->fragments);
    if (topology == TOPOLOGY_STANDARD)
        return (struct node_role){true, flags & LSP_OVERLOAD, flags & LSP_ATTACHED_ANY};
    struct reader tlvs = lsp_tlvs(node->fragments);
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        while (tlv.type == TLV_TOPOLOGIES && tlv.value.left >= 2) {
            uint16_t entry = read_u16(&tlv.value);
            if ((entry & TOPOLOGY_ID_MASK) == topology)
                return (struct node_role){true, entry & TOPOLOGY_OVERLOAD,
                                          entry & TOPOLOGY_ATTACHED};
        }
    }
    return (struct node_role){0};
}

/*
 * FRR sets only the header's bit, and takes it for every topology; to do otherwise beside it would
 * make loops. A router as recent as RFC 9885 is taken at its word, by RFC 5120 4.
 */
bool node_is_attached(const struct node *node, uint16_t topology)
{
    struct node_role role = node_role(node, topology);
    struct reader value;
    return role.attached || (role.member && node_role(node, TOPOLOGY_STANDARD).attached &&
                             !node_find_capability(node, CAPABILITY_MULTI_PART, &value));
}

bool node_speaks(const struct node *node, uint8_t nlpid)
{
    struct reader protocols;
    /* RFC 1195 requires the TLV. Without it, IPv4 is the likely meaning. */
    if (!node_find_tlv(node, TLV_PROTOCOLS, &protocols))
        return nlpid == NLPID_IPV4;
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        if (walk.tlv.type == TLV_PROTOCOLS && memchr(walk.tlv.value.at, nlpid, walk.tlv.value.left))
            return true;
    return false;
}

bool area_read(struct reader *in, struct area *area)
{
    if (in->left == 0)
        return false;
    struct reader value = read_counted(in);
    if (value.left == 0 || value.left > AREA_MAX_LENGTH) {
        in->failed = true;
        return false;
    }
    *area = (struct area){.length = (uint8_t)value.left};
    read_octets(&value, area->octets, value.left);
    return true;
}

bool areas_shared(struct reader tlvs, const struct area *areas, size_t count)
{
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        for (struct area area; tlv.type == TLV_AREAS && area_read(&tlv.value, &area);)
            for (size_t i = 0; i < count; i++)
                if (area_equal(&area, &areas[i]))
                    return true;
    return false;
}
