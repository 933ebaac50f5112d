/* What routers of both levels say at one level because of what they reach at the other. */
#ifndef CLI_SUPPOSE_BORDERS_H
#define CLI_SUPPOSE_BORDERS_H

#include "lib/db/database.h"

/*
 * `after` has lost links. This makes its border routers follow: a prefix that one carries between
 * the levels goes or changes its metric, and one that no longer reaches another area is not
 * attached.
 */
void borders_follow(const struct database *before, struct database *after);

#endif
