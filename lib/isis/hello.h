/* Sending hellos, and judging those that arrive. */
#ifndef LIB_ISIS_HELLO_H
#define LIB_ISIS_HELLO_H

#include "lib/isis/circuit.h"

/* Sends the next hello as soon as the rate limit allows. */
void hello_trigger(const struct router *router, struct circuit *circuit);
/* Sends what is due, and returns when the next is. */
usec hello_run(struct router *router, struct circuit *circuit);
/* One more on every circuit, at once, so that work which follows has a whole hold time. */
void hello_send_extra(struct router *router);
void hello_send_goodbye(struct router *router, struct circuit *circuit);
/* How many neighbours a LAN hello is sure to have room for. */
size_t hello_neighbor_room(const struct circuit *circuit);
void write_areas(struct writer *out, const struct settings *settings);

/* The PDU has been authenticated. */
enum drop hello_receive(struct router *router, struct circuit *circuit, const struct pdu *pdu,
                        uint64_t mac);
/* How long a problem that this hello showed is taken to last. */
usec hello_problem_duration(const struct hello *hello);

#endif
