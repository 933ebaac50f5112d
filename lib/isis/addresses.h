/* Which of the router's addresses stand for it, and for each of its links. */
#ifndef LIB_ISIS_ADDRESSES_H
#define LIB_ISIS_ADDRESSES_H

#include "lib/isis/circuit.h"

/* What to advertise for an address. */
struct prefix interface_address_prefix(const struct interface_address *address);

/* Each address that these return has length 0 if there is none. */

bool circuit_has_family(const struct router *router, const struct circuit *circuit,
                        enum family family);
struct prefix circuit_link_local(const struct router *router, const struct circuit *circuit);
struct prefix circuit_address(const struct router *router, const struct circuit *circuit,
                              enum family family);
/* It has an IPv4 subnet of its own: not no address, and not a borrowed /32. */
bool circuit_is_numbered(const struct router *router, const struct circuit *circuit);
/* Our first address whose subnet holds this one, or NULL. */
const struct interface_address *circuit_address_towards(const struct circuit *circuit,
                                                        const struct prefix *address);
bool circuit_subnets_contain(const struct circuit *circuit, const struct prefix *address);
/* If not, a next hop to the address must be marked as on the link. */
bool circuit_has_route_to(const struct circuit *circuit, const struct prefix *address);
bool circuit_owns(const struct circuit *circuit, const struct prefix *wanted);

/* An address that the router really has, preferably its ID or a loopback. Links borrow it. */
struct prefix router_address(const struct router *router, enum family family);
struct prefix router_id(const struct router *router, enum family family);

/* `neighbor` is NULL on a LAN, where the link leads to the pseudonode. */
struct link_ids circuit_link_ids(const struct router *router, const struct circuit *circuit,
                                 const struct adjacency *neighbor);

#endif
