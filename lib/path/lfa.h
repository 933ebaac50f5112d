/* Loop-free alternates (RFC 5286), with the SRLGs and admin groups of the `lfa` application. */
#ifndef LIB_PATH_LFA_H
#define LIB_PATH_LFA_H

#include "lib/path/ways_out.h"

enum protection {
    PROTECTS_LINK = 1,
    PROTECTS_NODE = 2,
    PROTECTS_SRLG = 4, /* the link, and every link that shares an SRLG with it */
    PROTECTS_ALL = 7,
};

/* What a neighbour's own paths to a destination avoid when one of the root's next hops fails. */
struct lfa_escape {
    uint32_t destination;
    uint32_t cost;   /* from the neighbour */
    size_t verdicts; /* where they begin: a protection for each next hop of the route */
    uint8_t most;    /* all of those together */
};

typedef VEC(struct lfa_escape) lfa_escape_vec;

struct lfa {
    const struct route_table *table;
    const struct topology *topology;
    VEC(lfa_escape_vec)
    escapes; /* for each neighbour in each tree: where there is some protection */
    u8_vec verdicts;
    u32_vec escapes_by_hop; /* by slice, then hop: an index into those; NO_INDEX: it may be no
                               alternate */
    u64_vec shared_risks[PLANE_COUNT]; /* `words` by hop: the hops that have an SRLG of its */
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

/*
 * The same in steps: lfa_begin; then for each tree in use, once its ways are found, lfa_survey_new
 * and lfa_survey_step until that sets `*is_done`. False or NULL when memory ran out.
 */
struct lfa_survey;
bool lfa_begin(struct lfa *lfa, const struct route_table *table, const struct topology *topology);
struct lfa_survey *lfa_survey_new(struct lfa *lfa, struct ways_out *ways);
bool lfa_survey_step(struct lfa_survey *survey, bool *is_done);
void lfa_survey_free(struct lfa_survey *survey);

/* Whether the hop may carry any alternate in that tree. */
static inline bool lfa_is_eligible(const struct lfa *lfa, const struct tree *tree, uint32_t hop)
{
    return lfa->escapes_by_hop.at[tree_slice(tree) * lfa->table->hops.count + hop] != NO_INDEX;
}

/* Whether the second fails with an SRLG of the first. */
static inline bool lfa_hops_share_risk(const struct lfa *lfa, enum plane plane, uint32_t a,
                                       uint32_t b)
{
    return lfa->shared_risks[plane].count &&
           bit_is_set(lfa->shared_risks[plane].at + a * lfa->table->words, b);
}

/* NULL if the hop's neighbour has no way to the destination that protects anything. */
const struct lfa_escape *lfa_escape_by(const struct lfa *lfa, uint32_t destination,
                                       uint32_t alternate);

#define ANY_PRIMARY NO_INDEX

/* What `alternate` protects when `primary`, a next hop of the route, fails. 0: it is no LFA. */
unsigned lfa_protection(const struct lfa *lfa, uint32_t destination, uint32_t primary,
                        uint32_t alternate);
/* The protections that every next hop of the route has from some alternate or other next hop. */
unsigned lfa_coverage(const struct lfa *lfa, uint32_t destination);

#endif
