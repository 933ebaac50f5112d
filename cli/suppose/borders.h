/* What routers of both levels say at one level because of what they reach at the other. */
#ifndef CLI_SUPPOSE_BORDERS_H
#define CLI_SUPPOSE_BORDERS_H

#include "lib/db/database.h"

/*
 * The links of `after` have changed. This makes its border routers follow, by the routes that the
 * daemon would compute: a prefix that one carries between the levels comes, goes or changes its
 * metric, and so does the attached bit.
 */
void borders_follow(struct database *before, struct database *after);

#endif
