/* Prefix NLRIs and their attributes (RFC 9552 5.2.3 and 5.3.3). */
#include "cli/base/complain.h"
#include "cli/bgp_ls/kinds.h"
#include "cli/bgp_ls/opaque.h"
#include "cli/bgp_ls/sids.h"
#include "lib/wire/codes.h"

enum {
    IGP_FLAG_DOWN = 0x80,
    FLEX_METRIC_LENGTH = 5, /* RFC 9350 8 */
};

/* In order of precedence. */
enum entry_kind {
    ENTRY_WIDE,
    ENTRY_NARROW,
    ENTRY_BINDING,
};

/* A view keeps only a prefix's first part, but the sub-TLVs of all of them count (RFC 9885 5). */
struct entry {
    enum entry_kind kind;
    size_t position;
    struct reach_entry reach; /* of a binding, only the prefix and the topology */
    struct sid_binding binding;
};

typedef VEC(struct entry) entry_vec;

static void collect(entry_vec *entries, const struct tlv *tlv)
{
    struct reach_walk walk;
    struct entry entry = {ENTRY_BINDING, .position = entries->count};
    if (sid_binding_read(tlv, &entry.binding)) {
        if (tlv->type == TLV_MT_SID_BINDING && entry.binding.topology == TOPOLOGY_STANDARD)
            return; /* RFC 8667 2.5 */
        entry.reach.prefix = prefix_masked(entry.binding.prefix);
        entry.reach.topology = entry.binding.topology;
        need_memory(VEC_ADD(entries, entry));
    } else if (reach_walk_begin(&walk, tlv)) {
        while (reach_walk_next(&walk)) {
            entry = (struct entry){walk.entry.narrow ? ENTRY_NARROW : ENTRY_WIDE, entries->count,
                                   .reach = walk.entry};
            need_memory(VEC_ADD(entries, entry));
        }
    }
}

static int compare_keys(const struct entry *a, const struct entry *b)
{
    if (a->reach.topology != b->reach.topology)
        return ORDER_OF(a->reach.topology, b->reach.topology);
    return prefix_compare(&a->reach.prefix, &b->reach.prefix);
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left;
    const struct entry *b = right;
    int order = compare_keys(a, b);
    if (order == 0)
        order = ORDER_OF(a->kind, b->kind);
    return order ? order : ORDER_OF(a->position, b->position);
}

/* The entries of one prefix, and a walk over all their sub-TLVs. */
struct parts {
    const struct entry *next;
    const struct entry *end;
    struct reader rest;
};

static bool next_of_type(struct parts *parts, uint8_t type, struct reader *value)
{
    for (;;) {
        for (struct tlv sub; read_tlv(&parts->rest, &sub);) {
            *value = sub.value;
            if (sub.type == type)
                return true;
        }
        if (parts->next == parts->end)
            return false;
        parts->rest = parts->next++->reach.sub_tlvs;
    }
}

static void write_tags(struct writer *out, struct parts parts, uint8_t sub_type)
{
    size_t mark = ls_tlv_begin(out, sub_type == PREFIX_TAGS ? LS_TAGS : LS_LONG_TAGS);
    for (struct reader tags; next_of_type(&parts, sub_type, &tags);)
        if (tags.left % (sub_type == PREFIX_TAGS ? 4 : 8) == 0)
            write_octets(out, tags.at, tags.left);
    ls_tlv_end_unless_empty(out, mark);
}

/* RFC 9085 2.3.2: for IPv6 the X-flag is that of the entry itself. */
static void write_flags(struct writer *out, struct parts parts)
{
    const struct reach_entry *first = &parts.next->reach;
    struct reader flags;
    if (!next_of_type(&parts, PREFIX_ATTRIBUTE_FLAGS, &flags))
        flags = reader_of(NULL, 0);
    if (flags.left == 0 && !first->external)
        return;
    unsigned leading = read_u8(&flags);
    if (first->prefix.family == FAMILY_IPV6)
        leading &= ~(unsigned)PREFIX_FLAG_EXTERNAL;
    size_t mark = ls_tlv_begin(out, LS_PREFIX_FLAGS);
    write_number(out, leading | (first->external ? PREFIX_FLAG_EXTERNAL : 0), 1);
    write_octets(out, flags.at, flags.left);
    ls_tlv_end(out, mark);
}

static void write_source(struct writer *out, struct parts parts, enum family family)
{
    struct reader id;
    uint8_t type = family == FAMILY_IPV4 ? PREFIX_SOURCE_IPV4 : PREFIX_SOURCE_IPV6;
    if (next_of_type(&parts, type, &id) && id.left == family_octets(family))
        ls_write_tlv(out, LS_SOURCE_ROUTER_ID, id);
}

/* RFC 9351 4. */
static void write_flex_metrics(struct writer *out, struct parts parts)
{
    for (struct reader in; next_of_type(&parts, PREFIX_FLEX_METRIC, &in);) {
        if (in.left != FLEX_METRIC_LENGTH)
            continue;
        uint64_t algorithm = read_u8(&in);
        ls_write_number(out, LS_FLEX_PREFIX_METRIC, algorithm << 56 | read_u32(&in), 8);
    }
}

static void write_reachability(struct writer *out, struct parts parts)
{
    const struct reach_entry *first = &parts.next->reach;
    ls_write_number(out, LS_PREFIX_METRIC, first->metric, 4);
    if (first->down)
        ls_write_number(out, LS_IGP_FLAGS, IGP_FLAG_DOWN, 1);
    write_tags(out, parts, PREFIX_TAGS);
    write_tags(out, parts, PREFIX_LONG_TAGS);
    write_flags(out, parts);
    write_source(out, parts, FAMILY_IPV4);
    write_source(out, parts, FAMILY_IPV6);
    write_flex_metrics(out, parts);
    for (struct reader sid; next_of_type(&parts, PREFIX_SID, &sid);)
        sids_write_prefix(out, sid);
}

static bool metrics_differ(struct parts parts)
{
    const struct entry *first = parts.next;
    for (const struct entry *entry = first; entry < parts.end && entry->kind == first->kind;
         entry++)
        if (entry->reach.metric != first->reach.metric)
            return true;
    return false;
}

static void encode_prefix(struct ls_encoder *encoder, struct parts parts)
{
    const struct reach_entry *first = &parts.next->reach;
    const struct prefix *prefix = &first->prefix;
    object_begin(encoder,
                 prefix->family == FAMILY_IPV4 ? LS_NLRI_IPV4_PREFIX : LS_NLRI_IPV6_PREFIX);
    object_describe_topology(encoder, first->topology);
    size_t mark = ls_tlv_begin(&encoder->nlri, LS_PREFIX);
    write_number(&encoder->nlri, prefix->length, 1);
    write_octets(&encoder->nlri, prefix->octets, (prefix->length + 7U) / 8);
    ls_tlv_end(&encoder->nlri, mark);
    /* RFC 9085 2.3.5: without a metric, the prefix is only the start of a range. */
    if (parts.next->kind != ENTRY_BINDING)
        write_reachability(&encoder->attribute, parts);
    for (const struct entry *entry = parts.next; entry < parts.end; entry++)
        if (entry->kind == ENTRY_BINDING)
            sids_write_range(&encoder->attribute, &entry->binding);
        else
            opaque_add_prefix(encoder, entry->reach.sub_tlvs);
    struct ls_subject subject = {.prefix = *prefix, .is_prefix = true};
    if (metrics_differ(parts))
        object_omit(encoder, subject, "is sent with one metric, though it is listed with several");
    object_end(encoder, subject);
}

/* As a view does for --parts: a prefix that is repeated without sub-TLVs is not in parts. */
static void keep_one_part(struct entry *first, const struct entry *end, enum which_parts which)
{
    struct reach_entry kept = first->reach;
    bool has_sub_tlvs = false;
    for (struct entry *entry = first; entry < end && entry->kind == first->kind; entry++) {
        has_sub_tlvs |= entry->reach.sub_tlvs.left > 0;
        if (has_sub_tlvs && which == PARTS_LAST)
            kept = entry->reach;
        entry->reach.sub_tlvs.left = 0;
    }
    first->reach = kept;
}

void encode_prefixes(struct ls_encoder *encoder)
{
    entry_vec entries = {0};
    for (struct tlv_walk walk = node_tlvs(encoder->node); tlv_walk_next(&walk);)
        collect(&entries, &walk.tlv);
    VEC_SORT(&entries, compare_entries);
    for (size_t first = 0, end = 0; first < entries.count; first = end) {
        while (end < entries.count && compare_keys(&entries.at[first], &entries.at[end]) == 0)
            end++;
        if (encoder->db->mode.parts != PARTS_JOINED)
            keep_one_part(entries.at + first, entries.at + end, encoder->db->mode.parts);
        encode_prefix(encoder, (struct parts){entries.at + first, .end = entries.at + end});
    }
    VEC_FREE(&entries);
}
