/* The few netlink requests that labs make. Each prints its own error. */
#ifndef CLI_LAB_RUNNING_NETLINK_H
#define CLI_LAB_RUNNING_NETLINK_H

#include "cli/lab/running/session.h"

#include <netlink/route/link.h>

/* Turns libnl's result into "cannot WHAT NAME: cause". */
bool netlink_succeeded(int result, const char *what, const char *name);

/* The socket belongs to the network that the process is in. */
struct nl_sock *netlink_open_here(void);
/* Leaves the process in the router's network. */
struct nl_sock *netlink_open_router(const struct lab *lab, size_t router);

bool netlink_set_up(struct nl_sock *netlink, int index, const char *name, bool up);
/* These two are silent. A NULL `kind` restores the default; the result is libnl's. */
bool netlink_delete(struct nl_sock *netlink, int index);
int netlink_set_qdisc(struct nl_sock *netlink, int index, const char *kind, usec delay);
bool netlink_add_addresses(struct nl_sock *netlink, int index, const address_list *addresses);
bool netlink_add_neighbor(struct nl_sock *netlink, int index, struct prefix address, uint64_t mac);
void netlink_describe_mac(struct rtnl_link *device, uint64_t mac);

#endif
