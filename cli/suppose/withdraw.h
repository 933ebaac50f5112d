/* The database that routers would hold after some failures. */
#ifndef CLI_SUPPOSE_WITHDRAW_H
#define CLI_SUPPOSE_WITHDRAW_H

#include "cli/suppose/failures.h"

/*
 * Makes `after` from the database of the failures' spans. Routers stop advertising the failed
 * links and their subnets, and border routers follow. A failed router keeps only its name, so that
 * answers can still use it.
 */
void withdraw_failures(const struct failures *failures, struct database *after);

#endif
