/* Both levels' LSPs: all that a query needs, whether they came from a link, a daemon or a file. */
#ifndef LIB_DB_DATABASE_H
#define LIB_DB_DATABASE_H

#include "lib/db/lsdb.h"

struct database {
    struct lsdb levels[LEVEL_COUNT]; /* by level - 1 */
};

void database_init(struct database *database, uint64_t seed);
void database_free(struct database *database);

/* Stores the LSP unless a copy as new is there. The checksum is the caller's to test. */
enum drop database_take_newest(struct database *database, const struct pdu *lsp, usec now);

/* The hostname as sent (RFC 5301): pass it through text_make_safe. Empty if there is none. */
struct reader database_hostname(const struct database *database, system_id system);

#endif
