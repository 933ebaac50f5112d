/* The life of an adjacency. Every change of state goes through adjacency_set_state. */
#ifndef LIB_ISIS_ADJACENCY_H
#define LIB_ISIS_ADJACENCY_H

#include "lib/isis/circuit.h"

/* "up", "initializing", "down". */
const char *adjacency_state_name(enum adjacency_state state);

/* The source of a frame, for a message. One from a tunnel has none. */
static inline struct id_text sender_text(uint64_t mac)
{
    return mac ? mac_text(mac) : (struct id_text){"the neighbour"};
}

/* For routing: one that is suppressed only floods (RFC 8706 3.2.2). */
static inline bool adjacency_is_up_at(const struct adjacency *adjacency, enum levels level)
{
    return adjacency->state == ADJACENCY_UP && (adjacency->levels & level) &&
           !adjacency->is_suppressed;
}

/* The highest is elected (ISO 10589 8.4.5). */
static inline uint64_t lan_claim(uint8_t priority, uint64_t mac)
{
    return (uint64_t)priority << 48 | mac;
}

/* Whether the neighbour's own LSP has come, at each of its levels. */
bool adjacency_has_lsps(struct router *router, const struct adjacency *adjacency);

/* A new one, in state down; NULL when memory ran out. Adding and removing move the others. */
struct adjacency *adjacency_add(struct circuit *circuit, system_id system, enum levels levels);
void adjacency_remove(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                      const char *reason);
/* The one that a PDU of this level from this address belongs to, in any state; or NULL. */
struct adjacency *adjacency_find(const struct circuit *circuit, uint64_t mac, enum levels level);

void adjacency_set_state(struct router *router, struct circuit *circuit,
                         struct adjacency *adjacency, enum adjacency_state state,
                         const char *reason);
/* Takes what an accepted hello says of the neighbour, and restarts the hold timer. */
void adjacency_learn(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                     const struct hello *hello, uint64_t mac);
/* Returns when the next hold timer ends. */
usec adjacencies_expire(struct router *router, struct circuit *circuit);

/* The two state machines. Each takes a hello that has passed the common tests. */
enum drop p2p_take_hello(struct router *router, struct circuit *circuit, const struct hello *hello,
                         uint64_t mac, enum levels levels);
/* Its three-way state while it has no adjacency. */
enum adjacency_state p2p_idle_state(const struct router *router, const struct circuit *circuit);
enum drop lan_take_hello(struct router *router, struct circuit *circuit, const struct hello *hello,
                         uint64_t mac);
void lan_elect(struct router *router, struct circuit *circuit, enum levels level);
/* Whether IPv4 can be sent to a neighbour there. A listener counts only if there is no other. */
bool lan_carries_ipv4(const struct router *router, const struct circuit *circuit,
                      enum levels level);
/* Whether our own LSPs could change with a neighbour's, by that answer. */
bool lans_depend_on_lsps(const struct router *router);

#endif
