#include "cli/show/decode/locators.h"

#include "cli/base/complain.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"
#include "lib/wire/segments.h"

static int compare_by_topology(const void *left, const void *right)
{
    const struct locator *a = left;
    const struct locator *b = right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    return order ? order : ORDER_OF(a->topology, b->topology);
}

static int compare_by_algorithm(const void *left, const void *right)
{
    const struct locator *a = left;
    const struct locator *b = right;
    if (a->algorithm != b->algorithm)
        return ORDER_OF(a->algorithm, b->algorithm);
    return a->topology == ANY_TOPOLOGY ? prefix_compare(&a->prefix, &b->prefix)
                                       : compare_by_topology(a, b);
}

/* RFC 9352 7.1: one bad size voids the whole TLV. */
static void add_locators(locator_vec *locators, struct reader in)
{
    size_t before = locators->count;
    uint16_t topology = read_u16(&in) & TOPOLOGY_ID_MASK;
    for (struct srv6_locator entry; srv6_locator_read(&in, &entry);)
        need_memory(VEC_ADD(locators, (struct locator){entry.prefix, topology, entry.algorithm}));
    if (in.failed)
        locators->count = before;
}

/* RFC 9352 7.2: a locator has one algorithm in a topology, or none of its TLVs counts. */
static void remove_conflicts(locator_vec *locators)
{
    size_t kept = 0;
    VEC_SORT(locators, compare_by_topology);
    for (size_t at = 0; at < locators->count;) {
        struct locator first = locators->at[at];
        bool all_agree = true;
        for (; at < locators->count && compare_by_topology(&first, &locators->at[at]) == 0; at++)
            all_agree &= locators->at[at].algorithm == first.algorithm;
        if (all_agree)
            locators->at[kept++] = first;
    }
    locators->count = kept;
}

void locators_read(locator_vec *locators, const struct node *node)
{
    locators->count = 0;
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        if (walk.tlv.type == TLV_SRV6_LOCATORS)
            add_locators(locators, walk.tlv.value);
    remove_conflicts(locators);
    VEC_SORT(locators, compare_by_algorithm);
}

bool locators_have(const locator_vec *locators, struct locator locator)
{
    return locators->count &&
           bsearch(&locator, locators->at, locators->count, sizeof locator, compare_by_algorithm);
}

bool locators_cover(const locator_vec *locators, struct locator sid)
{
    for (; sid.prefix.length; sid.prefix.length--) {
        sid.prefix = prefix_masked(sid.prefix);
        if (locators_have(locators, sid))
            return true;
    }
    return false;
}
