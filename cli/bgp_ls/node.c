/* The Node NLRI and its attribute (RFC 9552 5.3.1). */
#include "cli/bgp_ls/definitions.h"
#include "cli/bgp_ls/kinds.h"
#include "cli/bgp_ls/opaque.h"
#include "cli/bgp_ls/sids.h"
#include "lib/base/text.h"
#include "lib/wire/codes.h"

enum {
    NODE_OVERLOADED = 0x80,
    NODE_ATTACHED = 0x40,
    MAX_NAME_LENGTH = 255,
};

/* RFC 9552 5.3.1.3 wants 7-bit ASCII, so other octets are written as the queries write them. */
static void write_name(struct writer *out, struct reader name)
{
    size_t mark = ls_tlv_begin(out, LS_NODE_NAME);
    while (name.left) {
        uint8_t octet = read_u8(&name);
        char text[sizeof "\\xff"];
        text_make_safe(text, sizeof text, &octet, 1);
        if (out->used - mark + strlen(text) > MAX_NAME_LENGTH)
            break;
        write_octets(out, text, strlen(text));
    }
    ls_tlv_end(out, mark);
}

/* RFC 5120 7.1: only those of fragment 0 count. */
static void write_topologies(struct writer *out, struct reader tlvs)
{
    size_t mark = ls_tlv_begin(out, LS_TOPOLOGIES);
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        if (tlv.type == TLV_TOPOLOGIES)
            write_octets(out, tlv.value.at, tlv.value.left / 2 * 2);
    ls_tlv_end_unless_empty(out, mark);
}

static void write_areas(struct writer *out, struct reader tlvs)
{
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        for (struct area area; tlv.type == TLV_AREAS && area_read(&tlv.value, &area);)
            ls_write_tlv(out, LS_AREA, reader_of(area.octets, area.length));
}

static void write_router(struct writer *out, const struct lsdb *db, const struct node *node)
{
    struct reader name;
    write_topologies(out, lsp_tlvs(node->fragments));
    if (node_find_tlv(node, TLV_HOSTNAME, &name) && name.left)
        write_name(out, name);
    write_areas(out, lsp_tlvs(node->fragments));
    write_router_ids(out, LS_LOCAL_ROUTER_ID, node);
    sids_write_capabilities(out, node);
    definitions_write(out, db, node);
}

void encode_node(struct ls_encoder *encoder)
{
    const struct node *node = encoder->node;
    struct node_role role = node_role(node, TOPOLOGY_STANDARD);
    object_begin(encoder, LS_NLRI_NODE);
    /* Also for a pseudonode: without an attribute it would pass for damaged (RFC 9552 8.2.2). */
    ls_write_number(&encoder->attribute, LS_NODE_FLAGS,
                    (role.overloaded ? NODE_OVERLOADED : 0) | (role.attached ? NODE_ATTACHED : 0),
                    1);
    if (!node_pseudonode(node->id))
        write_router(&encoder->attribute, encoder->db, node);
    opaque_add_node(encoder);
    object_end(encoder, (struct ls_subject){0});
}
