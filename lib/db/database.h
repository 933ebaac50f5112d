/* Both levels' LSPs: all that a query needs, whether they came from a link, a daemon or a file. */
#ifndef LIB_DB_DATABASE_H
#define LIB_DB_DATABASE_H

#include "lib/db/lsdb.h"

/* A hostname that is known without an LSP, as a printout knows that of a missing router. */
struct alias {
    system_id system;
    u8_vec name;
};

struct database {
    struct lsdb levels[LEVEL_COUNT]; /* by level - 1 */
    VEC(struct alias) aliases;
    struct index alias_index;
};

void database_init(struct database *database, uint64_t seed);
void database_free(struct database *database);

/* Stores the LSP unless a copy as new is there. The checksum is the caller's to test. */
enum drop database_take_newest(struct database *database, const struct pdu *lsp, usec now);

/* A system keeps its first alias. Both are false when memory ran out. */
bool database_add_alias(struct database *database, system_id system, struct reader name);
bool database_copy_aliases(struct database *database, const struct database *from);

/* The hostname as sent (RFC 5301), or the alias: pass it through text_make_safe. Empty if there is
 * none. */
struct reader database_hostname(const struct database *database, system_id system);

#endif
