#include "cli/bgp_ls/object.h"

#include "cli/base/complain.h"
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

void write_router_ids(struct writer *out, enum ls_type type, const struct node_reading *node)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        ls_write_address(out, type + family, &node->router_id[family]);
}
