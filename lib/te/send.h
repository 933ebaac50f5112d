/* Advertising one link (RFC 9479 4, RFC 9885 4 and 8.2). */
#ifndef LIB_TE_SEND_H
#define LIB_TE_SEND_H

#include "lib/te/plan.h"
#include "lib/wire/entries.h"
#include "lib/wire/link_ids.h"

struct sent_link {
    uint64_t key; /* tells it from this router's other links */
    node_id neighbor;
    uint32_t metric;
    struct link_ids ids; /* of a member, these and the neighbour are its bundle's */
    enum link_kind kind;
    uint32_t member;
    const struct inter_as *inter_as;
    struct prefix local_asbr; /* inter-AS: our router ID, IPv4 if there is one */
};

/*
 * Adds the link's entries, in the type of TLV that its kind and the topology call for. Without
 * `multi_part` there is one: the attributes that had to be left out are returned (1 << attribute).
 */
unsigned send_link(struct entries *entries, const struct link_plan *plan,
                   const struct sent_link *link, uint16_t topology, bool multi_part);
/* How many sub-TLVs 16 it takes. */
size_t count_aslas(const struct link_plan *plan);
/* Where other identifiers name the link, the IPv6 ones are given up before any attribute is. */
bool give_up_ipv6_ids(struct link_ids *ids);
/*
 * A link has one TLV 139 at most (RFC 6119 4.4, RFC 9885 9.2). True if its legacy SRLGs outgrow
 * that: it must then be given sub-TLV 4 as well, so that they can go in TLVs 138.
 */
bool srlgs_need_link_numbers(const struct link_plan *plan, const struct link_ids *ids);
/* Adds its TLVs 138 or 139, and 238. */
void send_srlgs(struct entries *entries, const struct link_plan *plan,
                const struct sent_link *link);

#endif
