/* A next hop's attributes, which routes, labels and nexthop objects share. */
#ifndef DAEMON_KERNEL_HOP_H
#define DAEMON_KERNEL_HOP_H

#include "daemon/netlink.h"
#include "lib/isis/route_change.h"

/* Each that puts is false if the message has no room. */
bool put_address(struct nl_msg *message, int type, const struct prefix *address);
bool put_labels(struct nl_msg *message, int type, const uint32_t *labels, size_t count);
/* What the hop pushes: its label, or the repair. For an entry of the label table it is RTA_NEWDST.
 */
bool put_stack(struct nl_msg *message, int type, const struct next_hop *hop,
               const struct repair_list *repair);
/* The same for any other: nothing, or an encapsulation and its kind. */
bool put_encapsulation(struct nl_msg *message, int kind_type, int type, const struct next_hop *hop,
                       const struct repair_list *repair);
/* A SID of our own. The gateway is an End.X's neighbour. */
bool put_behavior(struct nl_msg *message, uint16_t behavior, const struct prefix *gateway);

/* What cannot be read gives a label that no hop of ours has. The attributes may be NULL. */
void read_stack(const struct nlattr *labels, struct next_hop *hop, struct repair_list *repair);
/* Returns the behaviour of a SID of our own, or 0. */
uint16_t read_encapsulation(const struct nlattr *kind, const struct nlattr *encapsulation,
                            struct next_hop *hop, struct repair_list *repair);

#endif
