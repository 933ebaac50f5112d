/* An entry of the forwarding table, as the RIB asks for it or as an audit finds it. */
#ifndef LIB_ISIS_ROUTE_CHANGE_H
#define LIB_ISIS_ROUTE_CHANGE_H

#include "lib/base/hash.h"
#include "lib/path/protection.h"

enum {
    LOOPBACK_IFINDEX = 1
};

struct next_hop {
    uint32_t ifindex;
    bool onlink;
    bool has_label;
    struct prefix gateway; /* length 0: the packet stays in this router */
    uint32_t label;
};

struct route_key {
    struct prefix prefix;
    uint32_t table; /* an algorithm's; 0 for the router's own */
    uint32_t label; /* if not 0, it is the entry for this incoming label, and the rest is zero */
};

/* It is large: route_change_begin readies it without clearing the hops. */
struct route_change {
    union {
        struct route_key key;
        struct prefix prefix;
    };
    uint32_t group;            /* the ID of the object that holds its hops, or 0 */
    size_t hop_count;          /* 0, without a group: remove it */
    uint16_t behavior;         /* of a SID of our own; or 0 */
    bool replaces;             /* a route of ours is there already */
    struct repair_list repair; /* of its only hop, which then has no label of its own */
    struct next_hop hops[MAX_NEXT_HOPS];
};

static inline void route_change_begin(struct route_change *change, struct route_key key)
{
    change->key = key;
    change->replaces = false;
    change->behavior = change->repair.count = 0;
    change->hop_count = change->group = 0;
}

/* A route that refuses its traffic has one hop, which is zeroed. */
static inline bool route_is_unreachable(const struct route_change *change)
{
    return change->hop_count == 1 && change->hops[0].ifindex == 0;
}

static inline struct next_hop next_hop_of(const struct first_hop *hop, enum family family)
{
    return (struct next_hop){hop->ifindex, family == FAMILY_IPV4 && hop->onlink,
                             .gateway = hop->gateway[family]};
}

static inline uint64_t gateway_hash(const struct next_hop *hop)
{
    return hash_octets((uint64_t)hop->ifindex << 8 | hop->onlink, &hop->gateway,
                       sizeof hop->gateway);
}

/* Digests add up, so the order of the hops does not matter. None is 0, and a sum stays below 2^62.
 */
static inline uint64_t next_hop_digest(const struct next_hop *hop)
{
    uint64_t digest = gateway_hash(hop);
    return (digest >> 10 | 1) +
           (hop->has_label ? hash_octets(digest, &hop->label, sizeof hop->label) >> 10 : 0);
}

/* A stack of one label gives the same as that label on the hop. */
static inline uint64_t repair_digest(const struct next_hop *hop, const struct repair_list *repair)
{
    return repair->count ? hash_octets(gateway_hash(hop) + repair->form, repair->segments,
                                       repair_list_size(repair)) >>
                               10
                         : 0;
}

/* Of its hops, and of its table, since a reload can give an algorithm another. */
static inline uint64_t route_digest(const struct route_change *route)
{
    uint64_t digest = repair_digest(route->hops, &route->repair) +
                      (route->hop_count ? route->behavior + ((uint64_t)route->key.table << 16) : 0);
    for (size_t i = 0; i < route->hop_count; i++)
        digest += next_hop_digest(&route->hops[i]);
    return digest;
}

/* The digest of a route that is there, but is none that we could want. */
#define MATCHES_NOTHING (UINT64_C(1) << 62)

#endif
