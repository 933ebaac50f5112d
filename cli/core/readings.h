/* How each router reads links. LSPs do not show it: a lab's routers are asked, and --reads tells.
 */
#ifndef CLI_CORE_READINGS_H
#define CLI_CORE_READINGS_H

#include "cli/core/query.h"

struct router_reading {
    node_id node;
    uint8_t stages[APP_COUNT]; /* enum stage */
    enum rules rules;
    enum which_parts parts;
    bool falls_back; /* for flex-algo, on legacy values where a link has no ASLA */
};

struct readings {
    struct router_reading usual;
    VEC(struct router_reading) routers; /* that are known to differ or not, in order */
};

/* The query's own for all; and unless --stage or --rules says otherwise, what a lab's routers say.
 */
void readings_init(struct readings *readings, const struct query *query);
void readings_copy(struct readings *readings, const struct readings *model);
/* Adds --reads. Prints its own error. */
bool readings_suppose(struct readings *readings, const struct query *query);
void readings_free(struct readings *readings);

const struct router_reading *reading_of(const struct readings *readings, node_id router);
/* The same, to be changed for that router alone. It lasts until the next call. */
struct router_reading *reading_to_change(struct readings *readings, node_id router);

/* Whether the two read any link alike for the application. */
bool readings_agree(const struct router_reading *a, const struct router_reading *b, enum app app);
/* A copy of the header of `db`, to be read as that router does. It owns nothing. */
struct lsdb lsdb_as_read(const struct lsdb *db, const struct router_reading *reading);

/* For a command that computes as one router: makes that one's --reads the query's own options. */
bool readings_adopt(struct options *options, const struct query *query);

#endif
