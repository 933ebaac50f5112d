#include "cli/bgp_ls/opaque.h"

#include "cli/bgp_ls/sids.h"
#include "lib/wire/codes.h"

#include <stdio.h>

enum {
    TLV_OLD_AUTHENTICATION = 133, /* RFC 3787 3.2 */
};

/*
 * A reading leaves these over only if routers ignore them (RFC 9552 4), or they concern only the
 * routers among themselves, or they are translated here.
 */
static const uint8_t *const handled[SCOPE_COUNT] = {
    [SCOPE_NODE] =
        (const uint8_t[]){TLV_AREAS, TLV_INSTANCE, TLV_OLD_AUTHENTICATION, TLV_PURGE_ORIGIN,
                          TLV_BUFFER_SIZE, TLV_FINGERPRINT, TLV_ROUTER_ID, TLV_IPV6_ROUTER_ID,
                          TLV_HOSTNAME, TLV_TOPOLOGIES, TLV_SID_BINDING, TLV_MT_SID_BINDING,
                          TLV_CAPABILITY, 0},
    [SCOPE_CAPABILITY] = (const uint8_t[]){CAPABILITY_SEGMENT_ROUTING, CAPABILITY_IPV6_ROUTER_ID,
                                           CAPABILITY_ALGORITHMS, CAPABILITY_LOCAL_BLOCK,
                                           CAPABILITY_NODE_MSD, CAPABILITY_MAPPING_PREFERENCE, 0},
    [SCOPE_DOMAIN_WIDE] = (const uint8_t[]){0}, /* they may be another router's */
    [SCOPE_LINK] = (const uint8_t[]){SUB_LINK_MSD, SUB_PROTECTION, SUB_ADJACENCY_SID,
                                     SUB_LAN_ADJACENCY_SID, SUB_MEMBER_SIDS, SUB_LAN_MEMBER_SIDS,
                                     SUB_SRV6_END_X, SUB_SRV6_LAN_END_X, 0},
    [SCOPE_PREFIX] = (const uint8_t[]){PREFIX_TAGS, PREFIX_LONG_TAGS, PREFIX_SID,
                                       PREFIX_ATTRIBUTE_FLAGS, PREFIX_SRV6_END, PREFIX_FLEX_METRIC,
                                       PREFIX_SOURCE_IPV4, PREFIX_SOURCE_IPV6, 0},
};

static bool is_handled(enum opaque_scope scope, uint8_t type)
{
    return type && strchr((const char *)handled[scope], type);
}

static void add_tlv(struct ls_encoder *encoder, enum opaque_scope scope, const struct tlv *tlv)
{
    if (tlv->value.failed || is_handled(scope, tlv->type))
        return;
    set_bit(encoder->opaque_types[scope], tlv->type);
    write_tlv(&encoder->opaque, tlv->type, tlv->value.at, tlv->value.left);
}

static void add_capability(struct ls_encoder *encoder, const struct capability_item *item)
{
    bool is_own = !(item->flags & (CAPABILITY_DOMAIN_WIDE | CAPABILITY_LEAKED_DOWN));
    if (is_own && is_handled(SCOPE_CAPABILITY, item->sub.type))
        return;
    size_t mark = write_tlv_begin(&encoder->opaque, TLV_CAPABILITY);
    write_number(&encoder->opaque, (uint64_t)item->router_id << 8 | item->flags, 5);
    add_tlv(encoder, is_own ? SCOPE_CAPABILITY : SCOPE_DOMAIN_WIDE, &item->sub);
    write_length_end(&encoder->opaque, mark);
}

/* RFC 9502 6.1 and 6.2. */
static void add_algorithm_prefix(struct ls_encoder *encoder, const struct prefix_advert *advert)
{
    const struct reach_entry *entry = &advert->entry;
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, (uint64_t)entry->topology << 32 | entry->metric, 6);
    write_octets(
        &out, (uint8_t[]){entry->down ? LOCATOR_DOWN : 0, advert->algorithm, entry->prefix.length},
        3);
    write_octets(&out, entry->prefix.octets, (entry->prefix.length + 7U) / 8);
    write_number(&out, entry->sub_tlvs.left, 1);
    write_octets(&out, entry->sub_tlvs.at, entry->sub_tlvs.left);
    add_tlv(encoder, SCOPE_NODE, &(struct tlv){advert->tlv_type, writer_contents(&out)});
}

void opaque_add_node(struct ls_encoder *encoder)
{
    const struct node_reading *node = &encoder->reading;
    struct reader id = reader_of(node->router_id[FAMILY_IPV4].octets, 4);
    VEC_EACH (const struct tlv, tlv, &node->other_tlvs)
        add_tlv(encoder, SCOPE_NODE, tlv);
    VEC_EACH (const struct prefix_advert, advert, &node->algorithm_prefixes)
        add_algorithm_prefix(encoder, advert);
    if (node->ip_algorithms.left)
        add_capability(encoder,
                       &(struct capability_item){
                           read_u32(&id), .sub = {CAPABILITY_IP_ALGORITHMS, node->ip_algorithms}});
    VEC_EACH (const struct capability_item, item, &node->other_capabilities)
        add_capability(encoder, item);
}

static bool is_translated_attribute(uint8_t type)
{
    enum attribute attribute;
    return attribute_from_code(type, &attribute) && asla_translates(attribute);
}

/* Of each type of identifier, the first describes the link. */
static bool is_left_over(const struct link *link, const struct tlv *sub)
{
    enum link_id_type id;
    if (link_id_type_from_code(sub->type, &id))
        return link->has_further_addresses &&
               !readers_equal(sub->value, link_ids_get(&link->ids, id));
    return sub->type != SUB_ASLA && !is_handled(SCOPE_LINK, sub->type) &&
           !is_translated_attribute(sub->type) &&
           !(link->kind == LINK_INTER_AS && sub->type >= SUB_REMOTE_AS &&
             sub->type <= SUB_REMOTE_ASBR_IPV6);
}

/* Whose a generic metric is depends on all the link's ASLAs (RFC 9479 4.2), so they go with it. */
void opaque_add_link(struct ls_encoder *encoder, const struct link *link)
{
    struct writer out = encoder->opaque;
    uint64_t types[TYPE_SET_WORDS] = {0};
    for (size_t i = 0; i < link->part_count; i++) {
        struct reader in = link->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);) {
            struct app_mask mask;
            if (is_left_over(link, &sub))
                set_bit(types, sub.type);
            if (sub.type == SUB_ASLA || is_left_over(link, &sub))
                write_tlv(&out, sub.type, sub.value.at, sub.value.left);
            if (sub.type != SUB_ASLA || !app_mask_read(&sub.value, &mask))
                continue;
            for (struct tlv inner; read_tlv(&sub.value, &inner);)
                if (!is_translated_attribute(inner.type))
                    set_bit(types, inner.type);
        }
    }
    if (next_bit(types, TYPE_SET_WORDS, 0) == NO_INDEX)
        return;
    if (link->kind == LINK_BUNDLE_MEMBER) { /* it has no opaque attribute */
        object_omit(encoder, (struct ls_subject){.link = link},
                    "is sent without the sub-TLVs that have no type in BGP-LS");
    } else {
        encoder->opaque = out;
        merge_bits(encoder->opaque_types[SCOPE_LINK], types, TYPE_SET_WORDS);
    }
}

void opaque_add_prefix(struct ls_encoder *encoder)
{
    VEC_EACH (const struct tlv, sub, &encoder->values.others)
        add_tlv(encoder, SCOPE_PREFIX, sub);
}

static const char *remark_on(enum opaque_scope scope, uint32_t type)
{
    if (scope == SCOPE_NODE
            ? type == TLV_IPV4_ALGORITHM_PREFIXES || type == TLV_IPV6_ALGORITHM_PREFIXES
            : scope == SCOPE_CAPABILITY && type == CAPABILITY_IP_ALGORITHMS)
        return " (IP flex-algo)";
    bool is_generic = scope == SCOPE_LINK && type == attribute_table[ATTR_GENERIC_METRIC].code;
    return is_generic ? " (generic metrics)" : "";
}

void opaque_report(struct ls_encoder *encoder)
{
    static const char *const nouns[SCOPE_COUNT] = {"TLV", "capability", "domain-wide capability",
                                                   "link sub-TLV", "prefix sub-TLV"};
    static const char ending[] = ", ...";
    char *text = encoder->opaque_notice;
    size_t room = sizeof encoder->opaque_notice - sizeof ending;
    size_t used = 0;
    for (enum opaque_scope scope = 0; scope < SCOPE_COUNT; scope++) {
        const uint64_t *types = encoder->opaque_types[scope];
        for (uint32_t type = next_bit(types, TYPE_SET_WORDS, 0); type != NO_INDEX && used < room;
             type = next_bit(types, TYPE_SET_WORDS, type + 1))
            used += (size_t)snprintf(text + used, room - used, "%s %s %u%s",
                                     used ? "," : "has what only opaque attributes can carry:",
                                     nouns[scope], type, remark_on(scope, type));
    }
    if (used >= room)
        memcpy(text + room - 1, ending, sizeof ending);
    if (used)
        object_omit(encoder, (struct ls_subject){0}, text);
    memset(encoder->opaque_types, 0, sizeof encoder->opaque_types);
}
