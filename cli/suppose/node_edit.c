#include "cli/suppose/node_edit.h"

#include "cli/base/complain.h"
#include "cli/suppose/lsp_edit.h"
#include "lib/wire/codes.h"

enum {
    MAX_NARROW_METRIC = 0x3f,
    ANY_NARROW_METRIC = 0xff,
};

/* A wide entry hides the narrow ones to its neighbour, which must not come to light. */
void node_edit_drop_link(struct node_edit *edit, const struct link *link, uint32_t count)
{
    bool is_narrow = link->parts[0].tlv_type == TLV_NARROW_NEIGHBORS;
    uint32_t parts = count < link_parallel_count(link) ? count : link->part_count;
    if (link->topology == TOPOLOGY_STANDARD && parts == link->part_count)
        need_memory(VEC_ADD(&edit->narrow_gone,
                            link->to << 8 | (is_narrow ? link->metric : ANY_NARROW_METRIC)));
    for (size_t i = 0; !is_narrow && i < parts; i++)
        need_memory(VEC_ADD(&edit->gone, (uintptr_t)link->parts[i].sub_tlvs.at));
}

void node_edit_drop_srlgs(struct node_edit *edit, const struct node_view *view,
                          const struct link *link)
{
    u32_vec found = {0};
    need_memory(view_find_srlgs(view, link, false, &found));
    VEC_EACH (const uint32_t, index, &found)
        need_memory(VEC_ADD(&edit->gone, (uintptr_t)view->srlgs.at[*index].tlv.values.at));
    VEC_FREE(&found);
}

static void add_tlv(struct node_edit *edit, uint8_t type, const struct writer *value)
{
    const uint8_t header[] = {type, (uint8_t)value->used};
    need_memory(u8_vec_append(&edit->added, header, sizeof header) &&
                u8_vec_append(&edit->added, value->start, value->used));
}

/* RFC 9885 4: each further part repeats the identifiers. */
static void add_part(struct node_edit *edit, const struct link *link, const struct link_part *part)
{
    uint8_t type = part->tlv_type == TLV_NARROW_NEIGHBORS ? TLV_NEIGHBORS : part->tlv_type;
    struct reader in = part->sub_tlvs;
    for (bool is_first = true; is_first || in.left; is_first = false) {
        uint8_t octets[TLV_MAX_LENGTH];
        struct writer out = writer_of(octets, sizeof octets);
        write_number(&out, link->topology, link->topology ? 2 : 0);
        write_number(&out, link->to, NODE_ID_LENGTH);
        write_number(&out, link->metric, 3);
        size_t mark = write_length_begin(&out);
        if (!is_first)
            link_ids_write(&out, &link->ids);
        size_t start = out.used;
        struct tlv sub;
        for (struct reader rest = in; read_tlv(&rest, &sub); in = rest) {
            if (TLV_HEADER_LENGTH + sub.value.left <= writer_room(&out))
                write_tlv(&out, sub.type, sub.value.at, sub.value.left);
            else if (out.used > start)
                break;
        }
        in.left = out.used > start ? in.left : 0;
        write_length_end(&out, mark);
        if (out.used > start || part == link->parts || !link->identity)
            add_tlv(edit, type, &out);
    }
}

void node_edit_add_link(struct node_edit *edit, const struct link *link)
{
    for (uint32_t i = 0; i < link->part_count; i++)
        add_part(edit, link, &link->parts[i]);
}

void node_edit_add_srlgs(struct node_edit *edit, const struct srlg_tlv *srlgs)
{
    struct reader values = srlgs->values;
    do {
        uint8_t octets[TLV_MAX_LENGTH];
        struct writer out = writer_of(octets, sizeof octets);
        uint8_t type = TLV_APP_SRLG;
        if (srlgs->type == TLV_APP_SRLG)
            srlg_write_app_header(&out, srlgs->neighbor, &srlgs->ids, srlgs->mask.apps,
                                  srlgs->mask.legacy_flag);
        else
            type = srlg_write_legacy_header(&out, srlgs->neighbor, &srlgs->ids);
        while (values.left >= 4 && writer_room(&out) >= 4)
            write_number(&out, read_u32(&values), 4);
        add_tlv(edit, type, &out);
    } while (values.left >= 4);
}

void node_edit_add_prefix(struct node_edit *edit, const struct reach_entry *entry)
{
    static const uint8_t types[FAMILY_COUNT][2] = {{TLV_IPV4_PREFIXES, TLV_MT_IPV4_PREFIXES},
                                                   {TLV_IPV6_PREFIXES, TLV_MT_IPV6_PREFIXES}};
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, entry->topology, entry->topology ? 2 : 0);
    reach_write(&out, entry);
    add_tlv(edit, types[entry->prefix.family][entry->topology != 0], &out);
}

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

static bool is_listed(const u64_vec *list, uint64_t key)
{
    return VEC_FIND(list, &key, compare_u64) != NULL;
}

static void edit_neighbors(const struct node_edit *edit, struct tlv_edit *value,
                           struct neighbor_walk *walk)
{
    const struct neighbor_entry *entry = &walk->entry;
    for (const uint8_t *start = walk->in.at; neighbor_walk_next(walk); start = walk->in.at)
        if (walk->type == TLV_NARROW_NEIGHBORS
                ? is_listed(&edit->narrow_gone, entry->neighbor << 8 | entry->metric) ||
                      is_listed(&edit->narrow_gone, entry->neighbor << 8 | ANY_NARROW_METRIC)
                : is_listed(&edit->gone, (uintptr_t)entry->sub_tlvs.at))
            edit_leave_out(value, start, walk->in.at);
}

/* The entry lies from `start` to `end`, and begins with its metric. */
static void edit_prefix(const struct node_edit *edit, struct tlv_edit *value,
                        const struct reach_entry *entry, const uint8_t *start, const uint8_t *end)
{
    const struct prefix_edit *change = VEC_FIND(&edit->prefixes, &entry->prefix, compare_prefixes);
    int64_t metric = change ? MAX_OF(entry->metric + change->added_metric, 0) : 0;
    if (change && change->is_gone)
        edit_leave_out(value, start, end);
    else if (change && entry->narrow)
        edit_set_number(value, start,
                        (*start & ~(unsigned)MAX_NARROW_METRIC) |
                            (unsigned)MIN_OF(metric, MAX_NARROW_METRIC),
                        1);
    else if (change && entry->metric <= MAX_PATH_METRIC)
        edit_set_number(value, start, (uint64_t)MIN_OF(metric, (int64_t)MAX_PATH_METRIC), 4);
}

static void edit_locators(const struct node_edit *edit, struct tlv_edit *value, struct tlv tlv)
{
    enum family family = tlv.type == TLV_IPV4_ALGORITHM_PREFIXES ? FAMILY_IPV4 : FAMILY_IPV6;
    struct srv6_locator read;
    read_u16(&tlv.value);
    for (const uint8_t *start = tlv.value.at; algorithm_prefix_read(&tlv.value, family, &read);
         start = tlv.value.at)
        edit_prefix(edit, value, &(struct reach_entry){read.prefix, .metric = read.metric}, start,
                    tlv.value.at);
}

static unsigned edited_flag(unsigned flags, enum flag_edit how, unsigned bit, unsigned any)
{
    return how == FLAG_STAYS ? flags : how == FLAG_IS_SET ? flags | bit : flags & ~any;
}

static void edit_topologies(const struct node_edit *edit, struct tlv_edit *value, struct reader in)
{
    while (in.left >= 2) {
        const uint8_t *at = in.at;
        unsigned entry = read_u16(&in);
        unsigned topology = entry & TOPOLOGY_ID_MASK;
        if (topology == TOPOLOGY_STANDARD)
            continue;
        entry = edited_flag(entry, edit->attached[topology == TOPOLOGY_IPV6], TOPOLOGY_ATTACHED,
                            TOPOLOGY_ATTACHED);
        edit_set_number(value, at, entry | (edit->is_overloaded ? TOPOLOGY_OVERLOAD : 0U), 2);
    }
}

static bool edit_tlv(const void *context, struct tlv_edit *value, const struct tlv *tlv)
{
    const struct node_edit *edit = context;
    struct neighbor_walk links;
    struct reach_walk reach;
    struct srlg_tlv srlg;
    if (edit->has_failed)
        return tlv->type == TLV_HOSTNAME || tlv->type == TLV_AREAS;
    if (neighbor_walk_begin(&links, tlv) && links.entry.kind <= LINK_NEIGHBOR_ATTRIBUTES)
        edit_neighbors(edit, value, &links);
    if (reach_walk_begin(&reach, tlv))
        for (const uint8_t *start = reach.in.at; reach_walk_next(&reach) && !reach.in.failed;
             start = reach.in.at)
            edit_prefix(edit, value, &reach.entry, start, reach.in.at);
    if (tlv->type == TLV_SRV6_LOCATORS || tlv->type == TLV_IPV4_ALGORITHM_PREFIXES ||
        tlv->type == TLV_IPV6_ALGORITHM_PREFIXES)
        edit_locators(edit, value, *tlv);
    if (tlv->type == TLV_TOPOLOGIES)
        edit_topologies(edit, value, tlv->value);
    return !srlg_tlv_read(tlv, &srlg) || !is_listed(&edit->gone, (uintptr_t)srlg.values.at);
}

/* For what the node's own fragments cannot hold, even at the greatest length. */
static void add_fragments(const struct node *node, struct lsdb *db, struct reader tlvs)
{
    for (unsigned number = 1; tlvs.left && number <= UINT8_MAX; number++) {
        const struct lsp *held = lsdb_find(db, lsp_id_of(node->id, (uint8_t)number));
        if (!held || held->purged)
            need_memory(lsdb_store(
                db, lsp_extended(lsp_empty_sibling(node->fragments, (uint8_t)number), &tlvs)));
    }
    if (tlvs.left) {
        complain("what %s would advertise then does not fit in its LSPs",
                 node_id_text(node->id).text);
        _Exit(OUTCOME_ERROR);
    }
}

void node_edit_apply(struct node_edit *edit, const struct node *node, struct lsdb *db)
{
    VEC(struct lsp *) copies = {0};
    struct reader added = reader_of(edit->added.at, edit->added.count);
    VEC_SORT(&edit->gone, compare_u64);
    VEC_SORT(&edit->narrow_gone, compare_u64);
    VEC_SORT(&edit->prefixes, compare_prefixes);
    for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next) {
        struct lsp *copy = lsp_edited(lsp, edit_tlv, edit);
        uint8_t *flags = &copy->octets[LSP_FLAGS_OFFSET];
        if (lsp_id_fragment(lsp->id) == 0)
            *flags = (uint8_t)edited_flag(*flags | (edit->is_overloaded ? LSP_OVERLOAD : 0U),
                                          edit->attached[PLANE_STANDARD], LSP_ATTACHED,
                                          LSP_ATTACHED_ANY);
        need_memory(VEC_ADD(&copies, lsp->purged ? copy : lsp_extended(copy, &added)));
    }
    for (size_t i = 0; i < copies.count; i++)
        need_memory(lsdb_store(db, copies.at[i]));
    add_fragments(node, db, added);
    VEC_FREE(&copies);
    VEC_FREE(&edit->prefixes);
    VEC_FREE(&edit->gone);
    VEC_FREE(&edit->narrow_gone);
    VEC_FREE(&edit->added);
    *edit = (struct node_edit){0};
}
