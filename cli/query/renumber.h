/* For a printout that gave names, and whose system IDs are therefore made up. */
#ifndef CLI_QUERY_RENUMBER_H
#define CLI_QUERY_RENUMBER_H

#include "lib/db/database.h"

/* Gives each router with a made-up ID the true one that its namesake has in the model, if any. */
void renumber_like(struct database *database, const struct database *model);

#endif
