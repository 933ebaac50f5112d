/* Asking the kernel about one interface. No other interface can make that fail, or slow. */
#ifndef DAEMON_KERNEL_LINK_H
#define DAEMON_KERNEL_LINK_H

#include "daemon/netlink.h"
#include "lib/isis/circuit.h"

/*
 * Fills a zeroed state, and leaves it so if nothing has its name or alternative name. False if
 * it must be asked again. The caller frees the addresses in any case.
 */
bool kernel_link_read(struct nl_sock *socket, const struct interface_settings *interface,
                      struct interface_state *state);
/* Whether a link message gives this name, own or alternative. A pattern matches only its own. */
bool kernel_link_is_named(struct nlmsghdr *message, const char *name);
/* Whether a link message gives one of the interface's names, or may be about one of its members. */
bool kernel_link_concerns(struct nlmsghdr *message, const struct interface_settings *interface);

#endif
