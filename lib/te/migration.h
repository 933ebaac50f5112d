/* Whether a step of a migration (RFC 9479 6.3.3) is safe, as far as a database can show. */
#ifndef LIB_TE_MIGRATION_H
#define LIB_TE_MIGRATION_H

#include "lib/te/finding.h"
#include "lib/te/rehearsal.h"

#define MIGRATION_SECTION "RFC 9479 6.3.3"

/* The stage from which one comes to this one; for `legacy`, the one that is rolled back. */
enum stage migration_previous_stage(enum stage stage);

/* What is known of a node beyond its own LSPs. Zeroed, nothing is. */
struct migration_facts {
    node_id unable; /* a router of its level that cannot join parts, or 0 */
    /* False where the link's settings are not known. It may be NULL. */
    bool (*find_origin)(void *context, const struct link *link, struct link_origin *origin);
    void *context;
};

/* The one with the lowest ID, for `unable`. */
node_id migration_find_unable(const struct lsdb *db);

/*
 * Reports whatever any application could read differently of the node's links after the step, as
 * "value-changes", "value-vanishes" or "other-application"; and "no-asla" and "outgrows-tlv".
 * False without memory.
 */
bool migration_check_node(const struct lsdb *db, uint32_t node, const struct migration_step *step,
                          const struct migration_facts *facts, const struct finding_sink *sink);

#endif
