#include "cli/bgp_ls/opaque.h"

#include "cli/bgp_ls/object.h"
#include "cli/bgp_ls/sids.h"
#include "lib/te/advert.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

#include <stdio.h>

enum {
    TLV_OLD_AUTHENTICATION = 133, /* RFC 3787 3.2 */
};

/* Each of these is translated elsewhere, or concerns only the routers among themselves. */
static const bool is_handled[SCOPE_COUNT][UINT8_MAX + 1] = {
    [SCOPE_NODE] =
        {
            [TLV_AREAS] = true,          [TLV_INSTANCE] = true,           [TLV_PADDING] = true,
            [TLV_AUTHENTICATION] = true, [TLV_OLD_AUTHENTICATION] = true, [TLV_PURGE_ORIGIN] = true,
            [TLV_BUFFER_SIZE] = true,    [TLV_FINGERPRINT] = true,        [TLV_PROTOCOLS] = true,
            [TLV_IPV4_ADDRESSES] = true, [TLV_IPV6_ADDRESSES] = true,     [TLV_ROUTER_ID] = true,
            [TLV_IPV6_ROUTER_ID] = true, [TLV_HOSTNAME] = true,           [TLV_TOPOLOGIES] = true,
            [TLV_SRLG] = true,           [TLV_IPV6_SRLG] = true,          [TLV_APP_SRLG] = true,
            [TLV_SID_BINDING] = true,    [TLV_MT_SID_BINDING] = true,
        },
    [SCOPE_CAPABILITY] =
        {
            [CAPABILITY_SEGMENT_ROUTING] = true,
            [CAPABILITY_IPV4_ROUTER_ID] = true,
            [CAPABILITY_IPV6_ROUTER_ID] = true,
            [CAPABILITY_ALGORITHMS] = true,
            [CAPABILITY_LOCAL_BLOCK] = true,
            [CAPABILITY_NODE_MSD] = true,
            [CAPABILITY_MAPPING_PREFERENCE] = true,
            [CAPABILITY_FLEX_DEFINITION] = true,
            [CAPABILITY_MULTI_PART] = true,
        },
    [SCOPE_LINK] =
        {
            [SUB_LINK_MSD] = true,
            [SUB_PROTECTION] = true,
            [SUB_ADJACENCY_SID] = true,
            [SUB_LAN_ADJACENCY_SID] = true,
            [SUB_MEMBER_SIDS] = true,
            [SUB_LAN_MEMBER_SIDS] = true,
        },
    [SCOPE_PREFIX] =
        {
            [PREFIX_TAGS] = true,
            [PREFIX_LONG_TAGS] = true,
            [PREFIX_SID] = true,
            [PREFIX_ATTRIBUTE_FLAGS] = true,
            [PREFIX_FLEX_METRIC] = true,
            [PREFIX_SOURCE_IPV4] = true,
            [PREFIX_SOURCE_IPV6] = true,
        },
};

static void copy(struct ls_encoder *encoder, const struct tlv *tlv)
{
    write_tlv(&encoder->opaque, tlv->type, tlv->value.at, tlv->value.left);
}

static void note(struct ls_encoder *encoder, enum opaque_scope scope, uint8_t type)
{
    set_bit(encoder->opaque_types[scope], type);
}

/* One of domain-wide scope may be another router's, so nothing in it was taken for this one's. */
static bool note_capabilities(struct ls_encoder *encoder, struct reader value)
{
    struct capability_tlv capability;
    bool has_any = false;
    if (!capability_read(value, &capability))
        return false;
    bool is_own = !(capability.flags & (CAPABILITY_DOMAIN_WIDE | CAPABILITY_LEAKED_DOWN));
    for (struct tlv sub; read_tlv(&capability.sub_tlvs, &sub);) {
        if (is_own && is_handled[SCOPE_CAPABILITY][sub.type])
            continue;
        note(encoder, is_own ? SCOPE_CAPABILITY : SCOPE_DOMAIN_WIDE, sub.type);
        has_any = true;
    }
    return has_any;
}

void opaque_add_node(struct ls_encoder *encoder)
{
    for (struct tlv_walk walk = node_tlvs(encoder->node); tlv_walk_next(&walk);) {
        const struct tlv *tlv = &walk.tlv;
        struct neighbor_walk neighbors;
        struct reach_walk prefixes;
        if (tlv->value.failed || is_handled[SCOPE_NODE][tlv->type] ||
            neighbor_walk_begin(&neighbors, tlv) || reach_walk_begin(&prefixes, tlv))
            continue;
        if (tlv->type != TLV_CAPABILITY)
            note(encoder, SCOPE_NODE, tlv->type);
        else if (!note_capabilities(encoder, tlv->value))
            continue;
        copy(encoder, tlv);
    }
}

static bool is_translated_attribute(uint8_t type)
{
    enum attribute attribute;
    return attribute_from_code(type, &attribute) && asla_translates(attribute);
}

static bool is_remote_end(const struct link *link, uint8_t type)
{
    return link->kind == LINK_INTER_AS && type >= SUB_REMOTE_AS && type <= SUB_REMOTE_ASBR_IPV6;
}

/* Of each type of identifier, the first describes the link. */
static bool is_left_over(const struct link *link, const struct tlv *sub)
{
    enum link_id_type id;
    if (link_id_type_from_code(sub->type, &id))
        return link->has_further_addresses &&
               !readers_equal(sub->value, link_ids_get(&link->ids, id));
    return sub->type != SUB_ASLA && !is_handled[SCOPE_LINK][sub->type] &&
           !is_translated_attribute(sub->type) && !is_remote_end(link, sub->type);
}

/* Adds the types that the link's sub-TLVs leave over, and those within its ASLAs. */
static bool find_left_over(const struct link *link, uint64_t *types)
{
    bool has_any = false;
    for (size_t i = 0; i < link->part_count; i++) {
        struct reader in = link->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);) {
            struct app_mask mask;
            if (is_left_over(link, &sub)) {
                set_bit(types, sub.type);
                has_any = true;
            }
            if (sub.type != SUB_ASLA || !app_mask_read(&sub.value, &mask))
                continue;
            for (struct tlv inner; read_tlv(&sub.value, &inner);) {
                if (!is_translated_attribute(inner.type)) {
                    set_bit(types, inner.type);
                    has_any = true;
                }
            }
        }
    }
    return has_any;
}

/* Whose a generic metric is depends on all the link's ASLAs (RFC 9479 4.2), so they go with it. */
void opaque_add_link(struct ls_encoder *encoder, const struct link *link)
{
    if (!find_left_over(link, encoder->opaque_types[SCOPE_LINK]))
        return;
    for (size_t i = 0; i < link->part_count; i++) {
        struct reader in = link->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);)
            if (sub.type == SUB_ASLA || is_left_over(link, &sub))
                copy(encoder, &sub);
    }
}

void opaque_add_prefix(struct ls_encoder *encoder, struct reader sub_tlvs)
{
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);) {
        if (!is_handled[SCOPE_PREFIX][sub.type]) {
            note(encoder, SCOPE_PREFIX, sub.type);
            copy(encoder, &sub);
        }
    }
}

void opaque_check_member(struct ls_encoder *encoder, const struct link *member)
{
    uint64_t types[TYPE_SET_WORDS] = {0};
    if (find_left_over(member, types))
        object_omit(encoder, (struct ls_subject){.link = member},
                    "is sent without the sub-TLVs that have no type in BGP-LS");
}

static const char *remark_on(enum opaque_scope scope, uint32_t type)
{
    if ((scope == SCOPE_NODE && type == TLV_SRV6_LOCATORS) ||
        (scope == SCOPE_CAPABILITY && type == CAPABILITY_SRV6) ||
        (scope == SCOPE_LINK && (type == SUB_SRV6_END_X || type == SUB_SRV6_LAN_END_X)))
        return " (SRv6)";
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
