/* Violations of RFC 9479, RFC 9885 and their kin. docs/conformance.md lists the rules. */
#ifndef LIB_TE_CHECK_H
#define LIB_TE_CHECK_H

#include "lib/te/finding.h"
#include "lib/te/read.h"

/* Each is false when memory ran out. All findings are those of every node, and of the level. */
bool check_node(const struct lsdb *db, uint32_t node, enum rules rules,
                const struct finding_sink *sink);
/* What no node shows alone: parts in use while some router lacks capability 30. */
bool check_level(const struct lsdb *db, const struct finding_sink *sink);

/* The part of check_node that concerns `place->link`. */
bool check_link(const struct finding_place *place, const struct node_view *view, enum rules rules);

#endif
