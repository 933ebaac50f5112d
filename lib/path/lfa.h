/* Loop-free alternates (RFC 5286), with the SRLGs and admin groups of the `lfa` application. */
#ifndef LIB_PATH_LFA_H
#define LIB_PATH_LFA_H

#include "lib/path/routes.h"
#include "lib/te/stage.h"

enum protection {
    PROTECTS_LINK = 1,
    PROTECTS_NODE = 2,
    PROTECTS_SRLG = 4, /* the link, and every link that shares an SRLG with it */
};

/* One first hop in one plane, and the network as seen from its far end. */
struct lfa_candidate {
    bool eligible;
    u32_vec srlgs; /* of the root's link */
    uint64_t to_root;
    u64_vec to_neighbor; /* by hop */
    u64_vec to_lan;      /* by hop */
    u64_vec to_prefix;   /* by destination */
    u64_vec at_risk;     /* `words` by destination: the hops with whose SRLGs its paths meet */
};

struct lfa {
    const struct route_table *table;
    VEC(struct lfa_candidate) candidates; /* PLANE_COUNT for each hop */
};

/*
 * `lfa` starts zeroed, and is freed whatever the result. `affinity` limits the root's links that
 * may carry an alternate. False when memory ran out.
 */
bool lfa_compute(struct lfa *lfa, const struct route_table *table, const struct topology *topology,
                 system_id root, struct viewpoint viewpoint, const struct affinity *affinity);
void lfa_free(struct lfa *lfa);

/* What `alternate` protects when `primary`, a next hop of the route, fails. 0: it is no LFA. */
unsigned lfa_protection(const struct lfa *lfa, uint32_t destination, uint32_t primary,
                        uint32_t alternate);
/* The protections that every next hop of the route has from some alternate or other next hop. */
unsigned lfa_coverage(const struct lfa *lfa, uint32_t destination);

#endif
