/* Violations of RFC 9479, RFC 9885 and their kin. docs/conformance.md lists the rules. */
#ifndef LIB_TE_CHECK_H
#define LIB_TE_CHECK_H

#include "lib/te/finding.h"
#include "lib/te/read.h"

#define MAY_DISAGREE "routers may disagree, as some use the first and some the least"

/* Each is false when memory ran out. All findings are those of every node, and of the level. */
bool check_node(const struct lsdb *db, uint32_t node, enum rules rules,
                const struct finding_sink *sink);
/* What no node shows alone: parts that some router cannot join, and topologies that differ. */
bool check_level(const struct lsdb *db, const struct finding_sink *sink);

/*
 * For one who follows a changing level, to know when check_level need run again. Its findings are
 * of two sorts, each of which needs routers with certain traits, and rests on little of each node.
 */
enum level_trait {
    TRAIT_SENDS_PARTS,
    TRAIT_LACKS_PARTS,
    TRAIT_IPV6_APART,
    TRAIT_IPV6_IN_STANDARD,
    TRAIT_LINKS_IN_TOPOLOGIES,
    TRAIT_COUNT,
};

struct level_basis {
    unsigned traits; /* 1 << trait */
    uint64_t parts;  /* digests of what each sort rests on */
    uint64_t topologies;
};

/* Zeroed at first. */
struct level_census {
    size_t nodes[TRAIT_COUNT];
};

/* All zero for a node that is not alive. False when memory ran out. */
bool level_basis_find(const struct lsdb *db, uint32_t node, struct level_basis *basis);
/* Counts one node's change, and returns whether the level's findings may have changed with it. */
bool level_census_change(struct level_census *census, struct level_basis old,
                         struct level_basis new);

/* The parts of check_node: what concerns `place->link`, and the SRLG TLVs that concern none. */
bool check_link(const struct finding_place *place, const struct node_view *view, enum rules rules);
bool check_srlgs(const struct finding_place *place, const struct lsdb *db,
                 const struct node_view *view, enum rules rules);
/* "local-ipv4 192.0.2.0, remote-ipv4 192.0.2.1". */
struct sentence describe_link_ids(const struct link_ids *ids);

#endif
