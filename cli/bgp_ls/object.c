#include "cli/bgp_ls/object.h"

#include "cli/base/complain.h"
#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

void object_begin(struct ls_encoder *encoder, enum ls_nlri_type type)
{
    need_memory(VEC_RESERVE(&encoder->buffer, LS_MAX_NLRI + (size_t)2 * LS_MAX_LENGTH));
    encoder->nlri = writer_of(encoder->buffer.at, LS_MAX_NLRI);
    encoder->attribute = writer_of(encoder->buffer.at + LS_MAX_NLRI, LS_MAX_LENGTH);
    encoder->opaque = writer_of(encoder->attribute.start + LS_MAX_LENGTH, LS_MAX_LENGTH);
    encoder->opaque_type = type == LS_NLRI_NODE   ? LS_OPAQUE_NODE
                           : type == LS_NLRI_LINK ? LS_OPAQUE_LINK
                                                  : LS_OPAQUE_PREFIX;
    ls_tlv_begin(&encoder->nlri, type);
    write_number(&encoder->nlri, encoder->db->level, 1); /* the Protocol-IDs are 1 and 2 too */
    write_number(&encoder->nlri, encoder->identifier, 8);
    object_describe_node(encoder, LS_LOCAL_NODE, encoder->node->id);
}

void object_describe_node(struct ls_encoder *encoder, enum ls_type type, node_id node)
{
    struct writer *out = &encoder->nlri;
    size_t mark = ls_tlv_begin(out, type);
    ls_write_number(out, LS_AUTONOMOUS_SYSTEM, encoder->autonomous_system, 4);
    if (node_pseudonode(node))
        ls_write_number(out, LS_IGP_ROUTER_ID, node, NODE_ID_LENGTH);
    else
        ls_write_number(out, LS_IGP_ROUTER_ID, node_system(node), SYSTEM_ID_LENGTH);
    ls_tlv_end(out, mark);
}

void object_describe_topology(struct ls_encoder *encoder, uint16_t topology)
{
    if (topology != TOPOLOGY_STANDARD)
        ls_write_number(&encoder->nlri, LS_TOPOLOGIES, topology, 2);
}

/* What few controllers read must not cost the others the object. */
static void append_opaque(struct ls_encoder *encoder, struct ls_subject subject)
{
    const struct writer *opaque = &encoder->opaque;
    size_t length = encoder->nlri.used + encoder->attribute.used + LS_HEADER_LENGTH + opaque->used;
    if (opaque->failed || (opaque->used && length > encoder->room))
        object_omit(encoder, subject, "is sent without its opaque attribute, which does not fit");
    else if (opaque->used)
        ls_write_tlv(&encoder->attribute, encoder->opaque_type, writer_contents(opaque));
}

void object_end(struct ls_encoder *encoder, struct ls_subject subject)
{
    struct writer *nlri = &encoder->nlri;
    struct writer *attribute = &encoder->attribute;
    /* Whole or not at all: a link without some of its constraints would attract paths. */
    if (nlri->failed || attribute->failed || nlri->used + attribute->used > encoder->room) {
        object_omit(encoder, subject, "is too large for one BGP message, and is not sent");
        return;
    }
    ls_tlv_end(nlri, LS_HEADER_LENGTH);
    append_opaque(encoder, subject);
    ls_sort_tlvs(attribute, 0);
    struct ls_object object = {subject, encoder->octets.count, nlri->used, attribute->used};
    need_memory(VEC_ADD(&encoder->objects, object) &&
                u8_vec_append(&encoder->octets, nlri->start, nlri->used) &&
                u8_vec_append(&encoder->octets, attribute->start, attribute->used));
}

void object_omit(struct ls_encoder *encoder, struct ls_subject subject, const char *reason)
{
    need_memory(VEC_ADD(&encoder->omissions, (struct ls_omission){subject, reason}));
}

bool find_link_sub_tlv(const struct link *link, uint8_t type, struct reader *value)
{
    for (size_t i = 0; i < link->part_count; i++)
        if (find_tlv(link->parts[i].sub_tlvs, type, value))
            return true;
    return false;
}

/* A router with segment routing and no TE may give its ID nowhere else (RFC 7981 3). */
static struct reader capability_router_id(const struct node *node, enum family family)
{
    uint8_t type = family == FAMILY_IPV4 ? CAPABILITY_IPV4_ROUTER_ID : CAPABILITY_IPV6_ROUTER_ID;
    struct reader in_header = {0};
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);) {
        struct capability_tlv capability;
        struct reader id;
        if (walk.tlv.type != TLV_CAPABILITY || !capability_read(walk.tlv.value, &capability) ||
            (capability.flags & (CAPABILITY_DOMAIN_WIDE | CAPABILITY_LEAKED_DOWN)))
            continue;
        if (find_tlv(capability.sub_tlvs, type, &id) && id.left == family_octets(family))
            return id;
        if (family == FAMILY_IPV4 && capability.router_id && in_header.left == 0)
            in_header = reader_of(walk.tlv.value.at, family_octets(FAMILY_IPV4));
    }
    return in_header;
}

struct reader te_router_id(const struct node *node, enum family family)
{
    uint8_t type = family == FAMILY_IPV4 ? TLV_ROUTER_ID : TLV_IPV6_ROUTER_ID;
    struct reader id;
    if (!node_is_alive(node))
        return reader_of(NULL, 0);
    bool is_there = node_find_tlv(node, type, &id) && id.left == family_octets(family);
    return is_there ? id : capability_router_id(node, family);
}

void write_router_ids(struct writer *out, enum ls_type type, const struct node *node)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        struct reader id = te_router_id(node, family);
        if (id.left)
            ls_write_tlv(out, type + family, id);
    }
}
