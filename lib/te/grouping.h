/*
 * Which applications share an ASLA, or a TLV 238, so that the fewest octets are sent.
 *
 * Each mask costs a header, and each value costs its size under every mask that carries it. The
 * best choice is a set cover. It is searched for exhaustively while applications fall into six
 * kinds or fewer; beyond that, or past a bound on the work, the best found so far is used.
 */
#ifndef LIB_TE_GROUPING_H
#define LIB_TE_GROUPING_H

#include "lib/base/vec.h"
#include "lib/wire/app.h"

/* A value, and the applications that must get it. */
struct demand {
    struct app_set apps;
    uint32_t size;
};

struct placement {
    struct app_set mask;
    uint32_t demand;
};

typedef VEC(struct demand) demand_vec;
typedef VEC(struct placement) placement_vec;

/*
 * Fills `placements`, in order of mask and then of demand. The masks of one demand are disjoint
 * (as RFC 9479 4.2.1 has them) unless they `may_overlap`, as those of SRLGs, which add up.
 * `header` is a mask's cost apart from the mask itself. The applications in `undivided` (one at
 * most) appear in a single mask. False when memory ran out.
 */
bool group_demands(const demand_vec *demands, size_t header, struct app_set undivided,
                   bool may_overlap, placement_vec *placements);

#endif
