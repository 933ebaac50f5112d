/* The capability TLVs of domain-wide scope, which a border router passes on (RFC 7981 2 and 3). */
#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

struct copy {
    struct capability_tlv tlv;
    bool is_there; /* it is at home in the level into which it would go */
};

typedef VEC(struct copy) copy_vec;

static bool is_reachable(const struct decision *decision, enum levels level, size_t node)
{
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        const struct tree *tree = &decision->table.trees[level - 1][plane];
        if (tree_reaches(tree, node) && node != tree->root)
            return true;
    }
    return false;
}

static bool may_leave_its_level(const struct capability_tlv *tlv, enum levels level)
{
    struct reader ipv6_router_id;
    return (tlv->flags & CAPABILITY_DOMAIN_WIDE) &&
           !(level == LEVEL_1 && (tlv->flags & CAPABILITY_LEAKED_DOWN)) &&
           (tlv->router_id || find_tlv(tlv->sub_tlvs, CAPABILITY_IPV6_ROUTER_ID, &ipv6_router_id));
}

static bool collect(const struct router *router, enum levels level, bool is_there, copy_vec *copies)
{
    const struct decision *decision = &router->decision;
    const struct node *nodes = router->database.levels[level - 1].nodes.at;
    for (size_t node = 0; node < decision->topology.vertices[level - 1].count; node++) {
        if (!decision->topology.vertices[level - 1].at[node].has_domain_wide ||
            !is_reachable(decision, level, node))
            continue;
        for (struct tlv_walk walk = node_tlvs(&nodes[node]); tlv_walk_next(&walk);) {
            struct copy copy = {.is_there = is_there};
            if (walk.tlv.type == TLV_CAPABILITY && capability_read(walk.tlv.value, &copy.tlv) &&
                may_leave_its_level(&copy.tlv, level) && !VEC_ADD(copies, copy))
                return false;
        }
    }
    return true;
}

static int compare_contents(const struct capability_tlv *a, const struct capability_tlv *b)
{
    if (a->router_id != b->router_id)
        return ORDER_OF(a->router_id, b->router_id);
    if (a->sub_tlvs.left != b->sub_tlvs.left)
        return ORDER_OF(a->sub_tlvs.left, b->sub_tlvs.left);
    return memcmp(a->sub_tlvs.at, b->sub_tlvs.at, a->sub_tlvs.left);
}

static int compare_copies(const void *left, const void *right)
{
    const struct copy *a = left;
    const struct copy *b = right;
    int order = compare_contents(&a->tlv, &b->tlv);
    return order ? order : ORDER_OF(b->is_there, a->is_there);
}

/* Several borders carry the same TLV, and ours went up from this very area: each goes once. */
void carry_capabilities(const struct router *router, enum levels level, struct entries *entries)
{
    copy_vec copies = {0};
    entries->failed |= !collect(router, other_level(level), false, &copies) ||
                       (level == LEVEL_1 && copies.count && !collect(router, level, true, &copies));
    VEC_SORT(&copies, compare_copies);
    struct entry entry = {.type = TLV_CAPABILITY, .is_carried = true};
    VEC_EACH (const struct copy, copy, &copies) {
        bool is_first = copy == copies.at || copy[-1].tlv.router_id != copy->tlv.router_id;
        if (is_first)
            entry.key = hash_number(1, copy->tlv.router_id);
        if (copy->is_there || (!is_first && compare_contents(&copy[-1].tlv, &copy->tlv) == 0))
            continue;
        uint8_t octets[TLV_MAX_LENGTH];
        struct writer out = writer_of(octets, sizeof octets);
        write_number(&out, copy->tlv.router_id, 4);
        write_number(&out, CAPABILITY_DOMAIN_WIDE | (level == LEVEL_1 ? CAPABILITY_LEAKED_DOWN : 0),
                     1);
        write_octets(&out, copy->tlv.sub_tlvs.at, copy->tlv.sub_tlvs.left);
        entries_add(entries, entry, &out);
        entry.key++;
    }
    VEC_FREE(&copies);
}
