/*
 * The TLVs of domain-wide scope, which a border router passes on: capabilities (RFC 7981 2 and 3),
 * and a mapping server's bindings (RFC 8667 2.4.1).
 */
#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

/* A TLV as it would go out. */
struct copy {
    uint64_t subject; /* whose or what it is; its other contents may change */
    uint8_t type;
    uint8_t length;
    uint8_t octets[TLV_MAX_LENGTH];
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

static bool copy_capability(const struct tlv *tlv, enum levels from, enum levels into,
                            struct copy *copy, struct writer *out)
{
    struct capability_tlv read;
    struct reader ipv6_router_id;
    if (tlv->type != TLV_CAPABILITY || !capability_read(tlv->value, &read) ||
        !(read.flags & CAPABILITY_DOMAIN_WIDE) ||
        (from == LEVEL_1 && (read.flags & CAPABILITY_LEAKED_DOWN)) ||
        !(read.router_id || find_tlv(read.sub_tlvs, CAPABILITY_IPV6_ROUTER_ID, &ipv6_router_id)))
        return false;
    copy->subject = read.router_id;
    write_number(out, read.router_id, 4);
    write_number(out, CAPABILITY_DOMAIN_WIDE | (into == LEVEL_1 ? CAPABILITY_LEAKED_DOWN : 0), 1);
    write_octets(out, read.sub_tlvs.at, read.sub_tlvs.left);
    return true;
}

static bool copy_binding(const struct tlv *tlv, enum levels from, enum levels into,
                         struct copy *copy, struct writer *out)
{
    struct sid_binding read;
    if (!sid_binding_read(tlv, &read) || !(read.flags & BINDING_DOMAIN_WIDE) ||
        (from == LEVEL_1 && (read.flags & BINDING_LEAKED_DOWN)) ||
        (tlv->type == TLV_MT_SID_BINDING && read.topology == TOPOLOGY_STANDARD))
        return false;
    copy->subject = hash_octets(0, &read.prefix, sizeof read.prefix);
    read.flags = (uint8_t)((read.flags & ~(BINDING_ATTACHED | BINDING_LEAKED_DOWN)) |
                           (into == LEVEL_1 ? BINDING_LEAKED_DOWN : 0));
    sid_binding_write(out, &read);
    return true;
}

static bool collect(const struct router *router, enum levels from, enum levels into,
                    copy_vec *copies)
{
    const struct decision *decision = &router->decision;
    const struct node *nodes = router->database.levels[from - 1].nodes.at;
    for (size_t node = 0; node < decision->topology.vertices[from - 1].count; node++) {
        if (!decision->topology.vertices[from - 1].at[node].has_domain_wide ||
            !is_reachable(decision, from, node))
            continue;
        for (struct tlv_walk walk = node_tlvs(&nodes[node]); tlv_walk_next(&walk);) {
            struct copy copy = {.type = walk.tlv.type, .is_there = from == into};
            struct writer out = writer_of(copy.octets, sizeof copy.octets);
            bool may_leave = copy_capability(&walk.tlv, from, into, &copy, &out) ||
                             copy_binding(&walk.tlv, from, into, &copy, &out);
            copy.length = (uint8_t)out.used;
            if (may_leave && !VEC_ADD(copies, copy))
                return false;
        }
    }
    return true;
}

static int compare_contents(const struct copy *a, const struct copy *b)
{
    if (a->type != b->type)
        return ORDER_OF(b->type, a->type);
    if (a->subject != b->subject)
        return ORDER_OF(a->subject, b->subject);
    return a->length != b->length ? ORDER_OF(a->length, b->length)
                                  : memcmp(a->octets, b->octets, a->length);
}

static int compare_copies(const void *left, const void *right)
{
    const struct copy *a = left;
    const struct copy *b = right;
    int order = compare_contents(a, b);
    return order ? order : ORDER_OF(b->is_there, a->is_there);
}

/* Several borders carry the same TLV, and ours went up from this very area: each goes once. */
void carry_capabilities(const struct router *router, enum levels level, struct entries *entries)
{
    copy_vec copies = {0};
    entries->failed |=
        !collect(router, other_level(level), level, &copies) ||
        (level == LEVEL_1 && copies.count && !collect(router, level, level, &copies));
    VEC_SORT(&copies, compare_copies);
    struct entry entry = {.is_carried = true};
    VEC_EACH (struct copy, copy, &copies) {
        bool is_first =
            copy == copies.at || copy[-1].subject != copy->subject || copy[-1].type != copy->type;
        if (is_first)
            entry.key = hash_number(1, copy->subject);
        if (copy->is_there || (!is_first && compare_contents(&copy[-1], copy) == 0))
            continue;
        entry.type = copy->type;
        entries_add(entries, entry,
                    &(struct writer){copy->octets, copy->length, .size = copy->length});
        entry.key++;
    }
    VEC_FREE(&copies);
}
