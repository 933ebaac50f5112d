#include "cli/links/subnets.h"

#include "cli/base/complain.h"
#include "lib/te/prefix_read.h"

/* A router on the link. */
struct member {
    const struct own_prefixes *prefixes;
    uint32_t metric;
    struct prefix address; /* length 0 where it is not advertised */
};

struct segment {
    struct link_subnets *subnets;
    const struct physical_link *link;
    VEC(struct member) members;
};

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

static int compare_listed(const void *left, const void *right)
{
    const struct listed_prefix *a = left;
    const struct listed_prefix *b = right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    return order ? order : ORDER_OF(a->metric, b->metric);
}

static void add_level(struct own_prefixes *own, const struct lsdb *db, node_id router)
{
    struct prefix_list list = {0};
    uint32_t node = lsdb_find_live_node(db, router);
    need_memory(node == NO_INDEX ||
                prefixes_read(&list, &db->nodes.at[node], PREFIXES_PLAIN, PARTS_JOINED));
    VEC_EACH (const struct prefix_advert, advert, &list)
        if (!advert->entry.down && !advert->entry.external)
            need_memory(VEC_ADD(
                &own->list, (struct listed_prefix){advert->entry.prefix, advert->entry.metric}));
    prefixes_free(&list);
}

/* NULL if it has no LSP. */
static const struct own_prefixes *prefixes_of(struct link_subnets *subnets, node_id router)
{
    const struct lsdb *levels = subnets->links->database->levels;
    size_t at = lsdb_find_live_node(&levels[0], router) == NO_INDEX;
    uint32_t node = lsdb_find_live_node(&levels[at], router);
    if (node == NO_INDEX)
        return NULL;
    need_memory(subnets->routers[at].count ||
                VEC_RESIZE(&subnets->routers[at], levels[at].nodes.count));
    struct own_prefixes *own = &subnets->routers[at].at[node];
    if (!own->is_read) {
        add_level(own, &levels[0], router);
        add_level(own, &levels[1], router);
        VEC_SORT(&own->list, compare_listed);
    }
    own->is_read = true;
    return own;
}

static const struct listed_prefix *listing(const struct member *member, const struct prefix *prefix)
{
    return VEC_FIND(&member->prefixes->list, prefix, compare_prefixes);
}

static void add_member(struct segment *segment, const struct physical_link *link, bool is_far,
                       enum family family)
{
    enum link_id_type type =
        (family == FAMILY_IPV4 ? LINK_ID_LOCAL_IPV4 : LINK_ID_LOCAL_IPV6) + is_far;
    struct member member = {prefixes_of(segment->subnets, is_far ? link->far : link->near),
                            link->metrics[is_far], link_ids_address(&link->ids, type)};
    if (!link_ids_has(&link->ids, type))
        member.address.length = 0;
    need_memory(!member.prefixes || VEC_ADD(&segment->members, member));
}

static void find_members(struct segment *segment, enum family family)
{
    const struct physical_links *links = segment->subnets->links;
    struct link_range ports = lan_ports(links, segment->link->far);
    for (uint32_t i = ports.first; i < ports.end; i++)
        add_member(segment, &links->list.at[links->ports.at[i]], false, family);
    for (int end = 0; !node_pseudonode(segment->link->far) && end < 2; end++)
        add_member(segment, segment->link, end, family);
}

static void list_addresses(struct link_subnets *subnets)
{
    for (uint32_t i = 0; i < subnets->links->list.count; i++) {
        const struct link_ids *ids = &subnets->links->list.at[i].ids;
        for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++)
            need_memory(!link_ids_has(ids, type) ||
                        VEC_ADD(&subnets->addresses,
                                (struct link_address){link_ids_address(ids, type), i}));
    }
    need_memory(VEC_RESERVE(&subnets->addresses, 1));
    VEC_SORT(&subnets->addresses, compare_prefixes);
}

/* Parallel links may share a subnet, and a LAN may be split between two elections. */
static bool holds_another_link(const struct segment *segment, const struct prefix *prefix)
{
    const struct link_subnets *subnets = segment->subnets;
    bool is_lan = node_pseudonode(segment->link->far);
    for (size_t i = VEC_SEEK(&subnets->addresses, prefix, compare_prefixes);
         i < subnets->addresses.count && prefix_contains(prefix, &subnets->addresses.at[i].address);
         i++) {
        const struct physical_link *other = &subnets->links->list.at[subnets->addresses.at[i].link];
        if (is_lan ? !node_pseudonode(other->far)
                   : other->near != segment->link->near || other->far != segment->link->far)
            return true;
    }
    return false;
}

static bool holds_another_prefix(const struct member *member, const struct listed_prefix *listed)
{
    const struct listed_prefix *end = member->prefixes->list.at + member->prefixes->list.count;
    const struct listed_prefix *next = listed;
    while (next < end && prefix_compare(&next->prefix, &listed->prefix) == 0)
        next++;
    return next < end && prefix_contains(&listed->prefix, &next->prefix);
}

static bool is_small(const struct prefix *prefix)
{
    return prefix->length >= (prefix->family == FAMILY_IPV4 ? 24 : 64);
}

/* How many signs a prefix has of being the subnet: all list it, at the link's metric; it is small.
 */
static unsigned signs_of(const struct segment *segment, const struct prefix *prefix)
{
    bool is_tiny = prefix->length + 2U >= 8 * family_octets(prefix->family);
    bool has_metric = true;
    size_t listers = 0;
    if (prefix->length == 0 || prefix->length == 8 * family_octets(prefix->family) ||
        holds_another_link(segment, prefix))
        return 0;
    VEC_EACH (const struct member, member, &segment->members) {
        const struct listed_prefix *listed = listing(member, prefix);
        if ((member->address.length && !prefix_contains(prefix, &member->address)) ||
            (listed && !is_small(prefix) && holds_another_prefix(member, listed)))
            return 0;
        listers += listed != NULL;
        has_metric &= !listed || listed->metric == member->metric;
    }
    bool is_shared = listers > 1 && listers == segment->members.count;
    return listers ? (unsigned)is_shared + has_metric + is_small(prefix) + is_tiny : 0;
}

/* The longest prefix around an address. One that is a host route is borrowed from a loopback. */
static bool find_by_address(const struct segment *segment, const struct member *member,
                            struct prefix *subnet)
{
    if (listing(member, &member->address))
        return false;
    for (*subnet = member->address; --subnet->length > 0;) {
        *subnet = prefix_masked(*subnet);
        VEC_EACH (const struct member, other, &segment->members)
            if (listing(other, subnet))
                return signs_of(segment, subnet) >=
                       (node_pseudonode(segment->link->far) && is_small(subnet) ? 1 : 2);
    }
    return false;
}

static unsigned signs_without_address(const struct segment *segment, const struct prefix *prefix)
{
    VEC_EACH (const struct member, member, &segment->members)
        if (!listing(member, prefix))
            return 0;
    unsigned signs = signs_of(segment, prefix);
    bool is_lan = node_pseudonode(segment->link->far);
    return signs < (is_lan ? 2U : 3U) ? 0 : signs;
}

/* Parallel links that nothing tells apart take their subnets in order. */
static size_t place_among_equals(const struct segment *segment, size_t *count)
{
    const struct physical_link *link = segment->link;
    const struct physical_links *links = segment->subnets->links;
    struct link_range parallel = physical_links_between(links, link->near, link->far);
    size_t place = 0;
    *count = 0;
    for (const struct physical_link *other = links->list.at + parallel.first;
         other < links->list.at + parallel.end; other++) {
        bool is_equal = memcmp(other->metrics, link->metrics, sizeof link->metrics) == 0;
        *count += is_equal;
        place += is_equal && other < link;
    }
    return place;
}

/* Without TE there are no addresses: it is the likeliest of the prefixes that all members list. */
static bool find_by_sharing(const struct segment *segment, enum family family,
                            struct prefix *subnet)
{
    const struct member *least = segment->members.at;
    size_t equals;
    size_t place = place_among_equals(segment, &equals);
    size_t found = 0;
    unsigned most = 1;
    if (!least || segment->members.count < 2)
        return false;
    VEC_EACH (const struct member, member, &segment->members)
        least = member->prefixes->list.count < least->prefixes->list.count ? member : least;
    VEC_EACH (const struct listed_prefix, listed, &least->prefixes->list) {
        unsigned signs =
            listed->prefix.family == family && listed == listing(least, &listed->prefix)
                ? signs_without_address(segment, &listed->prefix)
                : 0;
        found = signs > most ? 0 : found;
        most = MAX_OF(most, signs);
        if (signs == most && found++ == place)
            *subnet = listed->prefix;
    }
    return found == equals;
}

bool link_subnet(struct link_subnets *subnets, uint32_t index, enum family family,
                 struct prefix *subnet)
{
    struct segment segment = {subnets, .link = &subnets->links->list.at[index]};
    const struct member *addressed = NULL;
    if (!subnets->addresses.at)
        list_addresses(subnets);
    find_members(&segment, family);
    VEC_EACH (const struct member, member, &segment.members)
        addressed = !addressed && member->address.length ? member : addressed;
    bool is_found = addressed ? find_by_address(&segment, addressed, subnet)
                              : find_by_sharing(&segment, family, subnet);
    VEC_FREE(&segment.members);
    return is_found;
}

void link_subnets_free(struct link_subnets *subnets)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (struct own_prefixes, own, &subnets->routers[i])
            VEC_FREE(&own->list);
        VEC_FREE(&subnets->routers[i]);
    }
    VEC_FREE(&subnets->addresses);
}
