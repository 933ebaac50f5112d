#include "lib/path/mappings.h"

#include "lib/base/hash.h"

enum {
    DEFAULT_PREFERENCE = 128 /* 0 means that the server is not to be used */
};

bool mappings_add(struct mappings *mappings, const struct node_reading *server)
{
    uint8_t preference =
        server->has_mapping_preference ? server->mapping_preference : DEFAULT_PREFERENCE;
    VEC_EACH (const struct sid_binding, binding, &server->bindings) {
        struct reader in = binding->sub_tlvs;
        for (struct tlv sub;
             preference && !(binding->flags & BINDING_MIRROR) && read_tlv(&in, &sub);) {
            struct prefix_sid sid;
            if (sub.type != PREFIX_SID || !prefix_sid_read(sub.value, &sid) || sid.sid.is_label ||
                sid.sid.number > SID_LABEL_BITS)
                continue;
            struct mapping mapping = {binding->prefix,
                                      binding->topology,
                                      binding->range,
                                      sid.sid.number,
                                      sid.algorithm,
                                      preference,
                                      sid.flags & PREFIX_SID_NODE,
                                      binding->flags & BINDING_ATTACHED};
            if (!VEC_ADD(&mappings->list, mapping))
                return false;
            mappings->longest_range = MAX_OF(mappings->longest_range, mapping.range);
            mappings->digest +=
                hash_octets(hash_number(preference, (uint64_t)mapping.topology << 32 |
                                                        mapping.range << 8 | binding->flags),
                            sub.value.at, sub.value.left) *
                (hash_octets(0, &mapping.first, sizeof mapping.first) | 1);
        }
    }
    return true;
}

static int compare_mappings(const void *left, const void *right)
{
    const struct prefix *a = left;
    const struct prefix *b = right;
    return a->length != b->length ? ORDER_OF(a->length, b->length) : prefix_compare(a, b);
}

void mappings_finish(struct mappings *mappings)
{
    VEC_SORT(&mappings->list, compare_mappings);
}

/* How many prefixes of their length lie from the one up to the other; UINT32_MAX for very many. */
static uint32_t distance(const struct prefix *low, const struct prefix *high)
{
    int64_t steps = 0;
    if (low->family != high->family || low->length != high->length)
        return UINT32_MAX;
    for (unsigned bit = 0; bit < low->length && steps >= 0 && steps < UINT32_MAX; bit++)
        steps = 2 * steps + (high->octets[bit / 8] >> (7 - bit % 8) & 1) -
                (low->octets[bit / 8] >> (7 - bit % 8) & 1);
    return steps >= 0 && steps < UINT32_MAX ? (uint32_t)steps : UINT32_MAX;
}

static bool keep_best(mapping_vec *found, struct mapping mapping)
{
    VEC_EACH (struct mapping, known, found) {
        if (known->algorithm != mapping.algorithm)
            continue;
        if (mapping.preference != known->preference
                ? mapping.preference > known->preference
                : 2 * mapping.index + mapping.is_attached < 2 * known->index + known->is_attached)
            *known = mapping;
        return true;
    }
    return VEC_ADD(found, mapping);
}

bool mappings_find(const struct mappings *mappings, uint16_t topology, const struct prefix *prefix,
                   mapping_vec *found)
{
    size_t at = VEC_SEEK(&mappings->list, prefix, compare_mappings);
    found->count = 0;
    while (at < mappings->list.count && compare_mappings(&mappings->list.at[at], prefix) == 0)
        at++;
    while (at-- > 0) {
        struct mapping mapping = mappings->list.at[at];
        uint32_t offset = distance(&mapping.first, prefix);
        if (offset >= mappings->longest_range)
            break;
        mapping.index += offset;
        if (offset < mapping.range && mapping.topology == topology && !keep_best(found, mapping))
            return false;
    }
    return true;
}
