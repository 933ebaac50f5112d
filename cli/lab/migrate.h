/* lab migrate: makes the steps of `migration --plan` in a lab, and holds the paths to the plan. */
#ifndef CLI_LAB_MIGRATE_H
#define CLI_LAB_MIGRATE_H

#include "cli/core/options.h"
#include "cli/lab/running/session.h"

/* `options` has --to, and may have --app and --json. `patience` is for each wait for convergence.
 */
enum outcome lab_migrate(struct lab *lab, const struct options *options, usec patience);

#endif
