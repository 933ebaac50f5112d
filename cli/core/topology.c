#include "cli/core/topology.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

bool level_has_topology(const struct lsdb *db, uint16_t topology)
{
    VEC_EACH (const struct node, node, &db->nodes) {
        if (!node_is_alive(node))
            continue;
        for (struct tlv_walk tlvs = node_tlvs(node); tlv_walk_next(&tlvs);) {
            struct neighbor_walk walk;
            if (neighbor_walk_begin(&walk, &tlvs.tlv) && neighbor_walk_next(&walk) &&
                walk.entry.topology == topology)
                return true;
        }
    }
    return false;
}

uint16_t query_topology(const struct query *query, const struct lsdb *db)
{
    if (query_has(query, WITH(TOPOLOGY)))
        return (uint16_t)query->options->topology;
    if (query->options->has_family && query->options->family == FAMILY_IPV6)
        return level_has_topology(db, TOPOLOGY_IPV6) ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
    uint16_t only = TOPOLOGY_STANDARD;
    VEC_EACH (const struct node, node, &db->nodes) {
        /* A pseudonode's links serve every topology (RFC 5120 3). */
        if (!node_is_alive(node) || node_pseudonode(node->id))
            continue;
        for (struct tlv_walk tlvs = node_tlvs(node); tlv_walk_next(&tlvs);) {
            struct neighbor_walk walk;
            if (!neighbor_walk_begin(&walk, &tlvs.tlv) || !neighbor_walk_next(&walk) ||
                walk.entry.kind != LINK_NEIGHBOR)
                continue;
            if (walk.entry.topology == TOPOLOGY_STANDARD || (only && only != walk.entry.topology))
                return TOPOLOGY_STANDARD;
            only = walk.entry.topology;
        }
    }
    return only;
}
