/* Whether a step of a migration (RFC 9479 6.3.3) is safe, as far as a database can show. */
#ifndef LIB_TE_MIGRATION_H
#define LIB_TE_MIGRATION_H

#include "lib/te/finding.h"
#include "lib/te/stage.h"

/* The stage from which one comes to this one; for `legacy`, the one that is rolled back. */
enum stage migration_previous_stage(enum stage stage);

/*
 * Reports each blocker, under the rules "no-asla", "value-changes" and "value-vanishes", for
 * readers that move from `from.stage` to `to`. False when memory ran out.
 */
bool migration_check_node(const struct lsdb *db, uint32_t node, struct viewpoint from,
                          enum stage to, const struct finding_sink *sink);

#endif
