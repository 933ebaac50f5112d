/*
 * A lab has converged when it has the adjacencies that it should and no others, each router has
 * nothing left to flood, compute or install, and routers joined at a level hold the same LSPs.
 */
#ifndef CLI_LAB_CONVERGE_CONVERGE_H
#define CLI_LAB_CONVERGE_CONVERGE_H

#include "cli/lab/running/session.h"

#include <jansson.h>

/* A look that is under way at the time-out has a little longer to end. */
static inline usec converge_deadline(usec start, usec timeout)
{
    return start + timeout + 4 * SECOND;
}

/*
 * Shows progress on a terminal, and says which router lacks what once `timeout` has passed since
 * `start`. With `explain`, it first prints the mismatches that it will not wait for.
 */
enum outcome converge_wait(const struct lab *lab, usec start, usec timeout, bool explain);

/* One look: {"converged": bool, "lacks": [{"router", "lack"}], "notes": [text]}, or NULL. */
json_t *converge_report(const struct lab *lab);

#endif
