/* The LSPs that routers would send once what is supposed has happened, and they have settled. */
#ifndef CLI_SUPPOSE_READVERTISE_H
#define CLI_SUPPOSE_READVERTISE_H

#include "cli/suppose/failures.h"
#include "cli/suppose/values.h"

/* `before` is the database of the failures' links, and `drained` is in order. Initialises `after`.
 */
void readvertise(struct database *before, const struct failures *failures,
                 const link_setting_vec *settings, const u64_vec *drained, struct database *after);

#endif
