/* Link NLRIs and their attributes (RFC 9552 5.2.2 and 5.3.2). */
#include "cli/bgp_ls/inter_as.h"
#include "cli/bgp_ls/kinds.h"
#include "cli/bgp_ls/opaque.h"
#include "cli/bgp_ls/sids.h"
#include "lib/wire/codes.h"

enum {
    PROTECTION_LENGTH = 2
};

/* The links of one kind, topology and neighbour. They are adjacent in a view. */
struct run {
    const struct link *first;
    const struct link *end;
};

static int compare_ends(const struct link *a, const struct link *b)
{
    if (a->kind != b->kind)
        return ORDER_OF(a->kind, b->kind);
    return a->topology != b->topology ? ORDER_OF(a->topology, b->topology) : ORDER_OF(a->to, b->to);
}

static struct run find_run(const struct node_view *view, enum link_kind kind, uint16_t topology,
                           node_id to)
{
    const struct link key = {.kind = kind, .topology = topology, .to = to};
    const struct link *end = view->links.at + view->links.count;
    struct run run = {.first = view->links.at};
    for (const struct link *high = end; run.first < high;) {
        const struct link *middle = run.first + (high - run.first) / 2;
        if (compare_ends(middle, &key) < 0)
            run.first = middle + 1;
        else
            high = middle;
    }
    for (run.end = run.first; run.end < end && compare_ends(run.end, &key) == 0;)
        run.end++;
    return run;
}

/* Empty for a link-local one, which is not unique. */
static struct reader describing_address(const struct link *link, enum link_id_type type)
{
    if (!link_ids_has(&link->ids, type))
        return reader_of(NULL, 0);
    struct prefix address = link_ids_address(&link->ids, type);
    return prefix_is_link_local(&address) ? reader_of(NULL, 0) : link_ids_get(&link->ids, type);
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
    struct run parallel = find_run(view, link->kind, link->topology, link->to);
    for (const struct link *other = parallel.first; other < parallel.end; other++)
        if (other != link && have_same_addresses(link, other))
            return true;
    return false;
}

static void describe_neighbor(struct ls_encoder *encoder, node_id neighbor)
{
    uint32_t remote = lsdb_find_live_node(encoder->db, neighbor);
    object_describe_node(encoder, LS_REMOTE_NODE, neighbor);
    if (remote != NO_INDEX)
        write_router_ids(&encoder->attribute, LS_REMOTE_ROUTER_ID, &encoder->db->nodes.at[remote]);
}

static void describe_link(struct ls_encoder *encoder, const struct link *link)
{
    if (link->kind == LINK_INTER_AS)
        inter_as_describe(encoder, link);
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
    struct reader value;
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
    if (find_link_sub_tlv(link, SUB_PROTECTION, &value) && value.left == PROTECTION_LENGTH)
        ls_write_tlv(out, LS_PROTECTION, value);
    sids_write_link_depths(out, link);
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
    write_values(encoder, member);
    opaque_check_member(encoder, member);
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
    write_router_ids(out, LS_LOCAL_ROUTER_ID, encoder->node);
    ls_write_number(out, LS_IGP_METRIC, link->metric,
                    link->parts[0].tlv_type == TLV_NARROW_NEIGHBORS ? 1 : 3);
    write_values(encoder, link);
    for (size_t i = 0; i < link->part_count; i++)
        sids_write_adjacency(out, link->parts[i].sub_tlvs);
    struct run members = find_run(&encoder->view, LINK_BUNDLE_MEMBER, 0, link->to);
    for (const struct link *member = members.first; member < members.end && !out->failed; member++)
        if (is_parent(link, member))
            write_member(encoder, member);
    opaque_add_link(encoder, link);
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

void encode_links(struct ls_encoder *encoder)
{
    VEC_EACH (const struct link, link, &encoder->view.links) {
        struct ls_subject subject = {.link = link};
        const char *obstacle =
            link->kind == LINK_INTER_AS ? inter_as_obstacle(encoder, link) : NULL;
        if (obstacle)
            object_omit(encoder, subject, obstacle);
        else if (link->kind == LINK_NEIGHBOR || link->kind == LINK_INTER_AS)
            encode_link(encoder, link);
        else if (link->kind != LINK_BUNDLE_MEMBER || !has_parent(&encoder->view, link))
            object_omit(encoder, subject, "is not sent: it belongs to no adjacency");
    }
}
