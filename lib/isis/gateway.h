/* Which of the addresses in a neighbour's hello traffic is sent to. */
#ifndef LIB_ISIS_GATEWAY_H
#define LIB_ISIS_GATEWAY_H

#include "lib/isis/circuit.h"

/* Sets the adjacency's `gateway` and `global_ipv6`. */
void gateway_learn(const struct router *router, struct circuit *circuit,
                   struct adjacency *adjacency, const struct hello *hello);
/* The neighbour's IPv4 address: one in our subnets if it lists any such, else its first. */
struct prefix hello_ipv4_address(const struct circuit *circuit, const struct hello *hello);

#endif
