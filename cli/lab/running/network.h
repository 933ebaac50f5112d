/* A lab's network in the kernel: namespaces, veth pairs, bridges and addresses. */
#ifndef CLI_LAB_RUNNING_NETWORK_H
#define CLI_LAB_RUNNING_NETWORK_H

#include "cli/lab/running/session.h"

struct nl_sock;

/* Must run inside the lab. `host` is a socket of the network that has the outside interfaces. */
bool network_build(const struct lab *lab, struct nl_sock *host);
int network_end_index(size_t link, size_t end);

struct port_state {
    bool up; /* as it was set, whatever the carrier; false too if the interface is gone */
    bool carrier;
    bool silent; /* what it sends is dropped */
    uint32_t mtu;
};

enum end_change {
    END_DOWN,
    END_UP,
    END_SILENT,
};

/* These leave the process in one of the lab's networks: the first in that of the end's router. */
bool network_read_end(const struct lab *lab, size_t link, size_t end, struct port_state *state);
bool network_set_end(const struct lab *lab, size_t link, size_t end, enum end_change change);

/* For a link that wants a delay, finds out how this kernel can give one. */
void network_choose_delay(const struct lab *lab, struct plan_link *link);
bool network_set_latency(struct lab *lab, size_t link, usec latency);

/* Moves to where all of a link's frames pass, and gives the interface's index there. */
bool network_join_link(const struct lab *lab, size_t link, int *ifindex);

#endif
