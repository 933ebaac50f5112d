/* Loop-free alternates (RFC 5286), with the SRLGs and admin groups of the `lfa` application. */
#ifndef LIB_PATH_LFA_H
#define LIB_PATH_LFA_H

#include "lib/path/routes.h"
#include "lib/te/stage.h"

enum protection {
    PROTECTS_LINK = 1,
    PROTECTS_NODE = 2,
    PROTECTS_SRLG = 4, /* the link, and every link that shares an SRLG with it */
    PROTECTS_ALL = 7,
};

#define LFA_MAX_HOP ((1U << 29) - 1)

/* What a neighbour's own paths to a destination avoid when one of the root's next hops fails. */
struct lfa_escape {
    uint32_t destination;
    uint32_t primary : 29;
    uint32_t protection : 3;
};

typedef VEC(struct lfa_escape) lfa_escape_vec;

struct lfa {
    const struct route_table *table;
    const struct topology *topology;
    /* For each neighbour, level and plane, in order; and only where there is some protection. */
    VEC(lfa_escape_vec) escapes;
    u32_vec escapes_by_hop[PLANE_COUNT]; /* an index into those; NO_INDEX: it may be no alternate */
    u64_vec shared_risks[PLANE_COUNT];   /* `words` by hop: the hops that have an SRLG of its */
    u64_vec candidates;         /* `words` by destination: the hops that may be alternates for it */
    VEC(size_t) first_coverage; /* by destination: an index into `coverage` */
    u8_vec coverage;            /* for each next hop of each route */
};

/*
 * `lfa` starts zeroed, and is freed whatever the result. `affinity` limits the root's links that
 * may carry an alternate. False when memory ran out.
 */
bool lfa_compute(struct lfa *lfa, const struct route_table *table, const struct topology *topology,
                 struct viewpoint viewpoint, const struct affinity *affinity);
void lfa_free(struct lfa *lfa);

#define ANY_PRIMARY NO_INDEX

/* What `alternate` protects when `primary`, a next hop of the route, fails. 0: it is no LFA. */
unsigned lfa_protection(const struct lfa *lfa, uint32_t destination, uint32_t primary,
                        uint32_t alternate);
/* The protections that every next hop of the route has from some alternate or other next hop. */
unsigned lfa_coverage(const struct lfa *lfa, uint32_t destination);

#endif
