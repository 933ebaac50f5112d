#include "lib/te/node_read.h"

#include "lib/db/node.h"
#include "lib/wire/attribute.h"
#include "lib/wire/codes.h"

enum {
    CAPABILITY_IPV4_ROUTER_ID = 11 /* RFC 9346 3.5.1 */
};

enum taking {
    NOT_TAKEN, /* it goes among the others */
    TAKEN,
    NO_MEMORY,
};

static enum taking taken_if(bool has_memory)
{
    return has_memory ? TAKEN : NO_MEMORY;
}

static enum taking take_router_id(struct prefix *id, enum family family, struct reader value)
{
    static const uint8_t zeros[16] = {0};
    if (value.left != family_octets(family))
        return NOT_TAKEN;
    struct prefix offered = address_of(family, value.at);
    if (memcmp(value.at, zeros, value.left) == 0)
        return TAKEN;
    if (!id->length)
        *id = offered;
    return prefix_compare(id, &offered) == 0 ? TAKEN : NOT_TAKEN;
}

static enum taking take_block(struct label_block *block, struct reader in)
{
    block->flags = read_u8(&in);
    for (struct label_range range; label_range_read(&in, &range);)
        if (!VEC_ADD(&block->ranges, range))
            return NO_MEMORY;
    block->ranges.count = in.failed ? 0 : block->ranges.count;
    return block->ranges.count ? TAKEN : NOT_TAKEN;
}

static enum taking take_depths(sid_depth_vec *depths, struct reader in)
{
    if (in.left % 2)
        return NOT_TAKEN;
    while (in.left) {
        struct sid_depth depth = {.type = read_u8(&in)};
        bool is_known = false;
        depth.value = read_u8(&in);
        VEC_EACH (const struct sid_depth, known, depths)
            is_known |= known->type == depth.type;
        if (!is_known && !VEC_ADD(depths, depth))
            return NO_MEMORY;
    }
    return TAKEN;
}

static enum taking take_first_capability(struct node_reading *reading, struct tlv sub)
{
    switch (sub.type) {
    case CAPABILITY_ALGORITHMS:
        reading->algorithms = sub.value;
        return TAKEN;
    case CAPABILITY_IP_ALGORITHMS:
        reading->ip_algorithms = sub.value;
        return TAKEN;
    case CAPABILITY_SEGMENT_ROUTING:
        return take_block(&reading->srgb, sub.value);
    case CAPABILITY_LOCAL_BLOCK:
        return take_block(&reading->srlb, sub.value);
    case CAPABILITY_MAPPING_PREFERENCE:
        reading->has_mapping_preference = sub.value.left == 1;
        reading->mapping_preference = read_u8(&sub.value);
        return reading->has_mapping_preference ? TAKEN : NOT_TAKEN;
    case CAPABILITY_SRV6:
        reading->srv6_flags = read_u16(&sub.value);
        reading->has_srv6 = !sub.value.failed;
        return reading->has_srv6 && sub.value.left == 0 ? TAKEN : NOT_TAKEN;
    default:
        return NOT_TAKEN;
    }
}

static enum taking take_capability(struct node_reading *reading, struct tlv sub, uint64_t *seen)
{
    bool is_first = !bit_is_set(seen, sub.type);
    set_bit(seen, sub.type);
    reading->joins_parts |= sub.type == CAPABILITY_MULTI_PART;
    if (sub.type == CAPABILITY_MULTI_PART || sub.type == CAPABILITY_FLEX_DEFINITION)
        return TAKEN;
    if (sub.type == CAPABILITY_IPV4_ROUTER_ID)
        return take_router_id(&reading->capability_id[FAMILY_IPV4], FAMILY_IPV4, sub.value);
    if (sub.type == CAPABILITY_IPV6_ROUTER_ID)
        return take_router_id(&reading->capability_id[FAMILY_IPV6], FAMILY_IPV6, sub.value);
    if (sub.type == CAPABILITY_NODE_MSD)
        return take_depths(&reading->depths, sub.value);
    return is_first ? take_first_capability(reading, sub) : NOT_TAKEN;
}

static enum taking take_capabilities(struct node_reading *reading, struct reader value,
                                     uint64_t *seen)
{
    struct capability_tlv tlv;
    if (!capability_read(value, &tlv))
        return NOT_TAKEN;
    bool is_own = !(tlv.flags & (CAPABILITY_DOMAIN_WIDE | CAPABILITY_LEAKED_DOWN));
    if (is_own)
        take_router_id(&reading->header_id, FAMILY_IPV4, reader_of(value.at, 4));
    for (struct tlv sub; read_tlv(&tlv.sub_tlvs, &sub);) {
        enum taking taking = is_own ? take_capability(reading, sub, seen) : NOT_TAKEN;
        struct capability_item item = {tlv.router_id, tlv.flags, sub};
        if (taking == NO_MEMORY ||
            (taking == NOT_TAKEN && !VEC_ADD(&reading->other_capabilities, item)))
            return NO_MEMORY;
    }
    return TAKEN;
}

static enum taking take_addresses(struct node_reading *reading, enum family family,
                                  struct reader in)
{
    while (in.left >= family_octets(family))
        if (!VEC_ADD(&reading->addresses,
                     address_of(family, read_block(&in, family_octets(family)).at)))
            return NO_MEMORY;
    return TAKEN;
}

static enum taking take_from_fragment_0(struct node_reading *reading, struct tlv tlv)
{
    for (struct area area; tlv.type == TLV_AREAS && area_read(&tlv.value, &area);)
        if (!VEC_ADD(&reading->areas, area))
            return NO_MEMORY;
    while (tlv.type == TLV_TOPOLOGIES && tlv.value.left >= 2)
        if (!VEC_ADD(&reading->topologies, read_u16(&tlv.value)))
            return NO_MEMORY;
    return TAKEN;
}

static enum taking take_binding(struct node_reading *reading, const struct tlv *tlv)
{
    struct sid_binding binding;
    if (!sid_binding_read(tlv, &binding) || /* RFC 8667 2.5 */
        (tlv->type == TLV_MT_SID_BINDING && binding.topology == TOPOLOGY_STANDARD))
        return NOT_TAKEN;
    return taken_if(VEC_ADD(&reading->bindings, binding));
}

static bool is_in_view(const struct tlv *tlv)
{
    struct neighbor_walk neighbors;
    struct reach_walk reach;
    struct srlg_tlv srlg;
    return neighbor_walk_begin(&neighbors, tlv) || reach_walk_begin(&reach, tlv) ||
           srlg_tlv_read(tlv, &srlg);
}

static enum taking take_tlv(struct node_reading *reading, const struct tlv_walk *walk,
                            uint64_t *seen)
{
    struct tlv tlv = walk->tlv;
    switch (tlv.type) {
    case TLV_AREAS:
    case TLV_TOPOLOGIES:
        return lsp_id_fragment(walk->lsp->id) ? NOT_TAKEN : take_from_fragment_0(reading, tlv);
    case TLV_HOSTNAME:
        reading->hostname = reading->hostname.at ? reading->hostname : tlv.value;
        return readers_equal(reading->hostname, tlv.value) ? TAKEN : NOT_TAKEN;
    case TLV_PROTOCOLS:
        return taken_if(u8_vec_append(&reading->protocols, tlv.value.at, tlv.value.left));
    case TLV_ROUTER_ID:
        return take_router_id(&reading->router_id[FAMILY_IPV4], FAMILY_IPV4, tlv.value);
    case TLV_IPV6_ROUTER_ID:
        return take_router_id(&reading->router_id[FAMILY_IPV6], FAMILY_IPV6, tlv.value);
    case TLV_IPV4_ADDRESSES:
        return take_addresses(reading, FAMILY_IPV4, tlv.value);
    case TLV_IPV6_ADDRESSES:
        return take_addresses(reading, FAMILY_IPV6, tlv.value);
    case TLV_CAPABILITY:
        return take_capabilities(reading, tlv.value, seen);
    case TLV_SID_BINDING:
    case TLV_MT_SID_BINDING:
        return take_binding(reading, &tlv);
    case TLV_SRV6_LOCATORS:
    case TLV_IPV4_ALGORITHM_PREFIXES:
    case TLV_IPV6_ALGORITHM_PREFIXES:
    case TLV_PADDING:
    case TLV_AUTHENTICATION:
        return TAKEN;
    default:
        return is_in_view(&tlv) ? TAKEN : NOT_TAKEN;
    }
}

static void forget(struct node_reading *reading)
{
    reading->hostname = reading->algorithms = reading->ip_algorithms = reader_of(NULL, 0);
    memset(reading->router_id, 0, sizeof reading->router_id);
    memset(reading->capability_id, 0, sizeof reading->capability_id);
    reading->header_id = (struct prefix){0};
    reading->joins_parts = reading->has_mapping_preference = reading->has_srv6 = false;
    reading->addresses.count = reading->areas.count = reading->topologies.count = 0;
    reading->protocols.count = reading->srgb.ranges.count = reading->srlb.ranges.count = 0;
    reading->depths.count = reading->bindings.count = 0;
    reading->other_tlvs.count = reading->other_capabilities.count = 0;
}

bool node_read(struct node_reading *reading, const struct lsdb *db, uint32_t index)
{
    const struct node *node = &db->nodes.at[index];
    uint64_t seen[(UINT8_MAX + 1) / 64] = {0};
    forget(reading);
    reading->id = node->id;
    for (struct tlv_walk walk = node_tlvs(node); node_is_alive(node) && tlv_walk_next(&walk);) {
        enum taking taking = take_tlv(reading, &walk, seen);
        if (taking == NO_MEMORY ||
            (taking == NOT_TAKEN && !VEC_ADD(&reading->other_tlvs, walk.tlv)))
            return false;
    }
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (!reading->router_id[family].length)
            reading->router_id[family] = reading->capability_id[family];
    if (!reading->router_id[FAMILY_IPV4].length)
        reading->router_id[FAMILY_IPV4] = reading->header_id;
    return prefixes_read(&reading->locators, node, PREFIXES_LOCATORS, db->mode.parts) &&
           prefixes_read(&reading->algorithm_prefixes, node, PREFIXES_OF_ALGORITHMS,
                         db->mode.parts);
}

void node_reading_free(struct node_reading *reading)
{
    VEC_FREE(&reading->addresses);
    VEC_FREE(&reading->areas);
    VEC_FREE(&reading->topologies);
    VEC_FREE(&reading->protocols);
    VEC_FREE(&reading->srgb.ranges);
    VEC_FREE(&reading->srlb.ranges);
    VEC_FREE(&reading->depths);
    prefixes_free(&reading->locators);
    prefixes_free(&reading->algorithm_prefixes);
    VEC_FREE(&reading->bindings);
    VEC_FREE(&reading->other_tlvs);
    VEC_FREE(&reading->other_capabilities);
}

const struct prefix *node_router_id(const struct node_reading *reading)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (reading->router_id[family].length)
            return &reading->router_id[family];
    return NULL;
}

bool node_has_locator_for(const struct node_reading *reading, uint16_t topology,
                          const struct srv6_sid *sid)
{
    if (topology == ANY_TOPOLOGY)
        return node_has_locator_for(reading, TOPOLOGY_STANDARD, sid) ||
               node_has_locator_for(reading, TOPOLOGY_IPV6, sid);
    for (struct prefix prefix = sid->address; prefix.length; prefix.length--) {
        prefix = prefix_masked(prefix);
        const struct prefix_advert *locator = prefixes_find(&reading->locators, topology, &prefix);
        if (locator && !locator->is_void && locator->algorithm == sid->algorithm)
            return true;
    }
    return false;
}

static enum taking take_link_sub_tlv(const struct node_reading *node, const struct link *link,
                                     struct tlv sub, struct link_sids *sids)
{
    /* RFC 9352 8. A bundle's or inter-AS link's TLV has no form for other topologies. */
    bool names_topology = link->kind != LINK_BUNDLE_MEMBER && link->kind != LINK_INTER_AS;
    struct adjacency_sid label;
    struct srv6_sid end_x;
    enum link_id_type type;
    enum attribute attribute;
    if (adjacency_sid_read(&sub, &label) && adjacency_sid_is_valid(&label))
        return taken_if(VEC_ADD(&sids->labels, label));
    if (srv6_end_x_read(&sub, &end_x) && !srv6_structure_voids(&end_x) &&
        node_has_locator_for(node, names_topology ? link->topology : ANY_TOPOLOGY, &end_x))
        return taken_if(VEC_ADD(&sids->end_x, end_x));
    if (sub.type == SUB_LINK_MSD)
        return take_depths(&sids->depths, sub.value);
    if (link_id_type_from_code(sub.type, &type))
        return readers_equal(sub.value, link_ids_get(&link->ids, type)) ? TAKEN : NOT_TAKEN;
    return sub.type == SUB_ASLA || attribute_from_code(sub.type, &attribute) ? TAKEN : NOT_TAKEN;
}

bool link_read_sids(const struct node_reading *node, const struct link *link,
                    struct link_sids *sids)
{
    sids->labels.count = sids->end_x.count = sids->depths.count = sids->others.count = 0;
    for (uint32_t i = 0; i < link->part_count; i++) {
        struct reader in = link->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);) {
            enum taking taking = take_link_sub_tlv(node, link, sub, sids);
            if (taking == NO_MEMORY || (taking == NOT_TAKEN && !VEC_ADD(&sids->others, sub)))
                return false;
        }
    }
    return true;
}

void link_sids_free(struct link_sids *sids)
{
    VEC_FREE(&sids->labels);
    VEC_FREE(&sids->end_x);
    VEC_FREE(&sids->depths);
    VEC_FREE(&sids->others);
}
