/*
 * The supervisor is process 1 of the lab's namespaces. It only holds them and reaps orphans.
 * However it ends, the kernel kills the lab's other processes and frees everything else.
 */
#ifndef CLI_LAB_RUNNING_SUPERVISOR_H
#define CLI_LAB_RUNNING_SUPERVISOR_H

#include "cli/lab/running/session.h"

/*
 * Makes an empty lab called `lab->name`, or NAME-2 and so on if that is taken and `may_rename`.
 * Until supervisor_detach, the lab ends with this process.
 */
bool supervisor_start(struct lab *lab, bool may_rename);
void supervisor_detach(void);
/* Returns when the lab's processes are gone. From inside the lab, it does not return. */
bool supervisor_stop(const struct lab *lab);

#endif
