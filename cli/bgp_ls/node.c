/* The Node NLRI and its attribute (RFC 9552 5.3.1). */
#include "lib/db/node.h"
#include "cli/base/complain.h"
#include "cli/bgp_ls/opaque.h"
#include "cli/bgp_ls/sids.h"
#include "lib/path/flex.h"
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

/* One algorithm's parts, joined (RFC 9350 6): SRLGs add up, and otherwise the first stands. */
struct definition {
    struct reader first[FLEX_FLAGS + 1]; /* by type */
    u32_vec srlgs;
    uint64_t unsupported[(UINT8_MAX + 1) / 64]; /* types */
};

static void take_rules(struct definition *definition, struct reader in)
{
    struct tlv sub = {0};
    while (read_tlv(&in, &sub)) {
        bool is_whole = sub.type == FLEX_FLAGS || sub.value.left % 4 == 0;
        if (sub.type < FLEX_EXCLUDE_ANY || sub.type > FLEX_EXCLUDE_SRLGS || !is_whole)
            set_bit(definition->unsupported, sub.type);
        else if (sub.type == FLEX_EXCLUDE_SRLGS)
            while (sub.value.left)
                need_memory(VEC_ADD(&definition->srlgs, read_u32(&sub.value)));
        else if (!definition->first[sub.type].at)
            definition->first[sub.type] = sub.value;
    }
    if (in.failed)
        set_bit(definition->unsupported, sub.type);
}

/* RFC 9351 3.6: a controller must not compute by a definition that it has only part of. */
static void write_unsupported(struct writer *out, const struct definition *definition,
                              enum levels level)
{
    const size_t words = COUNT_OF(definition->unsupported);
    uint32_t type = next_bit(definition->unsupported, words, 0);
    if (type == NO_INDEX)
        return;
    size_t mark = ls_tlv_begin(out, LS_FLEX_UNSUPPORTED);
    write_number(out, level, 1);
    for (; type != NO_INDEX; type = next_bit(definition->unsupported, words, type + 1))
        write_number(out, type, 1);
    ls_tlv_end(out, mark);
}

/* Each is a multiple of four octets, and never empty. */
static void write_rules(struct writer *out, struct definition *definition)
{
    for (unsigned type = FLEX_EXCLUDE_ANY; type <= FLEX_FLAGS; type++) {
        struct reader value = definition->first[type];
        if (value.left == 0)
            continue;
        size_t mark = ls_tlv_begin(out, LS_FLEX_EXCLUDE_ANY + type - FLEX_EXCLUDE_ANY);
        write_octets(out, value.at, value.left);
        write_zeros(out, -value.left % 4);
        ls_tlv_end(out, mark);
    }
    u32_set_normalise(&definition->srlgs);
    if (definition->srlgs.count)
        ls_write_words(out, LS_FLEX_EXCLUDE_SRLGS, &definition->srlgs);
}

/* `rest` is at the parts after the first. */
static void write_definition(struct writer *out, const struct flex_tlv *first,
                             struct capability_walk rest, enum levels level)
{
    struct definition definition = {0};
    take_rules(&definition, first->sub_tlvs);
    for (struct flex_tlv part; flex_next_part(&rest, &part);)
        if (part.algorithm == first->algorithm)
            take_rules(&definition, part.sub_tlvs);
    const uint8_t fixed[] = {first->algorithm, first->metric_code, first->calculation,
                             first->priority};
    size_t mark = ls_tlv_begin(out, LS_FLEX_DEFINITION);
    write_octets(out, fixed, sizeof fixed);
    write_rules(out, &definition);
    write_unsupported(out, &definition, level);
    ls_tlv_end(out, mark);
    VEC_FREE(&definition.srlgs);
}

/* Whether or not they win (RFC 9351 3). */
static void write_definitions(struct writer *out, const struct lsdb *db, const struct node *node)
{
    /* RFC 9552 4: one that routers ignore is not sent. It is one that cannot win even unopposed. */
    uint32_t index = (uint32_t)(node - db->nodes.at);
    struct flex_election alone;
    flex_elect_among(db, &(u32_vec){.at = &index, .count = 1}, &alone);
    uint64_t written[(UINT8_MAX + 1) / 64] = {0};
    struct capability_walk walk = node_capabilities(node);
    for (struct flex_tlv part; flex_next_part(&walk, &part);) {
        if (!bit_is_set(written, part.algorithm) &&
            alone.winner[part.algorithm - FLEX_FIRST] == index)
            write_definition(out, &part, walk, db->level);
        set_bit(written, part.algorithm);
    }
}

static void write_router(struct writer *out, const struct node_reading *router)
{
    size_t mark = ls_tlv_begin(out, LS_TOPOLOGIES);
    VEC_EACH (const uint32_t, topology, &router->topologies)
        write_number(out, *topology, 2);
    ls_tlv_end_unless_empty(out, mark);
    if (router->hostname.left)
        write_name(out, router->hostname);
    VEC_EACH (const struct area, area, &router->areas)
        ls_write_tlv(out, LS_AREA, reader_of(area->octets, area->length));
    write_router_ids(out, LS_LOCAL_ROUTER_ID, router);
    sids_write_node(out, router);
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
    if (!node_pseudonode(node->id)) {
        write_router(&encoder->attribute, &encoder->reading);
        write_definitions(&encoder->attribute, encoder->db, node);
    }
    opaque_add_node(encoder);
    object_end(encoder, (struct ls_subject){0});
}
