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
    uint32_t mtu;
};

/* These leave the process in the network of that end's router. */
bool network_read_end(const struct lab *lab, size_t link, size_t end, struct port_state *state);
bool network_set_end(const struct lab *lab, size_t link, size_t end, bool up);

/* Moves to where all of a link's frames pass, and gives the interface's index there. */
bool network_join_link(const struct lab *lab, size_t link, int *ifindex);

#endif
