/* Link NLRIs and their attributes (RFC 9552 5.2.2 and 5.3.2). */
#include "cli/base/complain.h"
#include "cli/bgp_ls/opaque.h"
#include "cli/bgp_ls/sids.h"
#include "lib/wire/codes.h"

enum {
    PROTECTION_LENGTH = 2,
    /* RFC 9346 3.2. The header is a router ID, a metric, the flags and the sub-TLVs' length. */
    INTER_AS_HEADER_LENGTH = 4 + 3 + 1 + 1,
    INTER_AS_DOMAIN_WIDE = 0x80,
    INTER_AS_LEAKED_DOWN = 0x40,
};

/* The links of one kind, topology and neighbour are adjacent in a view. */
static int compare_ends(const void *left, const void *right)
{
    const struct link *a = left, *b = right;
    if (a->kind != b->kind)
        return ORDER_OF(a->kind, b->kind);
    return a->topology != b->topology ? ORDER_OF(a->topology, b->topology) : ORDER_OF(a->to, b->to);
}

/* Those like `key`, in turn: start with NULL, and stop at NULL. */
static const struct link *next_like(const struct node_view *view, const struct link *key,
                                    const struct link *previous)
{
    const struct link *next =
        previous ? previous + 1 : view->links.at + VEC_SEEK(&view->links, key, compare_ends);
    return next < view->links.at + view->links.count && compare_ends(next, key) == 0 ? next : NULL;
}

/* The first of that type and length among the sub-TLVs of the link last read; else empty. */
static struct reader other_sub_tlv(const struct ls_encoder *encoder, uint8_t type, size_t length)
{
    VEC_EACH (const struct tlv, sub, &encoder->sids.others)
        if (sub->type == type && sub->value.left == length)
            return sub->value;
    return reader_of(NULL, 0);
}

/* Empty for a link-local one, which is not unique. */
static struct reader describing_address(const struct link *link, enum link_id_type type)
{
    if (!link_ids_has(&link->ids, type))
        return reader_of(NULL, 0);
    struct prefix address = link_ids_address(&link->ids, type);
    bool is_ipv4_local =
        address.family == FAMILY_IPV4 && address.octets[0] == 169 && address.octets[1] == 254;
    return is_ipv4_local || prefix_is_link_local(&address) ? reader_of(NULL, 0)
                                                           : link_ids_get(&link->ids, type);
}

static bool have_same_addresses(const struct link *a, const struct link *b)
{
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++)
        if (!readers_equal(describing_address(a, type), describing_address(b, type)))
            return false;
    return true;
}

/* Numbers describe a link that has no address, or shares a borrowed one with a parallel link. */
static bool numbers_describe(const struct node_view *view, const struct link *link)
{
    if (have_same_addresses(link, &(struct link){0}))
        return true;
    for (const struct link *other = NULL; (other = next_like(view, link, other));)
        if (other != link && have_same_addresses(link, other))
            return true;
    return false;
}

static void describe_neighbor(struct ls_encoder *encoder, node_id neighbor)
{
    uint32_t remote = lsdb_find_live_node(encoder->db, neighbor);
    object_describe_node(encoder, LS_REMOTE_NODE, neighbor);
    if (remote == NO_INDEX)
        return;
    need_memory(node_read(&encoder->neighbor, encoder->db, remote));
    write_router_ids(&encoder->attribute, LS_REMOTE_ROUTER_ID, &encoder->neighbor);
}

/*
 * RFC 9552 5.6 leaves the far end of an inter-AS link open. Here it is a node of the remote AS
 * whose IGP Router-ID is its IPv4 ASBR identifier: 16 octets are for other protocols (5.2.1.4).
 */
static void describe_asbr(struct ls_encoder *encoder, const struct link *link)
{
    struct reader ipv4 = other_sub_tlv(encoder, SUB_REMOTE_ASBR_IPV4, 4);
    struct reader ipv6 = other_sub_tlv(encoder, SUB_REMOTE_ASBR_IPV6, 16);
    size_t mark = ls_tlv_begin(&encoder->nlri, LS_REMOTE_NODE);
    ls_write_number(&encoder->nlri, LS_AUTONOMOUS_SYSTEM, link->remote_as, 4);
    ls_write_tlv(&encoder->nlri, LS_IGP_ROUTER_ID, ipv4);
    ls_tlv_end(&encoder->nlri, mark);
    ls_write_tlv(&encoder->attribute, LS_REMOTE_ROUTER_ID, ipv4);
    if (ipv6.left)
        ls_write_tlv(&encoder->attribute, LS_REMOTE_ROUTER_ID + FAMILY_IPV6, ipv6);
}

static bool is_router_id(const struct prefix *id, struct reader value)
{
    return id->length && readers_equal(value, reader_of(id->octets, family_octets(id->family)));
}

/* A border router repeats inter-AS links of domain-wide scope, and they are not its own. */
static bool is_leaked(const struct ls_encoder *encoder, const struct link *link)
{
    const struct prefix *ids = encoder->reading.router_id;
    struct reader header =
        reader_of(link->parts[0].sub_tlvs.at - INTER_AS_HEADER_LENGTH, INTER_AS_HEADER_LENGTH);
    bool is_origin =
        is_router_id(&ids[FAMILY_IPV4], read_block(&header, 4)) ||
        is_router_id(&ids[FAMILY_IPV6], other_sub_tlv(encoder, SUB_LOCAL_ASBR_IPV6, 16));
    return read_u32(&header) & (INTER_AS_LEAKED_DOWN | (is_origin ? 0 : INTER_AS_DOMAIN_WIDE));
}

static void describe_link(struct ls_encoder *encoder, const struct link *link)
{
    if (link->kind == LINK_INTER_AS)
        describe_asbr(encoder, link);
    else
        describe_neighbor(encoder, link->to);
    if (link_ids_has(&link->ids, LINK_ID_NUMBERS))
        ls_write_tlv(numbers_describe(&encoder->view, link) ? &encoder->nlri : &encoder->attribute,
                     LS_LINK_IDS, link_ids_get(&link->ids, LINK_ID_NUMBERS));
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++) {
        struct reader address = describing_address(link, type);
        if (address.left)
            ls_write_tlv(&encoder->nlri, LS_LINK_IDS + type, address);
    }
    object_describe_topology(encoder, link->topology);
}

/* What a link and a bundle member have alike. */
static void write_values(struct ls_encoder *encoder, const struct link *link)
{
    struct writer *out = &encoder->attribute;
    struct ls_subject subject = {.link = link};
    struct asla_losses losses =
        asla_write_link(out, &encoder->asla, &encoder->view, link, encoder->rules);
    if (losses.unknown_applications)
        object_omit(encoder, subject,
                    "is sent without the standard applications that are not known");
    if (losses.other_max_bandwidth)
        object_omit(
            encoder, subject,
            "is sent with one maximum bandwidth, though its applications read different ones");
    struct reader protection = other_sub_tlv(encoder, SUB_PROTECTION, PROTECTION_LENGTH);
    if (protection.left)
        ls_write_tlv(out, LS_PROTECTION, protection);
    sids_write_link(out, &encoder->sids);
    opaque_add_link(encoder, link);
}

/* A descriptor has its members' SIDs in their order, which a view does not keep. */
static void write_member_sids(struct ls_encoder *encoder, const struct link *member,
                              const struct link_part *part)
{
    struct reader tlvs = lsp_tlvs(lsdb_find(encoder->db, part->lsp));
    struct neighbor_walk walk;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        bool holds_part = tlv.value.at <= part->sub_tlvs.at && part->sub_tlvs.at < tlvs.at;
        if (!holds_part || !neighbor_walk_begin(&walk, &tlv))
            continue;
        while (neighbor_walk_next(&walk))
            if (walk.entry.sub_tlvs.at == part->sub_tlvs.at && walk.entry.member == member->member)
                sids_write_member(&encoder->attribute, part->sub_tlvs, walk.members.left / 4);
    }
}

/* RFC 9085 2.2.3. */
static void write_member(struct ls_encoder *encoder, const struct link *member)
{
    struct writer *out = &encoder->attribute;
    size_t mark = ls_tlv_begin(out, LS_BUNDLE_MEMBER);
    write_number(out, member->member, 4);
    size_t start = out->used;
    need_memory(link_read_sids(&encoder->reading, member, &encoder->sids));
    write_values(encoder, member);
    for (size_t i = 0; i < member->part_count; i++)
        write_member_sids(encoder, member, &member->parts[i]);
    ls_sort_tlvs(out, start);
    ls_tlv_end(out, mark);
}

/* RFC 8668 3: a member names its parent only where there are parallel ones. */
static bool is_parent(const struct link *link, const struct link *member)
{
    return link->kind == LINK_NEIGHBOR &&
           (!member->ids.present || link_ids_match(&member->ids, &link->ids));
}

static void encode_link(struct ls_encoder *encoder, const struct link *link)
{
    struct writer *out = &encoder->attribute;
    object_begin(encoder, LS_NLRI_LINK);
    describe_link(encoder, link);
    write_router_ids(out, LS_LOCAL_ROUTER_ID, &encoder->reading);
    ls_write_number(out, LS_IGP_METRIC, link->metric,
                    link->parts[0].tlv_type == TLV_NARROW_NEIGHBORS ? 1 : 3);
    write_values(encoder, link);
    const struct link key = {LINK_BUNDLE_MEMBER, .to = link->to};
    for (const struct link *member = NULL;
         !out->failed && (member = next_like(&encoder->view, &key, member));)
        if (is_parent(link, member))
            write_member(encoder, member);
    if (link_parallel_count(link) > 1)
        object_omit(encoder, (struct ls_subject){.link = link},
                    "stands for several, which no identifier tells apart");
    object_end(encoder, (struct ls_subject){.link = link});
}

static bool has_parent(const struct node_view *view, const struct link *member)
{
    for (const struct link *link = view->links.at; link->kind == LINK_NEIGHBOR; link++)
        if (link->to == member->to && is_parent(link, member))
            return true;
    return false;
}

/* NULL, or why the link is not sent, as the rest of a sentence about it. */
static const char *obstacle_to(const struct ls_encoder *encoder, const struct link *link)
{
    if (link->kind == LINK_NEIGHBOR ||
        (link->kind == LINK_BUNDLE_MEMBER && has_parent(&encoder->view, link)))
        return NULL;
    if (link->kind != LINK_INTER_AS)
        return "is not sent: it belongs to no adjacency";
    if (link->remote_as == 0 || other_sub_tlv(encoder, SUB_REMOTE_ASBR_IPV4, 4).left == 0)
        return "is not sent: its far end needs an AS number and an IPv4 ASBR identifier";
    return is_leaked(encoder, link) ? "is not sent: it is leaked from another router" : NULL;
}

void encode_links(struct ls_encoder *encoder)
{
    VEC_EACH (const struct link, link, &encoder->view.links) {
        need_memory(link_read_sids(&encoder->reading, link, &encoder->sids));
        const char *obstacle = obstacle_to(encoder, link);
        if (obstacle)
            object_omit(encoder, (struct ls_subject){.link = link}, obstacle);
        else if (link->kind != LINK_BUNDLE_MEMBER)
            encode_link(encoder, link);
    }
}
