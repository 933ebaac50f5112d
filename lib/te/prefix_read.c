#include "lib/te/prefix_read.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

enum {
    FIRST_FLEX_ALGORITHM = 128,
    FLEX_METRIC_LENGTH = 5,
    SRV6_STRUCTURE_LENGTH = 4,
};

static bool add_entry(struct prefix_list *list, const struct tlv_walk *walk,
                      const struct reach_entry *entry, uint8_t algorithm)
{
    struct prefix_advert advert = {*entry, .lsp = walk->lsp->id, .position = (uint32_t)list->count,
                                   .tlv_type = walk->tlv.type, .algorithm = algorithm};
    return VEC_ADD(list, advert);
}

static bool add_plain(struct prefix_list *list, const struct tlv_walk *walk)
{
    struct reach_walk reach;
    for (bool is_reach = reach_walk_begin(&reach, &walk->tlv); is_reach && reach_walk_next(&reach);)
        if (!add_entry(list, walk, &reach.entry, 0))
            return false;
    return true;
}

/* One bad entry voids the whole TLV (RFC 9352 7.1, RFC 9502 6.1). */
static bool add_with_algorithm(struct prefix_list *list, const struct tlv_walk *walk)
{
    uint8_t type = walk->tlv.type;
    enum family family = type == TLV_IPV4_ALGORITHM_PREFIXES ? FAMILY_IPV4 : FAMILY_IPV6;
    struct reader in = walk->tlv.value;
    size_t before = list->count;
    uint16_t topology = read_u16(&in) & TOPOLOGY_ID_MASK;
    bool is_void = false;
    for (struct srv6_locator read; algorithm_prefix_read(&in, family, &read);) {
        struct reach_entry entry = {.prefix = read.prefix,
                                    .topology = topology,
                                    .metric = read.metric,
                                    .down = read.flags & LOCATOR_DOWN,
                                    .sub_tlvs = read.sub_tlvs};
        is_void |= type == TLV_SRV6_LOCATORS ? read.prefix.length == 0
                                             : read.algorithm < FIRST_FLEX_ALGORITHM;
        if (!add_entry(list, walk, &entry, read.algorithm))
            return false;
    }
    if (is_void || in.failed)
        list->count = before;
    return true;
}

static bool collect(struct prefix_list *list, const struct node *node, enum prefix_kind kind)
{
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);) {
        uint8_t type = walk.tlv.type;
        bool has_algorithm = kind == PREFIXES_LOCATORS ? type == TLV_SRV6_LOCATORS
                                                       : type == TLV_IPV4_ALGORITHM_PREFIXES ||
                                                             type == TLV_IPV6_ALGORITHM_PREFIXES;
        if (kind == PREFIXES_PLAIN ? !add_plain(list, &walk)
                                   : has_algorithm && !add_with_algorithm(list, &walk))
            return false;
    }
    return true;
}

static int compare_keys(const void *left, const void *right)
{
    const struct reach_entry *a = &((const struct prefix_advert *)left)->entry;
    const struct reach_entry *b = &((const struct prefix_advert *)right)->entry;
    return a->topology != b->topology ? ORDER_OF(a->topology, b->topology)
                                      : prefix_compare(&a->prefix, &b->prefix);
}

static int compare_entries(const void *left, const void *right)
{
    const struct prefix_advert *a = left;
    const struct prefix_advert *b = right;
    int order = compare_keys(a, b);
    if (order == 0)
        order = ORDER_OF(a->entry.narrow, b->entry.narrow);
    return order ? order : ORDER_OF(a->position, b->position);
}

/* A wide entry hides narrow ones. */
static void choose_parts(struct prefix_advert *advert, enum which_parts which)
{
    advert->parts = advert->entries;
    while (advert->part_count < advert->entry_count &&
           advert->parts[advert->part_count].narrow == advert->entry.narrow)
        advert->has_sub_tlvs |= advert->parts[advert->part_count++].sub_tlvs.left > 0;
    if (which != PARTS_JOINED && advert->has_sub_tlvs) {
        advert->parts += which == PARTS_LAST ? advert->part_count - 1 : 0;
        advert->part_count = 1;
        advert->entry = *advert->parts;
    }
    advert->other_metric = advert->entry.metric;
    for (const struct reach_entry *part = advert->parts; part < advert->parts + advert->part_count;
         part++) {
        if (advert->other_metric == advert->entry.metric)
            advert->other_metric = part->metric;
        advert->parts_disagree |=
            part->metric != advert->entry.metric || part->down != advert->entry.down;
    }
}

bool prefixes_read(struct prefix_list *list, const struct node *node, enum prefix_kind kind,
                   enum which_parts parts)
{
    list->count = 0;
    if (node_is_alive(node) && !(collect(list, node, kind) &&
                                 (!list->count || VEC_RESERVE(&list->entries, list->count)))) {
        list->count = 0;
        return false;
    }
    size_t joined = 0;
    VEC_SORT(list, compare_entries);
    for (size_t i = 0; i < list->count; i++) {
        list->entries.at[i] = list->at[i].entry;
        if (joined == 0 || compare_keys(&list->at[joined - 1], &list->at[i]) != 0) {
            list->at[joined] = list->at[i];
            list->at[joined++].entries = &list->entries.at[i];
        }
        struct prefix_advert *advert = &list->at[joined - 1];
        advert->entry_count++;
        advert->is_void |= kind == PREFIXES_LOCATORS && advert->algorithm != list->at[i].algorithm;
    }
    list->count = joined;
    /* RFC 9502 6.1: of a prefix with an algorithm, only the first entry counts. */
    VEC_EACH (struct prefix_advert, advert, list)
        choose_parts(advert, kind == PREFIXES_OF_ALGORITHMS ? PARTS_FIRST : parts);
    return true;
}

void prefixes_free(struct prefix_list *list)
{
    VEC_FREE(list);
    VEC_FREE(&list->entries);
}

const struct prefix_advert *prefixes_find(const struct prefix_list *list, uint16_t topology,
                                          const struct prefix *prefix)
{
    struct prefix_advert key = {.entry = {.prefix = *prefix, .topology = topology}};
    return VEC_FIND(list, &key, compare_keys);
}

bool srv6_structure_voids(const struct srv6_sid *sid)
{
    size_t count = 0;
    struct reader in = sid->sub_tlvs;
    for (struct tlv tlv; read_tlv(&in, &tlv);) {
        unsigned bits = 0;
        for (size_t i = 0; tlv.value.left == SRV6_STRUCTURE_LENGTH && i < tlv.value.left; i++)
            bits += tlv.value.at[i];
        if (tlv.type == SRV6_STRUCTURE_SUB_TLV && (count++ || bits > 128))
            return true;
    }
    return false;
}

static bool is_first_flex_metric(const struct prefix_values *values, struct reader value)
{
    if (value.left != FLEX_METRIC_LENGTH || value.at[0] < FIRST_FLEX_ALGORITHM)
        return false;
    VEC_EACH (const struct flex_metric, earlier, &values->flex_metrics)
        if (earlier->algorithm == value.at[0])
            return false;
    return true;
}

static bool read_tags(struct prefix_values *values, struct tlv sub)
{
    bool done = true;
    while (done && sub.value.left)
        done = sub.type == PREFIX_TAGS ? VEC_ADD(&values->tags, read_u32(&sub.value))
                                       : VEC_ADD(&values->long_tags, read_number(&sub.value, 8));
    return done;
}

static bool read_sub_tlv(const struct prefix_advert *advert, struct prefix_values *values,
                         struct tlv sub)
{
    bool is_locator = advert->tlv_type == TLV_SRV6_LOCATORS;
    enum family family = sub.type == PREFIX_SOURCE_IPV4 ? FAMILY_IPV4 : FAMILY_IPV6;
    struct prefix_sid sid;
    struct srv6_sid end;
    if ((sub.type == PREFIX_TAGS && sub.value.left % 4 == 0) ||
        (sub.type == PREFIX_LONG_TAGS && sub.value.left % 8 == 0))
        return read_tags(values, sub);
    if (sub.type == PREFIX_SID && !is_locator && prefix_sid_read(sub.value, &sid) &&
        prefix_sid_is_valid(&sid))
        return VEC_ADD(&values->sids, sid);
    if (sub.type == PREFIX_FLEX_METRIC && !is_locator && is_first_flex_metric(values, sub.value)) {
        uint8_t algorithm = read_u8(&sub.value);
        return VEC_ADD(&values->flex_metrics,
                       (struct flex_metric){algorithm, read_u32(&sub.value)});
    }
    if (sub.type == PREFIX_SRV6_END && is_locator && !advert->is_void &&
        srv6_end_read(sub.value, &end) && !srv6_structure_voids(&end) &&
        prefix_contains(&advert->entry.prefix, &end.address)) {
        end.algorithm = advert->algorithm;
        return VEC_ADD(&values->end_sids, end);
    }
    if (sub.type == PREFIX_ATTRIBUTE_FLAGS && !values->flags.left)
        values->flags = sub.value;
    else if ((sub.type == PREFIX_SOURCE_IPV4 || sub.type == PREFIX_SOURCE_IPV6) &&
             sub.value.left == family_octets(family) && !values->source[family].length)
        values->source[family] = address_of(family, sub.value.at);
    else
        return VEC_ADD(&values->others, sub);
    return true;
}

bool prefix_read(const struct prefix_advert *advert, struct prefix_values *values)
{
    values->flags = reader_of(NULL, 0);
    values->source[FAMILY_IPV4] = values->source[FAMILY_IPV6] = (struct prefix){0};
    values->tags.count = values->long_tags.count = values->sids.count = 0;
    values->flex_metrics.count = values->end_sids.count = values->others.count = 0;
    for (uint32_t i = 0; i < advert->part_count; i++) {
        struct reader in = advert->parts[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);)
            if (!read_sub_tlv(advert, values, sub))
                return false;
    }
    return true;
}

void prefix_values_free(struct prefix_values *values)
{
    VEC_FREE(&values->tags);
    VEC_FREE(&values->long_tags);
    VEC_FREE(&values->sids);
    VEC_FREE(&values->flex_metrics);
    VEC_FREE(&values->end_sids);
    VEC_FREE(&values->others);
}
