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

/* The parts of check_node: what concerns `place->link`, and the SRLG TLVs that concern none. */
bool check_link(const struct finding_place *place, const struct node_view *view, enum rules rules);
bool check_srlgs(const struct finding_place *place, const struct lsdb *db,
                 const struct node_view *view, enum rules rules);
/* "local-ipv4 192.0.2.0, remote-ipv4 192.0.2.1". */
struct sentence describe_link_ids(const struct link_ids *ids);

#endif
