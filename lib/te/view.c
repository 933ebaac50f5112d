#include "lib/te/view.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"

/* Returns whether the sub-TLV adds to what identifies the link. */
static bool take_identifier(struct link *link, struct tlv sub)
{
    enum link_id_type type;
    if (!link_id_type_from_code(sub.type, &type) || sub.value.left != link_id_length(type))
        return false;
    if (!link_ids_has(&link->ids, type)) {
        link_ids_set(&link->ids, type, sub.value.at);
        return true;
    }
    bool is_another = !readers_equal(sub.value, link_ids_get(&link->ids, type));
    link->has_further_addresses |= is_another;
    return is_another;
}

/* RFC 9346 3.4: between autonomous systems, these stand in for the neighbour's ID. */
static bool take_remote_end(struct link *link, struct tlv sub)
{
    if (sub.type == SUB_REMOTE_AS && sub.value.left == 4) {
        link->remote_as = read_u32(&sub.value);
        return true;
    }
    enum family family = sub.type == SUB_REMOTE_ASBR_IPV4 ? FAMILY_IPV4 : FAMILY_IPV6;
    if ((sub.type != SUB_REMOTE_ASBR_IPV4 && sub.type != SUB_REMOTE_ASBR_IPV6) ||
        sub.value.left != family_octets(family))
        return false;
    if (link->remote_asbr.length == 0)
        link->remote_asbr = address_of(family, sub.value.at);
    return true;
}

static struct link link_from_entry(const struct neighbor_entry *entry)
{
    struct link link = {.kind = entry->kind,
                        .topology = entry->topology,
                        .to = entry->neighbor,
                        .metric = entry->metric,
                        .least_metric = entry->metric,
                        .member = entry->member};
    if (entry->kind == LINK_BUNDLE_MEMBER)
        link.identity = hash_number(0, entry->member);
    if (entry->kind == LINK_INTER_AS) /* RFC 9346 3.2: it may be another router's, leaked */
        link.identity = hash_number(0, entry->router_id);
    struct reader in = entry->identifiers;
    for (struct tlv sub; read_tlv(&in, &sub);)
        if (take_identifier(&link, sub) ||
            (entry->kind == LINK_INTER_AS && take_remote_end(&link, sub)))
            link.identity += hash_octets((uint64_t)sub.type << 32, sub.value.at, sub.value.left);
    return link;
}

static bool add_entries(struct node_view *view, struct neighbor_walk *walk, lsp_id lsp)
{
    while (neighbor_walk_next(walk)) {
        if (inter_as_lacks_origin(&walk->entry))
            continue;
        struct link link = link_from_entry(&walk->entry);
        struct link_part part = {walk->entry.sub_tlvs, lsp, link.metric, walk->type,
                                 walk->entry.shared};
        link.position = (uint32_t)view->parts_as_read.count;
        if (!VEC_ADD(&view->parts_as_read, part) || !VEC_ADD(&view->links, link))
            return false;
    }
    return true;
}

static int compare_ends(const struct link *a, const struct link *b)
{
    if (a->kind != b->kind)
        return ORDER_OF(a->kind, b->kind);
    if (a->topology != b->topology)
        return ORDER_OF(a->topology, b->topology);
    return ORDER_OF(a->to, b->to);
}

int link_compare(const struct link *a, const struct link *b)
{
    int order = compare_ends(a, b);
    if (order != 0)
        return order;
    if (a->identity != b->identity)
        return ORDER_OF(a->identity, b->identity);
    return a->identity ? 0 : ORDER_OF(a->metric, b->metric);
}

static int compare_entries(const void *left, const void *right)
{
    const struct link *a = left;
    const struct link *b = right;
    int order = link_compare(a, b);
    if (order == 0)
        order = ORDER_OF(a->attribute_parts, b->attribute_parts);
    return order ? order : ORDER_OF(a->position, b->position);
}

static bool is_narrow(const struct node_view *view, const struct link *entry)
{
    return view->parts_as_read.at[entry->position].tlv_type == TLV_NARROW_NEIGHBORS;
}

/*
 * A router in transition lists each neighbour both ways. The wide entries stand, and the cheapest
 * of them learns of a narrow metric that is less (RFC 3787 5.2).
 */
static void drop_superseded_narrow_entries(struct node_view *view)
{
    struct link *entries = view->links.at;
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < view->links.count; first = end) {
        uint32_t least = UINT32_MAX;
        uint32_t least_wide = UINT32_MAX;
        for (; end < view->links.count && !compare_ends(&entries[first], &entries[end]); end++) {
            least = MIN_OF(least, entries[end].metric);
            if (!is_narrow(view, &entries[end]))
                least_wide = MIN_OF(least_wide, entries[end].metric);
        }
        for (size_t i = first; i < end; i++) {
            if (entries[i].metric == least_wide)
                entries[i].least_metric = least;
            if (least_wide == UINT32_MAX || !is_narrow(view, &entries[i]))
                entries[kept++] = entries[i];
        }
    }
    view->links.count = kept;
}

/* Among the sorted `entries`, the first that does not come before `wanted`. */
static size_t seek_entry(const struct link *entries, size_t count, const struct link *wanted,
                         int (*compare)(const struct link *, const struct link *))
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare(&entries[middle], wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The one with the same identifiers; or the neighbour's only link, if they do not contradict it. */
static struct link *find_carrier(struct link *entries, size_t count, struct link wanted)
{
    wanted.kind = LINK_NEIGHBOR;
    size_t at = seek_entry(entries, count, &wanted, link_compare);
    if (at < count && link_compare(&entries[at], &wanted) == 0)
        return &entries[at];
    size_t first = seek_entry(entries, count, &wanted, compare_ends);
    struct link beyond = {.kind = LINK_NEIGHBOR, .topology = wanted.topology, .to = wanted.to + 1};
    size_t end = seek_entry(entries, count, &beyond, compare_ends);
    if (first == end)
        return NULL;
    struct link *link = &entries[first];
    bool is_alone = link->identity ? !link_compare(link, &entries[end - 1]) : end == first + 1;
    bool fits =
        !(link->ids.present & wanted.ids.present) || link_ids_match(&link->ids, &wanted.ids);
    return is_alone && fits ? link : NULL;
}

/* RFC 5311 6.4: TLV 23 adds to the link of TLV 22. Its entries become that link's last parts. */
static void attach_attribute_entries(struct node_view *view)
{
    struct link *entries = view->links.at;
    size_t count = view->links.count;
    size_t neighbors =
        seek_entry(entries, count, &(struct link){.kind = LINK_NEIGHBOR_ATTRIBUTES}, compare_ends);
    bool attached = false;
    for (size_t i = neighbors; i < count && entries[i].kind == LINK_NEIGHBOR_ATTRIBUTES; i++) {
        struct link *carrier = find_carrier(entries, neighbors, entries[i]);
        if (!carrier)
            continue;
        if (!carrier->ids.present)
            carrier->ids = entries[i].ids;
        uint32_t position = entries[i].position;
        entries[i] = *carrier;
        entries[i].position = position;
        entries[i].attribute_parts = 1;
        attached = true;
    }
    if (attached)
        VEC_SORT(&view->links, compare_entries);
}

static void keep_one_part(struct node_view *view)
{
    struct link *entries = view->links.at;
    size_t kept = 0;
    for (size_t i = 0; i < view->links.count; i++) {
        struct link *last = kept ? &entries[kept - 1] : NULL;
        if (!last || !last->identity || link_compare(last, &entries[i]) != 0 ||
            last->attribute_parts != entries[i].attribute_parts)
            entries[kept++] = entries[i];
        else if (view->mode.parts == PARTS_LAST)
            *last = entries[i];
    }
    view->links.count = kept;
}

static bool join_parts(struct node_view *view)
{
    if (!VEC_RESERVE(&view->parts, view->links.count))
        return false;
    struct link *links = view->links.at;
    size_t joined = 0;
    for (size_t i = 0; i < view->links.count; i++) {
        view->parts.at[i] = view->parts_as_read.at[links[i].position];
        if (joined == 0 || link_compare(&links[joined - 1], &links[i]) != 0) {
            links[joined] = links[i];
            links[joined++].parts = &view->parts.at[i];
        } else {
            links[joined - 1].attribute_parts += links[i].attribute_parts;
        }
        if (links[i].attribute_parts) /* the metric of a TLV 23 means nothing */
            view->parts.at[i].metric = links[joined - 1].metric;
        links[joined - 1].part_count++;
        links[joined - 1].least_metric =
            MIN_OF(links[joined - 1].least_metric, links[i].least_metric);
    }
    view->parts.count = view->links.count;
    view->links.count = joined;
    return true;
}

static bool add_srlg(struct node_view *view, const struct srlg_tlv *srlg, lsp_id lsp)
{
    struct srlg_advert advert = {*srlg, lsp, (uint32_t)view->srlgs.count};
    return VEC_ADD(&view->srlgs, advert);
}

static bool collect(struct node_view *view, const struct node *node)
{
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);) {
        struct neighbor_walk neighbors;
        struct srlg_tlv srlg;
        if (neighbor_walk_begin(&neighbors, &walk.tlv) &&
            !add_entries(view, &neighbors, walk.lsp->id))
            return false;
        if (srlg_tlv_read(&walk.tlv, &srlg) && !add_srlg(view, &srlg, walk.lsp->id))
            return false;
    }
    return true;
}

bool view_build_parts(struct node_view *view, const struct lsdb *db, uint32_t node,
                      enum which_parts parts)
{
    view->id = db->nodes.at[node].id;
    view->level = db->level;
    view->mode = db->mode;
    view->mode.parts = parts;
    view->links.count = view->srlgs.count = view->prefixes.count = view->parts_as_read.count = 0;
    if (!node_is_alive(&db->nodes.at[node]))
        return true;
    if (collect(view, &db->nodes.at[node])) {
        VEC_SORT(&view->links, compare_entries);
        drop_superseded_narrow_entries(view);
        attach_attribute_entries(view);
        if (parts != PARTS_JOINED)
            keep_one_part(view);
        if (join_parts(view) && view_index(view))
            return true;
    }
    view->links.count = 0;
    return false;
}

bool view_build(struct node_view *view, const struct lsdb *db, uint32_t node)
{
    return view_build_parts(view, db, node, db->mode.parts);
}

bool view_add_prefixes(struct node_view *view, const struct node *node)
{
    return prefixes_read(&view->prefixes, node, PREFIXES_PLAIN, view->mode.parts);
}

void view_free(struct node_view *view)
{
    VEC_FREE(&view->links);
    VEC_FREE(&view->srlgs);
    prefixes_free(&view->prefixes);
    VEC_FREE(&view->parts);
    VEC_FREE(&view->parts_as_read);
    VEC_FREE(&view->srlg_index.keys);
    VEC_FREE(&view->link_index.keys);
}

bool link_serves(const struct node_view *view, const struct link *link, uint16_t topology)
{
    return link->kind == LINK_NEIGHBOR &&
           link->topology == (node_pseudonode(view->id) ? TOPOLOGY_STANDARD : topology);
}

uint8_t link_multi_part_type(const struct link *link)
{
    bool repeats_first = link->part_count - link->attribute_parts > 1;
    return link->parts[repeats_first ? 0 : link->part_count - 1].tlv_type;
}

void view_find_multi_parts(const struct node_view *view, multi_part_fn *found, void *context)
{
    VEC_EACH (const struct link, link, &view->links)
        if (link_is_multi_part(link))
            found(context, view->id, link_multi_part_type(link));
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
        if (prefix_is_multi_part(advert))
            found(context, view->id, advert->tlv_type);
}
