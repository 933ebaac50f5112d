/* Whether a step of a migration (RFC 9479 6.3.3) is safe, as far as a database can show. */
#ifndef LIB_TE_MIGRATION_H
#define LIB_TE_MIGRATION_H

#include "lib/te/finding.h"
#include "lib/te/step.h"

#define MIGRATION_SECTION "RFC 9479 6.3.3"

/* The stage from which one comes to this one; for `legacy`, the one that is rolled back. */
enum stage migration_previous_stage(enum stage stage);

/*
 * Reports whatever any application could read differently of the node's links after the step, as
 * "value-changes", "value-vanishes" or "other-application"; and "no-asla". False without memory.
 */
bool migration_check_node(const struct lsdb *db, uint32_t node, const struct migration_step *step,
                          const struct finding_sink *sink);

#endif
