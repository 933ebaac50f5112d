/* Delays a link's frames where the kernel has no netem: a process that is a slow Ethernet hub. */
#ifndef CLI_LAB_RUNNING_RELAY_H
#define CLI_LAB_RUNNING_RELAY_H

#include "cli/lab/running/session.h"

/*
 * For a process in the lab's own network. Gives the link's relay the plan's latency, and starts it
 * if there is none. `ports` has an interface index for each end.
 */
bool relay_set(const struct lab *lab, size_t link, const int *ports);

#endif
