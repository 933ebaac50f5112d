/*
 * Links that end on an interface of the host. The interface stays where it is, with its addresses:
 * the lab's ends are macvlans on it, which the kernel removes with the lab's namespaces.
 */
#ifndef CLI_LAB_RUNNING_OUTSIDE_H
#define CLI_LAB_RUNNING_OUTSIDE_H

#include "cli/lab/running/netlink.h"

/* Checks each interface, and fits the MTUs and MAC addresses of the link's ends to it. */
bool outside_prepare(struct plan *plan, struct nl_sock *host);

/*
 * Once the network is built, starts the keeper: a process that brings the interfaces up, outlives
 * the lab however that ends, and puts them back as they were.
 */
bool outside_start_keeper(const struct lab *lab, struct nl_sock *host);

/* Call the first before the lab is ended. The second returns when the keeper, if any, is done. */
int outside_watch_keeper(const struct lab *lab);
void outside_await_keeper(int watch);

#endif
